#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include <debye/errors.hpp>
#include <debye/observation.hpp>
#include <debye/state.hpp>
#include <debye/steps/column_pass.hpp>
#include <debye/steps/external_field.hpp>
#include <debye/steps/inertia.hpp>
#include <debye/steps/row_pass.hpp>
#include <debye/steps/schedule.hpp>
#include <debye/steps/schemes.hpp>
#include <debye/time/clock.hpp>

namespace debye::detail {

/// An observer of any type, or none, so that a new observer compiles no new integrator.
template <class Real>
struct ObserverCall {
  void (*call)(void* observer, const Observation<Real>& now) = nullptr;
  void* observer = nullptr;
};

/// Takes a state into the work space, walks through the splitting's substeps, and gives it back.
template <class Mesh, class Scheme>
class Integrator {
  using Real = typename Mesh::real_type;
  using Linear = LinearFlow<Real, typename Scheme::linear_type>;
  using LinearStages = Stages<Real, typename Scheme::linear_type::stepper_type>;
  using Sweep = typename Scheme::nonlinear_type::template Sweep<Real>;
  using ModesPointer = decltype(Linear::modes_of(std::declval<Mesh>()));
  using Transform = decltype(std::declval<ModesPointer>()->transform);
  using Entry = typename Schedule<Real>::Entry;

 public:
  Integrator(const Mesh& mesh, const Plasma<Real>& plasma, ExternalField<Real> external)
      : Integrator(mesh, plasma, std::move(external), Linear::modes_of(mesh)) {}

  [[nodiscard]] const ExternalField<Real>& external() const { return external_; }

  /// Whether `load` needs the field, because no linear substep comes first to find it.
  [[nodiscard]] bool needs_field() const { return schedule_.entries[0].flow == Flow::nonlinear; }

  void prepare(const Real& time_step) {
    // Equal dual numbers may differ in their derivatives.
    if (!Dual<Real> && prepared_ == time_step) return;
    prepared_.reset();
    for (Index l = 0; l < count(schedule_.linear_lengths); ++l) {
      columns_.flow().prepare(l, Real(schedule_.linear_lengths[l] * time_step), threads_);
    }
    for (const Entry& substep : schedule_.entries) {
      if (substep.flow == Flow::nonlinear) rows_.prepare(substep, time_step);
    }
    if (inertia_) inertia_->prepare(time_step);
    forces_.corrected = inertia_ && inertia_->active();
    prepared_ = time_step;
  }

  template <class State>
  void load(const State& state, const Profile<Real>& field) {
    claim_threads();
    columns_.clear();
    for (Index s = 0; s < species(); ++s) {
      const auto rows = state.species(s);
      exchange_.load(strided(rows), rows.degree(), work_.species[s], threads_);
    }
    exchange_.write(work_.inputs, species() + (needs_field() ? 1 : 0), [&](Index r, Index j) {
      return r < species() ? state.species(r).perturbation(0, j) : field[j];
    });
    for (Index tile = 0; tile < work_.tiles(); ++tile) {
      for (Index s = 0; s < species(); ++s) {
        work_.copy_row(work_.inputs.row(tile, s), work_.species[s].row(tile, 0));
      }
      work_.export_moments(tile);
      if (needs_field()) {
        work_.copy_row(work_.inputs.row(tile, species()), work_.outputs.row(tile, work_.field));
      }
    }
  }

  /// Returns the clock at the end of the stretch.
  Clock<Real> run(const Clock<Real>& start, const Stretch<Real>& stretch,
                  ObserverCall<Real> observer) {
    const Real& time_step = stretch.time_step;
    const auto clock_after = [&](Index steps) {
      Clock<Real> clock = start.after(steps, time_step);
      if (steps == stretch.steps && stretch.end != nullptr) clock.set(*stretch.end);
      return clock;
    };
    if (stretch.steps > 0) prepare(time_step);
    for (Index step = 0; step < stretch.steps; ++step) {
      const Clock<Real> clock = clock_after(step);
      for (const Entry& substep : schedule_.entries) {
        const Real time = clock.time() + substep.start * time_step;
        const Real duration = substep.length * time_step;
        if (substep.flow == Flow::linear) {
          queue_linear(substep.number, time, duration);
        } else {
          run_linear(clock, false, observer);
          run_nonlinear(substep, time, duration);
        }
      }
      columns_.queue_step_end();
    }
    run_linear(clock_after(stretch.steps), true, observer);
    return clock_after(stretch.steps);
  }

  template <class State>
  void store(State& state) {
    // The field comes first: the user's external field may still throw.
    read_recorded(0, Access::field(state).data());
    for (Index s = 0; s < species(); ++s) {
      const auto rows = state.species(s);
      exchange_.read(work_.outputs, work_.recorded(s, 0), rows.data(), rows.layout().cell_stride);
    }
    for (Index s = 0; s < species(); ++s) {
      const auto rows = state.species(s);
      exchange_.store(work_.species[s], rows.degree(), strided(rows), threads_);
    }
  }

