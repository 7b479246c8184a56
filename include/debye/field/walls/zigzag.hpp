#pragma once

#include <algorithm>

#include <debye/field/walls/ripple.hpp>
#include <debye/transport/remap/handover.hpp>

namespace debye::detail {

/// A cell feels the mean of the fields on its edges, and so nothing of a density that alternates
/// from cell to cell. Slow ions from a source would pile up in such a pattern. So the zigzag z of
/// the field moves them across its edges, at the velocity (q/m) z Δx/4c for the speed of sound c,
/// which levels it in the time Δx/c. This is the cure of Rhie and Chow for a fluid.
///
/// z is a quarter of the least of three second differences of E that alternate in sign. It is 0 for
/// any smooth field.
template <class Real>
class Zigzag {
 public:
  /// `field` is at the edges.
  void find(const Edges<Real>& edges, const Profile<Real>& field, const Real& step,
            FunctionRef<IonCell<Real>(Index j)> cell) {
    found_.clear();
    const Index n = edges.cells();
    const auto bend = [&](Index e) {
      return e == 0 || e == n ? Real(0) : Real(field[e - 1] - Real(2) * field[e] + field[e + 1]);
    };
    Real below = bend(0);
    Real own = bend(1);
    for (Index e = 1; e < n; ++e) {
      const Real above = bend(e + 1);
      // The field is odd about a mirror, and its edge has no bend to compare with.
      const Real& left = e == 1 && !absorbs(edges.mesh, Side::left) ? above : below;
      const Real& right = e == n - 1 && !absorbs(edges.mesh, Side::right) ? below : above;
      if (Real(own * left) < Real(0) && Real(own * right) < Real(0)) {
        const Real least = std::min({magnitude(own), magnitude(left), magnitude(right)});
        note(e, edges.gap(e), Real(Real(own > Real(0) ? -1 : 1) * least / Real(4)), step,
             cell(e - 1), cell(e));
      }
      below = std::exchange(own, above);
    }
  }

  /// For a species with this q/m. No edge takes more than a quarter of a cell.
  void plan(const BoundedMesh<Real>& mesh, const Real& acceleration,
            Vector<Handover<Real>>& handovers) const {
    handovers.clear();
    for (const auto& [e, unit_shift] : found_) {
      const Real shift = acceleration * unit_shift;
      const Index from = shift > Real(0) ? e - 1 : e;
      const Index to = 2 * e - 1 - from;
      const Real lost = std::min(Real(magnitude(shift) / mesh.width(from)), ratio<Real>(1, 4));
      handovers.push_back({from, to, lost, Real(lost * mesh.width(from) / mesh.width(to))});
    }
  }

 private:
  void note(Index e, const Real& gap, const Real& zigzag, const Real& step,
            const IonCell<Real>& left, const IonCell<Real>& right) {
    const Real screening = left.screening + right.screening;
    const Real charge = left.charge + right.charge;
    if (!(screening > Real(0) && charge > Real(0))) return;
    // One that is worth less than 1e-4 of the electrons' temperature is left alone.
    const Real excess = magnitude(zigzag) - charge / screening / (Real(10000) * gap);
    if (!(excess > Real(0))) return;
    const Real crossing =
        gap * square_root<Real>(Real(screening / (left.stiffness + right.stiffness)));
    // A step takes at most half of the pattern.
    const Real span = crossing / Real(4) * std::min(step, Real(crossing / Real(2)));
    found_.emplace_back(e, Real(Real(zigzag > Real(0) ? 1 : -1) * excess * span));
  }

  Vector<std::pair<Index, Real>> found_;  // edges, and the shift there for a unit of q/m
};

}  // namespace debye::detail
