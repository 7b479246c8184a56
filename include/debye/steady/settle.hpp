#pragma once

#include <functional>
#include <string>
#include <type_traits>

#include <debye/errors.hpp>
#include <debye/solver.hpp>
#include <debye/steady/mixing.hpp>
#include <debye/steady/period.hpp>
#include <debye/steady/pilot.hpp>
#include <debye/steady/settling.hpp>

namespace debye {

namespace detail {

/// One call of `settle`.
template <class Solver, class State>
class Settler {
  using Real = typename Solver::real_type;
  static constexpr Index usual_periods = 8;  // in a span, in which the electrons forget a mix
  static constexpr Index first_steps = 32;   // in the first span without a period
  static constexpr Index most_spans = 1000;
  static constexpr double extinct = 1e-6;  // the share of its most particles in a plasma gone out
  static constexpr double runaway = 1e5;   // the multiple of its usual ones in one that runs away

 public:
  Settler(Solver& solver, State& state, const SettleOptions<Real>& options)
      : solver_(solver),
        state_(state),
        ranks_(ranks_of(solver.mesh())),
        periodic_(options.period != Real(0)),
        unit_(periodic_ ? steps_in(options.period, solver.parameters().time_step) : 1),
        pilot_(ranks_, spans(), options.tolerance, estimate(epsilon<Real>())),
        mixer_(solver, state),
        last_step_(state.steps() + (options.most_steps > 0 ? options.most_steps
                                                           : most_spans * usual_span() * unit_)) {
    require_shape(solver, state);
    require_finite_state(state);
    if (!(options.tolerance > 0 && options.tolerance < 0.1))
      refuse("tolerance", options.tolerance, "above 0 and below 0.1");
    if (options.most_steps < 0) refuse("most_steps", options.most_steps, "at least 0");
    ranks_.require_same({{"period", estimate(options.period)},
                         {"tolerance", options.tolerance},
                         {"most_steps", double(options.most_steps)}});
    require_repeating_drive();
    for (Index s = 0; s < solver.species_count(); ++s) {
      most_.push_back(particles(s));
      usual_.push_back(std::max(
          most_[s], estimate(solver.species(s).density) * estimate(solver.mesh().length())));
    }
  }

  /// `goes_on(progress)` is called after each round.
  Settling run(FunctionRef<bool(const Settling&)> goes_on) {
    Settling progress;
    for (bool mixed = false; progress.reason.empty();) {
      if (!take_round(mixed, progress.reason)) {
        mixed = false;
        continue;
      }
      const bool repeats = drive_repeats();
      if (!repeats) pilot_.wait();
      progress = {pilot_.settled(), std::min(pilot_.error(), 1.0), progress.rounds + 1,
                  pilot_.settled() ? "" : obstacle()};
      const bool stops =
          ranks_.largest(ranks_.collectively([&] { return goes_on(progress) ? 0 : 1; })) > 0;
      if (progress.settled) break;
      if (stops && progress.reason.empty()) progress.reason = "the observer has stopped it";
      mixed = progress.reason.empty() && !pilot_.shares().empty();
      if (mixed) mixer_.mix(pilot_.shares());
    }
    return progress;
  }

 private:
  /// A span should outlast the fast motions, of which sound is the slowest.
  [[nodiscard]] Index usual_span() const {
    return periodic_ ? usual_periods
                     : Index(std::clamp(0.4 * steps_of_sound(solver_), double(first_steps), 1e9));
  }

  /// For a short while sound looks like a slow drift. A mix would then gain nothing, and might find
  /// a steady state that is unstable.
  [[nodiscard]] Pilot::Spans spans() const {
    if (periodic_) return {1, usual_periods, usual_periods, 2};
    if (is_overdamped(solver_)) return {first_steps, usual_span() / 8, usual_span(), 2};
    return {first_steps, usual_span(), usual_span(), 5};
  }

  [[nodiscard]] bool drive_repeats() const {
    return ranks_.collectively(
        [&] { return unrepeated_drive(solver_, state_.time(), unit_).empty(); });
  }

  /// A drive may be switched on gradually, but must repeat before the steps run out.
  void require_repeating_drive() const {
    const Real& step = solver_.parameters().time_step;
    const std::string name =
        drive_repeats()
            ? ""
            : unrepeated_drive(
                  solver_, Real(state_.time() + integer<Real>(last_step_ - state_.steps()) * step),
                  unit_);
    if (name.empty()) return;
    refuse(periodic_
               ? "the " + name + " does not repeat after the period " +
                     rounded_text(Real(integer<Real>(unit_) * step)) +
                     ": give the period of the whole drive"
               : "the " + name + " varies in time, so there is no steady state: give its period");
  }

  [[nodiscard]] double particles(Index s) const {
    return estimate(solver_.mesh().integral(density(solver_, state_, s)));
  }

