#pragma once

// Telling impossible moments from sound ones, and saying what to do about them.

#include <array>
#include <string>

#include <debye/detail/ranks.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/space/mesh.hpp>
#include <debye/steps/drift_kick.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The larger of the negative shares, Σ max(−u, 0)/Σ |u| over the cells, of a species' density and
/// of its kinetic energy density in the frame of its basis. It is exactly 0 in a sound run.
struct NegativeShare {
  static constexpr double impossible = 0.1;

  double share;
  bool of_density;

  template <class Real>
  NegativeShare(const Moments<Real>& moments, const Ranks& ranks) {
    const Real mean = moments.rule.whole ? Real(0) : moments.mean_density;
    const auto density = [&]<class V>(Index j, const V& /*zero*/) {
      return V(load<V>(&moments.rows[0][j]) + splat<V>(mean));
    };
    const auto energy = [&]<class V>(Index j, V sum) {
      for (Index a = 0; a < moments.axes(); ++a) {
        const V row = load<V>(&moments.rows[moments.rule.second(a, a)][j]);
        sum = mul_add<V>(splat<V>(Real(moments.speed(a) * moments.speed(a))),
                         mul_add<V>(splat<V>(moments.root_two), row, density(j, sum)), sum);
      }
      return sum;
    };
    std::array<double, 4> sums{};
    add_signed_sums<Real>(moments.cells(), density, sums.data());
    add_signed_sums<Real>(moments.cells(), energy, sums.data() + 2);
    ranks.sum(std::span<double>(sums));
    const double first = sums[0] > 0 ? sums[0] / sums[1] : 0;
    const double second = sums[2] > 0 ? sums[2] / sums[3] : 0;
    of_density = first > second;
    share = of_density ? first : second;
  }

  [[nodiscard]] DEBYE_COLD std::string describe(Index species) const {
    return percent(share) + " of the " + (of_density ? "density" : "kinetic energy density") +
           " of species " + text(species) + " is negative";
  }
};

/// What helps a run whose step makes it grow or decay.
template <class Scheme, class Real, class Basis>
DEBYE_COLD std::string step_advice(const Plasma<Real, Basis>& plasma, const Real& time_step) {
  double collisions = 0;
  for (const auto& one : plasma.species)
    collisions = larger(collisions, estimate(Real(one.collision_frequency * time_step)));
  std::string advice = "use a smaller time_step";
  if (collisions > 1) {
    advice += ". ν·Δt is " + rounded_text(collisions, 4) +
              ", and above 1 the step sets the viscosity in place of ν";
  }
  const double phase = plasma.plasma_phase(time_step);
  if (is_drift_kick<Scheme> || phase <= 0.5) return advice;
  if (phase < 30)
    advice += ". ω_p·Δt is " + rounded_text(phase, 3) +
              ", which neither follows the plasma oscillation nor steps far over it";
  if (plasma.mixed() || plasma.gyration_phase(time_step) > 0) {
    advice +=
        ". The scheme DriftKick keeps steep densities and flows across B at such a step, if "
        "particles cross less than half a radian of a wave in it";
  }
  return advice;
}

/// What helps a basis that has lost f.
template <class Mesh, class Real, class Basis>
DEBYE_COLD std::string resolution_advice(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                         const Real& time_step) {
  if constexpr (Bounded<Mesh>) {
    return "more points or cells may resolve the run";
  } else if constexpr (OnGrid<Basis>) {
    return "more points or cells, or the filter in space, may resolve the run";
  } else if (plasma.gyration_phase(time_step) > 0) {
    bool filtered = true;
    for (const auto& one : plasma.species)
      filtered = filtered && axis_of(one.basis, 0).filter().strength > Real(0);
    bool smoothed = true;
    for_each_axis(mesh, [&](const auto& line) {
      smoothed = smoothed && line.filter().strength > Real(0) && line.filter().order <= 16;
    });
    std::string advice = "a flow faster than the basis's thermal speed needs a hotter basis";
    if (!smoothed)
      advice = "cells below the Larmor radius need a filter in space of order 16; " + advice;
    if (filtered) return advice;
    return "a sheared flow needs the Hermite filter on each axis, {.filter = {.strength = 36}}; " +
           advice;
  } else {
    return "Hermite functions cannot follow trapping, cold beams, or a drift or heating beyond the "
           "basis's temperature: use a VelocityGrid. A basis 2 to 4 times hotter than the plasma, "
           "with its filter, keeps some such runs going, but can overstate their heating by a "
           "quarter; a shock needs the filter in space";
  }
}

/// What to change in a run that broke after a state with this field.
template <class Mesh, class Real, class Basis>
DEBYE_COLD std::string blow_up_advice(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                      const Real& time_step, const Profiles<Real>& field) {
  if (const double phase = plasma.gyration_phase(time_step); phase > 1) {
    return "use a smaller time_step: Ω·Δt is " + rounded_text(phase, 3) + ", and must be below 1";
  }
  double strongest = 0;
  for (const Profile<Real>& axis : field) {
    for (const Real& value : axis) strongest = larger(strongest, magnitude(estimate(value)));
  }
  strongest = ranks_of(mesh).largest(strongest);
  double pressure = 0;
  double kick = 0;  // of one step, against the finest structure that the basis holds
  for (const auto& one : plasma.species) {
    const AxisRule<Real> axis = one.basis.moment_rule().axes[0];
    pressure += estimate(Real(one.mass * one.density * axis.speed * axis.speed));
    const double speed = strongest * estimate(Real(time_step * one.charge / one.mass / axis.speed));
    kick = larger(kick, magnitude(speed) * std::sqrt(OnGrid<Basis> ? 1 : double(axis.extent)));
  }
  const bool stepped_over = plasma.plasma_phase(time_step) > 1;
  const double energy = estimate(plasma.permittivity()) * strongest * strongest;
  std::string other = resolution_advice(mesh, plasma, time_step);
  if (kick > 1 || (stepped_over && energy > 1e-5 * pressure)) {
    return "the field is too strong for a step this long: use a smaller time_step. If that does "
           "not help, " +
           other;
  }
  if (stepped_over)
    other += ". If the plasma is unstable at its own frequency, use a smaller time_step";
  return other;
}

}  // namespace debye::detail
