#pragma once

#include <numeric>

#include <debye/models/choice.hpp>
#include <debye/solver/moments.hpp>

namespace debye {

/// Where the energy of a run is, and where it has come from. The accounts are opened by `project`,
/// and anew whenever the state has been written to. They are plain numbers for any scalar.
struct EnergyLedger {
  double start = 0;      ///< What the plasma and its field held when the accounts were opened.
  double kinetic = 0;    ///< The present `kinetic_energy`.
  double field = 0;      ///< The present `field_energy`, and that of a sheath within a wall's cell.
  double electrons = 0;  ///< The present `electron_energy`.

  double absorbed = 0;  ///< The kinetic energy of all particles that the walls have taken.
  double emitted = 0;   ///< The kinetic energy of all particles that the walls have given.
  double voltage = 0;   ///< The work of the voltage between the walls.
  double drive = 0;     ///< The work of the external field.
  double terms = 0;  ///< The work of terms: kinetic energy, and that of any charge that they make.
  /// What Boltzmann electrons have drawn from their heat bath, to climb to the walls.
  double electron_heat = 0;
  /// What each process of the collisions with a gas has taken, in the order in which they were
  /// added.
  Profile<double> processes = {};

  /// What all those processes have taken.
  [[nodiscard]] double collisions() const {
    return std::accumulate(processes.begin(), processes.end(), 0.0);
  }

  /// What the plasma and its field hold now.
  [[nodiscard]] double held() const { return kinetic + field + electrons; }
  /// The energy that no account explains. It is 0 for the equations, so it is an error of the run.
  [[nodiscard]] double gap() const {
    return held() - start + absorbed + collisions() - emitted - voltage - drive - terms -
           electron_heat;
  }
};

/// The accounts of a run up to `now`, which is a state or an observation.
template <class Solver, class Now, class Real = typename Solver::real_type>
EnergyLedger energy_ledger(const Solver& solver, const Now& now) {
  const detail::Ranks ranks = detail::ranks_of(solver.mesh());
  return ranks.collectively([&] {
    const auto& plasma = detail::plasma_of(solver);
    const auto species = detail::all_moments(solver, now);
    detail::Profiles<Real> field;
    for (Index a = 0; a < Solver::mesh_type::dimensions; ++a) field.push_back(now.field(a));
    const detail::Holdings held = detail::holdings_of<detail::DomainOf<typename Solver::mesh_type>>(
        solver.mesh(), plasma, species, field, detail::Access::walls(now), now,
        solver.parameters().time_step);
    const detail::History& history = detail::Access::history(now);
    bool open = history.energy.has_value();
    if constexpr (!std::same_as<Now, Observation<Real>>)
      open = detail::has_history(now, plasma.signature(), ranks) && open;
    const detail::Accounts accounts = open ? history.accounts : detail::Accounts();
    Profile<double> processes = accounts.processes;
    processes.resize(
        std::max(processes.size(), std::size_t(detail::Access::terms(solver).processes())), 0);
    return EnergyLedger{open ? *history.energy : held.total(),
                        held.kinetic,
                        held.field,
                        held.electrons,
                        accounts.absorbed,
                        accounts.emitted,
                        accounts.voltage,
                        accounts.drive,
                        accounts.terms,
                        accounts.electron_heat,
                        processes};
  });
}

}  // namespace debye
