#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <debye/diagnostics/finding.hpp>
#include <debye/diagnostics/walls.hpp>
#include <debye/solver/runner.hpp>

namespace debye::detail {

/// `diagnose` between walls. docs/trust.md lists its thresholds.
template <class Solver, class State>
class WallChecks {
  using Real = typename Solver::real_type;
  using Basis = typename Solver::basis_type;
  using Kind = Finding::Kind;

 public:
  WallChecks(const Solver& solver, const State& state, const Vector<Moments<Real>>& moments,
             std::vector<Finding>& findings)
      : solver_(solver),
        state_(state),
        moments_(moments),
        findings_(findings),
        mesh_(solver.mesh()),
        plasma_(plasma_of(solver)),
        step_(estimate(solver.parameters().time_step)) {}

  void run() {
    for (Index s = 0; s < solver_.species_count(); ++s) {
      check_sign(s);
      for (Index a = 0; a < Basis::dimensions; ++a) check_cold(s, a);
    }
    check_cells();
    check_crossing();
    if (plasma_.voltage) check_voltage();
    if (state_.steps() == 0) return;
    check_energy();
    if (findings_.empty()) check_half_step();
    if (findings_.empty()) check_ringing();
  }

 private:
  void add(Kind kind, Index species, std::string message) {
    findings_.push_back({kind, species, std::move(message)});
  }

  [[nodiscard]] double integral(FunctionRef<double(Index)> value) const {
    double sum = 0;
    for (Index j = 0; j < mesh_.cells(); ++j) sum += estimate(mesh_.width(j)) * value(j);
    return sum;
  }

  [[nodiscard]] double density(Index s, Index j) const { return estimate(moments_[s].density(j)); }
  [[nodiscard]] double particles(Index s) const {
    return integral([&](Index j) { return density(s, j); });
  }

  /// The root mean square of the normal velocity.
  [[nodiscard]] double speed(Index s) const {
    const Moments<Real>& one = moments_[s];
    const double squares =
        integral([&](Index j) { return estimate(one.stress(0, 0, j, one.density(j))); });
    return squares > 0 ? std::sqrt(squares / particles(s)) : 0;
  }

  /// The energy for each unit of charge of the hottest species: the scale of the potential.
  [[nodiscard]] double usual_potential() const {
    double most = estimate(plasma_.others.electron_temperature);
    for (Index s = 0; s < count(moments_); ++s) {
      if (moments_[s].charge != Real(0))
        most = std::max(most, std::pow(speed(s), 2) *
                                  std::abs(estimate(Real(moments_[s].mass / moments_[s].charge))));
    }
    return most;
  }

  /// λ ω_p of one species, where it is densest.
  [[nodiscard]] double stiffness_root(Index s) const {
    const Profile<Real>& n = moments_[s].rows[0];
    return std::sqrt(estimate(Real(*std::max_element(n.begin(), n.end()) * moments_[s].charge *
                                   moments_[s].charge / moments_[s].mass)));
  }

  /// The Debye length of the lightest species or of the Boltzmann electrons, over the width of a
  /// wall's cell.
  [[nodiscard]] double resolution(Side side) const {
    const Index s = plasma_.lightest();
    const double thermal =
        plasma_.others.boltzmann()
            ? std::sqrt(std::abs(estimate(Real(plasma_.others.electron_temperature *
                                               moments_[s].charge / moments_[s].mass))))
            : speed(s);
    return estimate(plasma_.debye_length) * thermal / stiffness_root(s) /
           estimate(mesh_.width(cell_from(mesh_, side)));
  }

  void check_sign(Index s) {
    const auto rows = strided(state_.species(s));
    double least = 0;
    double most = 0;
    for (Index k = 0; k < solver_.basis(s).rows(); ++k) {
      for (Index j = 0; j < mesh_.cells(); ++j) {
        least = std::min(least, estimate(rows(k, j)));
        most = std::max(most, estimate(rows(k, j)));
      }
    }
    if (least >= -1e-6 * most) return;
    add(Kind::meaningless_f, s,
        "f of species " + text(s) + " falls to " + rounded_text(least, 2) +
            ", and the remap between walls needs it at least 0: mend what wrote to the state");
  }

