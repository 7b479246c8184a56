#pragma once

// How far a step is past the plasma period, and so how much of the field's correction it needs.

#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/time/rk_stepper.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// θ = z/(z + λ⁴), with z = (K h²/4)². It is (ω_p h)⁴/16 for a short step, and 1 for a long one.
template <class Real>
Real stepped_over(const Real& stiffness, const Real& permittivity, const Real& time_step) {
  if (stiffness == Real(0)) return Real(0);
  // Each square is of a number from 0 to 1, so that none overflows.
  const Real root = stiffness * time_step * time_step / Real(4);
  if (root == Real(0)) return Real(0);
  const Real share = root / (root + permittivity);
  const Real rest = Real(1) - share;
  return Real(share * share / (share * share + rest * rest));
}

/// The linear step knows neither the varying densities nor B. If those add K·N to the force on the
/// current, its field is W = E + θN, and it is W that the charge of a state belongs to.
template <class Real>
struct PhaseIn {
  Real substep = Real(0);   // θ in a nonlinear substep
  Real step_end = Real(0);  // and between two steps
};

/// The nonlinear substeps apply the other (1 − θ)N in kicks. Even in a steady plasma, the pair
/// z = W − E − N + i·current/(λ² ω_p) therefore moves in a step: it turns as dz/dt = −iω_p z in the
/// linear substeps, and is kicked in between. The cycle that closes gives θ at the step's end.
template <class Stepper, class Real, class Basis>
PhaseIn<Real> phase_in(const Plasma<Real, Basis>& plasma, const Schedule<Real>& schedule,
                       const Real& time_step) {
  if (plasma.others.boltzmann()) return {};
  const Real theta = stepped_over(plasma.total_stiffness(), plasma.permittivity(), time_step);
  if (plasma.plasma_phase(time_step) <= PlasmaPhase::followed || theta == Real(1))
    return {theta, theta};

  const Real phase =
      time_step * square_root<Real>(plasma.total_stiffness() / plasma.permittivity());
  const Stages<Real, Stepper> stages;
  const Complex<Real> one{Real(1), Real(0)};
  Complex<Real> turned = one;              // what a step makes of z = 1
  Complex<Real> kicked{Real(0), Real(0)};  // and of z = 0, for (1 − θ)N = 1
  for (const auto& substep : schedule.entries) {
    const Real angle = substep.length * phase;
    if (substep.flow == Flow::nonlinear) {
      kicked.im -= angle;
      continue;
    }
    std::array<Complex<Real>, std::size_t{Stages<Real, Stepper>::size}> stage;
    for (Index i = 0; i < count(stage); ++i) {
      nth(stage, i) = quotient(
          stages.template right_hand_side<Real>(i, one, [&](Index j) { return nth(stage, j); }),
          Complex<Real>{Real(1), Real(stages.gamma() * angle)});
    }
    turned = turned * stage.back();
    kicked = kicked * stage.back();
  }
  return {theta, Real(Real(1) + (Real(1) - theta) * quotient(kicked, one - turned).re)};
}

}  // namespace debye::detail
