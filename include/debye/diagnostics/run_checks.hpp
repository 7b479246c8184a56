#pragma once

// The checks of `diagnose` that concern the run, rather than the state that it has reached.

#include <algorithm>
#include <string>
#include <vector>

#include <debye/diagnostics/energy_check.hpp>
#include <debye/diagnostics/step_error.hpp>

namespace debye::detail {

template <class Solver, class State>
class RunChecks {
  using Real = typename Solver::real_type;
  using Basis = typename Solver::basis_type;
  using Kind = Finding::Kind;

 public:
  RunChecks(const Solver& solver, const State& state, const Vector<Moments<Real>>& moments,
            std::vector<Finding>& findings)
      : solver_(solver),
        state_(state),
        moments_(moments),
        findings_(findings),
        plasma_(plasma_of(solver)) {}

  void run() {
    const double field_noise = likely_noise();
    const bool noisy = check_round_off(field_noise);
    if (state_.steps() == 0) return;
    const bool remembers = has_history(state_, plasma_.signature(), ranks_of(solver_.mesh()));
    if (remembers) {
      check_energy();
      for (Index s = 0; s < solver_.species_count(); ++s) check_echo(s);
    }
    if constexpr (HasExactFlow<typename Solver::scheme_type>) {
      const std::string lost =
          lost_doppler_shift(solver_.mesh(), plasma_, state_, time_step(), state_.steps());
      if (!lost.empty()) add(Kind::long_step, -1, lost);
    }
    const auto open = [&] {
      return !noisy && !found(Kind::long_step, -1) && !found(Kind::impossible_moments, -1);
    };
    const auto steps = static_cast<double>(state_.steps());
    if (open()) check_step(time_step(), steps, field_noise);
    // The field is that of the last step, which may have been a shorter one.
    if (const Real& last = Access::clock(state_).tick;
        open() && last < Real(time_step() * ratio<Real>(4, 5)) && !plasma_.quasineutral()) {
      check_step(last, 0, field_noise);
    }
    // What longer steps did is not undone by shorter ones.
    if (const double longest = Access::history(state_).longest_step;
        remembers && open() && longest > 1.2 * estimate(time_step())) {
      check_step(Real(longest), std::min(steps, std::abs(estimate(state_.time())) / longest),
                 field_noise);
    }
  }

 private:
  [[nodiscard]] const Real& time_step() const { return solver_.parameters().time_step; }

  void add(Kind kind, Index species, std::string message) {
    findings_.push_back({kind, species, std::move(message)});
  }

  [[nodiscard]] bool found(Kind kind, Index species) const {
    return std::any_of(findings_.begin(), findings_.end(), [&](const Finding& one) {
      return one.kind == kind && (species < 0 || one.species == species);
    });
  }

  /// The field that holds up the pressure of the lightest species, over a radian of the box.
  [[nodiscard]] double usual_field() const {
    const auto& light = plasma_.species[plasma_.lightest()];
    if (light.charge == Real(0)) return 1;
    return std::abs(estimate(Real(light.mass / light.charge))) *
           std::pow(thermal_speed_of(axis_of(light.basis, 0)), 2) / radian();
  }

  [[nodiscard]] double radian() const {
    return estimate(length_along(solver_.mesh(), 0)) / (2 * pi<double>());
  }

  /// The round-off of the field: that of the charge, over λ² + K t² for a stage of length t, which
  /// is a seventh of the last step. The factor ¼ is measured.
  [[nodiscard]] double likely_noise() const {
    if (has_exact_charge(plasma_) || (state_.steps() == 0 && plasma_.quasineutral())) return 0;
    const Real shortest = shortest_step(solver_.mesh(), plasma_, time_step());
    const double stage =
        state_.steps() == 0 ? 0 : estimate(larger(Access::clock(state_).tick, shortest)) / 7;
    const double permittivity =
        estimate(plasma_.gauss_law().permittivity_of_mode(Real(std::pow(radian(), -2))));
    double charge = 0;
    double square = 0;
    for (Index j = 0; j < state_.cells(); ++j) {
      double stiff = 0;
      for (const Moments<Real>& one : moments_) {
        charge += std::abs(estimate(Real(one.charge * one.density(j))));
        const Real density = larger(one.density(j), Real(one.mean_density / Real(1000)));
        stiff += estimate(Real(one.charge * one.charge * density / one.mass));
      }
      square += std::pow(permittivity + stiff * stage * stage, -2);
    }
    const Ranks ranks = ranks_of(solver_.mesh());
    const auto cells = static_cast<double>(ranks.total(state_.cells()));
    return estimate(epsilon<Real>()) / 4 * radian() * ranks.total(charge) / cells *
           std::sqrt(ranks.total(square) / cells);
  }