  void check_cold(Index s, Index a) {
    const double spacing = estimate(axis_of(solver_.basis(s), a).spacing());
    const double cold = integral([&](Index j) {
      const double pressure = estimate(Real(pressure_at(moments_[s], a, a, j) / moments_[s].mass));
      return pressure < 0.8 * spacing * spacing * density(s, j) ? density(s, j) : 0;
    });
    if (cold <= particles(s) / 2) return;
    add(Kind::too_few_rows, s,
        "species " + text(s) + " is too cold for its grid" +
            (Basis::dimensions > 1 ? " along velocity axis " + text(a) : "") + ", as " +
            percent(cold / particles(s)) + " of it has a thermal speed below the spacing, " +
            rounded_text(spacing, 2) + ": add points, or narrow the grid");
  }

  void check_cells() {
    for (Index s = 0; s < count(moments_); ++s) {
      const double bends = integral([&](Index j) {
        if (j == 0 || j + 1 == mesh_.cells()) return 0.0;
        const double share = estimate(Real((mesh_.center(j) - mesh_.center(j - 1)) /
                                           (mesh_.center(j + 1) - mesh_.center(j - 1))));
        return std::abs(density(s, j) - std::lerp(density(s, j - 1), density(s, j + 1), share));
      });
      if (bends <= 0.04 * particles(s)) continue;
      return add(Kind::too_few_cells, s,
                 "the " + text(mesh_.cells()) + " cells are too few, as the density of species " +
                     text(s) + " is " + percent(bends / particles(s)) +
                     " off the line through its neighbours: add cells");
    }
    for (const Side side : sides) {
      const double share = estimate(Real(mesh_.width(cell_from(mesh_, side)) / mesh_.length()));
      if (!absorbs(mesh_, side) || share < 0.07 || resolution(side) > 1 || usual_potential() == 0)
        continue;
      return add(Kind::too_few_cells, -1,
                 "the cell at the " + name_of(side) + " wall is " + percent(share) +
                     " of the mesh, and a sheath within it is of first order in its width: add "
                     "cells, or grade them");
    }
  }

  void check_crossing() {
    if (plasma_.total_stiffness() == Real(0)) return;
    const Index s = plasma_.lightest();
    const double crossed = speed(s) * step_ / estimate(mesh_.length());
    if (crossed > 0.04) {
      return add(Kind::long_step, s,
                 "the step is too long for the sheath, as species " + text(s) + " crosses " +
                     percent(crossed) + " of the mesh in one: use a smaller time_step");
    }
    for (const Side side : sides) {
      if (!absorbs(mesh_, side) || !(resolution(side) > 2)) continue;
      const double phase = stiffness_root(s) * step_ / estimate(plasma_.debye_length);
      if (phase <= 2) continue;
      return add(Kind::long_step, s,
                 "the step is too long for the sheath that the cells resolve at the " +
                     name_of(side) + " wall, as ω_p·Δt is " + rounded_text(phase, 2) +
                     ", and smears it. Its drop may still be right; for its shape, use a time_step "
                     "below " +
                     rounded_text(step_ / phase, 2));
    }
  }

  /// The fastest change of the voltage over the last steps, against its own swing or the plasma's
  /// potential.
  [[nodiscard]] double voltage_rate() const {
    const auto at = [&](Index half_steps) {
      return estimate(plasma_.voltage(
          Real(state_.time() - ratio<Real>(half_steps, 2) * solver_.parameters().time_step)));
    };
    double most = at(0);
    double least = most;
    double change = 0;
    for (Index i = 1; i < std::min<Index>(2 * state_.steps(), 4096) &&
                      estimate(state_.time()) >= double(i) * step_ / 2;
         ++i) {
      const double value = at(i);
      change = std::max(change, std::abs(value - at(i - 1)));
      most = std::max(most, value);
      least = std::min(least, value);
    }
    return change == 0 ? 0
                       : 2 * change / step_ / std::max((most - least) / 2, usual_potential() / 10);
  }

  void check_voltage() {
    const double rate = voltage_rate();
    if (rate * step_ > 0.5) {
      return add(Kind::long_step, -1,
                 "the voltage changes by " + rounded_text(rate * step_, 2) +
                     " of its swing in one step: use a smaller time_step");
    }
    if (rate == 0 || plasma_.debye_length == Real(0) ||
        (resolution(Side::left) > 1 && resolution(Side::right) > 1))
      return;
    double ions = HUGE_VAL;  // their plasma frequency
    for (Index s = 0; s < count(moments_); ++s) {
      if (stiffness_root(s) > 0)
        ions = std::min(ions, stiffness_root(s) / estimate(plasma_.debye_length));
    }
    if (rate <= ions / 10) return;
    add(Kind::too_few_cells, -1,
        "the voltage varies at " + rounded_text(rate / ions, 2) +
            " of the ions' plasma frequency, which is too fast for a sheath within one cell, whose "
            "capacitance is too small: grade the cells down to the Debye length");
  }

