#pragma once

#include <algorithm>

#include <debye/transport/remap/line_remap.hpp>
#include <debye/velocity/axial_grid.hpp>

namespace debye::detail {

/// (exp x − 1)/x for x ≥ 0, by a series that stays positive and grows.
template <class Real, class B>
DEBYE_INLINE B relative_growth(const B& x) {
  const B one = splat<B>(Real(1));
  B series = one;
  DEBYE_UNROLL
  for (Index p = 8; p >= 2; --p)
    series = mul_add<B>(B(x * splat<B>(ratio<Real>(1, p))), series, one);
  return series;
}

/// The part of the Dougherty operator across x, on the rings of an `AxialGrid`.
///
/// With the variance σ² and x = (v_⊥² of ring r + 1 − that of r)/2σ², the flux outwards between
/// them is
///
///     2π edge/(their distance) · σ² x/(exp x − 1) · (f_r − exp(x) f_{r+1}).
///
/// An implicit step takes it, of the length (exp(2νt) − 1)/2 in which the energy decays exactly. A
/// factor near 1, linear in v_⊥², then removes the error that the rings leave in that energy.
template <class Real>
class RingDiffusion {
  static constexpr Index w = tile_width<Real>;

 public:
  explicit RingDiffusion(const AxialGrid<Real>& grid)
      : rings_(grid.moment_rule().rings), points_(grid.axis().points()) {
    for (Index r = 1; r < grid.rings(); ++r) {
      const Real distance = grid.velocity(r * points_)[1] - grid.velocity((r - 1) * points_)[1];
      openings_.push_back(Real(Real(2) * pi<Real>() * grid.speed_at(integer<Real>(r)) / distance));
    }
  }

  [[nodiscard]] const Profile<Real>& weights() const { return rings_.weights; }

  /// The sums over a pack of cells of f and of f v_⊥².
  template <class B>
  [[nodiscard]] std::array<B, 2> sums(const Real* rows) const {
    std::array<B, 2> all;
    all.fill(splat<B>(Real(0)));
    for (Index r = 0; r < count(rings_.weights); ++r) {
      B mass = splat<B>(Real(0));
      for (Index k = 0; k < points_; ++k) mass = mass + load<B>(rows + (r * points_ + k) * w);
      mass = mass * splat<B>(rings_.weights[r]);
      all = {B(all[0] + mass), mul_add<B>(mass, splat<B>(rings_.squares[r]), all[1])};
    }
    return all;
  }

  /// Relaxes towards the `variance`, for a time with exp(νt) = `growth`. `least` is a sum that
  /// counts as a vacuum.
  template <class B>
  void apply(Real* rows, const B& variance, const Real& growth, const Real& least,
             Real* scratch) const {
    const std::array<B, 2> before = sums<B>(rows);
    const B goal = splat<B>(Real(2)) * variance * before[0];
    diffuse<B>(rows, maximum<B>(variance, splat<B>(Real(rings_.squares[0] / Real(4)))),
               Real((growth * growth - Real(1)) / Real(2)), scratch);
    restore<B>(rows, before[0], B(goal + (before[1] - goal) / splat<B>(Real(growth * growth))),
               splat<B>(least));
  }

 private:
  template <class B>
  void diffuse(Real* rows, const B& variance, const Real& length, Real* scratch) const {
    const Index n = count(rings_.weights);
    // Of the edge outside each ring: the rates out and in, and the inverse pivot.
    const auto table = [&](Index r, Index column) { return scratch + (3 * r + column) * width<B>; };
    B held = splat<B>(Real(0));
    for (Index r = 0; r < n; ++r) {
      const B rise = splat<B>(
          r + 1 < n ? Real((rings_.squares[r + 1] - rings_.squares[r]) / Real(2)) : Real(0));
      const B opening = splat<B>(r + 1 < n ? Real(length * openings_[r]) : Real(0));
      const B out = opening * variance /
                    relative_growth<Real>(minimum<B>(B(rise / variance), splat<B>(Real(1000))));
      const B in = mul_add<B>(opening, rise, out);
      held = held + splat<B>(rings_.weights[r]);
      const B inverse = splat<B>(Real(1)) / (held + out);
      held = in * (held * inverse);
      store<B>(table(r, 0), out);
      store<B>(table(r, 1), in);
      store<B>(table(r, 2), inverse);
    }
    for (Index k = 0; k < points_; ++k) {
      const auto row = [&](Index r) { return rows + (r * points_ + k) * w; };
      B carried = splat<B>(Real(0));
      for (Index r = 0; r < n; ++r) {
        const B value = mul_add<B>(splat<B>(rings_.weights[r]), load<B>(row(r)), carried) *
                        load<B>(table(r, 2));
        carried = load<B>(table(r, 0)) * value;
        store<B>(row(r), value);
      }
      for (Index r = n - 1; r-- > 0;)
        store<B>(row(r), mul_add<B>(B(load<B>(table(r, 1)) * load<B>(table(r, 2))),
                                    load<B>(row(r + 1)), load<B>(row(r))));
    }
  }

  /// The factor 1 + b (g − its mean) has g = v_⊥²/(v_⊥² + 4 times its mean), which is bounded on
  /// any rings.
  template <class B>
  void restore(Real* rows, const B& density, const B& wanted, const B& least) const {
    const B zero = splat<B>(Real(0));
    const B number = maximum<B>(density, least);
    const B mean = maximum<B>(B(sums<B>(rows)[1] / number), splat<B>(rings_.squares[0]));
    const auto bounded = [&](Index r) {
      return B(splat<B>(rings_.squares[r]) /
               mul_add<B>(splat<B>(Real(4)), mean, splat<B>(rings_.squares[r])));
    };
    B mean_g = zero;
    B covariance = splat<B>(Real(Real(100) * epsilon<Real>())) * mean;
    for (Index r = 0; r < count(rings_.weights); ++r) {
      B share = zero;
      for (Index k = 0; k < points_; ++k) share = share + load<B>(rows + (r * points_ + k) * w);
      share = share * splat<B>(rings_.weights[r]) / number * bounded(r);
      mean_g = mean_g + share;
      covariance = mul_add<B>(share, B(splat<B>(rings_.squares[r]) - mean), covariance);
    }
    const B one = splat<B>(Real(1));
    const B b = clipped<B>(
        B((wanted / number - mean) / maximum<B>(covariance, B(mean * splat<B>(epsilon<Real>())))),
        B(-one), one);
    for (Index r = 0; r < count(rings_.weights); ++r) {
      const B factor = mul_add<B>(b, B(bounded(r) - mean_g), one);
      for (Index k = r * points_; k < (r + 1) * points_; ++k)
        store<B>(rows + k * w, B(factor * load<B>(rows + k * w)));
    }
  }

  Rings<Real> rings_;
  Index points_;
  Profile<Real> openings_;  // 2π edge/distance, outside each ring but the last
};

}  // namespace debye::detail
