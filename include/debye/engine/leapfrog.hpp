#pragma once

#include <algorithm>
#include <optional>

#include <debye/detail/simd/rows.hpp>
#include <debye/engine/cell_tiles.hpp>
#include <debye/engine/fraction.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/term_sweep.hpp>

namespace debye::detail {

/// Takes rows into the work space, through kicks and drifts in turn, and gives them back. Between
/// steps, the tiles hold cells.
///
/// `Collisions` and terms act for half a step on each side of a drift. Collisions that are strong
/// enough to set the flow go in the middle of the kick instead, which then has two halves.
template <class Transport, class Field, class Collisions>
  requires LeapfrogTransport<Transport, Field> &&
           LeapfrogField<Field, typename Transport::Species, typename Transport::Real> &&
           SelfCollisions<Collisions, typename Transport::Real>
class Leapfrog {
  using Real = typename Transport::Real;

 public:
  template <class Mesh, class Plasma>
  DEBYE_SET_UP Leapfrog(Drive<Real> drive, const Mesh& mesh, const Plasma& plasma)
      : transport(mesh, plasma),
        field(mesh, plasma),
        drive_(std::move(drive)),
        ranks_(transport.ranks()),
        cells_(mesh.cells()),
        unknowns_(mesh.cells() * plasma.rows()),
        work_(shape_of(plasma), transport.drift_tiles(),
              std::max(transport.drift_tiles(), cells_.tiles()), 0) {
    for (const auto& one : plasma.species) {
      species_.emplace_back(plasma, one, cells_.tiles());
      collisions_.emplace_back(one);
    }
    claim_threads();
  }

  Transport transport;
  Field field;

  [[nodiscard]] Workspace<Real>& work() { return work_; }
  /// Whether the first mode of this rank is the mean, while the work space holds modes.
  [[nodiscard]] bool holds_mean() const { return transport.holds_mean(); }
  [[nodiscard]] Index threads() const { return threads_; }
  [[nodiscard]] const Drive<Real>& drive() const { return drive_; }

  /// Either may be empty.
  void set_terms(SweepOver<Real> beside_drifts, SweepOver<Real> within_kicks) {
    terms_ = std::move(beside_drifts);
    within_kicks_ = std::move(within_kicks);
  }

  void prepare(const Real& time_step) {
    if (prepared_ && surely_equal(*prepared_, time_step)) return;
    prepared_.reset();
    transport.prepare(time_step);
    for (auto& one : species_) one.prepare(time_step);
    for (Collisions& one : collisions_) one.prepare(Real(time_step / Real(2)));
    prepared_ = time_step;
  }

  /// `rows(s)` is a `Strided` view of a species.
  template <class Rows>
  void load(const Rows& rows) {
    claim_threads();
    for (Index s = 0; s < work_.species_count(); ++s) cells_.load(rows(s), work_, s, threads_);
    field.reset();
    transport.start(work_);
    renew_collisions();
    measure();
  }

  /// Sums the moments of the rows. Whoever changes them between two runs calls it.
  void measure() {
    for_each_in_shares<Real>(cells_.tiles(), threads_,
                             [&](Index tile, Index /*thread*/) { measure(tile); });
  }

  /// Returns the clock at the end of the stretch.
  Clock<Real> run(const Clock<Real>& start, const Stretch<Real>& stretch,
                  const StepHooks<Real>& hooks) {
    prepare(stretch.time_step);
    foresee(start.time());
    kick(start.time(), Kick::opening, hooks);
    for (Index step = 1; step <= stretch.steps; ++step) {
      drift(start.steps + step, hooks);
      arrive(Real(stretch.clock_after(start, step - 1).time() + stretch.time_step / Real(2)));
      const Clock<Real> clock = stretch.clock_after(start, step);
      const bool last = step == stretch.steps;
      if (!work_.yield.charge.empty() || !work_.yield.source.empty()) foresee(clock.time());
      end_step(hooks, clock, kick(clock.time(), last ? Kick::closing : Kick::whole, hooks), last);
    }
    return stretch.clock_after(start, stretch.steps);
  }

  /// Takes a `fraction` of a step. The hooks are called at the time `clock`, and read the whole
  /// step's field.
  void run_fraction(const Clock<Real>& start, const Real& time_step, const Real& fraction,
                    const Clock<Real>& clock, const StepHooks<Real>& hooks) {
    take_fraction(*this, work_, start, time_step, fraction, clock, hooks);
    end_step(hooks, clock, true, true);
  }

  /// Sets the work space's `source` to what the terms will make in the step from `time` on.
  void foresee(const Real& time) {
    if (terms_)
      terms_(work_, {.time = time, .duration = *prepared_, .threads = threads_, .trial = true});
  }

  template <class Rows, class FirstRow>
  void store(const Rows& rows, const FirstRow& /*first_row*/) {
    for (Index s = 0; s < work_.species_count(); ++s) cells_.store(work_, s, rows(s), threads_);
  }

 private:
  static constexpr Index work_with_collisions = 6;  // as `useful_threads` counts it

  struct Worker {
    Aligned<Real> scratch;
    bool finite;
  };

  /// The moments are summed at the cells, and need no rows in the work space.
  template <class Plasma>
  static Shape shape_of(const Plasma& plasma) {
    Shape shape{0, 0, 0, {}};
    for (const auto& one : plasma.species) shape.rows.push_back(one.basis.rows());
    return shape;
  }

  void claim_threads() {
    threads_ = useful_threads<Real>(unknowns_, within_kicks_ ? work_with_collisions : 1);
    transport.reserve(threads_);
    Index size = transport.scratch_size();
    for (const Collisions& one : collisions_) size = std::max(size, one.scratch_size());
    while (count(workers_) < threads_) workers_.push_back({{size, Real(0)}, true});
  }