  void check_energy() {
    const std::optional<double>& start = Access::history(state_).energy;
    if (!start || absorbing_walls(mesh_) > 0 || plasma_.others.boltzmann() ||
        !has_history(state_, plasma_.signature(), {}))
      return;
    const double drift = energy_of(mesh_, moments_, Access::field(state_), plasma_) / *start - 1;
    if (std::abs(drift) <= 0.01) return;
    add(Kind::energy_drift, -1,
        "the total energy should be constant between mirrors, and has changed by " +
            percent(std::abs(drift)) + ": use a smaller time_step, and then more cells and points");
  }

  /// The potential after each of the next `steps` steps, each taken in so many `parts`. It has none
  /// if the run cannot go on.
  Profiles<double> rehearse(const Real& step, Index steps, Index parts) {
    Solver solver = solver_;
    Profiles<double> all;
    const auto observe = [&](const Observation<Real>& now) {
      if ((now.steps() - state_.steps()) % parts != 0) return;
      const Profile<Real> values = potential_with_walls(solver, now);
      all.push_back(at_cells<double>(mesh_.cells(), [&](Index j) { return estimate(values[j]); }));
    };
    try {
      solver.set_time_step(Real(step / integer<Real>(parts)));
      Access::rehearse(solver, state_, parts * steps, Observer<Real>{observe});
      return all;
    } catch (const NumericalBlowUp& error) {
      add(Kind::long_step, -1, std::string("the run is about to break: ") + error.what());
    } catch (const std::invalid_argument&) {
      // The solver refuses to go on, or a function of the user's is not defined so far ahead.
    }
    return {};
  }

  /// A difference of potentials where the particles are, against `whole` or the usual one.
  [[nodiscard]] double relative(FunctionRef<double(Index)> difference,
                                const Profile<double>& whole) const {
    const Index s = plasma_.lightest();
    const double size = integral([&](Index j) { return density(s, j) * std::abs(whole[j]); });
    return integral([&](Index j) { return density(s, j) * std::abs(difference(j)); }) /
           std::max(size, particles(s) * usual_potential() / 2);
  }

  /// Compares the potential with that of steps half as long, once the change has died down.
  void check_half_step() {
    constexpr Index steps = 24;
    const Profiles<double> whole = rehearse(solver_.parameters().time_step, steps, 1);
    const Profiles<double> halved =
        whole.empty() ? whole : rehearse(solver_.parameters().time_step, steps, 2);
    if (halved.empty()) return;
    const auto mean_gap = [&](Index j) {
      double sum = 0;
      for (Index i = steps / 2; i < steps; ++i) sum += whole[i][j] - halved[i][j];
      return 2 * sum / double(steps);
    };
    const double gap = relative(mean_gap, halved.back());
    if (gap > 0.02)
      add(Kind::long_step, -1,
          "the potential is " + percent(gap) +
              " off that of half the step: use a smaller time_step");
  }

  /// Steps over the plasma period leave a tiny current, which shorter ones follow as an
  /// oscillation.
  void check_ringing() {
    if (plasma_.others.boltzmann() || plasma_.debye_length == Real(0)) return;
    const double frequency = stiffness_root(plasma_.lightest()) / estimate(plasma_.debye_length);
    if (!(frequency * Access::history(state_).longest_step > 2) || frequency * step_ > 2) return;
    const Profiles<double> next = rehearse(Real(0.5 / frequency), 13, 1);
    if (next.empty()) return;
    const auto swing = [&](Index j) {
      const auto [least, most] = std::minmax_element(
          next.begin(), next.end(), [j](const auto& a, const auto& b) { return a[j] < b[j]; });
      return ((*most)[j] - (*least)[j]) / 2;
    };
    const double share = relative(swing, next.back());
    if (share <= 0.03) return;
    add(Kind::long_step, -1,
        "the potential rings at the plasma frequency, by " + percent(share) +
            ", since earlier steps were longer than its period: keep to those, or take short ones "
            "from the start");
  }

  const Solver& solver_;
  const State& state_;
  const Vector<Moments<Real>>& moments_;
  std::vector<Finding>& findings_;
  const BoundedMesh<Real>& mesh_;
  const Plasma<Real, Basis>& plasma_;
  double step_;
};

}  // namespace debye::detail
