#pragma once

// The low rows of a tile of cells, and of a state.

#include <algorithm>
#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/state.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The sums over the first two axes of plane z of the rows, for the orders p and q ≤ 2 − p along
/// them.
template <class B, class Real>
DEBYE_INLINE auto plane_sums(const MomentRule<Real>& rule, const Real* rows, Index z) {
  const Complex<B> zero{splat<B>(Real(0)), splat<B>(Real(0))};
  const Profiles<Real>& along = rule.axes[0].weights;
  const std::array<const Real*, 3> weights{along[0].data(), along[1].data(), along[2].data()};

  std::array<std::array<Complex<B>, 3>, 3> sums;
  for (auto& row : sums) row.fill(zero);
  for (Index l = 0, lines = rule.reach(1); l < lines; ++l) {
    const Index number = z * rule.extent(1) + l;
    const Index length = std::min(count(along[0]), rule.length(number));
    const PackedRows<B, const Real> line{rows + rule.first(number) * tile_width<Real>};
    std::array<Complex<B>, 3> part{zero, zero, zero};
    for (Index k = 0; k < length; ++k) {
      DEBYE_UNROLL
      for (Index p = 0; p < 3; ++p)
        nth(part, p) = add_product(nth(part, p), splat<B>(nth(weights, p)[k]), line[k]);
    }
    DEBYE_UNROLL
    for (Index q = 0; q < 3; ++q) {
      const B weight = splat<B>(rule.weight(1, q, l));
      DEBYE_UNROLL
      for (Index p = 0; p + q < 3; ++p)
        nth(nth(sums, p), q) = add_product(nth(nth(sums, p), q), weight, nth(part, p));
    }
  }
  return sums;
}

/// The low rows of one tile, into `moments(m)`.
template <class Real, class Destination, class B = Batch<Real>>
DEBYE_NOINLINE void sum_low_rows(const MomentRule<Real>& rule, const Real* rows,
                                 const Destination& moments) {
  const Index size = rule.size();

  const auto orders = rule.orders();
  for (Index m = 0; m < size; ++m) std::fill_n(moments(m), tile_width<Real>, Real(0));
  for (Index k = 0; k < rule.reach(2); ++k) {
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const auto sums = plane_sums<B>(rule, rows + lane, k);

      for (Index m = 0; m < size; ++m) {
        const auto& [p, q, r] = nth(orders, m);
        Real* const sum = moments(m) + lane;
        store_complex(sum, add_product(load_complex<B>(sum), splat<B>(rule.weight(2, r, k)),
                                       nth(nth(sums, p), q)));
      }
    }
  }
}

/// Sets the low rows from the rows of a state.
template <class Real>
void sum_moments(const MomentRule<Real>& rule, Strided<const Real> rows, Profiles<Real>& low_rows) {
  for (Profile<Real>& row : low_rows) std::fill(row.begin(), row.end(), Real(0));
  const auto orders = rule.orders();
  for (Index line = 0; line < rule.reach(1) * rule.reach(2); ++line) {
    const Index k1 = line % rule.reach(1);
    const Index k2 = line / rule.reach(1);
    const Index first = rule.first(k2 * rule.extent(1) + k1);
    const Index length = std::min(rule.reach(0), rule.length(k2 * rule.extent(1) + k1));
    for (Index k = 0; k < length; ++k) {
      for (Index m = 0; m < rule.size(); ++m) {
        const auto& [p, q, r] = nth(orders, m);
        const Real weight = rule.weight(1, q, k1) * rule.weight(2, r, k2) * rule.weight(0, p, k);
        // A Hermite basis has weights of exactly 0 and 1.
        if (!rule.whole && weight == Real(0)) continue;
        add_row(low_rows[m].data(), weight, &rows(first + k, 0), rows.column_stride,
                count(low_rows[m]));
      }
    }
  }
}

template <class Real>
void sum_moments(Moments<Real>& moments, Strided<const Real> rows) {
  sum_moments(moments.rule, rows, moments.rows);
}

template <class Real, class Basis>
Vector<Moments<Real>> blank_moments(const Plasma<Real, Basis>& plasma, Index cells) {
  Vector<Moments<Real>> all;
  for (const auto& one : plasma.species) all.emplace_back(one, cells);
  return all;
}

template <class Real, class Basis, class State>
Vector<Moments<Real>> moments_of_state(const Plasma<Real, Basis>& plasma, const State& state) {
  Vector<Moments<Real>> all = blank_moments(plasma, state.cells());
  for (Index s = 0; s < count(all); ++s) sum_moments<Real>(all[s], strided(state.species(s)));
  return all;
}

}  // namespace debye::detail
