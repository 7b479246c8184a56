#pragma once

// Which integrator and kernels a scheme has, and what each needs when the step changes.

#include <utility>

#include <debye/engine/integrator.hpp>
#include <debye/field/phase_in.hpp>
#include <debye/models/drift_kick_kernels.hpp>
#include <debye/models/matching.hpp>
#include <debye/models/wall_kernels.hpp>
#include <debye/observation.hpp>
#include <debye/splitting/exponential/flow.hpp>
#include <debye/splitting/hermite/kernels.hpp>
#include <debye/splitting/nodal/grid.hpp>
#include <debye/splitting/nodal/product.hpp>

namespace debye::detail {

template <class Mesh, class Basis, class Scheme, class Real>
auto make_integrator(const Mesh& mesh, const Plasma<Real, Basis>& plasma, Drive<Real> drive) {
  if constexpr (Bounded<Mesh>) {
    return Leapfrog<WallKernels<Real, Basis>>(std::move(drive), mesh, plasma);
  } else if constexpr (is_drift_kick<Scheme>) {
    return Leapfrog<DriftKickKernels<Mesh, Basis>>(std::move(drive), mesh, plasma);
  } else {
    return Integrator<Kernels<Mesh, Basis, Scheme>>(
        Scheme::splitting_type::template substeps<Real>(), std::move(drive), mesh, plasma);
  }
}

/// The steps before and after a change. `before` is 0 for a state that has taken none.
template <class Real>
struct StepChange {
  Real time;
  Real before;
  Real after;
};

/// A state's charge is λ² ∇·(E + θN), with the θ of its last step, as `PhaseIn` explains. A step of
/// another length would take the difference for a field, so the lightest species makes it up.
template <class Kernels, class Real, class Basis>
void match_charge(Integrator<Kernels>& integrator, const Plasma<Real, Basis>& plasma,
                  Readings<Real>& readings, const StepChange<Real>& steps) {
  if (plasma.quasineutral() ||
      plasma.plasma_phase(larger(steps.before, steps.after)) <= PhaseIn<Real>::resolved)
    return;
  Kernels& kernels = integrator.kernels();
  const Real change =
      kernels.phase_at(steps.after).step_end - kernels.phase_at(steps.before).step_end;
  if (change == Real(0)) return;
  const Profiles<Real>& field = readings.field();
  const Profile<Real>& divergence = kernels.divergence_of_missed_force(
      readings.all_species(), field, integrator.drive(), steps.time);
  const Index s = plasma.lightest();
  const Real scale = change * plasma.permittivity() / plasma.species[s].charge;
  integrator.add_density(s, [&](Index j) { return Real(scale * divergence[j]); });
}

/// Between walls, the look ahead has a limit as the step shrinks, and needs nothing.
template <class Real, class Basis>
void match_charge(Leapfrog<WallKernels<Real, Basis>>& /*integrator*/,
                  const Plasma<Real, Basis>& /*plasma*/, Readings<Real>& /*readings*/,
                  const StepChange<Real>& /*steps*/) {}

template <class Kernels, class Real, class Basis>
void match_charge(Leapfrog<Kernels>& integrator, const Plasma<Real, Basis>& plasma,
                  Readings<Real>& readings, const StepChange<Real>& steps) {
  if (steps.after >= steps.before ||
      plasma.plasma_phase(steps.before) <= PhaseIn<Real>::resolved / 4)
    return;
  const Profiles<Real>& field = readings.field();
  auto& dielectric = integrator.kernels().dielectric();
  match_gauss_law(integrator.work(), plasma, readings.all_species(), field, dielectric.calculus());
  const auto theta = [&](const Real& step) {
    return stepped_over(plasma.total_stiffness(), plasma.permittivity(), step);
  };
  const Real share = theta(steps.before) - theta(steps.after);
  if (share == Real(0)) return;
  // A step far below the plasma period foresees no source, and the current must still carry it.
  Real ahead = steps.after;
  while (plasma.plasma_phase(ahead) <= PhaseIn<Real>::resolved / 4) ahead *= Real(2);
  integrator.prepare(ahead);
  integrator.foresee(steps.time);
  match_current(integrator.work(), plasma, readings.all_species(), share, dielectric);
}

}  // namespace debye::detail
