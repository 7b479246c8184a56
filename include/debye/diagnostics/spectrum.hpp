#pragma once

#include <algorithm>

#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/norms.hpp>
#include <debye/state.hpp>

namespace debye {

/// The l² norm of each row of the perturbation of species `s`.
template <class Solver, class Real, class Storage, class Content>
Profile<Real> hermite_spectrum(const Solver& solver, const State<Real, Storage, Content>& state,
                               Index s = 0) {
  static_assert(
      std::same_as<Content, detail::Perturbation>,
      "a state on a VelocityGrid has no Hermite spectrum: diagnose tells whether it is resolved");
  return detail::ranks_of(solver.mesh()).collectively([&] {
    detail::require_shape(solver, state);
    Profile<Real> spectrum;
    const auto rows = detail::strided(state.species(s));
    for (Index k = 0; k < solver.basis(s).rows(); ++k) {
      // In units of its largest entry, so that no square overflows or vanishes.
      Real unit(0);
      for (Index j = 0; j < state.cells(); ++j)
        unit = detail::larger(unit, detail::magnitude(rows(k, j)));
      unit = Real(detail::primal(detail::ranks_of(solver.mesh()).largest(unit)));
      if (unit == Real(0)) unit = Real(1);
      const auto row =
          detail::at_cells<Real>(state.cells(), [&](Index j) { return Real(rows(k, j) / unit); });
      spectrum.push_back(Real(unit * l2_norm(solver.mesh(), row)));
    }
    return spectrum;
  });
}

/// The part of the perturbation's norm that lies in the top third of the rows of any axis, from 0
/// to 1; a state that is not finite has 1. It does not tell a sound run from a broken one:
/// `diagnose` does.
template <class Solver, class Real, class Storage, class Content>
Real spectral_tail(const Solver& solver, const State<Real, Storage, Content>& state, Index s = 0) {
  const Profile<Real> spectrum = hermite_spectrum(solver, state, s);
  // The equilibrium's round-off is spread over all rows, and is no sign of anything.
  const Real noise = Real(1 << 14) * detail::epsilon<Real>() * solver.species(s).density *
                     detail::square_root<Real>(solver.mesh().length());
  Real unit = noise;
  for (const Real& norm : spectrum) {
    if (!detail::is_finite(norm)) return Real(1);
    unit = detail::larger(unit, norm);
  }
  if (unit == Real(0)) return unit;
  Real all = (noise / unit) * (noise / unit);
  Real top(0);
  const auto rule = solver.basis(s).moment_rule();
  for (Index k = 0; k < detail::count(spectrum); ++k) {
    const Real square = (spectrum[k] / unit) * (spectrum[k] / unit);
    all += square;
    bool high = false;
    for (Index a = 0; a < Solver::basis_type::dimensions; ++a)
      high = high || 3 * rule.level(k, a) > 2 * (rule.extent(a) - 1);
    if (high) top += square;
  }
  return detail::square_root<Real>(top / all);
}

}  // namespace debye
