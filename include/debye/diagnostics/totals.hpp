#pragma once

// Integrals over the whole domain, summed over the species. `now` is a state or an observation.

#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/norms.hpp>

namespace debye {
namespace detail {

template <class Solver, class Term>
auto sum_over_species(const Solver& solver, const Term& term) {
  typename Solver::real_type sum(0);
  for (Index s = 0; s < solver.species_count(); ++s) sum += term(s);
  return sum;
}

}  // namespace detail

/// Σ m ∬ f
template <class Solver, class Now>
auto total_mass(const Solver& solver, const Now& now) {
  return detail::sum_over_species(solver, [&](Index s) -> typename Solver::real_type {
    return solver.species(s).mass * solver.mesh().integral(density(solver, now, s));
  });
}

/// Σ m ∬ v f
template <class Solver, class Now>
auto total_momentum(const Solver& solver, const Now& now) {
  return detail::sum_over_species(solver, [&](Index s) -> typename Solver::real_type {
    const auto& one = solver.species(s);
    return one.mass / one.charge * solver.mesh().integral(current(solver, now, s));
  });
}

/// Σ ½ m ∬ v² f
template <class Solver, class Now>
auto kinetic_energy(const Solver& solver, const Now& now) {
  return detail::sum_over_species(solver, [&](Index s) {
    return solver.mesh().integral(kinetic_energy_density(solver, now, s));
  });
}

/// ½ λ² ∫ E²
template <class Solver, class Now>
auto field_energy(const Solver& solver, const Now& now) {
  using Real = typename Solver::real_type;
  detail::require_shape(solver, now);
  const Real& lambda = solver.parameters().debye_length;
  return Real(lambda * lambda * detail::squared_norm(solver.mesh(), now.field()) / Real(2));
}

template <class Solver, class Now>
auto total_energy(const Solver& solver, const Now& now) {
  return typename Solver::real_type(kinetic_energy(solver, now) + field_energy(solver, now));
}

}  // namespace debye