  bool check_round_off(double noise) {
    double square = 0;
    for (const Profile<Real>& axis : Access::field(state_)) {
      for (const Real& value : axis) square += std::pow(estimate(value), 2);
    }
    const Ranks ranks = ranks_of(solver_.mesh());
    const double field = std::sqrt(ranks.total(square) / double(ranks.total(state_.cells())));
    // Beside the field that holds up a pressure, one of √ε of it is as good as none.

    if (noise <= 0.05 * std::max(field, 10 * std::sqrt(estimate(epsilon<Real>())) * usual_field()))
      return false;
    add(Kind::round_off, -1,
        "the field has a round-off of about " + rounded_text(noise, 1) + ", against its size of " +
            rounded_text(field, 2) +
            ", since it follows from the charge over λ² or Δt²: use a wider scalar" +
            (state_.steps() > 0 ? ", or a longer time_step" : ", or a debye_length of 0"));
    return true;
  }

  void check_energy() {
    if (found(Kind::impossible_moments, -1)) return;
    if (auto finding = energy_finding(solver_, state_)) findings_.push_back(std::move(*finding));
  }

  void check_echo(Index s) {
    const auto [fine, all] = Access::history(state_).peaks[s];
    const double noise = 1e4 * estimate(Real(epsilon<Real>() * solver_.species(s).density)) *
                         (OnGrid<Basis> ? 1 / estimate(moments_[s].rule.volume(0)) : 1);
    if (found(Kind::too_few_rows, s) || fine <= noise || fine <= (OnGrid<Basis> ? 0.1 : 0.15) * all)
      return;
    add(Kind::echo, s,
        percent(fine / all) + " of the waves of species " + text(s) + " have mixed down to " +
            (OnGrid<Basis> ? "the grid's spacing, and come back as a false echo: add points, or "
                             "raise the grid's "
                             "smoothing to the number of wavelengths in the box"
                           : "the last Hermite modes, and come back as a false echo: turn the "
                             "basis's filter on, "
                             "or raise the degree"));
  }

  /// Judges `steps` steps of one length.
  void check_step(const Real& length, double steps, double field_noise) {
    const double pressure =
        kinetic_energy_of(solver_.mesh(), moments_) / estimate(solver_.mesh().length());
    const double round_off = std::pow(1e3 * estimate(epsilon<Real>()), 2);
    // Steps of half the length have four times the noise, which drives a current too.
    const double field = std::pow(60 * field_noise, 2) + round_off * std::pow(usual_field(), 2);
    const Floors floors{
        round_off * pressure + field * estimate(Real(plasma_.total_stiffness() * length * length +
                                                     plasma_.permittivity())),
        field, std::pow(0.1 * usual_field(), 2) / pressure};
    // To step over the plasma oscillation is no fault, unless the step can set off a false one.
    const bool judges_field = plasma_.mixed() || plasma_.gyration_phase(length) > 0 ||
                              plasma_.plasma_phase(length) <= PhaseIn<Real>::resolved;
    const StepError first = step_error(solver_, state_, length, 8, floors, judges_field);
    const auto report = [&](const std::string& symptom) {
      add(Kind::long_step, -1,
          "with a step of " + rounded_text(length) + ", " + symptom + ": " +
              step_advice<typename Solver::scheme_type>(plasma_, length));
    };
    if (first.breaks) return report("the run is about to break");
    // Half the step has half the error at first order, where it has a quarter at second.
    const double leeway = HasTwoSubsteps<typename Solver::scheme_type> ? 0.6 : 1;
    if (judges_field && first.field_gap > 0.05 * leeway)
      return report("the field is " + percent(first.field_gap) + " off that of half the step");
    const auto too_much = [&](double rate, double tolerated) {
      return std::abs(rate) * steps > tolerated * leeway;
    };
    if (!too_much(first.growth, 0.05) && !(judges_field && too_much(first.field_growth, 0.15)))
      return;
    // An error of phase passes for growth over a short time.
    const StepError second = step_error(
        solver_, state_, length, Index(std::clamp(steps / 64, 32.0, 1000.0)), floors, judges_field);
    const auto describe = [&](double rate) {
      return std::string(rate > 0 ? " grows" : " decays") + " falsely, by a factor of about " +
             rounded_text(std::exp(std::min(std::abs(rate) * steps, 200.0)), 2) + " so far";
    };
    if (too_much(second.growth, 0.1)) return report("what varies in x" + describe(second.growth));
    if (judges_field && too_much(second.field_growth, 0.3))
      report("the field" + describe(second.field_growth));
  }

  const Solver& solver_;
  const State& state_;
  const Vector<Moments<Real>>& moments_;
  std::vector<Finding>& findings_;
  Plasma<Real, Basis> plasma_;
};

}  // namespace debye::detail
