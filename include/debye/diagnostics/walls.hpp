#pragma once

// What happens at the walls of a `BoundedMesh`. `now` is a state or an observation.

#include <algorithm>
#include <span>

#include <debye/diagnostics/energy_bins.hpp>
#include <debye/diagnostics/moments.hpp>
#include <debye/models/gap.hpp>

namespace debye {

namespace detail {

template <class Solver, class Now>
const auto& wall_of(const Solver& solver, const Now& now, Side side) {
  static_assert((DomainOf<typename Solver::mesh_type>::walls > 0),
                "this diagnostic needs a wall: use a BoundedMesh");
  require_shape(solver, now);
  return Access::walls(now)[Index(side)];
}

template <class Solver, class Now>
const auto& traffic_of(const Solver& solver, const Now& now, Side side, Index s) {
  require_range("species", s, 0, solver.species_count() - 1);
  return wall_of(solver, now, side).species[s];
}

/// The potential of the cells, and then of the left wall and of the right one.
template <class Solver, class Now, class Real = typename Solver::real_type>
Profile<Real> potential_with_walls(const Solver& solver, const Now& now) {
  static_cast<void>(wall_of(solver, now, Side::left));
  return Gap<Real>::potential_with_walls(solver.mesh(), plasma_of(solver), now);
}

/// Calls `use(flux, least, most, mean)` for the particles that a wall took from each row, with
/// their energies at the wall.
template <class Solver, class Now, class Use, class Real = typename Solver::real_type>
void for_each_impact(const Solver& solver, const Now& now, Side side, Index s, const Use& use) {
  const auto& traffic = traffic_of(solver, now, side, s);
  const auto& one = solver.species(s);
  const OneWay<Real> way(axis_of(one.basis, 0), outward(side));
  const Profile<Real> tangential = tangential_squares(one.basis);
  const Real barrier = Real(2) * one.charge / one.mass *
                       (wall_of(solver, now, side).crossed_jump - traffic.inner_jump);
  for (Index line = 0; line < count(tangential); ++line) {
    const auto energy = [&](const Real& square) {
      return Real(one.mass / Real(2) * (square - barrier + tangential[line]));
    };
    for (Index i = 0; i < count(way.points); ++i) {
      const Real& most = way.squares[i + 1];
      if (barrier >= most) continue;
      const Real least = larger(way.squares[i], barrier);
      use(traffic.impacts[line * axis_of(one.basis, 0).points() + way.points[i]], energy(least),
          energy(most), energy(way.mean_square(i, barrier)));
    }
  }
}

}  // namespace detail

/// The potential of a wall, with the drop of its sheath, on the scale of `potential`.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real wall_potential(const Solver& solver, const Now& now, Side side) {
  return detail::potential_with_walls(solver, now)[now.cells() + Index(side)];
}

/// The charge on a wall, for each unit of area. It is 0 on a mirror.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real wall_charge(const Solver& solver, const Now& now, Side side) {
  return detail::wall_of(solver, now, side).charge;
}

/// The current that the wire brings to the right wall and takes from the left one, for each unit of
/// area. It is that of all particles, Boltzmann electrons included, with the displacement current,
/// and 0 between floating walls.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real circuit_current(const Solver& solver, const Now& now) {
  return detail::wall_of(solver, now, Side::right).circuit.current;
}

/// The net particles of species `s` that a wall took for each unit of time, in the last step. What
/// it gives off counts as negative.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real outflow(const Solver& solver, const Now& now, Side side, Index s = 0) {
  return detail::traffic_of(solver, now, side, s).outflow;
}

/// The `outflow`, summed over the whole run.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real wall_count(const Solver& solver, const Now& now, Side side, Index s = 0) {
  return detail::traffic_of(solver, now, side, s).count;
}

/// The same as `outflow` for the kinetic energy, as it is at the wall, past the sheath's drop.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real energy_outflow(const Solver& solver, const Now& now, Side side, Index s = 0) {
  Real sum = -detail::traffic_of(solver, now, side, s).emitted_energy;
  detail::for_each_impact(
      solver, now, side, s,
      [&](const Real& flux, const Real&, const Real&, const Real& mean) { sum += flux * mean; });
  return sum;
}

/// The particles that struck a wall for each unit of time in the last step, with a kinetic energy
/// between each two of the increasing `energies`, past the sheath's drop.
template <class Solver, class Now, class Real = typename Solver::real_type>
Profile<Real> impact_energies(const Solver& solver, const Now& now, Side side,
                              std::span<const std::type_identity_t<Real>> energies, Index s = 0) {
  detail::EnergyBins<Real> bins(energies);
  detail::for_each_impact(solver, now, side, s,
                          [&](const Real& flux, const Real& least, const Real& most, const Real&) {
                            bins.add(flux, least, most);
                          });
  return bins.amounts;
}

}  // namespace debye
