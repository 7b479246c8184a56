#pragma once

#include <debye/collisions/positive.hpp>
#include <debye/engine/leapfrog.hpp>
#include <debye/field/walls/kick_field.hpp>
#include <debye/models/drive.hpp>
#include <debye/models/gap.hpp>
#include <debye/models/leapfrog_terms.hpp>
#include <debye/models/model.hpp>
#include <debye/transport/remap/keep_positive.hpp>
#include <debye/transport/remap/transport.hpp>

namespace debye::detail {

template <class Real, class Basis>
using WallLeapfrog = Leapfrog<RemapTransport<Real, Basis>, WallKickField<Real, Basis>,
                              PositiveCollisions<Real, Ringed<Basis>>>;

/// `DriftKick` between walls.
template <class Real, class Basis>
class WallModel : public ModelBase<BoundedMesh<Real>, Basis, WallLeapfrog<Real, Basis>> {
  using Base = ModelBase<BoundedMesh<Real>, Basis, WallLeapfrog<Real, Basis>>;
  using Base::integrator_, Base::mesh_, Base::plasma_;

 public:
  static constexpr Family family{.walls = true, .kicks = true};

  WallModel(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma, Drive<Real> drive)
      : Base(mesh, plasma, std::move(drive)) {}

  /// As the present call has left them.
  [[nodiscard]] const WallRecords<Real>& walls() const { return integrator_.field.walls(); }
  [[nodiscard]] std::span<const EndWatch> watches(Index s) const {
    return integrator_.transport.watches(s);
  }

  void require_neutral(const Vector<Moments<Real>>& species) const {
    Gap<Real>::require_neutral(mesh_, plasma_.gauss_law(), species);
  }

  /// The field of a state with these moments. It renews the charges of the `records`.
  template <class State>
  [[nodiscard]] Profiles<Real> field_of(const Vector<Moments<Real>>& species, const State& state,
                                        WallRecords<Real>& records) const {
    const auto solved =
        solved_for(integrator_.field.own(), plasma_, species, state,
                   drive_at(mesh_, integrator_.drive(), state.time()), this->time_step(), records);
    Profiles<Real> field(1, {});
    for (Index j = 0; j < mesh_.cells(); ++j) field[0].push_back(solved.in_cell(j));
    return field;
  }

  void set_terms(const Vector<BoundTerm<Real>>& all) {
    const SortedTerms<Real> sorted(all);
    integrator_.set_terms(positive_sweep(sorted.beside_drifts),
                          sorted.collision_pass(mesh_, plasma_));
    has_terms_ = true;
  }

  void add_emitter(const Emitter<Real>& emitter) { integrator_.field.add_emitter(emitter); }

  /// `known` says whether the state's field is that of its rows.
  template <class State>
  void load(const State& state, bool known, const Stretches<Real>& /*stretches*/,
            Readings<Real>& readings) {
    this->open_books(readings, state.time());
    integrator_.load([&](Index s) { return strided(state.species(s)); });
    integrator_.field.load(Access::walls(state), state.steps() > 0);
    if (known && state.steps() > 0)
      integrator_.field.resume(Access::field(state)[0], integrator_.drive(), state.time());
  }

  /// The look ahead has a limit as the step shrinks, and needs nothing.
  static void change_step(const Clock<Real>& /*clock*/, const Real& /*time_step*/,
                          Readings<Real>& /*readings*/) {}

  /// Returns the clock at the end of the stretch.
  Clock<Real> step(const Clock<Real>& clock, const Stretch<Real>& stretch,
                   Readings<Real>& /*readings*/, History& /*history*/,
                   const StepHooks<Real>& hooks) {
    return integrator_.run(clock, stretch, hooks);
  }

  /// At the end of each step.
  void book(Readings<Real>& readings, const Real& time, Accounts& accounts) {
    this->book_drive(readings, time, accounts);
    const auto potential = [&](Profile<double>& to) {
      integrator_.field.own().find_potential(walls(), to);
    };
    if (has_terms_) this->book_terms(1, potential, accounts);
    accounts.add(integrator_.field.take_accounts());
  }

  template <class State>
  void store(State& state, Readings<Real>& readings) {
    Base::store(state, readings);
    Access::walls(state) = walls();
  }

 private:
  /// Keeps f from falling below 0 after the terms.
  [[nodiscard]] SweepOver<Real> positive_sweep(const Vector<BoundTerm<Real>>& terms) const {
    if (terms.empty()) return {};
    Profiles<Real> volumes;
    for (const auto& one : plasma_.species) volumes.push_back(one.basis.moment_rule().volumes());
    return [plasma = plasma_, volumes, pass = TermPass<Real>(mesh_, plasma_, terms, false)](
               Workspace<Real>& work, TermSweep<Real> sweep) mutable {
      const auto next = sweep.after;
      const auto repair = [&](Index tile, Index thread) {
        for (Index s = 0; s < work.species_count(); ++s) {
          if (!keep_positive(work.rows(s, tile), work.shape.rows[s], volumes[s]))
            refuse("the terms take more particles of species " + text(s) +
                   " than there are, at t = " + rounded_text(sweep.time));
        }
        if (next) next(tile, thread);
      };
      if (!sweep.trial) sweep.after = repair;
      sweep_between_kicks(pass, plasma, work, sweep);
    };
  }

  bool has_terms_ = false;
};

}  // namespace debye::detail
