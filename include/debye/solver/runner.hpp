#pragma once

#include <debye/detail/exclusive.hpp>
#include <debye/errors.hpp>
#include <debye/field/periodic/poisson.hpp>
#include <debye/models/short_steps.hpp>
#include <debye/solver/drive.hpp>
#include <debye/solver/engines.hpp>
#include <debye/solver/fit.hpp>
#include <debye/solver/guard.hpp>
#include <debye/solver/ledger.hpp>
#include <debye/solver/moments.hpp>
#include <debye/solver/terms.hpp>
#include <debye/splitting/exponential/doppler.hpp>
#include <debye/steps/schemes.hpp>
#include <debye/transport/fine_content.hpp>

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

/// The steps of one call: whole ones, and then those that land on a time.
template <class Real>
using Stretches = std::array<Stretch<Real>, 2>;

/// Takes a state through the integrator, with the guard and the observer at the end of each step.
template <class Mesh, class Basis, class Scheme>
class Runner {
  using Real = typename Mesh::real_type;
  using Problem = Plasma<Real, Basis>;

 public:
  template <class Parameters>
  Runner(const Mesh& mesh, const Problem& plasma, const Parameters& parameters)
      : mesh_(mesh),
        plasma_(plasma),
        law_(plasma.gauss_law()),
        integrator_(
            make_integrator<Mesh, Basis, Scheme>(mesh, plasma, make_drive(mesh, parameters))),
        readings_(zero_profiles<Real>(Mesh::dimensions, mesh.cells()),
                  blank_moments(plasma, mesh.cells()), std::same_as<Basis, HermiteBasis<Real>>),
        ranks_(ranks_of(mesh)),
        guarded_(parameters.guard),
        history_{{}, {}, {count(plasma.species), {}}},
        bookkeeper_(mesh, plasma.driven),
        squares_(integrator_.work().tiles(), {}) {
    for (const auto& one : plasma.species) {
      if constexpr (!Bounded<Mesh>) fine_.emplace_back(one.basis);
      rules_.push_back(one.basis.moment_rule());
    }
    prepare(parameters.time_step);
  }

  void prepare(const Real& time_step) {
    const Exclusive::Use use(exclusive_);
    integrator_.prepare(time_step);
    time_step_ = time_step;
    shortest_ = HasExactFlow<Scheme> ? Real(0) : shortest_step(mesh_, plasma_, time_step);
  }

  void set_terms(const Vector<BoundTerm<Real>>& terms) {
    const Exclusive::Use use(exclusive_);
    if constexpr (!HasExactFlow<Scheme> && !HasSparseLu<Scheme>) {
      install(integrator_, mesh_, plasma_, terms);
      term_work_ = [](Runner& runner) { return runner.term_work(); };
    }
  }

