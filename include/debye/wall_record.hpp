#pragma once

#include <debye/types.hpp>

namespace debye::detail {

/// What a state holds of one wall. A mirror has zeros.
template <class Real>
struct WallRecord {
  /// Of one species. All but the `count` is for each unit of time, in the last step.
  struct Traffic {
    Real count = Real(0);           // the net particles that the wall has taken
    Real outflow = Real(0);         // net
    Real emitted_energy = Real(0);  // of those that left the wall and passed the jump
    Profile<Real> impacts = {};     // the particles that it took from each row

    /// Calls `use(name in a file, member)`.
    void visit(const auto& use) {
      use("count", count);
      use("outflow", outflow);
      use("emitted_energy", emitted_energy);
    }
  };

  Real charge = Real(0);
  Real jump = Real(0);          // U: the wall's potential, less the plasma's at the wall
  Real crossed_jump = Real(0);  // the U that the impacts crossed
  Vector<Traffic> species = {};

  void visit(const auto& use) {
    use("charge", charge);
    use("jump", jump);
    use("crossed_jump", crossed_jump);
  }
};

/// The left wall and the right one, or none on a periodic mesh.
template <class Real>
using WallRecords = Vector<WallRecord<Real>>;

template <class Real, class Plasma>
WallRecords<Real> blank_walls(const Plasma& plasma) {
  WallRecord<Real> wall;
  for (const auto& one : plasma.species)
    wall.species.push_back({.impacts = {one.basis.rows(), Real(0)}});
  return {2, wall};
}

}  // namespace debye::detail