  /// Tells whether it could take the steps. If not, a mix is taken back, and otherwise there is a
  /// `reason`.
  bool take_round(bool mixed, std::string& reason) {
    Portrait before = portrait_of(solver_, state_);
    double swing = 0;
    try {
      const Index steps = pilot_.span() * unit_;
      if (pilot_.confirms()) {
        swing = watched_steps(steps);
      } else {
        solver_.advance(state_, steps);
      }
    } catch (const NumericalBlowUp& error) {
      if (!mixed) reason = std::string("the run has broken: ") + error.what();
      return recover(mixed);
    } catch (const std::invalid_argument&) {
      if (!mixed) throw;
      return recover(mixed);
    }
    pilot_.note({std::move(before), portrait_of(solver_, state_)}, swing);
    mixer_.keep(std::max<Index>(pilot_.rounds(), 1));
    return true;
  }

  bool recover(bool mixed) {
    if (mixed) {
      mixer_.take_back();
      pilot_.take_back();
    }
    return false;
  }

  /// An oscillation over a few steps, or a few periods, may divide the span, and then shows only
  /// within it. Returns its size.
  double watched_steps(Index steps) {
    const Index first = state_.steps();
    std::optional<Portrait> start;
    double swing = 0;
    solver_.advance(state_, steps, [&](const Observation<Real>& now) {
      // The start of a call disturbs the run a little, and its last step has other moments.
      const Index left = first + steps - now.steps();
      if (left == 0 || left % unit_ != 0 || left > 4 * unit_) return;
      const Portrait portrait = portrait_of(solver_, now);
      if (start) swing = std::max(swing, pilot_.gauge().distance(portrait, *start));
      if (!start) start = portrait;
    });
    return swing;
  }

  /// Why there is no use in going on, or "".
  std::string obstacle() {
    for (Index s = 0; s < solver_.species_count(); ++s) {
      const double now = particles(s);
      most_[s] = std::max(most_[s], now);
      if (now > runaway * usual_[s])
        return "the plasma runs away, as species " + text(s) + " has grown to " +
               rounded_text(now / usual_[s], 2) +
               " times its density: lower the drive, or limit the current by a circuit";
      if (s == plasma_of(solver_).stiffest() && now < extinct * most_[s])
        return "the plasma goes out, as species " + text(s) + " has fallen to " +
               rounded_text(now / most_[s], 2) +
               " of what it had: raise the drive or the gas's density, or add a source";
    }
    if (pilot_.oscillates())
      return "the plasma oscillates by itself, by about " + rounded_text(pilot_.ripple(), 2) +
             (periodic_ ? ", at another period than the drive's" : "") +
             ": raise the tolerance above that, or take means over time";
    if (state_.steps() + pilot_.span() * unit_ > last_step_)
      return "the steps have run out, with an error of about " +
             rounded_text(std::min(pilot_.error(), 1.0), 2) +
             ": call settle again, or raise most_steps or the tolerance";
    return "";
  }

  Solver& solver_;
  State& state_;
  Ranks ranks_;
  bool periodic_;
  Index unit_;  // the steps in a period, or 1
  Pilot pilot_;
  Mixer<Solver, State> mixer_;
  Index last_step_;
  // The particles of each species:
  Profile<double> most_;
  Profile<double> usual_;
};

}  // namespace detail

/// Takes a state to the steady one, or to the periodic one if a `period` is given, by spans of
/// steps and by extrapolation from them. It keeps 11 copies of the state.
///
///     const debye::Settling result = debye::settle(solver, state, {.period = period});
///
/// After each span it calls `observer(progress, state)`, with a `Settling`. That ends the call by
/// returning `Next::stop`. The state is always one that steps have just made.
template <class Solver, class Real, class Storage, class Content, class Observer>
Settling settle(Solver& solver, State<Real, Storage, Content>& state,
                const std::type_identity_t<SettleOptions<Real>>& options, Observer&& observer) {
  using Own = State<Real, Storage, Content>;
  static_assert(std::invocable<Observer&, const Settling&, const Own&>,
                "an observer of settle takes two arguments, as in [&](const debye::Settling& "
                "progress, const auto& state) { ... }");
  const auto goes_on = [&](const Settling& progress) {
    if constexpr (std::same_as<std::invoke_result_t<Observer&, const Settling&, const Own&>,
                               Next>) {
      return std::invoke(observer, progress, std::as_const(state)) != Next::stop;
    } else {
      std::invoke(observer, progress, std::as_const(state));
      return true;
    }
  };
  return detail::ranks_of(solver.mesh()).collectively([&] {
    return detail::Settler<Solver, Own>(solver, state, options).run(goes_on);
  });
}

/// Takes a state to the steady or the periodic one, without an observer.
template <class Solver, class Real, class Storage, class Content>
Settling settle(Solver& solver, State<Real, Storage, Content>& state,
                const std::type_identity_t<SettleOptions<Real>>& options = {}) {
  return settle(solver, state, options, [](const Settling& /*progress*/, const auto& /*state*/) {});
}

}  // namespace debye