  Real* scratch(Index thread) { return workers_[thread].scratch.data(); }

  void measure(Index tile) {
    for (Index s = 0; s < count(species_); ++s)
      species_[s].moments.measure(work_.rows(s, tile), tile);
  }

  void collide(Index tile, Index thread) {
    for (Index s = 0; s < count(collisions_); ++s) {
      if (!collisions_[s].empty()) collisions_[s].apply(work_.rows(s, tile), scratch(thread));
    }
  }

  /// Some operators need the Maxwellian that the transport has fitted to the mean over x.
  void renew_collisions() {
    if constexpr (requires { collisions_[0].renew(transport.shapes(0)); }) {
      for (Index s = 0; s < count(collisions_); ++s) collisions_[s].renew(transport.shapes(s));
    }
  }

  void drift(Index step, const StepHooks<Real>& hooks) {
    const auto scratch_of = [&](Index thread) { return scratch(thread); };
    const auto at_modes = [&] {
      if (hooks.at_modes) hooks.at_modes(step);
    };
    transport.drift(work_, {threads_, scratch_of, at_modes}, field);
    renew_collisions();
  }

  /// The rest of a step after its drift, from its `middle` on and up to its kick.
  void arrive(const Real& middle) {
    const auto land = [&](Index tile, Index /*thread*/) { transport.land(work_, tile); };
    const auto finish = [&](Index tile, Index thread) {
      collide(tile, thread);
      measure(tile);
    };
    if (terms_)
      return terms_(work_, {middle, Real(*prepared_ / Real(2)), true, threads_, land, finish});
    for_each_in_shares<Real>(cells_.tiles(), threads_, [&](Index tile, Index thread) {
      land(tile, thread);
      finish(tile, thread);
    });
  }

  /// Tells whether all is finite. A drift mixes every row into the moments, so only the closing
  /// kick needs to look at them all.
  bool kick(const Real& time, Kick kind, const StepHooks<Real>& hooks) {
    TermSweep<Real> middle{
        .time = time, .duration = *prepared_, .threads = threads_, .trial = true, .kick = kind};
    if (within_kicks_ && kind == Kick::opening) within_kicks_(work_, middle);
    const bool found = field.find(species_, work_, drive_, {time, *prepared_, kind});
    work_.yield.scattered.clear();
    for (Index s = 0; s < count(species_); ++s)
      transport.begin_kick(s, field.acting(s), within_kicks_ ? Kick::closing : kind);
    for (Worker& worker : workers_) worker.finite = found;
    const auto leave = [&](Index tile, Index thread) {
      if (!within_kicks_) kick_tile(tile, thread, kind, species_.data());
      if (within_kicks_ && kind != Kick::closing) kick_tile(tile, thread, Kick::opening, nullptr);
      if (kind != Kick::closing) return collide(tile, thread);
      if (!work_.bounded(tile)) workers_[thread].finite = false;
    };
    const auto first_half = [&](Index tile, Index thread) {
      if (kind != Kick::opening) kick_tile(tile, thread, Kick::closing, species_.data());
    };
    TermSweep<Real> terms{time, Real(*prepared_ / Real(2)), false, threads_, leave};
    if (within_kicks_) {
      middle.trial = false;
      middle.measures_all = hooks.exact_moments && kind == Kick::whole;
      middle.before = first_half;
      middle.after = std::exchange(terms.before, {});
      within_kicks_(work_, middle);
    }
    if (terms_ && kind != Kick::closing) {
      terms_(work_, terms);
    } else if (!within_kicks_) {
      for_each_in_shares<Real>(cells_.tiles(), threads_, leave);
    }
    return kind == Kick::closing ? all_finite() : found;
  }

  void kick_tile(Index tile, Index thread, Kick kind, const typename Transport::Species* measured) {
    for (Index s = 0; s < count(species_); ++s)
      transport.kick(work_, s, tile, kind, field.acting(s), measured, scratch(thread));
  }

  [[nodiscard]] bool all_finite() const {
    const bool finite = std::all_of(workers_.begin(), workers_.end(),
                                    [](const Worker& worker) { return worker.finite; });
    return ranks_.largest(finite ? 0 : 1) == 0;
  }

  /// Within a run, the moments are those of an exact half kick. The `last` ones are the state's
  /// own.
  void end_step(const StepHooks<Real>& hooks, const Clock<Real>& clock, bool finite, bool last) {
    if (last) measure();
    const auto own_field = [&](Profiles<Real>& to) { field.read(to); };
    const auto moments = [&](Index s, Profiles<Real>& to) {
      const auto& one = species_[s];
      one.read(last ? one.still : one.half, field.acting(s), to);
      const Vector<Profiles<Real>>& collided = work_.yield.collided;
      for (Index m = 0; !last && !collided.empty() && m < count(collided[s]); ++m)
        add_row(to[m].data(), Real(1), collided[s][m].data(), 1, count(to[m]));
    };
    hooks.end(clock, finite, {own_field, moments});
  }

  Drive<Real> drive_;
  Ranks ranks_;
  CellTiles<Real> cells_;
  Index unknowns_;
  Workspace<Real> work_;
  Vector<typename Transport::Species> species_;
  Vector<Collisions> collisions_;
  Vector<Worker> workers_;
  SweepOver<Real> terms_;
  SweepOver<Real> within_kicks_;
  std::optional<Real> prepared_;  // the time step that the parts are ready for
  Index threads_ = 1;
};

}  // namespace debye::detail
