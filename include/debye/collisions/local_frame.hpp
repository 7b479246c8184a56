#pragma once

#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// The Maxwellian that collisions relax each cell of a tile to, from its low rows: on each axis,
/// its velocity w and its excess variance e, in the units of that axis's frame. They replace the
/// low rows of u_a and of u_a². Where the density or the temperature is negative, 0 stands in for
/// it.
template <class Real, class B = Batch<Real>>
void find_local_frames(const MomentRule<Real>& rule, const Real& mean_density, Real* low_rows) {
  const Index axes = count(rule.axes);
  const B one = splat<B>(Real(1));
  const B root_two = splat<B>(square_root<Real>(Real(2)));
  for (Index j = 0; j < tile_width<Real>; j += width<B>) {
    const auto row = [&](Index m) { return low_rows + m * tile_width<Real> + j; };
    const B inverse =
        positive_inverse(load<B>(row(0)), splat<B>(Real(mean_density / Real(1 << 20))));
    B variance = splat<B>(Real(0));
    for (Index a = 0; a < axes; ++a) {
      const B w = load<B>(row(1 + a)) * inverse;
      const B spread = one + root_two * load<B>(row(rule.second(a, a))) * inverse - w * w;
      const Real& speed = rule.axes[a].speed;
      variance = mul_add<B>(splat<B>(Real(speed * speed / integer<Real>(axes))), spread, variance);
      store<B>(row(1 + a), w);
    }
    variance = maximum<B>(variance, splat<B>(Real(0)));
    for (Index a = 0; a < axes; ++a) {
      const Real& speed = rule.axes[a].speed;
      store<B>(row(rule.second(a, a)), B(variance / splat<B>(Real(speed * speed)) - one));
    }
  }
}

}  // namespace debye::detail