  /// Renews the field of a state, and begins its history if its rows are new. The field of a kick
  /// follows from more than the charge, so rows that one has left keep it.
  template <class State>
  void solve_field(State& state) const {
    const bool known =
        ranks_.collectively([&] { return has_history(state, plasma_.signature(), ranks_); });
    if (known && is_drift_kick<Scheme> && state.steps() > 0) return;
    History history = Access::history(state);
    WallRecords<Real> walls = Access::walls(state);
    Access::field(state) = ranks_.collectively([&] {
      const Vector<Moments<Real>> species = finite_moments(state);
      Profiles<Real> field = field_of(species, state, Inertia::local, walls);
      if (!known) {
        history.forget();
        history.fingerprint = fingerprint_of(state, plasma_.signature());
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
      Access::field(state) = readings_.field();
      integrator_.store(
          [&](Index s) { return strided(state.species(s)); },
          [&](Index s) -> const Profile<Real>& { return readings_.species(s).rows[0]; });
      history_.fingerprint = fingerprint_of(state, plasma_.signature());
      Access::history(state) = history_;
      Access::walls(state) = walls();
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

  /// At λ = 0, a start must be neutral. `DriftKick` then keeps it so only up to its own error.
  [[nodiscard]] bool has_uniform_charge(const Clock<Real>& clock) const {
    return plasma_.quasineutral() && (clock.steps == 0 || !is_drift_kick<Scheme>);
  }

  template <class State>
  [[nodiscard]] Vector<Moments<Real>> finite_moments(const State& state) const {
    Vector<Moments<Real>> species = moments_of_state(plasma_, state);
    for (const Moments<Real>& one : species) {
      for (const Profile<Real>& row : one.rows) {
        if (!std::all_of(row.begin(), row.end(), is_finite<Real>)) require_finite_state(state);
      }
    }
    return species;
  }

  void require_neutral(const Vector<Moments<Real>>& species) const {
    if constexpr (Bounded<Mesh>) {
      integrator_.kernels().field.require_neutral(species);
    } else {
      require_uniform_charge(law_, species, ranks_);
    }
  }

  /// The field of a state with these moments. It renews the charges of any `walls`.
  template <class State>
  [[nodiscard]] Profiles<Real> field_of(const Vector<Moments<Real>>& species, const State& state,
                                        Inertia inertia,
                                        [[maybe_unused]] WallRecords<Real>& walls) const {
    if (has_uniform_charge(Access::clock(state))) require_neutral(species);
    const auto drive = [&] { return drive_at(mesh_, integrator_.drive(), state.time()); };
    if constexpr (Bounded<Mesh>) {
      const auto solved = solved_for(integrator_.kernels().field, plasma_, species, state, drive(),
                                     time_step_, walls);
      Profiles<Real> field(1, {});
      for (Index j = 0; j < mesh_.cells(); ++j) field[0].push_back(solved.in_cell(j));
      return field;
    } else {
      if (plasma_.others.boltzmann()) return boltzmann_field(mesh_, species, law_, inertia);
      if (!plasma_.quasineutral()) return poisson_field(mesh_, species, law_);
      return quasineutral_field(mesh_, plasma_, species, drive(), inertia);
    }
  }

  template <class State>
  [[nodiscard]] Profiles<Real> field_of(const State& state, Inertia inertia) const {
    WallRecords<Real> walls = Access::walls(state);
    return field_of(finite_moments(state), state, inertia, walls);
  }

  template <class State>
  [[nodiscard]] std::optional<double> opening_energy(const Vector<Moments<Real>>& species,
                                                     const Profiles<Real>& field,
                                                     const WallRecords<Real>& walls,
                                                     const State& state) const {
    const double energy =
        holdings_of(mesh_, plasma_, species, field, walls, state, time_step_).total();
    return is_finite(energy) && energy >= 0 ? std::optional(energy) : std::nullopt;
  }

  /// Past the plasma period, the charge of a run says little of its field, so the last one serves.
  template <class State>
  void open_accounts(const State& state, bool known) {
    const bool stepped_over =
        plasma_.quasineutral() ||
        (state.steps() > 0 && plasma_.plasma_phase(time_step_) > PhaseIn<Real>::resolved);
    WallRecords<Real> walls = Access::walls(state);
    const Vector<Moments<Real>> species = finite_moments(state);
    history_.accounts = {};
    history_.energy =
        opening_energy(species,
                       known || stepped_over ? Access::field(state)
                                             : field_of(species, state, Inertia::local, walls),
                       walls, state);
  }

  void keep_accounts(const Clock<Real>& now) {
    Accounts& accounts = history_.accounts;
    accounts.drive += bookkeeper_.drive_work(mesh_, integrator_.drive(), readings_, now.time());
    if (term_work_ != nullptr) accounts.terms += share_of_step_ * term_work_(*this);
    if constexpr (Bounded<Mesh>)
      accounts.add(std::exchange(integrator_.kernels().field.accounts, {}));
  }

  /// A charge is made in the potential of the step's middle.
  double term_work() {
    Profiles<Real> middle = std::exchange(last_field_, {});
    return bookkeeper_.term_work(mesh_, integrator_.work().yield, [&](Profile<double>& to) {
      if constexpr (Bounded<Mesh>) {
        integrator_.kernels().field.find_potential(walls(), to);
      } else {
        last_field_ = readings_.field();
        if (middle.empty()) middle = last_field_;
        for (Index a = 0; a < count(middle); ++a) {
          for (Index j = 0; j < mesh_.cells(); ++j)
            middle[a][j] = (middle[a][j] + last_field_[a][j]) / integer<Real>(2);
        }
        find_potential(mesh_, middle, plasma_.others.electron_temperature, to);
      }
    });
  }

  /// As the present call has left them.
  [[nodiscard]] const WallRecords<Real>& walls() const {
    if constexpr (Bounded<Mesh>) {
      return integrator_.kernels().walls;
    } else {
      return no_walls_;
    }
  }

  template <class State>
  Clock<Real> run(const State& state, const Stretches<Real>& stretches, Observer<Real> observer) {
    const bool known = has_history(state, plasma_.signature(), ranks_);
    const auto first_field = [&](Profiles<Real>& field) {
      if (known) {
        field = Access::field(state);
      } else {
        field = field_of(state, Inertia::local);
      }
    };
    const auto first_moments = [&](Index s, Profiles<Real>& rows) {
      sum_moments<Real>(rules_[s], strided(state.species(s)), rows);
    };
    readings_.open({first_field, first_moments});
    if (has_uniform_charge(Access::clock(state))) require_neutral(readings_.all_species());

    Clock<Real> clock = Access::clock(state);
    const Index steps = stretches[0].steps + stretches[1].steps;
    if (steps == 0) {
      if (stretches[0].end != nullptr) clock.set(*stretches[0].end);
      return clock;
    }
    if constexpr (HasExactFlow<Scheme>) {
      const std::string lost =
          lost_doppler_shift(mesh_, plasma_, state, stretches[0].time_step, clock.steps + steps);
      if (!lost.empty()) refuse(lost);
    }
    history_ = Access::history(state);
    if (!known) history_.forget();
    if (!history_.energy) open_accounts(state, known);
    bookkeeper_.open(mesh_, integrator_.drive(), readings_, clock.time());
    integrator_.work().yield.clear();
    last_field_.clear();
    if (!Bounded<Mesh> && term_work_ != nullptr && known) last_field_ = Access::field(state);
    if constexpr (Bounded<Mesh>) {
      integrator_.kernels().walls = Access::walls(state);
      integrator_.kernels().stepped = state.steps() > 0;
    }
    integrator_.load([&](Index s) { return strided(state.species(s)); },
                     integrator_.needs_field() ? field_of(state, Inertia::mean) : Profiles<Real>());
    if constexpr (Bounded<Mesh>) {
      if (known && state.steps() > 0)
        integrator_.kernels().resume(Access::field(state)[0], integrator_.drive(), clock.time());
    }

    const auto fail = [&](const Clock<Real>& now, const std::string& symptom) {
      // Looking for the cause only now keeps a pass over the state out of every good call.
      require_finite_state(state);
      throw NumericalBlowUp(
          now.steps, estimate(now.time()), symptom,
          blow_up_advice(mesh_, plasma_, stretches[0].time_step, Access::field(state)));
    };
    bool armed = guarded_;
    const auto end_step = [&](const Clock<Real>& now, bool finite) {
      clock = now;
      if (!finite) fail(now, "the solution stopped being finite");
      if constexpr (OnGrid<Basis>) {
        if (armed) require_within_grids(integrator_.kernels(), plasma_, now);
      }
      for (Index s = 0; armed && s < readings_.species_count(); ++s) {
        const NegativeShare negative(readings_.species(s), ranks_);
        if (negative.share <= NegativeShare::impossible) continue;
        armed = was_possible(state);
        if (armed) fail(now, "the moments became impossible (" + negative.describe(s) + ")");
      }
      keep_accounts(now);
      if (observer.look) observe(observer, now);
    };
    try {
      if (observer.stopped == nullptr) {
        take_steps(Access::clock(state), stretches, end_step);
      } else {
        take_single_steps(Access::clock(state), stretches, end_step, *observer.stopped);
      }
    } catch (const Unconverged& error) {
      fail(clock.after(1, stretches[0].time_step), error.what());
    }
    return clock;
  }

  /// Opens the readings of each step for `watch`, and leaves the last one's whole.
  void take_steps(Clock<Real> clock, const Stretches<Real>& stretches, Watch watch) {
    for (const Stretch<Real>& stretch : stretches) {
      if (stretch.steps == 0) continue;
      history_.longest_step = larger(history_.longest_step, estimate(stretch.time_step));
      if (clock.steps == 0 || clock.tick != stretch.time_step) {
        const Real before = clock.steps > 0 ? larger(clock.tick, shortest_) : Real(0);
        match_charge(integrator_, plasma_, readings_,
                     {clock.time(), before, larger(stretch.time_step, shortest_)});
      }
      const Index last = clock.steps + stretch.steps;
      const auto end = [&](const Clock<Real>& now, bool finite, const StepReader<Real>& reader) {
        readings_.open(reader);
        watch(now, finite);
        if (now.steps == last) readings_.close();
      };
      const auto at_modes = [&]([[maybe_unused]] Index step) {
        if constexpr (!Bounded<Mesh>) {
          if (step % FineContent<Real>::interval == 0) note_fine_content();
        }
      };
      share_of_step_ =
          stretch.time_step < shortest_ ? estimate(Real(stretch.time_step / shortest_)) : 1;
      clock = stretch.time_step < shortest_ ? take_short_steps(clock, stretch, {end})
                                            : integrator_.run(clock, stretch, {end, at_modes});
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

  /// Each is a fraction of the shortest step, in the rows and in the field. Round-off then enters
  /// as in that step.
  Clock<Real> take_short_steps(const Clock<Real>& start, const Stretch<Real>& stretch,
                               const StepHooks<Real>& hooks) {
    const Real fraction = stretch.time_step / shortest_;
    Profiles<Real> held = readings_.field();
    Profiles<Real> ahead = held;
    const auto field = [&](Profiles<Real>& to) { to = held; };
    const auto blend = [&](const Clock<Real>& now, bool finite, const StepReader<Real>& reader) {
      reader.field(ahead);
      // Before any step, the field of Gauss's law may be round-off over λ².
      const Real weight = now.steps == 1 && !plasma_.quasineutral() ? Real(1) : fraction;
      for (Index a = 0; a < count(held); ++a) {
        for (Index j = 0; j < count(held[a]); ++j)
          held[a][j] += weight * (ahead[a][j] - held[a][j]);
      }
      hooks.end(now, finite, {field, reader.moments});
    };
    for (Index step = 0; step < stretch.steps; ++step) {
      integrator_.run_fraction(stretch.clock_after(start, step), shortest_, fraction,
                               stretch.clock_after(start, step + 1), {blend});
    }
    return stretch.clock_after(start, stretch.steps);
  }

  void note_fine_content() {
    const bool has_mean = integrator_.kernels().modes->mean_scale != Real(0);
    for (Index s = 0; s < count(fine_); ++s) {
      for_each_item<Real>(
          count(squares_), integrator_.threads(), [&](Index tile, Index /*thread*/) {
            squares_[tile] =
                fine_[s].of_tile(integrator_.work().rows(s, tile), tile == 0 && has_mean);
          });
      std::array<double, 2> sums{};
      for (const auto& [fine, all] : squares_) sums = {sums[0] + fine, sums[1] + all};
      ranks_.sum(std::span<double>(sums));
      History::Peaks& peaks = history_.peaks[s];
      if (!is_finite(sums[1])) continue;
      peaks = {larger(peaks.fine, std::sqrt(sums[0])), larger(peaks.all, std::sqrt(sums[1]))};
    }
  }

  /// A state that the host has just written, such as a test vector, must be wholly possible. One
  /// that has been advanced need only have passed the guard.
  template <class State>
  [[nodiscard]] bool was_possible(const State& state) const {
    const Vector<Moments<Real>> species = moments_of_state(plasma_, state);
    const double limit = state.steps() == 0 ? 1e-6 : NegativeShare::impossible;
    return std::all_of(species.begin(), species.end(), [&](const Moments<Real>& one) {
      return NegativeShare(one, ranks_).share <= limit;
    });
  }

  void observe(Observer<Real> observer, const Clock<Real>& now) {
    // Each rank's observer may read other things, and a reading takes all ranks.
    if (!ranks_.alone()) readings_.close();
    observer.look(Observation<Real>(readings_, walls(), history_, now.time(), now.steps));
  }

  Mesh mesh_;
  Problem plasma_;
  GaussLaw<Real> law_;
  decltype(make_integrator<Mesh, Basis, Scheme>(mesh_, plasma_, Drive<Real>())) integrator_;
  Readings<Real> readings_;
  Ranks ranks_;
  bool guarded_;
  double (*term_work_)(Runner&) =
      nullptr;                // It is set with the terms, so no other run compiles it.
  double share_of_step_ = 1;  // that is kept of each one taken
  WallRecords<Real> no_walls_;
  Real time_step_ = Real(0);
  Real shortest_ = Real(0);  // of `shortest_step`
  Vector<MomentRule<Real>> rules_;
  History history_;  // of the present call
  Bookkeeper<Mesh> bookkeeper_;
  Profiles<Real> last_field_;  // before the present step, while terms make a charge
  Vector<FineContent<Real>> fine_;
  Vector<typename FineContent<Real>::Squares> squares_;  // of each tile
  Exclusive exclusive_;
};

}  // namespace debye::detail
