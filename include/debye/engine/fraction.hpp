#pragma once

#include <debye/engine/step_hooks.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// Takes the rows a `fraction` of a step on, by interpolation between those before and after a
/// whole one. If that is not finite, the hooks hear of it, at the time `clock`.
template <class AnyIntegrator, class Real>
void take_fraction(AnyIntegrator& integrator, Workspace<Real>& work, const Clock<Real>& start,
                   const Real& time_step, const Real& fraction, const Clock<Real>& clock,
                   const StepHooks<Real>& hooks) {
  Vector<Tiles<Real>> before = work.species;
  const auto check = [&](const Clock<Real>& /*later*/, bool finite,
                         const StepReader<Real>& reader) {
    if (!finite) hooks.end(clock, finite, reader);
  };
  integrator.run(start, {1, time_step}, {check});
  for (Index s = 0; s < work.species_count(); ++s) {
    Real* const rows = work.species[s].row(0, 0);
    const Real* const old = before[s].row(0, 0);
    for (Index i = 0; i < before[s].tiles() * before[s].rows() * tile_width<Real>; ++i) {
      rows[i] = Real(old[i] + fraction * (rows[i] - old[i]));
    }
  }
}

}  // namespace debye::detail
