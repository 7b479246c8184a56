#pragma once

#include <debye/detail/exclusive.hpp>
#include <debye/solver/guard.hpp>
#include <debye/solver/moments.hpp>
#include <debye/solver/terms.hpp>

namespace debye::detail {

/// An observer of any type, or none. If it can end the run, `stopped` says whether it has.
template <class Real>
struct Observer {
  FunctionRef<void(const Observation<Real>& now)> look = {};
  const bool* stopped = nullptr;
};

template <class T, class Real>
concept EndsRuns =
    std::same_as<std::remove_cvref_t<std::invoke_result_t<T&, const Observation<Real>&>>, Next>;

/// Takes a state through a model, with the guard and the observer at the end of each step.
template <class Mesh, class Basis, class Scheme>
class Runner {
  using Real = typename Mesh::real_type;
  using Model = ModelFor<Mesh, Basis, Scheme>;

 public:
  template <class Parameters>
  DEBYE_SET_UP Runner(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                      const Parameters& parameters)
      : model_(mesh, plasma, make_drive(mesh, parameters)),
        readings_(zero_profiles<Real>(Mesh::dimensions, mesh.cells()),
                  blank_moments(plasma, mesh.cells()), std::same_as<Basis, HermiteBasis<Real>>),
        ranks_(ranks_of(mesh)),
        guarded_(parameters.guard),
        history_{{}, {}, {count(plasma.species), {}}} {
    for (const auto& one : plasma.species) rules_.push_back(one.basis.moment_rule());
    prepare(parameters.time_step);
  }

  void prepare(const Real& time_step) {
    const Exclusive::Use use(exclusive_);
    model_.prepare(time_step);
  }

  /// The model gets most terms only from `hand_over`, and so builds its passes once for many. Those
  /// at a wall go there at once, since a start's field depends on them.
  void add_term(const BoundTerm<Real>& term) {
    const Exclusive::Use use(exclusive_);
    if (term.make_pass && !Model::family.kicks)
      refuse("collisions in the middle of a kick need the scheme DriftKick");
    if constexpr (Model::family.walls) {
      if (term.emitter) return model_.add_emitter(*term.emitter);
    }
    set_terms_ = [](Model& model, const Vector<BoundTerm<Real>>& all) { model.set_terms(all); };
  }

  /// Takes all terms that were added, before a step.
  void hand_over(const Vector<BoundTerm<Real>>& all) {
    if (set_terms_ != nullptr) ranks_.collectively([&] { set_terms_(model_, all); });
    set_terms_ = nullptr;
  }

  /// Renews the field of a state, and begins its history if its rows are new. The field of a kick
  /// follows from more than the charge, so rows that one has left keep it.
  template <class State>
  void solve_field(State& state) const {
    const bool known = ranks_.collectively([&] { return knows(state); });
    if (known && Model::family.kicks && state.steps() > 0) return;
    History history = Access::history(state);
    WallRecords<Real> walls = Access::walls(state);
    Access::field(state) = ranks_.collectively([&] {
      const Vector<Moments<Real>> species = finite_moments(plasma(), state);
      Profiles<Real> field = field_of(species, state, walls);
      if (!known) {
        history.forget();
        history.fingerprint = fingerprint_of(state, plasma().signature());
        history.energy = opening_energy(species, field, walls, state);
      }
      return field;
    });
    Access::history(state) = std::move(history);
    Access::walls(state) = std::move(walls);
  }

  /// The state is written only when nothing can fail any more.
  template <class State>
  void advance(State& state, const Stretches<Real>& stretches, Observer<Real> observer) {
    const Clock<Real> end = rehearse(state, stretches, observer);
    if (end.steps != state.steps()) {
      model_.store(state, readings_);
      history_.fingerprint = fingerprint_of(state, plasma().signature());
      Access::history(state) = history_;
    }
    Access::clock(state) = end;
  }

  /// The same in the work space alone. Returns the clock at the end.
  template <class State>
  Clock<Real> rehearse(const State& state, const Stretches<Real>& stretches,
                       Observer<Real> observer) {
    return ranks_.collectively([&] {
      const Exclusive::Use use(exclusive_);
      return run(state, stretches, observer);
    });
  }

 private:
  /// The guard and the observer, once the readings of a step are open.
  using Watch = FunctionRef<void(const Clock<Real>& now, bool finite)>;

  [[nodiscard]] const Plasma<Real, Basis>& plasma() const { return model_.plasma(); }

  template <class State>
  [[nodiscard]] bool knows(const State& state) const {
    return has_history(state, plasma().signature(), ranks_);
  }

  /// At λ = 0, a start must be neutral. A leapfrog then keeps it so only up to its own error.
  [[nodiscard]] bool must_be_neutral(Index steps) const {
    return plasma().quasineutral() && (steps == 0 || !Model::family.kicks);
  }

  /// The field of a state with these moments. It renews the charges of any `walls`.
  template <class State>
  [[nodiscard]] DEBYE_NOINLINE Profiles<Real> field_of(const Vector<Moments<Real>>& species,
                                                       const State& state,
                                                       WallRecords<Real>& walls) const {
    if (must_be_neutral(state.steps())) model_.require_neutral(species);
    return model_.field_of(species, state, walls);
  }

