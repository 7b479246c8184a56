#pragma once

// The periods and the time scales of a problem.

#include <cmath>
#include <string>

#include <debye/diagnostics/moments.hpp>
#include <debye/models/drive.hpp>
#include <debye/models/short_steps.hpp>

namespace debye::detail {

/// The steps in a `period`, which is refused unless that is a whole number.
template <class Real>
Index steps_in(const Real& period, const Real& time_step) {
  require_positive("period", period);
  const double steps = estimate(Real(period / time_step));
  const double whole = std::max(std::round(steps), 1.0);
  if (!(whole < 1e12)) refuse("period", period, "fewer than 1e12 steps");
  // The phase of the drive then slips by a thousandth of a period in a million of them.
  if (std::abs(steps - whole) > std::max(1e-9, 4 * estimate(epsilon<Real>())) * whole)
    refuse("the period is " + rounded_text(steps, 10) +
           " steps, but must be a whole number of them: set the time_step to period/" +
           text(std::ceil(steps)));
  return Index(whole);
}

/// The name of a drive that does not repeat after so many steps from a `time` on, or "".
template <class Solver, class Real>
std::string unrepeated_drive(const Solver& solver, const Real& time, Index steps) {
  constexpr Index samples = 16;
  const auto& parameters = solver.parameters();
  const Real period = integer<Real>(steps) * parameters.time_step;
  // A time is rounded, and with it the phase.
  const double tolerated =
      1e-6 + 100 * estimate(epsilon<Real>()) * (1 + std::abs(estimate(Real(time / period))));
  const auto repeats = [&](const auto& values_at) {
    double size = 0;
    double change = 0;
    for (Index i = 0; i < samples; ++i) {
      // A steady drive is sampled at ever later times, and a periodic one over its period.
      const Real now =
          steps == 1 ? time : Real(time + period * ratio<Real>(i * i, samples * samples));
      const Profile<Real> first = values_at(now);
      const Profile<Real> second =
          values_at(Real(now + period * integer<Real>(steps == 1 ? 1 + i * i * i : 1)));
      for (Index j = 0; j < count(first); ++j) {
        size = std::max(size, std::abs(estimate(first[j])));
        change = std::max(change, std::abs(estimate(Real(second[j] - first[j]))));
      }
    }
    return ranks_of(solver.mesh()).largest(change) <=
           (steps == 1 ? 1e-6 : tolerated) * ranks_of(solver.mesh()).largest(size);
  };
  const auto drive = make_drive(solver.mesh(), parameters);
  const auto field = [&](const Real& t) {
    Profile<Real> all;
    for (const Profile<Real>& axis : drive_at(solver.mesh(), drive, t))
      all.insert(all.end(), axis.begin(), axis.end());
    return all;
  };
  if (parameters.voltage &&
      !repeats([&](const Real& t) { return Profile<Real>(1, parameters.voltage(t)); }))
    return "voltage";
  if (parameters.current &&
      !repeats([&](const Real& t) { return Profile<Real>(1, parameters.current(t)); }))
    return "current";
  return drive && !repeats(field) ? "external_field" : "";
}

/// The steps in which sound crosses the mesh, at the temperatures that the bases are made for.
template <class Solver>
double steps_of_sound(const Solver& solver) {
  const auto& plasma = plasma_of(solver);
  double pressure = estimate(plasma.others.electron_temperature) *
                    std::abs(estimate(plasma.others.electron_density));
  double mass = 0;
  for (const auto& one : plasma.species) {
    mass += estimate(one.mass) * estimate(one.density);
    pressure += estimate(one.mass) * estimate(one.density) *
                std::pow(thermal_speed_of(axis_of(one.basis, 0)), 2);
  }
  return estimate(length_along(solver.mesh(), 0)) / std::sqrt(pressure / mass) /
         estimate(solver.parameters().time_step);
}

/// Whether a gas or a bath stops sound within a tenth of its way across the mesh.
template <class Solver>
bool is_overdamped(const Solver& solver) {
  double friction = 0;
  for (const auto& term : Access::terms(solver).added) friction += term.friction;
  double mass = 0;
  for (const auto& one : plasma_of(solver).species)
    mass += estimate(one.mass) * estimate(one.density);
  return friction / mass * steps_of_sound(solver) * estimate(solver.parameters().time_step) > 10;
}

}  // namespace debye::detail
