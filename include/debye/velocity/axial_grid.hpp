#pragma once

#include <algorithm>
#include <array>

#include <debye/velocity/velocity_grid.hpp>

namespace debye {

/// The rings of an `AxialGrid`, which divide the speed v_⊥ across x.
template <class Real>
struct RingParameters {
  /// The outer edge of the last ring. f must have fallen to nothing there.
  Real radius = Real(0);
  /// The number of rings, from 3 up.
  Index points = 0;
  /// The last ring is this many times as wide as the first, and the widths grow by one factor.
  Real stretch = Real(1);
};

/// The values of an f in three velocities that is symmetric about x, at points in v_x and on rings
/// in v_⊥. It holds all that collisions with a gas do, for the cost of two velocities.
///
///     debye::AxialGrid<double> grid({.left = -6, .right = 6, .points = 48}, {.radius = 6, .points
///     = 16});
///
/// A velocity is {v_x, v_⊥}, and ∫ f dv is ∬ f 2π v_⊥ dv_⊥ dv_x. Only v_x has a flow, so the
/// diagnostics have the shapes that they have on a line. Energies and the temperature count three
/// degrees of freedom.
template <class Real>
class AxialGrid {
 public:
  static constexpr Index dimensions = 1;   ///< The number of velocity axes that have a flow.
  using real_type = Real;                  ///< The type of its real numbers.
  using point_type = std::array<Real, 2>;  ///< The type of a velocity, {v_x, v_⊥}.
  using content_type =
      detail::PointValues;  ///< Whether a state's rows are coefficients or values of f.

  /// Takes the grid of v_x, whose `smoothing` has no effect, and the rings of v_⊥.
  AxialGrid(const GridParameters<Real>& along, const RingParameters<Real>& across)
      : along_(along), parameters_(across) {
    detail::require_range("the number of rings", across.points, 3, detail::max_rings);
    detail::require_positive("radius", across.radius);
    if (!detail::is_finite(across.stretch) || across.stretch < Real(1) ||
        across.stretch > Real(detail::max_stretch))
      detail::refuse("stretch", across.stretch, "from 1 to " + detail::text(detail::max_stretch));
    using std::exp, std::log;
    rate_ = log(across.stretch) / detail::integer<Real>(rings() - 1);
    unit_ = across.radius / stretched(detail::integer<Real>(rings()));
    // The midpoint rule in the rings' number, with the first term of Euler and Maclaurin at the
    // axis.
    const Real turn = Real(2) * detail::pi<Real>();
    for (Index r = 0; r < rings(); ++r) {
      const Real place = detail::ratio<Real>(2 * r + 1, 2);
      speeds_.push_back(speed_at(place));
      areas_.push_back(Real(turn * speeds_[r] * unit_ * exp(Real(rate_ * place))));
    }
    areas_[0] -= turn * unit_ * unit_ / Real(24);
  }

  /// The grid of v_x. The only axis is 0.
  [[nodiscard]] const VelocityGrid<Real>& axis(Index a = 0) const {
    detail::require_range("axis", a, 0, 0);
    return along_;
  }
  /// The number of rings.
  [[nodiscard]] Index rings() const { return parameters_.points; }
  /// The outer edge of the last ring.
  [[nodiscard]] const Real& radius() const { return parameters_.radius; }
  /// The number of rows that a state has for it: the points in v_x times the rings.
  [[nodiscard]] Index rows() const { return along_.points() * rings(); }

  /// The velocity {v_x, v_⊥} of row k. The rows are numbered with v_x fastest.
  [[nodiscard]] point_type velocity(Index k) const {
    detail::require_range("k", k, 0, rows() - 1);
    return {along_.velocity(k % along_.points()), speeds_[k / along_.points()]};
  }
  /// The weight of row k in ∫ f dv.
  [[nodiscard]] Real weight(Index k) const {
    detail::require_range("k", k, 0, rows() - 1);
    return Real(along_.spacing() * areas_[k / along_.points()]);
  }

  /// The v_⊥ at a `place` that counts rings from the axis: ring r reaches from r to r + 1.
  [[nodiscard]] Real speed_at(const Real& place) const { return Real(unit_ * stretched(place)); }

  /// The weights from which the solver makes the moments.
  [[nodiscard]] detail::MomentRule<Real> moment_rule() const {
    detail::MomentRule<Real> rule = along_.moment_rule();
    rule.rings = {2, areas_, speeds_};
    for (Real& speed : rule.rings.squares) speed = Real(speed * speed);
    return rule;
  }

 private:
  friend struct detail::Access;

  /// (exp(rate·place) − 1)/rate, by its series where that would cancel.
  [[nodiscard]] Real stretched(const Real& place) const {
    const Real x = rate_ * place;
    using std::exp;
    if (x > detail::ratio<Real>(1, 2)) return Real((exp(x) - Real(1)) / rate_);
    Real sum(1);
    for (auto n = Index(detail::log_precision<Real>()); n >= 2; --n)
      sum = Real(1) + x * sum / detail::integer<Real>(n);
    return Real(place * sum);
  }

  VelocityGrid<Real> along_;
  RingParameters<Real> parameters_;
  Real rate_ = Real(0);  // the logarithm of the factor from one width to the next
  Real unit_ = Real(0);  // dv_⊥/d place, at the axis
  Profile<Real> speeds_;
  Profile<Real> areas_;
};

}  // namespace debye
