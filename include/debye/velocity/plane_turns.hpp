#pragma once

#include <cmath>
#include <utility>

#include <debye/velocity/gyromotion.hpp>

namespace debye::detail {

/// A gyration as rotations in the planes of two velocity axes: one if Ω lies along an axis, and
/// three otherwise. Each follows dv_a/dθ = v_b, dv_b/dθ = −v_a.
template <class Real>
class PlaneTurns {
 public:
  struct Turn {
    Index a;
    Index b;
    Real angle;
  };

  /// `can_turn(a, b)` says whether the basis can rotate in that plane.
  template <class CanTurn>
  PlaneTurns(const Vector3<Real>& frequency, const CanTurn& can_turn) {
    for (Index normal = 0; normal < 3; ++normal) {
      const Index a = (normal + 1) % 3;
      const Index b = (normal + 2) % 3;
      if (!can_turn(a, b)) continue;
      if (!vanishes(nth(frequency, normal))) turns_.push_back({a, b, Real(0)});
    }
    if (count(turns_) < 2) return;
    turns_.clear();
    for (const auto& [a, b] : {std::pair{1, 2}, {0, 2}, {0, 1}}) turns_.push_back({a, b, Real(0)});
  }

  /// In the order in which they act.
  [[nodiscard]] const Vector<Turn>& turns() const { return turns_; }

  /// Finds the angles that make up this rotation. Givens rotations take it to 1, so they are those
  /// of their inverses.
  void decompose(Matrix3<Real> rotation) {
    for (Index i = count(turns_); i-- > 0;) {
      Vector3<Real>& upper = nth(rotation, turns_[i].a);
      Vector3<Real>& lower = nth(rotation, turns_[i].b);
      const Real angle = angle_of(nth(upper, turns_[i].a), nth(lower, turns_[i].a));
      for (std::size_t c = 0; c < 3; ++c) {
        const Real old = upper[c];
        upper[c] = cos(angle) * old + sin(angle) * lower[c];
        lower[c] = Real(cos(angle) * lower[c] - sin(angle) * old);
      }
      turns_[i].angle = -angle;
    }
  }

 private:
  /// Newton's method, since a scalar need not have atan2. It starts from 20 bits, and triples them.
  static Real angle_of(const Real& x, const Real& y) {
    constexpr Index unit = Index{1} << 20;
    if (std::hypot(estimate(x), estimate(y)) < estimate(epsilon<Real>())) return Real(0);
    Real angle = ratio<Real>(std::llround(std::atan2(estimate(y), estimate(x)) * unit), unit);
    for (double e_folds = 12; e_folds < 3 * log_precision<Real>(); e_folds *= 3) {
      angle += Real((y * cos(angle) - x * sin(angle)) / (x * cos(angle) + y * sin(angle)));
    }
    return angle;
  }

  Vector<Turn> turns_;
};

}  // namespace debye::detail
