#pragma once

// Integrals over the whole domain, summed over the species. `now` is a state or an observation.

#include <debye/diagnostics/fields.hpp>
#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/norms.hpp>

namespace debye {
namespace detail {

/// Σ ∫ `profile(s)` dx
template <class Solver, class Term, class Real = typename Solver::real_type>
Real sum_over_species(const Solver& solver, const Term& profile) {
  return ranks_of(solver.mesh()).collectively([&] {
    Real sum(0);
    for (Index s = 0; s < solver.species_count(); ++s) sum += solver.mesh().integral(profile(s));
    return sum;
  });
}

}  // namespace detail

/// The mass Σ m ∬ f of all species.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real total_mass(const Solver& solver, const Now& now) {
  return detail::sum_over_species(solver, [&](Index s) {
    Profile<Real> values = density(solver, now, s);
    for (Real& value : values) value *= solver.species(s).mass;
    return values;
  });
}

/// Σ m ∬ v f. On a product it is an array.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto total_momentum(const Solver& solver, const Now& now) {
  const auto all = detail::ranks_of(solver.mesh()).collectively([&] {
    return detail::all_moments(solver, now);
  });
  return detail::by_axis<typename Solver::basis_type>([&](Index a) {
    return detail::sum_over_species(solver, [&](Index s) {
      return detail::at_cells<Real>(now.cells(),
                                    [&](Index j) { return Real(all[s].mass * all[s].flux(a, j)); });
    });
  });
}

/// The kinetic energy Σ ½ m ∬ |v|² f of all species.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real kinetic_energy(const Solver& solver, const Now& now) {
  return detail::sum_over_species(solver,
                                  [&](Index s) { return kinetic_energy_density(solver, now, s); });
}

/// The energy ½ λ² ∫ |E|² of the plasma's own field.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real field_energy(const Solver& solver, const Now& now) {
  return detail::ranks_of(solver.mesh()).collectively([&] {
    detail::require_shape(solver, now);
    Real sum(0);
    for (Index a = 0; a < Solver::mesh_type::dimensions; ++a) {
      sum += detail::squared_norm(solver.mesh(), now.field(a));
    }
    const Real& lambda = solver.parameters().debye_length;
    return Real(lambda * lambda * sum / Real(2));
  });
}

/// T ∫ n_e ln(n_e/n̄_e), which is what Boltzmann electrons trade with the ions and the field. It is
/// 0 without them.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real electron_energy(const Solver& solver, const Now& now) {
  if (!detail::plasma_of(solver).others.boltzmann()) return Real(0);
  return detail::ranks_of(solver.mesh()).collectively([&] {
    return detail::electron_energy_of(solver.mesh(), electron_density(solver, now),
                                      solver.parameters().electrons.temperature);
  });
}

/// The sum of `kinetic_energy`, `field_energy` and `electron_energy`.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real total_energy(const Solver& solver, const Now& now) {
  const Real kinetic = kinetic_energy(solver, now);
  const Real field = field_energy(solver, now);
  return Real(kinetic + field + electron_energy(solver, now));
}

}  // namespace debye
