#pragma once

#include <debye/parameters.hpp>

namespace debye::detail {

/// The version of the files that this release writes.
inline constexpr Index latest_format = 4;

/// What a state holds of the wire between its walls. Charges and currents go to the right wall.
template <class Real>
struct CircuitRecord {
  Real voltage = Real(0);  // across the gap
  Real current = Real(0);
  Real capacitor = Real(0);  // its charge before the last step
  Real passed = Real(0);     // since then
  Real step = Real(0);       // the length of the last step, or 0
  // The same for the step before it, and the current before that:
  Real last_current = Real(0);
  Real last_passed = Real(0);
  Real last_step = Real(0);
  Real earlier_current = Real(0);

  /// Across the gap, the capacitor and the resistor.
  [[nodiscard]] Profile<Real> voltages(const Circuit<Real>& circuit) const {
    const Real held =
        circuit.capacitance > Real(0) ? Real((capacitor + passed) / circuit.capacitance) : Real(0);
    return {voltage, held, Real(circuit.resistance * current)};
  }

  void visit(const auto& use) {
    use("gap_voltage", voltage);
    use("current", current);
    use("capacitor_charge", capacitor);
    use("passed", passed);
    use("step", step);
    use("last_current", last_current);
    use("last_passed", last_passed);
    use("last_step", last_step);
    use("earlier_current", earlier_current);
  }
};

/// What a state holds of one wall. A mirror has zeros.
template <class Real>
struct WallRecord {
  /// Of one species. All but the `count` is for each unit of time, in the last step.
  struct Traffic {
    Real count = Real(0);           // the net particles that the wall has taken
    Real outflow = Real(0);         // net
    Real emitted_energy = Real(0);  // of those that left the wall and passed the jump
    Profile<Real> impacts = {};     // the particles that it took from each row
    Real inner_jump = Real(0);      // the part of the jump that acted on them within the cell
    Real closing_jump = Real(0);    // and the same in the kick after that drift

    /// Calls `use(name in a file, member)`.
    void visit(Index version, const auto& use) {
      use("count", count);
      use("outflow", outflow);
      use("emitted_energy", emitted_energy);
      if (version < 4) return;
      use("inner_jump", inner_jump);
      use("closing_jump", closing_jump);
    }
  };

  Real charge = Real(0);
  Real jump = Real(0);              // U: the wall's potential, less the plasma's at the wall
  Real crossed_jump = Real(0);      // the U that the impacts crossed
  Real electron_outflow = Real(0);  // of Boltzmann electrons, in the last step
  Real horizon = Real(0);  // the time by which the field last looked ahead; both walls have it
  Vector<Traffic> species = {};
  CircuitRecord<Real> circuit = {};  // The right wall has it.

  void visit(Index version, const auto& use) {
    use("charge", charge);
    use("jump", jump);
    use("crossed_jump", crossed_jump);
    if (version < 4) return;
    use("electron_outflow", electron_outflow);
    use("horizon", horizon);
    circuit.visit(use);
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