  template <class State>
  [[nodiscard]] std::optional<double> opening_energy(const Vector<Moments<Real>>& species,
                                                     const Profiles<Real>& field,
                                                     const WallRecords<Real>& walls,
                                                     const State& state) const {
    const double energy = holdings_of<DomainOf<Mesh>>(model_.mesh(), plasma(), species, field,
                                                      walls, state, model_.time_step())
                              .total();
    return is_finite(energy) && energy >= 0 ? std::optional(energy) : std::nullopt;
  }

  /// Goes on with the history of a `known` state. Past the plasma period, the charge of a run says
  /// little of its field, so the last one serves to open the accounts.
  template <class State>
  void open_history(const State& state, bool known) {
    history_ = Access::history(state);
    if (!known) history_.forget();
    if (history_.energy) return;
    const bool stepped_over =
        plasma().quasineutral() ||
        (state.steps() > 0 && plasma().plasma_phase(model_.time_step()) > PlasmaPhase::followed);
    WallRecords<Real> walls = Access::walls(state);
    const Vector<Moments<Real>> species = finite_moments(plasma(), state);
    history_.accounts = {};
    history_.energy = opening_energy(
        species, known || stepped_over ? Access::field(state) : field_of(species, state, walls),
        walls, state);
  }

  template <class State>
  Clock<Real> run(const State& state, const Stretches<Real>& stretches, Observer<Real> observer) {
    const bool known = knows(state);
    const auto first_field = [&](Profiles<Real>& field) {
      if (known) return static_cast<void>(field = Access::field(state));
      WallRecords<Real> walls = Access::walls(state);
      field = field_of(finite_moments(plasma(), state), state, walls);
    };
    const auto first_moments = [&](Index s, Profiles<Real>& rows) {
      sum_moments<Real>(rules_[s], strided(state.species(s)), rows);
    };
    readings_.open({first_field, first_moments});
    if (must_be_neutral(state.steps())) model_.require_neutral(readings_.all_species());
    if (stretches[0].steps + stretches[1].steps == 0)
      return stretches[0].clock_after(Access::clock(state), 0);
    open_history(state, known);
    model_.load(state, known, stretches, readings_);
    return take_guarded_steps(state, stretches, observer);
  }

  template <class State>
  Clock<Real> take_guarded_steps(const State& state, const Stretches<Real>& stretches,
                                 Observer<Real> observer) {
    Guard<Model, State, Real> guard(model_, state, stretches[0].time_step, guarded_);
    Clock<Real> clock = Access::clock(state);
    const auto end_step = [&](const Clock<Real>& now, bool finite) {
      clock = now;
      guard.check(now, finite, readings_);
      model_.book(readings_, now.time(), history_.accounts);
      if (observer.look) observe(observer, now);
    };
    observed_ = static_cast<bool>(observer.look);
    try {
      if (observer.stopped == nullptr) {
        take_steps(Access::clock(state), stretches, end_step);
      } else {
        take_single_steps(Access::clock(state), stretches, end_step, *observer.stopped);
      }
    } catch (const Unconverged& error) {
      guard.fail(clock.after(1, stretches[0].time_step), error.what());
    }
    return clock;
  }

  /// Opens the readings of each step for `watch`, and leaves the last one's whole.
  DEBYE_NOINLINE void take_steps(Clock<Real> clock, const Stretches<Real>& stretches, Watch watch) {
    for (const Stretch<Real>& stretch : stretches) {
      if (stretch.steps == 0) continue;
      history_.longest_step = larger(history_.longest_step, estimate(stretch.time_step));
      if (clock.steps == 0 || clock.tick != stretch.time_step)
        model_.change_step(clock, stretch.time_step, readings_);
      const Index last = clock.steps + stretch.steps;
      const auto end = [&](const Clock<Real>& now, bool finite, const StepReader<Real>& reader) {
        readings_.open(reader);
        watch(now, finite);
        if (now.steps == last) readings_.close();
      };
      clock = model_.step(clock, stretch, readings_, history_,
                          {.end = end, .exact_moments = observed_ || plasma().driven});
    }
  }

  /// Steps in one stretch merge their halves, so a run that may end after any takes each alone.
  void take_single_steps(Clock<Real> clock, const Stretches<Real>& stretches, Watch watch,
                         const bool& stopped) {
    for (const Stretch<Real>& stretch : stretches) {
      for (Index step = 1; step <= stretch.steps; ++step) {
        const Stretch<Real> one{1, stretch.time_step,
                                step == stretch.steps ? stretch.end : nullptr};
        take_steps(clock, {one, {0, stretch.time_step}}, watch);
        if (ranks_.largest(stopped ? 1 : 0) > 0) return;
        clock = one.clock_after(clock, 1);
      }
    }
  }

  void observe(Observer<Real> observer, const Clock<Real>& now) {
    // Each rank's observer may read other things, and a reading takes all ranks.
    if (!ranks_.alone()) readings_.close();
    observer.look(Observation<Real>(readings_, model_.walls(), history_, now.time(), now.steps));
  }

  Model model_;
  Readings<Real> readings_;
  Ranks ranks_;
  bool guarded_;
  bool observed_ = false;  // in the present call
  Vector<MomentRule<Real>> rules_;
  void (*set_terms_)(Model&, const Vector<BoundTerm<Real>>&) = nullptr;  // if it lacks some
  History history_;                                                      // of the present call
  Exclusive exclusive_;
};

}  // namespace debye::detail
