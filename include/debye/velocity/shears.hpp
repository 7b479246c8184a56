#pragma once

#include <algorithm>

#include <debye/velocity/plane_turns.hpp>

namespace debye::detail {

/// The motion v ← M v + (q/m) D E as a sequence of shears, each a shift of the lines along one
/// axis.
///
/// A rotation by θ in a plane is three of them, with the slopes tan(θ/2), −sin θ and tan(θ/2)
/// (Paeth, Graphics Interface 1986). The last one along each axis also has the field's part.
template <class Real>
struct Shears {
  /// v_axis ← v_axis + slope·v_other. Without a slope, `other` is `axis`.
  struct Shear {
    Index axis;
    Index other;
    Real slope;
    bool is_last;
  };

  Vector<Shear> all;
  Matrix3<Real> response;  // the shift in the last shear along a, for a unit field along b

  /// The field moves f along the first `axes` axes.
  void plan(PlaneTurns<Real>& turns, const Gyromotion<Real>& motion, const Real& acceleration,
            Index axes) {
    turns.decompose(motion.rotation);
    all.clear();
    for (const auto& [a, b, angle] : turns.turns()) {
      const Real tangent = sin(angle) / (Real(1) + cos(angle));
      all.push_back({a, b, tangent, false});
      all.push_back({b, a, Real(-sin(angle)), false});
      all.push_back({a, b, tangent, false});
    }
    for (Index a = 0; a < axes; ++a) {
      const auto along = [a](const Shear& shear) { return shear.axis == a; };
      const auto last = std::find_if(all.rbegin(), all.rend(), along);
      if (last != all.rend()) {
        last->is_last = true;
      } else {
        all.push_back({a, a, Real(0), true});
      }
    }
    find_response(motion.response, acceleration);
  }

 private:
  /// A shift that comes before other shears is sheared too, and later ones make up for that.
  void find_response(const Matrix3<Real>& wanted, const Real& acceleration) {
    Matrix3<Real> reached;
    for (Vector3<Real>& row : reached) row.fill(Real(0));
    for (const Shear& shear : all) {
      for (std::size_t b = 0; b < 3; ++b) {
        Real& shift = nth(reached, shear.axis)[b];
        shift += Real(shear.slope * nth(reached, shear.other)[b]);
        if (!shear.is_last) continue;
        const Real whole = acceleration * nth(wanted, shear.axis)[b];
        nth(response, shear.axis)[b] = whole - shift;
        shift = whole;
      }
    }
  }
};

}  // namespace debye::detail
