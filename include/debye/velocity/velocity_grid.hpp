#pragma once

#include <algorithm>

#include <debye/detail/checks.hpp>
#include <debye/types.hpp>
#include <debye/velocity/moments.hpp>

namespace debye {

/// What a `VelocityGrid` is built from.
template <class Real>
struct GridParameters {
  /// The lowest velocity. f must have fallen to nothing at both ends, all through the run.
  Real left = Real(0);
  /// The highest velocity, at the outer edge of the last point.
  Real right = Real(0);
  /// The number of points, from 8 up.
  Index points = 0;
  /// Removes structure at the grid's spacing: the wavenumber η in v decays at the rate
  /// smoothing·2(right − left)/L·sin⁸(ηΔv/2), with L the mesh's length. 0 turns it off. A
  /// `BoundedMesh` has no use for it.
  Real smoothing = Real(1);
};

/// The values of f at the velocities v_k = left + (k + ½)Δv. Unlike Hermite functions, they hold
/// trapped particles, cold beams and heavy tails.
///
///     debye::VelocityGrid<double> grid({.left = -9, .right = 9, .points = 256});
template <class Real>
class VelocityGrid {
 public:
  static constexpr Index dimensions = 1;  ///< The number of velocity axes.
  using real_type = Real;                 ///< The type of its real numbers.
  using point_type = Real;                ///< The type of a velocity.
  using content_type =
      detail::PointValues;  ///< Whether a state's rows are coefficients or values of f.

  /// Refuses parameters that make no grid.
  explicit VelocityGrid(const GridParameters<Real>& parameters) : parameters_(parameters) {
    detail::require_range("points", points(), 8, detail::max_points);
    detail::require_finite("the grid's left", left());
    if (!detail::is_finite(Real(right() - left())) || right() <= left()) {
      detail::refuse("the grid's right", right(),
                     "finite and above left = " + detail::text(left()));
    }
    detail::require_not_negative("smoothing", smoothing());
    spacing_ = (right() - left()) / detail::integer<Real>(points());
    if (velocity(0) <= left() || velocity(points() - 1) >= right()) {
      detail::refuse("points", points(), "few enough for the scalar to tell them apart");
    }
  }

  /// The lowest velocity, at the outer edge of the first point.
  [[nodiscard]] const Real& left() const { return parameters_.left; }
  /// The highest velocity, at the outer edge of the last point.
  [[nodiscard]] const Real& right() const { return parameters_.right; }
  /// The number of points.
  [[nodiscard]] Index points() const { return parameters_.points; }
  /// The number of rows that a state has for it, one for each point.
  [[nodiscard]] Index rows() const { return points(); }
  /// How fast structure at the spacing decays, as `GridParameters` explains.
  [[nodiscard]] const Real& smoothing() const { return parameters_.smoothing; }
  /// The distance Δv between two points.
  [[nodiscard]] const Real& spacing() const { return spacing_; }
  /// The velocity v_k of point k.
  [[nodiscard]] Real velocity(Index k) const {
    return Real(left() + detail::ratio<Real>(2 * k + 1, 2) * spacing_);
  }

  /// The weight of each point in the trigonometric interpolant at v. They are 0 outside the grid.
  [[nodiscard]] Profile<Real> functions(const Real& v) const {
    using std::cos, std::sin;
    detail::require_finite("v", v);
    Profile<Real> weights(points(), Real(0));
    if (v < left() || v > right()) return weights;
    const Real size = detail::integer<Real>(points());
    const Index nearest =
        std::min(points() - 1, Index(detail::estimate(Real((v - left()) / spacing_))));
    const Real half_turn = detail::pi<Real>();
    const Real offset = (v - velocity(nearest)) / spacing_;
    const Real sine = sin(Real(half_turn * offset)) / size;
    for (Index k = 0; k < points(); ++k) {
      const Real angle = half_turn * (offset + detail::integer<Real>(nearest - k)) / size;
      weights[k] = angle == Real(0) ? Real(1) : Real(sine / sin(angle));
      if (points() % 2 == 0) weights[k] *= cos(angle);
      if ((nearest - k) % 2 != 0) weights[k] = Real(-weights[k]);
    }
    return weights;
  }

  /// For the solver. Its frame is the middle of the grid, with a sixteenth of its width as speed.
  [[nodiscard]] detail::MomentRule<Real> moment_rule() const {
    const Real root_half = detail::square_root<Real>(detail::ratio<Real>(1, 2));
    detail::Profiles<Real> weights(3, {points(), spacing_});
    for (Index k = 0; k < points(); ++k) {
      const Real u = detail::ratio<Real>(8 * (2 * k + 1 - points()), points());
      weights[1][k] *= u;
      weights[2][k] *= root_half * (u * u - Real(1));
    }
    return {true,
            {1,
             {points(), Real((left() + right()) / Real(2)), Real((right() - left()) / Real(16)),
              weights}}};
  }

 private:
  friend struct detail::Access;

  GridParameters<Real> parameters_;
  Real spacing_ = Real(0);
};

namespace detail {

/// Those of the points along each axis.
template <class Basis, class Real = typename Basis::real_type>
Profiles<Real> grid_velocities(const Basis& basis) {
  Profiles<Real> all(Basis::dimensions, {});
  for (Index a = 0; a < Basis::dimensions; ++a) {
    for (Index k = 0; k < axis_of(basis, a).points(); ++k)
      all[a].push_back(axis_of(basis, a).velocity(k));
  }
  return all;
}

/// The square of the velocity across the first axis, for each line of a grid along that axis.
template <class Basis, class Real = typename Basis::real_type>
Profile<Real> tangential_squares(const Basis& basis) {
  if (const MomentRule<Real> rule = basis.moment_rule(); rule.has_rings())
    return rule.rings.squares;
  Profile<Real> squares(basis.rows() / axis_of(basis, 0).points(), Real(0));
  for (Index line = 0; line < count(squares); ++line) {
    for (Index a = 1, rest = line; a < Basis::dimensions; rest /= axis_of(basis, a++).points())
      squares[line] += power(axis_of(basis, a).velocity(rest % axis_of(basis, a).points()), 2);
  }
  return squares;
}

}  // namespace detail

}  // namespace debye
