#pragma once

#include <algorithm>

#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/norms.hpp>
#include <debye/state.hpp>

namespace debye {

/// The l² norm of each row of the perturbation of species `s`.
template <class Solver, class Real, class Storage>
Profile<Real> hermite_spectrum(const Solver& solver, const State<Real, Storage>& state,
                               Index s = 0) {
  Profile<Real> spectrum;
  const auto rows = state.species(s);
  for (Index k = 0; k <= rows.degree(); ++k) {
    const auto row =
        detail::at_cells(solver, state, [&](Index j) { return rows.perturbation(k, j); });
    spectrum.push_back(l2_norm(solver.mesh(), row));
  }
  return spectrum;
}

/// The part of the perturbation's norm that lies in the top third of the rows, from 0 to 1. Above
/// about 0.01 the perturbation has reached the end of the basis: raise the degree, or filter.
template <class Solver, class Real, class Storage>
Real spectral_tail(const Solver& solver, const State<Real, Storage>& state, Index s = 0) {
  const Profile<Real> spectrum = hermite_spectrum(solver, state, s);
  const Index degree = detail::count(spectrum) - 1;
  Real all(0);
  Real top(0);
  for (Index k = 0; k <= degree; ++k) {
    all += spectrum[k] * spectrum[k];
    if (3 * k > 2 * degree) top += spectrum[k] * spectrum[k];
  }
  // The equilibrium's round-off is spread over all rows, and is no sign of anything.
  const Real noise = Real(1 << 14) * detail::epsilon<Real>() * solver.species(s).density;
  return detail::square_root<Real>(top / (all + noise * noise * solver.mesh().length()));
}

}  // namespace debye
