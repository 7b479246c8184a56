#pragma once

#include <algorithm>
#include <span>

#include <debye/detail/flush_subnormals.hpp>
#include <debye/detail/state_checks.hpp>
#include <debye/detail/tiles.hpp>
#include <debye/state.hpp>

namespace debye {
namespace detail {

/// sums[j][lane] = Σ_k perturbation(k, j)·functions[k][lane], the smallest terms first.
template <class Real, class V = Pack<Real>>
DEBYE_NOINLINE void sum_rows(const Coefficients<const Real>& rows, const Real* functions,
                             Real* sums) {
  const FlushSubnormals flush(vectorized<Real>);
  const auto [mode_stride, cell_stride] = rows.layout();
  const Index cells = rows.cells();
  for (Index k = rows.degree(); k >= 0; --k) {
    const V psi = load<V>(functions + k * lanes<Real>);
    const Real* const row = rows.data() + k * mode_stride;
    for (Index j = 0; j < cells; ++j) {
      Real* const sum = sums + j * lanes<Real>;
      store<V>(sum, mul_add<V>(splat<V>(row[j * cell_stride]), psi, load<V>(sum)));
    }
  }
}

}  // namespace detail

/// f of species `s` in cell j at the velocity v.
template <class Solver, class Real, class Storage>
Real distribution_at(const Solver& solver, const State<Real, Storage>& state, Index j,
                     const std::type_identity_t<Real>& v, Index s = 0) {
  detail::require_shape(solver, state);
  const auto rows = state.species(s);
  Profile<Real> coefficients;
  for (Index k = 0; k <= rows.degree(); ++k) coefficients.push_back(rows.perturbation(k, j));
  coefficients[0] += solver.species(s).density;
  return solver.basis(s).evaluate(coefficients, v);
}

/// f of species `s` at every cell centre and the given velocities: `grid[i][j]` is f(x_j, v_i).
template <class Solver, class Real, class Storage>
auto distribution_grid(const Solver& solver, const State<Real, Storage>& state,
                       std::span<const std::type_identity_t<Real>> velocities, Index s = 0) {
  constexpr Index lanes = detail::lanes<Real>;
  detail::require_shape(solver, state);
  const auto rows = state.species(s);
  const Index total = detail::count(velocities);
  Profile<Profile<Real>> grid(total, {state.cells(), Real(0)});
  detail::Aligned<Real> functions((rows.degree() + 1) * lanes, Real(0));
  for (Index first = 0; first < total; first += lanes) {
    const Index used = std::min(lanes, total - first);
    for (Index lane = 0; lane < used; ++lane) {
      const Profile<Real> psi = solver.basis(s).functions(detail::at(velocities, first + lane));
      for (Index k = 0; k <= rows.degree(); ++k) functions[k * lanes + lane] = psi[k];
    }
    detail::Aligned<Real> sums(state.cells() * lanes, Real(0));
    detail::sum_rows(rows, functions.data(), sums.data());
    for (Index lane = 0; lane < used; ++lane) {
      const Real equilibrium = solver.species(s).density * functions[lane];
      for (Index j = 0; j < state.cells(); ++j) {
        grid[first + lane][j] = equilibrium + sums[j * lanes + lane];
      }
    }
  }
  return grid;
}

}  // namespace debye
