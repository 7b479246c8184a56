#pragma once

// The checks that take further steps with a copy of the solver. They come last, and only if nothing
// has been found that would explain their result.

#include <debye/diagnostics/checks/balances.hpp>
#include <debye/diagnostics/checks/step_error.hpp>
#include <debye/diagnostics/walls.hpp>

namespace debye::detail {

template <class E, class Real = typename E::Real>
Floors floors_of(const E& exam, const Real& step) {
  const double pressure = kinetic_energy_of(exam.mesh, exam.moments) / estimate(exam.mesh.length());
  const double round_off = std::pow(5 * E::round_off(), 2);
  // Steps of half the length have four times the noise, which drives a current too.
  const double field =
      std::pow(60 * field_noise(exam), 2) + round_off * std::pow(usual_field(exam), 2);
  const double response =
      estimate(Real(exam.plasma.total_stiffness() * step * step + exam.plasma.permittivity()));
  return {round_off * pressure + field * response, field,
          std::pow(0.1 * usual_field(exam), 2) / pressure};
}

/// The sign that so many `steps` of one length have gone wrong, or "".
template <class E, class Real = typename E::Real>
std::string fault_of_steps(const E& exam, const Real& length, double steps) {
  // What the whole run may be off: in the field at once, and by false growth in the waves and the
  // field.
  constexpr double field_gap = 0.05;
  constexpr double growth = 0.1;
  constexpr double field_growth = 0.3;
  // Half the step has half the error at first order, where it has a quarter at second.
  constexpr double leeway = HasTwoSubsteps<typename E::Solver::scheme_type> ? 0.6 : 1;
  const Floors floors = floors_of(exam, length);
  // To step over the plasma oscillation is no fault, unless the step can set off a false one.
  const bool judges_field = exam.plasma.mixed() || exam.plasma.gyration_phase(length) > 0 ||
                            exam.plasma.plasma_phase(length) <= PlasmaPhase::followed;
  const StepError first = step_error(exam.solver, exam.state, length, 8, floors, judges_field);
  if (first.breaks) return "the run is about to break";
  if (judges_field && first.field_gap > field_gap * leeway)
    return "the field is " + percent(first.field_gap) + " off that of half the step";
  const auto too_much = [&](double rate, double tolerated) {
    return std::abs(rate) * steps > tolerated * leeway;
  };
  if (!too_much(first.growth, growth / 2) &&
      !(judges_field && too_much(first.field_growth, field_growth / 2)))
    return "";
  // An error of phase passes for growth over a short time.
  const StepError second =
      step_error(exam.solver, exam.state, length, Index(std::clamp(steps / 64, 32.0, 1000.0)),
                 floors, judges_field);
  const auto describe = [&](double rate) {
    return std::string(rate > 0 ? " grows" : " decays") + " falsely, by a factor of about " +
           rounded_text(std::exp(std::min(std::abs(rate) * steps, 200.0)), 2) + " so far";
  };
  if (too_much(second.growth, growth)) return "what varies in x" + describe(second.growth);
  return judges_field && too_much(second.field_growth, field_growth)
             ? "the field" + describe(second.field_growth)
             : "";
}

inline constexpr auto check_growth = []<Periodic E>(E& exam) -> void {
  using Real = typename E::Real;
  using Kind = Finding::Kind;
  constexpr double other = 1.2;  // the ratio from which a step counts as another
  const auto judge = [&](const Real& length, double steps) {
    if (exam.found(Kind::round_off) || exam.found(Kind::long_step) ||
        exam.found(Kind::impossible_moments))
      return;
    const std::string sign = fault_of_steps(exam, length, steps);
    if (!sign.empty())
      exam.add(Kind::long_step, -1,
               "with a step of " + rounded_text(length) + ", " + sign + ": " +
                   step_advice(E::family, exam.plasma, length));
  };
  const auto steps = static_cast<double>(exam.state.steps());
  if (steps == 0) return;
  judge(exam.time_step, steps);
  // The field is that of the last step, which may have been a shorter one.
  if (const Real& last = Access::clock(exam.state).tick;
      other * estimate(last) < exam.step && !exam.plasma.quasineutral())
    judge(last, 0);
  // What longer steps did is not undone by shorter ones.
  if (const double longest = Access::history(exam.state).longest_step;
      exam.remembers && longest > other * exam.step)
    judge(Real(longest), std::min(steps, std::abs(estimate(exam.state.time())) / longest));
};

/// The potential after each of the next `steps` steps, each taken in so many `parts`. It has none
/// if the run cannot go on.
template <class E, class Real = typename E::Real>
Profiles<double> coming_potentials(E& exam, const Real& step, Index steps, Index parts) {
  auto solver = exam.solver;
  Profiles<double> all;
  const auto observe = [&](const Observation<Real>& now) {
    if ((now.steps() - exam.state.steps()) % parts != 0) return;
    const Profile<Real> values = potential_with_walls(solver, now);
    all.push_back(at_cells<double>(now.cells(), [&](Index j) { return estimate(values[j]); }));
  };
  try {
    solver.set_time_step(Real(step / integer<Real>(parts)));
    Access::rehearse(solver, exam.state, parts * steps, Observer<Real>{observe});
    return all;
  } catch (const NumericalBlowUp& error) {
    exam.add(Finding::Kind::long_step, -1,
             std::string("the run is about to break: ") + error.what());
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    // The solver refuses to go on, or a function of the user's is not defined so far ahead.
  }
  return {};
}

/// A difference of potentials where the particles are, against `whole` or the usual one.
template <class E>
double relative_potential(const E& exam, FunctionRef<double(Index)> difference,
                          const Profile<double>& whole) {
  const Index s = exam.plasma.stiffest();
  const double size =
      exam.integral([&](Index j) { return exam.density(s, j) * std::abs(whole[j]); });
  return exam.integral([&](Index j) { return exam.density(s, j) * std::abs(difference(j)); }) /
         std::max(size, exam.particles(s) * exam.usual_potential() / 2);
}

/// Compares the potential with that of steps half as long, once the change has died down.
inline constexpr auto check_half_step = []<BetweenWalls E>(E& exam) -> void {
  constexpr Index steps = 24;
  constexpr double tolerated = 0.02;  // The error itself is then about 3 %.
  if (exam.state.steps() == 0 || !exam.findings.empty()) return;
  const Profiles<double> whole = coming_potentials(exam, exam.time_step, steps, 1);
  const Profiles<double> halved =
      whole.empty() ? whole : coming_potentials(exam, exam.time_step, steps, 2);
  if (halved.empty()) return;
  const auto mean_gap = [&](Index j) {
    double sum = 0;
    for (Index i = steps / 2; i < steps; ++i) sum += whole[i][j] - halved[i][j];
    return 2 * sum / double(steps);
  };
  if (const double gap = relative_potential(exam, mean_gap, halved.back()); gap > tolerated)
    exam.add(
        Finding::Kind::long_step, -1,
        "the potential is " + percent(gap) + " off that of half the step: use a smaller time_step");
};

/// Half of the range that the potential of cell j has about the line from its first value to its
/// last.
inline double swing_of(const Profiles<double>& potentials, Index j) {
  double most = 0;
  double least = 0;
  for (Index i = 0, last = count(potentials) - 1; i <= last; ++i) {
    const double value = potentials[i][j] -
                         std::lerp(potentials[0][j], potentials[last][j], double(i) / double(last));
    most = std::max(most, value);
    least = std::min(least, value);
  }
  return (most - least) / 2;
}

/// Cells that do not resolve the Debye length slow the plasma oscillation down to about 1/H, and
/// a step below H no longer damps it. It is a fault if it shows beside the usual potential, or if
/// it is all that there is and the step was meant to follow it.
inline constexpr auto check_ringing = []<BetweenWalls E>(E& exam) -> void {
  constexpr double slowed =
      0.1;  // the share that the look ahead adds to λ², for 5 % of the frequency
  constexpr double tolerated = 0.03;  // of the usual potential
  constexpr double dominant = 0.3;    // of the potential that there is
  constexpr Index period = 13;        // in half radians
  const Index s = exam.plasma.stiffest();
  if (exam.state.steps() == 0 || !exam.findings.empty() || exam.plasma.others.boltzmann()) return;
  if (!(exam.stiffness_root(s) > 0) || !(exam.speed(s) > 0)) return;
  const double stiffness = std::pow(exam.stiffness_root(s), 2);
  const double permittivity = estimate(exam.plasma.permittivity());
  const double width = exam.integral([&](Index j) {
    return exam.density(s, j) * estimate(exam.mesh.width(j));
  }) / exam.particles(s);
  const double crossing = std::pow(width / 2 / exam.speed(s), 2);
  const double inertia = stiffness * least_look_ahead(crossing, stiffness, permittivity, exam.step);
  if (inertia < slowed * permittivity || exam.step * exam.step > crossing) return;
  const double radian = std::sqrt((permittivity + inertia) / stiffness);
  const auto parts = Index(std::min(radian / 2 / exam.step + 1, 32.0));
  const Profiles<double> next =
      coming_potentials(exam, typename E::Real(radian / 2), period, parts);
  if (next.empty()) return;
  const double share =
      relative_potential(exam, [&](Index j) { return swing_of(next, j); }, next.back());
  const double whole = relative_potential(exam, [&](Index j) { return next[0][j]; }, next.back());
  const bool followed =
      stiffness * exam.step * exam.step < permittivity && share > 1e-4 && share > dominant * whole;
  if (share <= tolerated && !followed) return;
  exam.add(Finding::Kind::too_few_cells, -1,
           "the potential has a plasma oscillation, which cells that are wider than the Debye "
           "length slow down to the frequency " +
               rounded_text(1 / radian, 2) + ": add cells to follow it, or use a time_step above " +
               rounded_text(2 * std::sqrt(crossing), 2) + " to damp it");
};

}  // namespace debye::detail
