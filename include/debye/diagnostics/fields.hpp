#pragma once

#include <debye/diagnostics/moments.hpp>
#include <debye/steps/poisson.hpp>

namespace debye {

/// The φ of mean 0 with E = −∂_h φ.
template <class Solver, class Now>
auto potential(const Solver& solver, const Now& now) {
  using Real = typename Solver::real_type;
  return solver.mesh().antiderivative(
      detail::at_cells(solver, now, [&](Index j) { return Real(-now.field()[j]); }));
}

/// E + E_ext
template <class Solver, class Now>
auto total_field(const Solver& solver, const Now& now) {
  using Real = typename Solver::real_type;
  const auto& external = solver.parameters().external_field;
  return detail::at_cells(solver, now, [&](Index j) {
    return external ? Real(now.field()[j] + external(now.time(), solver.mesh().center(j)))
                    : now.field()[j];
  });
}

/// E_slow, the field of the quasineutral model without a drive: √2 T0 ∂_h C_2 for the paper's one
/// species.
template <class Solver, class Now>
auto slow_field(const Solver& solver, const Now& now) {
  using Real = typename Solver::real_type;
  detail::require_shape(solver, now);
  const std::span<const Species<Real>> species(&solver.species(0),
                                               static_cast<std::size_t>(solver.species_count()));
  return detail::quasineutral_field(solver.mesh(), species, now, Profile<Real>(),
                                    detail::Inertia::local);
}

}  // namespace debye
