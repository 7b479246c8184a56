#pragma once

// The checks of the charge's round-off and of the energy.

#include <debye/diagnostics/checks/exam.hpp>
#include <debye/diagnostics/ledger.hpp>

namespace debye::detail {

/// The field that holds up the pressure of the stiffest species, over a radian of the box.
template <class E>
double usual_field(const E& exam) {
  const auto& light = exam.plasma.species[exam.plasma.stiffest()];
  if (light.charge == typename E::Real(0)) return 1;
  return std::abs(estimate(light.mass) / estimate(light.charge)) *
         std::pow(thermal_speed_of(axis_of(light.basis, 0)), 2) * 2 * pi<double>() /
         estimate(length_along(exam.mesh, 0));
}

/// The round-off of a periodic field: that of the charge, over λ² + K t² for a stage of length t,
/// which is a seventh of the last step. The factor ¼ is measured.
template <class E, class Real = typename E::Real>
double field_noise(const E& exam) {
  const bool stepped = exam.state.steps() > 0;
  if (has_exact_charge(exam.plasma) || (!stepped && exam.plasma.quasineutral())) return 0;
  const double radian = estimate(length_along(exam.mesh, 0)) / (2 * pi<double>());
  const Real shortest = shortest_step(exam.mesh, exam.plasma, exam.time_step);
  const double stage = stepped ? estimate(larger(Access::clock(exam.state).tick, shortest)) / 7 : 0;
  const double permittivity =
      estimate(exam.plasma.gauss_law().permittivity_of_mode(Real(std::pow(radian, -2))));
  double charge = 0;
  double square = 0;
  for (Index j = 0; j < exam.state.cells(); ++j) {
    double stiffness = 0;
    for (const Moments<Real>& one : exam.moments) {
      charge += std::abs(estimate(Real(one.charge * one.density(j))));
      const Real density = larger(one.density(j), Real(one.mean_density / Real(1000)));
      stiffness += estimate(Real(one.charge * one.charge * density / one.mass));
    }
    square += std::pow(permittivity + stiffness * stage * stage, -2);
  }
  const auto cells = static_cast<double>(exam.ranks.total(exam.state.cells()));
  return estimate(epsilon<Real>()) / 4 * radian * exam.ranks.total(charge) / cells *
         std::sqrt(exam.ranks.total(square) / cells);
}

/// Between walls, the look ahead never shrinks so far that round-off makes a field.
inline constexpr auto check_round_off = []<Periodic E>(E& exam) -> void {
  constexpr double tolerated = 0.05;  // of the field
  const double noise = field_noise(exam);
  double square = 0;
  for (const auto& axis : Access::field(exam.state)) {
    for (const auto& value : axis) square += std::pow(estimate(value), 2);
  }
  const double field =
      std::sqrt(exam.ranks.total(square) / double(exam.ranks.total(exam.state.cells())));
  // Beside the field that holds up a pressure, one of √ε of it is as good as none.
  const double none = 10 * std::sqrt(estimate(epsilon<typename E::Real>())) * usual_field(exam);
  if (noise <= tolerated * std::max(field, none)) return;
  exam.add(Finding::Kind::round_off, -1,
           "the field has a round-off of about " + rounded_text(noise, 1) +
               ", against its size of " + rounded_text(field, 2) +
               ", since it follows from the charge over λ² or Δt²: use a wider scalar" +
               (exam.state.steps() > 0 ? ", or a longer time_step" : ", or a debye_length of 0"));
};

/// The share of the energy that a sheath misplaces as it forms: up to the pressure of its cell.
template <class E>
double share_of_wall_cells([[maybe_unused]] const E& exam) {
  double share = 0;
  if constexpr (BetweenWalls<E>) {
    for (const Side side : sides) {
      if (absorbs(exam.mesh, side))
        share += 2 * estimate(exam.mesh.width(cell_from(exam.mesh, side))) /
                 estimate(exam.mesh.length());
    }
  }
  return share;
}

inline constexpr auto check_energy = []<class E>(E& exam) -> void {
  constexpr double of_held = 0.01;       // The gap of a sound run is this share of what it holds,
  constexpr double of_exchanged = 0.03;  // and this of all that has come and gone.
  if (exam.state.steps() == 0 || !exam.remembers || exam.found(Finding::Kind::impossible_moments))
    return;
  const EnergyLedger ledger = energy_ledger(exam.solver, exam.state);
  const double held = std::max(ledger.start, ledger.held());
  double exchanged = ledger.absorbed + ledger.emitted;
  for (const double work :
       {ledger.voltage, ledger.drive, ledger.terms, ledger.electron_heat, ledger.collisions()})
    exchanged += std::abs(work);
  const double gap = ledger.gap();
  if (!(std::abs(gap) > (of_held + share_of_wall_cells(exam)) * held + of_exchanged * exchanged))
    return;
  const std::string change = gap > 0 ? "risen by " : "fallen by ";
  const std::string sign =
      exchanged == 0
          ? "the total energy should be constant, and has " + change + percent(std::abs(gap) / held)
          : "the total energy has " + change + rounded_text(std::abs(gap), 2) +
                " more than its ledger explains, which is " +
                percent(std::abs(gap) / (held + exchanged)) +
                " of all that it has held and exchanged";
  const bool damps = gap < 0 && exam.plasma.plasma_phase(exam.time_step) > PlasmaPhase::damped;
  const std::string remedy =
      ledger.collisions() != 0 ? "use a smaller time_step; then add cells, and points"
      : E::family.walls
          ? "grade the cells below the Debye length at the walls, or add cells; then "
            "add points, and use a smaller time_step"
          : std::string("use a smaller time_step") +
                (damps ? ", unless the plasma oscillation is meant to be damped" : "") +
                ", and then more cells and rows";
  exam.add(Finding::Kind::energy_drift, -1, sign + ": " + remedy);
};

}  // namespace debye::detail