 private:
  static constexpr Index stages = LinearStages::size;

  Integrator(const Mesh& mesh, const Plasma<Real>& plasma, ExternalField<Real> external,
             const ModesPointer& modes)
      : schedule_(Scheme::splitting_type::template substeps<Real>()),
        external_(std::move(external)),
        unknowns_(mesh.cells() * plasma.rows()),
        columns_(Linear(mesh, modes->symbols, plasma, count(schedule_.linear_lengths)),
                 schedule_.longest_linear_run),
        stage_times_(external_ ? schedule_.longest_linear_run * stages : 0, Real(0)),
        work_(mesh.cells(), plasma, std::max(count(plasma.species) + 1, count(stage_times_))),
        exchange_({modes, &modes->transform}, mesh.cells()),
        rows_(mesh.cells(), plasma, schedule_),
        forces_(mesh.cells(), species()),
        readings_(mesh.cells(), species()) {
    if (InertiaCorrection<Mesh>::applies_to(plasma)) inertia_.emplace(mesh, plasma);
    claim_threads();
  }

  [[nodiscard]] Index species() const { return count(work_.species); }

  template <class Element>
  static Strided<Element> strided(const Coefficients<Element>& rows) {
    return {rows.data(), rows.layout().mode_stride, rows.layout().cell_stride};
  }

  void claim_threads() {
    threads_ = useful_threads<Real>(unknowns_);
    rows_.reserve(exchange_, threads_);
    columns_.reserve(threads_);
  }

  void queue_linear(Index length, const Real& time, const Real& duration) {
    const Index first_input = columns_.queued() * stages;
    for (Index i = 0; external_ && i < stages; ++i) {
      stage_times_[first_input + i] = time + stages_.node(i) * duration;
    }
    columns_.queue({length, first_input});
  }

  /// Runs the queued linear substeps. If a step ends among them, it ends at `clock`.
  void run_linear(const Clock<Real>& clock, bool last, ObserverCall<Real> observer) {
    const bool ends_step = columns_.ends_step();
    if (!ends_step && columns_.queued() == 0) return;
    if (external_) {
      exchange_.write(work_.inputs, columns_.queued() * stages,
                      [&](Index r, Index j) { return external_(stage_times_[r], j); });
    }
    exchange_.forget();
    if (!columns_.run(work_, last, threads_)) {
      throw NumericalBlowUp(clock.steps, estimate(clock.time()));
    }
    if (!ends_step) return;
    recorded_time_ = clock.time();
    if (observer.call == nullptr) return;
    readings_.source = this;
    readings_.fetch = [](void* self, Index row, Real* to) {
      static_cast<Integrator*>(self)->read_recorded(row, to);
    };
    observer.call(observer.observer,
                  Access::make<Observation<Real>>(readings_, recorded_time_, clock.steps));
  }

  void run_nonlinear(const Entry& substep, const Real& time, const Real& duration) {
    exchange_.read(work_.outputs, work_.field, forces_.field.data());
    external_.add_to(forces_.field, time);
    for (Index s = 0; s < species(); ++s) {
      auto& rows = forces_.species[s];
      exchange_.read(work_.outputs, work_.moment(s, 0), rows.density.data());
      if (forces_.corrected) exchange_.read(work_.outputs, work_.moment(s, 1), rows.flux.data());
    }
    if (forces_.corrected) inertia_->find_forces(forces_, duration);
    rows_.run(work_, exchange_, forces_, substep, duration, threads_);
  }

  /// A row of `Readings` at the last end of a step.
  void read_recorded(Index row, Real* to) {
    if (row > 0 || !forces_.corrected) {
      exchange_.read(work_.outputs, work_.recorded_field() + row, to);
      return;
    }
    exchange_.read(work_.outputs, work_.recorded_field(), forces_.field.data());
    for (Index s = 0; s < species(); ++s) {
      exchange_.read(work_.outputs, work_.recorded(s, 0), forces_.species[s].density.data());
    }
    external_.add_to(forces_.field, recorded_time_);
    inertia_->find_field(forces_);
    external_.add_to(forces_.field, recorded_time_, -1);
    std::copy(forces_.field.begin(), forces_.field.end(), to);
  }

  Schedule<Real> schedule_;
  LinearStages stages_;
  ExternalField<Real> external_;
  Index unknowns_;
  ColumnPass<Real, Linear> columns_;
  Profile<Real> stage_times_;
  Workspace<Real> work_;
  Exchange<Real, Transform> exchange_;
  RowPass<Real, Sweep> rows_;
  Forces<Real> forces_;
  std::optional<InertiaCorrection<Mesh>> inertia_;
  Readings<Real> readings_;
  Real recorded_time_ = Real(0);
  std::optional<Real> prepared_;  // the time step that the factors are for
  Index threads_ = 1;
};

}  // namespace debye::detail
