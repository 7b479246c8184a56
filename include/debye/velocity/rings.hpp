#pragma once

// Integrals, Maxwellians and interpolation on the rings of an `AxialGrid`.

#include <algorithm>
#include <array>

#include <debye/velocity/axial_grid.hpp>

namespace debye::detail {

/// Where a value lies among increasing ones: after `lower`, by a `share` of the way to the next.
/// Beyond them, it is on the last.
template <class Real>
struct Between {
  Between(const Profile<Real>& all, const Real& value)
      : lower(std::upper_bound(all.begin() + 1, all.end() - 1, value) - all.begin() - 1),
        share(std::clamp(Real((value - all[lower]) / (all[lower + 1] - all[lower])), Real(0),
                         Real(1))) {}

  Index lower;
  Real share;
};

/// Gauss's rule of three points on each half of each ring, for ∫ 2π v_⊥ dv_⊥.
template <class Real>
struct FineRings {
  static constexpr Index each = 6;

  explicit FineRings(const AxialGrid<Real>& grid) {
    const Real offset = square_root<Real>(ratio<Real>(3, 20));
    for (Index half = 0; half < 2 * grid.rings(); ++half) {
      const Real from = grid.speed_at(ratio<Real>(half, 2));
      const Real width = grid.speed_at(ratio<Real>(half + 1, 2)) - from;
      for (const Index i : {-1, 0, 1}) {
        speeds.push_back(Real(from + width * (ratio<Real>(1, 2) + integer<Real>(i) * offset)));
        areas.push_back(Real(pi<Real>() * speeds.back() * width * ratio<Real>(i == 0 ? 8 : 5, 9)));
      }
    }
  }

  Profile<Real> speeds;
  Profile<Real> areas;
};

/// Writes the exp(−b v_⊥²) of density 1 on the rings whose ∫ v_⊥² f is exactly 2·`variance`. Tells
/// whether there is one: the first ring must lie within the Maxwellian, and the last beyond it.
template <class Real>
bool ring_maxwellian(const Rings<Real>& rings, const Real& variance, Real* to, Index stride) {
  constexpr int most_iterations = 50;
  const Real wanted = Real(2) * variance - rings.squares[0];
  if (!(wanted > Real(variance / Real(100)) && Real(Real(4) * variance) < rings.squares.back()))
    return false;
  Real b = Real(1) / (Real(2) * variance);
  for (int iteration = 0, settled = 0; iteration < most_iterations; ++iteration) {
    std::array<Real, 3> sums{Real(0), Real(0),
                             Real(0)};  // of 1, x and x², for x = (v_⊥² − its least)/wanted
    for (Index r = 0; r < count(rings.squares); ++r) {
      const Real x = (rings.squares[r] - rings.squares[0]) / wanted;
      const Real mass = rings.weights[r] * (to[r * stride] = exp(Real(-b * wanted * x)));
      sums = {Real(sums[0] + mass), Real(sums[1] + mass * x), Real(sums[2] + mass * x * x)};
    }
    for (Index r = 0; r < count(rings.squares); ++r) to[r * stride] /= sums[0];
    // Two more steps of Newton's method reach round-off, in a dual number's derivatives too.
    if (settled == 2) return true;
    const Real mean = sums[1] / sums[0];
    if (!(mean > Real(0))) {
      b /= Real(2);
      continue;
    }
    const Real misfit = log(mean);
    b = larger(Real(b + misfit * mean / (sums[2] / sums[0] - mean * mean) / wanted),
               Real(b / Real(4)));
    if (magnitude(misfit) < square_root<Real>(epsilon<Real>())) ++settled;
  }
  return false;
}

/// The weight of each ring in the cubic through the four nearest ones, at a v_⊥. f is even in v_⊥.
template <class Real>
Profile<Real> ring_functions(const AxialGrid<Real>& grid, const Real& speed) {
  require_finite("v", speed);
  Profile<Real> weights(grid.rings(), Real(0));
  if (magnitude(speed) > grid.radius()) return weights;
  const auto node = [&](Index r) {
    return Real(Real(r < 0 ? -1 : 1) * grid.speed_at(ratio<Real>(std::abs(2 * r + 1), 2)));
  };
  Index first = -2;
  while (first + 4 < grid.rings() && node(first + 2) < magnitude(speed)) ++first;
  for (Index r = first; r < first + 4; ++r) {
    Real lagrange(1);
    for (Index other = first; other < first + 4; ++other) {
      if (other != r) lagrange *= (magnitude(speed) - node(other)) / (node(r) - node(other));
    }
    weights[r < 0 ? -1 - r : r] += lagrange;
  }
  return weights;
}

/// f near one point of an `AxialGrid`, from a logarithm that is quadratic in v_x and linear in
/// v_⊥². That is exact for a Maxwellian, and never below 0.
template <class Real>
class LocalShape {
 public:
  /// `value(k, r)` is f at a point.
  template <class Value>
  LocalShape(const Value& value, Index points, const Profile<Real>& squares, Index k, Index r)
      : own_(larger(value(k, r), Real(0))), square_(squares[r]) {
    if (!(own_ > Real(0))) return;
    // Beside a jump, a neighbour counts as no more than this many e-folds away.
    const Real most = exp(Real(6));
    const auto rise = [&](Index i, Index ring) {
      return Real(log(std::clamp(Real(value(i, ring) / own_), Real(Real(1) / most), most)));
    };
    const Real above = k + 1 < points ? rise(k + 1, r) : Real(-rise(k - 1, r));
    const Real below = k > 0 ? rise(k - 1, r) : Real(-above);
    slope_ = (above - below) / Real(2);
    bend_ = std::min(Real((above + below) / Real(2)), Real(0));
    const auto across = [&](Index ring) { return Real(rise(k, ring) / (squares[ring] - square_)); };
    outwards_ = r + 1 < count(squares) ? across(r + 1) : std::min(across(r - 1), Real(0));
    inwards_ = r > 0 ? across(r - 1) : outwards_;
  }

  /// At so many spacings from the point, and at a v_⊥².
  [[nodiscard]] Real operator()(const Real& offset, const Real& square) const {
    return Real(own_ * exp(Real(offset * (slope_ + offset * bend_) +
                                (square - square_) * (square > square_ ? outwards_ : inwards_))));
  }

 private:
  Real own_;
  Real square_;
  Real slope_ = Real(0);
  Real bend_ = Real(0);
  Real outwards_ = Real(0);
  Real inwards_ = Real(0);
};

}  // namespace debye::detail
