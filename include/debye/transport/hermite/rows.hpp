#pragma once

// Work on all rows of a tile, on a product of Hermite axes.

#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// For each row, the product of one of the `factors` along each axis.
template <class Real>
void set_products(const MomentRule<Real>& rule, const Profiles<Real>& factors,
                  Profile<Real>& products) {
  products.resize(static_cast<std::size_t>(rule.rows()), Real(0));
  outer_product(
      rule, [&](Index a) -> const Profile<Real>& { return factors[a]; }, products.data(), 1);
}

template <class Real, class V = Pack<Real>>
void scale_rows(Real* rows, const Profile<Real>& factors) {
  const PackedRows<V, Real> all{rows};
  for (Index k = 0, end = count(factors); k < end; ++k)
    all.set(k, times(splat<V>(factors[k]), all[k]));
}

/// Does work on the whole f that keeps its density. Row 0 does not take on the mean's round-off.
template <class Real, class Work>
void with_equilibrium(Real* rows, const Real& density, const Work& work) {
  std::array<Real, std::size_t{tile_width<Real>}> kept;
  copy_row<Real>(rows, kept.data());
  for (Index j = 0; j < tile_width<Real>; ++j) rows[j] += density;
  work();
  copy_row<Real>(kept.data(), rows);
}

}  // namespace debye::detail
