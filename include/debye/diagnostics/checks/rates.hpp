#pragma once

// The checks of the step against the rates of the problem.

#include <debye/diagnostics/checks/exam.hpp>
#include <debye/terms/tile.hpp>

namespace debye::detail {

inline constexpr auto check_gyration = []<class E>(E& exam) -> void {
  const double phase = exam.plasma.gyration_phase(exam.time_step);
  if (phase <= 1) return;
  exam.add(Finding::Kind::long_step, -1,
           "Ω·Δt is " + rounded_text(phase, 3) +
               ", and the scheme needs it below 1 to follow the gyration: use a smaller time_step");
};

/// Particles fly freely for a step, however often they collide. So the step sets the transport in
/// place of ν, by the factor (νΔt/2) coth(νΔt/2). A plasma at rest with one temperature has none.
/// On a periodic mesh, `check_growth` measures whether that transport matters.
inline constexpr auto check_relaxation = []<BetweenWalls E>(E& exam) -> void {
  constexpr double most_exposure = 1;  // νΔt, at which that factor is 1.08
  constexpr double even = 1e-3;        // how much the flow and the temperature may vary
  for (Index s = 0; exam.state.steps() > 0 && s < exam.species_count(); ++s) {
    double rate = estimate(exam.solver.species(s).collision_frequency);
    for (const auto& term : Access::terms(exam.solver).added)
      rate += term.species == s ? term.rate : 0;
    const double exposure = rate * exam.step;
    const double speed = exam.speed(s);
    if (exposure <= most_exposure || !(speed > 0)) continue;
    const auto& one = exam.moments[s];
    const double uneven = exam.integral([&](Index j) {
      return std::abs(estimate(one.stress(0, 0, j, one.density(j))) / (speed * speed) -
                      exam.density(s, j)) +
             std::abs(estimate(one.flux(0, j))) / speed;
    });
    if (uneven <= even * exam.particles(s)) continue;
    exam.add(Finding::Kind::long_step, s,
             "ν·Δt of species " + text(s) + " is " + rounded_text(exposure, 3) +
                 ", so it carries heat and momentum " +
                 rounded_text(exposure / 2 / std::tanh(exposure / 2), 3) +
                 " times as well as it should: use a time_step below " +
                 rounded_text(0.5 / rate, 2));
  }
};

inline constexpr auto check_doppler_shift = []<class E>(E& exam) -> void
  requires(E::family.exact_flow)
{
  const std::string lost =
      lost_doppler_shift(exam.mesh, exam.plasma, exam.state, exam.time_step, exam.state.steps());
  if (!lost.empty()) exam.add(Finding::Kind::long_step, -1, lost);
};

inline constexpr auto check_sheath_step = []<BetweenWalls E>(E& exam) -> void {
  constexpr double most_crossed = 0.04;  // of the mesh in a step; the drop is then about 2 % off
  if (exam.plasma.total_stiffness() == typename E::Real(0)) return;
  const Index s = exam.plasma.stiffest();
  if (const double crossed = exam.speed(s) * exam.step / estimate(exam.mesh.length());
      crossed > most_crossed) {
    return exam.add(Finding::Kind::long_step, s,
                    "the step is too long for the sheath, as species " + text(s) + " crosses " +
                        percent(crossed) + " of the mesh in one: use a smaller time_step");
  }
  // Ions fall through the sheath in about a radian of theirs, and electrons only bound it.
  const double most_phase = exam.plasma.others.boltzmann() ? 1 : 1.5;
  for (const Side side : sides) {
    if (!absorbs(exam.mesh, side) || !(exam.resolution(side) > 1)) continue;
    const double phase = exam.stiffness_root(s) * exam.step / estimate(exam.plasma.debye_length);
    if (phase <= most_phase) continue;
    return exam.add(
        Finding::Kind::long_step, s,
        "the step is too long for the sheath that the cells resolve at the " + name_of(side) +
            " wall, as ω_p·Δt is " + rounded_text(phase, 2) +
            ", and smears it. Its drop may still be right; for its shape, use a time_step below " +
            rounded_text(exam.step / phase, 2));
  }
};

/// The fastest change of the voltage over the last steps, against its own swing or the plasma's
/// potential, and then that swing.
template <class E, class Real = typename E::Real>
std::array<double, 2> voltage_rate(const E& exam) {
  constexpr Index most_samples = 4096;
  const auto at = [&](Index half_steps) {
    return estimate(
        exam.plasma.voltage(Real(exam.state.time() - ratio<Real>(half_steps, 2) * exam.time_step)));
  };
  double most = at(0);
  double least = most;
  double change = 0;
  for (Index i = 1; i < std::min(2 * exam.state.steps(), most_samples) &&
                    estimate(exam.state.time()) >= double(i) * exam.step / 2;
       ++i) {
    const double value = at(i);
    change = std::max(change, std::abs(value - at(i - 1)));
    most = std::max(most, value);
    least = std::min(least, value);
  }
  const double swing = (most - least) / 2;
  return {change == 0 ? 0 : 2 * change / exam.step / std::max(swing, exam.usual_potential() / 10),
          swing};
}

/// Whether a voltage empties several cells at a wall of their electrons, as a sheath far above
/// their temperature does. It is then resolved, whatever the Debye length.
template <class E>
bool spans_cells(const E& exam, Side side, double voltage) {
  constexpr Index least_cells = 3;
  double held = 0;  // λ² times the voltage that the ions of those cells hold
  for (Index i = 0; i < least_cells; ++i) {
    const Index j = cell_from(exam.mesh, side, i);
    const double depth =
        std::abs(estimate(exam.mesh.center(j)) -
                 estimate(exam.mesh.edge(side == Side::left ? 0 : exam.mesh.cells())));
    for (Index s = 0; s < exam.species_count(); ++s)
      held += std::max(estimate(exam.moments[s].charge), 0.0) * exam.density(s, j) * depth *
              estimate(exam.mesh.width(j));
  }
  return held < estimate(exam.plasma.permittivity()) * voltage;
}

inline constexpr auto check_voltage = []<BetweenWalls E>(E& exam) -> void {
  constexpr double most_phase = 0.5;  // in a step, at which the trapezoid rule is 2 % off
  constexpr double slow =
      0.1;  // of the ions' plasma frequency, where a sheath has no capacitive current
  if (!exam.plasma.voltage) return;
  const std::array<double, 2> measures = voltage_rate(exam);
  const double rate = measures[0];
  const double swing = measures[1];
  if (rate * exam.step > most_phase) {
    return exam.add(Finding::Kind::long_step, -1,
                    "the voltage changes by " + rounded_text(rate * exam.step, 2) +
                        " of its swing in one step: use a smaller time_step");
  }
  const double debye_length = estimate(exam.plasma.debye_length);
  if (rate == 0 || debye_length == 0 ||
      (exam.resolution(Side::left) > 1 && exam.resolution(Side::right) > 1))
    return;
  if (spans_cells(exam, Side::left, swing) && spans_cells(exam, Side::right, swing)) return;
  double ions = HUGE_VAL;  // their plasma frequency
  for (Index s = 0; s < exam.species_count(); ++s) {
    if (exam.stiffness_root(s) > 0) ions = std::min(ions, exam.stiffness_root(s) / debye_length);
  }
  if (rate <= slow * ions) return;
  exam.add(Finding::Kind::too_few_cells, -1,
           "the voltage varies at " + rounded_text(rate / ions, 2) +
               " of the ions' plasma frequency, which is too fast for a sheath within one cell, "
               "whose capacitance is too small: grade the cells down to the Debye length");
};

}  // namespace debye::detail
