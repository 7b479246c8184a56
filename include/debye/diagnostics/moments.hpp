#pragma once

// The moments of species `s` at the cells. `now` is a state or an observation. On a product, a
// vector has one profile for each velocity axis.

#include <debye/solver/moments.hpp>
#include <debye/types.hpp>

namespace debye {
namespace detail {

/// `formula(j)` at every cell.
template <class Real, class Formula>
Profile<Real> at_cells(Index cells, const Formula& formula) {
  Profile<Real> values(cells, Real(0));
  for (Index j = 0; j < cells; ++j) values[j] = formula(j);
  return values;
}

/// `part(a)` for each axis of a product, or for the only axis of a line.
template <class Policy, class Part>
auto by_axis(const Part& part) {
  if constexpr (Tensor<Policy>) {
    std::array<decltype(part(0)), static_cast<std::size_t>(Policy::dimensions)> parts;
    for (Index a = 0; a < Policy::dimensions; ++a) nth(parts, a) = part(a);
    return parts;
  } else {
    return part(0);
  }
}

/// m ∫ (v − u)_a (v − u)_b f dv in cell j, with u the local velocity.
template <class Real>
Real pressure_at(const Moments<Real>& one, Index a, Index b, Index j) {
  const Real n = one.density(j);
  const Real flow = n == Real(0) ? n : Real(one.first(a, j) * one.first(b, j) / n);
  return Real(one.mass * (one.second(a, b, j, n) - flow));
}

}  // namespace detail

/// The number density ∫ f dv.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto density(const Solver& solver, const Now& now, Index s = 0) {
  const auto one = detail::moments_at(solver, now, s);
  return detail::at_cells<Real>(now.cells(), [&](Index j) { return one.density(j); });
}

/// The current density q ∫ v f dv.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto current(const Solver& solver, const Now& now, Index s = 0) {
  const auto one = detail::moments_at(solver, now, s);
  return detail::by_axis<typename Solver::basis_type>([&](Index a) {
    return detail::at_cells<Real>(now.cells(),
                                  [&](Index j) { return Real(one.charge * one.flux(a, j)); });
  });
}

/// ½ m ∫ |v|² f dv, which is half of the paper's K.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto kinetic_energy_density(const Solver& solver, const Now& now, Index s = 0) {
  const auto one = detail::moments_at(solver, now, s);
  return detail::at_cells<Real>(now.cells(),
                                [&](Index j) { return one.energy(j, one.density(j)); });
}

/// m ∫ (v − u) ⊗ (v − u) f dv, with u the local velocity. On a product it is `[a][b][j]`.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto pressure(const Solver& solver, const Now& now, Index s = 0) {
  using Basis = typename Solver::basis_type;
  const auto one = detail::moments_at(solver, now, s);
  return detail::by_axis<Basis>([&](Index a) {
    return detail::by_axis<Basis>([&](Index b) {
      return detail::at_cells<Real>(now.cells(),
                                    [&](Index j) { return detail::pressure_at(one, a, b, j); });
    });
  });
}

/// m times the variance of f in velocity, as a mean over the degrees of freedom. It is 0 in a
/// vacuum.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto temperature(const Solver& solver, const Now& now, Index s = 0) {
  const auto one = detail::moments_at(solver, now, s);
  return detail::at_cells<Real>(now.cells(), [&](Index j) {
    if (one.density(j) == Real(0)) return Real(0);
    Real sum = one.mass * one.across(j);
    for (Index a = 0; a < one.axes(); ++a) sum += detail::pressure_at(one, a, a, j);
    return Real(sum / (detail::integer<Real>(one.rule.freedom()) * one.density(j)));
  });
}

}  // namespace debye
