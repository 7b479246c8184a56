#pragma once

// The moments of species `s` at the cells. `now` is a state or an observation.

#include <debye/detail/state_checks.hpp>
#include <debye/types.hpp>

namespace debye {
namespace detail {

/// `formula(j)` at every cell.
template <class Solver, class Now, class Formula>
auto at_cells(const Solver& solver, const Now& now, const Formula& formula) {
  using Real = typename Solver::real_type;
  require_shape(solver, now);
  Profile<Real> values(now.cells(), Real(0));
  for (Index j = 0; j < now.cells(); ++j) values[j] = formula(j);
  return values;
}

/// ∫ (v − drift)^n f dv in cell j, for n up to 2.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real basis_moment(const Solver& solver, const Now& now, Index s, Index n, Index j) {
  const auto& basis = solver.basis(s);
  const auto rows = now.species(s);
  if (n == 1) return Real(basis.recurrence(1) * rows.perturbation(1, j));
  Real density = solver.species(s).density + rows.perturbation(0, j);
  if (n == 0) return density;
  return Real(basis.temperature() * density +
              basis.recurrence(1) * basis.recurrence(2) * rows.perturbation(2, j));
}

/// ∫ v f dv in cell j.
template <class Solver, class Now, class Real = typename Solver::real_type>
Real flux(const Solver& solver, const Now& now, Index s, Index j) {
  return Real(basis_moment(solver, now, s, 1, j) +
              solver.basis(s).drift() * basis_moment(solver, now, s, 0, j));
}

}  // namespace detail

/// ∫ f dv
template <class Solver, class Now>
auto density(const Solver& solver, const Now& now, Index s = 0) {
  return detail::at_cells(solver, now,
                          [&](Index j) { return detail::basis_moment(solver, now, s, 0, j); });
}

/// q ∫ v f dv
template <class Solver, class Now>
auto current(const Solver& solver, const Now& now, Index s = 0) {
  using Real = typename Solver::real_type;
  return detail::at_cells(solver, now, [&](Index j) {
    return Real(solver.species(s).charge * detail::flux(solver, now, s, j));
  });
}

/// ½ m ∫ v² f dv, which is half of the paper's K.
template <class Solver, class Now>
auto kinetic_energy_density(const Solver& solver, const Now& now, Index s = 0) {
  using Real = typename Solver::real_type;
  return detail::at_cells(solver, now, [&](Index j) {
    const Real mixed = detail::basis_moment(solver, now, s, 1, j) + detail::flux(solver, now, s, j);
    const Real second =
        detail::basis_moment(solver, now, s, 2, j) + solver.basis(s).drift() * mixed;
    return Real(solver.species(s).mass * second / Real(2));
  });
}

/// m times the variance of f in velocity.
template <class Solver, class Now>
auto temperature(const Solver& solver, const Now& now, Index s = 0) {
  using Real = typename Solver::real_type;
  return detail::at_cells(solver, now, [&](Index j) {
    const Real number = detail::basis_moment(solver, now, s, 0, j);
    const Real velocity = detail::basis_moment(solver, now, s, 1, j) / number;
    return Real(solver.species(s).mass *
                (detail::basis_moment(solver, now, s, 2, j) / number - velocity * velocity));
  });
}

}  // namespace debye
