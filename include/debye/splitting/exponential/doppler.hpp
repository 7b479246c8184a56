#pragma once

#include <cmath>
#include <string>

#include <debye/field/periodic/poisson.hpp>
#include <debye/transport/low_rows.hpp>

namespace debye::detail {

/// `Exponential` gives the nonlinear step the mean field of a step, once that is past the plasma
/// period. A flow relative to the bases then does not carry the oscillation along.
///
/// If that puts a run of so many `steps` more than 2 % off in the field, this says so, and
/// otherwise it returns "".
template <class Mesh, class Real, class State>
std::string lost_doppler_shift(const Mesh& mesh, const Plasma<Real>& plasma, const State& state,
                               const Real& time_step, Index steps) {
  const double phase = plasma.plasma_phase(time_step);
  if (phase <= PlasmaPhase::averaged || phase >= 0.01 / estimate(epsilon<Real>())) return "";
  const double length = estimate(mesh.length());
  const double stiff = estimate(plasma.total_stiffness());
  double flow = 0;  // the mean velocity in the bases' frames, with the weights q² n/m
  for (Index s = 0; s < state.species_count(); ++s) {
    const Species<Real>& one = plasma.species[s];
    const auto rows = strided(state.species(s));
    double sum = 0;
    for (Index j = 0; j < mesh.cells(); ++j) sum += estimate(mesh.width(j)) * estimate(rows(1, j));
    flow += sum * estimate(Real(stiffness(one) * one.basis.recurrence(1) / one.density)) /
            (length * stiff);
  }
  const double distance = std::abs(flow * estimate(time_step)) * static_cast<double>(steps);
  if (!(distance * static_cast<double>(mesh.cells()) > 1e-3 * length)) return "";

  const Vector<Moments<Real>> species = moments_of_state(plasma, state);
  const Profile<Real> field = poisson_field(mesh, species, plasma.gauss_law())[0];
  // The two phases of the oscillation: in the field, and in the current.
  Profile<Real> fast = quasineutral_line(mesh, species, {}, Inertia::local);
  Profile<Real> current(mesh.cells(), Real(0));
  const Real impedance =
      Real(1) / square_root<Real>(plasma.total_stiffness() * plasma.permittivity());
  for (Index j = 0; j < mesh.cells(); ++j) {
    fast[j] -= field[j];
    for (const Moments<Real>& one : species) current[j] += impedance * one.charge * one.first(0, j);
  }
  const auto square = [](const Profile<Real>& u) {
    return estimate(dot_product(u.data(), u.data(), count(u)));
  };
  const Profile<Real> slope = mesh.derivative(current);
  const double error = distance * std::sqrt(square(mesh.derivative(fast)) + square(slope));
  if (!(error >
        0.02 * std::sqrt(square(field) + square(fast) + square(mesh.antiderivative(slope)))))
    return "";
  return "the plasma flows at " + rounded_text(flow, 6) +
         " relative to its basis, and with a step past the plasma period UniformlyAccurate loses "
         "the "
         "oscillation's Doppler shift: add that velocity to the basis's drift, or keep ω_p·Δt "
         "below 2";
}

}  // namespace debye::detail
