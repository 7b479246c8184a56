#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// Sets what is negative in a tile to 0, and scales each cell back to its density. Tells whether no
/// density was below 0 by more than round-off. `volumes` are those of a point on each line of its
/// `size` rows.
template <class Real, class B = Batch<Real>>
DEBYE_NOINLINE bool keep_positive(Real* rows, Index size, const Profile<Real>& volumes) {
  constexpr Index w = tile_width<Real>;
  const B zero = splat<B>(Real(0));
  std::array<Real, std::size_t{w}> above;
  std::array<Real, std::size_t{w}> below;
  for (Index j = 0; j < w; j += width<B>) {
    B positive = zero;
    B negative = zero;
    for (Index line = 0, k = 0; line < count(volumes); ++line) {
      const B volume = splat<B>(volumes[line]);
      for (const Index end = k + size / count(volumes); k < end; ++k) {
        const B value = load<B>(rows + k * w + j);
        positive = mul_add<B>(volume, maximum<B>(value, zero), positive);
        negative = neg_mul_add<B>(volume, minimum<B>(value, zero), negative);
      }
    }
    store<B>(above.data() + j, positive);
    store<B>(below.data() + j, negative);
  }
  if (*std::max_element(below.begin(), below.end()) == Real(0)) return true;
  const Real round_off =
      Real(1000) * epsilon<Real>() * *std::max_element(above.begin(), above.end());
  bool possible = true;
  for (Index j = 0; j < w; ++j) {
    const Real density = nth(above, j) - nth(below, j);
    if (density < Real(-round_off)) possible = false;
    nth(above, j) = density > Real(0) ? Real(density / nth(above, j)) : Real(0);
  }
  for (Index i = 0; i < size * w; i += width<B>)
    store<B>(rows + i, B(maximum<B>(load<B>(rows + i), zero) * load<B>(above.data() + i % w)));
  return possible;
}

}  // namespace debye::detail
