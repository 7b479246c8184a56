#pragma once

#include <memory>
#include <optional>

#include <debye/errors.hpp>
#include <debye/observation.hpp>
#include <debye/steps/column_pass.hpp>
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

 public:
  Integrator(const Mesh& mesh, const Plasma<Real>& plasma)
      : Integrator(mesh, plasma, Linear::modes_of(mesh)) {}

  /// Whether `load` needs the state's field, because no linear substep comes first to find it.
  [[nodiscard]] bool needs_field() const { return schedule_.entries[0].flow == Flow::nonlinear; }

  void prepare(const Real& time_step) {
    if (!Dual<Real> && prepared_ == time_step) return;
    prepared_.reset();
    for (Index l = 0; l < count(schedule_.linear_lengths); ++l) {
      columns_.flow().prepare(l, Real(schedule_.linear_lengths[l] * time_step), threads_);
    }
    for (const auto& substep : schedule_.entries) {
      if (substep.flow == Flow::nonlinear) rows_.prepare(substep, time_step);
    }
    prepared_ = time_step;
  }

  template <class State>
  void load(const State& state, const Profile<Real>& field) {
    claim_threads();
    columns_.clear();
    const Index species = count(work_.species);
    for (Index s = 0; s < species; ++s) {
      const auto rows = state.species(s);
      exchange_.load({rows.data(), rows.layout().mode_stride, rows.layout().cell_stride},
                     rows.degree(), work_.species[s], threads_);
    }
    exchange_.write(work_.inputs, species + (needs_field() ? 1 : 0), [&](Index r, Index j) {
      return r < species ? state.species(r).perturbation(0, j) : field[j];
    });
    for (Index tile = 0; tile < work_.tiles(); ++tile) {
      for (Index s = 0; s < species; ++s) {
        work_.copy_row(work_.inputs.row(tile, s), work_.species[s].row(tile, 0));
      }
      work_.export_densities(tile);
      if (needs_field()) {
        work_.copy_row(work_.inputs.row(tile, species), work_.outputs.row(tile, work_.field));
      }
    }
  }

  /// Returns the clock at the end of the stretch. `external(time, j)` is E_ext in cell j.
  template <class ExternalField>
  Clock<Real> run(const Clock<Real>& start, const Stretch<Real>& stretch,
                  const ExternalField& external, ObserverCall<Real> observer) {
    const Real& time_step = stretch.time_step;
    const auto clock_after = [&](Index steps) {
      Clock<Real> clock = start.after(steps, time_step);
      if (steps == stretch.steps && stretch.end != nullptr) clock.set(*stretch.end);
      return clock;
    };
    if (stretch.steps > 0) prepare(time_step);
    for (Index step = 0; step < stretch.steps; ++step) {
      const Clock<Real> clock = clock_after(step);
      for (const auto& substep : schedule_.entries) {
        const Real time = clock.time() + substep.start * time_step;
        if (substep.flow == Flow::linear) {
          queue_linear(substep.number, time, Real(substep.length * time_step));
        } else {
          run_linear(clock, false, external, observer);
          exchange_.read(work_.outputs, work_.field, field_.data());
          for (Index j = 0; driven_ && j < count(field_); ++j) field_[j] += external(time, j);
          rows_.run(work_, exchange_, field_, substep, time_step, threads_);
        }
      }
      columns_.queue_step_end();
    }
    run_linear(clock_after(stretch.steps), true, external, observer);
    return clock_after(stretch.steps);
  }

  template <class State>
  void store(State& state) {
    exchange_.read(work_.outputs, work_.field, Access::field(state).data());
    for (Index s = 0; s < count(work_.species); ++s) {
      const auto rows = state.species(s);
      exchange_.read(work_.outputs, work_.density(s), rows.data(), rows.layout().cell_stride);
    }
    for (Index s = 0; s < count(work_.species); ++s) {
      const auto rows = state.species(s);
      exchange_.store(work_.species[s], rows.degree(),
                      {rows.data(), rows.layout().mode_stride, rows.layout().cell_stride},
                      threads_);
    }
  }

 private:
  static constexpr Index stages = LinearStages::size;

  Integrator(const Mesh& mesh, const Plasma<Real>& plasma, const ModesPointer& modes)
      : schedule_(Scheme::splitting_type::template substeps<Real>()),
        driven_(plasma.driven),
        unknowns_(mesh.cells() * plasma.rows()),
        columns_(Linear(mesh, modes->symbols, plasma, count(schedule_.linear_lengths)),
                 schedule_.longest_linear_run),
        stage_times_(driven_ ? schedule_.longest_linear_run * stages : 0, Real(0)),
        work_(mesh.cells(), plasma, std::max(count(plasma.species) + 1, count(stage_times_))),
        exchange_({modes, &modes->transform}, mesh.cells()),
        rows_(mesh.cells(), plasma, schedule_),
        field_(mesh.cells(), Real(0)),
        readings_(mesh.cells(), count(plasma.species)) {
    claim_threads();
  }

  void claim_threads() {
    threads_ = useful_threads<Real>(unknowns_);
    exchange_.reserve(threads_);
    columns_.reserve(threads_);
  }

  void queue_linear(Index length, const Real& time, const Real& duration) {
    const Index first_input = columns_.queued() * stages;
    for (Index i = 0; driven_ && i < stages; ++i) {
      stage_times_[first_input + i] = time + stages_.node(i) * duration;
    }
    columns_.queue({length, first_input});
  }

  /// Runs the queued linear substeps. If a step ends among them, it ends at `clock`.
  template <class ExternalField>
  void run_linear(const Clock<Real>& clock, bool last, const ExternalField& external,
                  ObserverCall<Real> observer) {
    const bool ends_step = columns_.ends_step();
    if (!ends_step && columns_.queued() == 0) return;
    if (driven_) {
      exchange_.write(work_.inputs, columns_.queued() * stages,
                      [&](Index r, Index j) { return external(stage_times_[r], j); });
    }
    exchange_.forget();
    if (!columns_.run(work_, last, threads_)) {
      throw NumericalBlowUp(clock.steps, estimate(clock.time()));
    }
    if (!ends_step || observer.call == nullptr) return;
    readings_.source = this;
    readings_.fetch = [](void* source, Index row, Real* to) {
      Integrator& self = *static_cast<Integrator*>(source);
      self.exchange_.read(self.work_.outputs, self.work_.recorded_field() + row, to);
    };
    observer.call(observer.observer,
                  Access::make<Observation<Real>>(readings_, clock.time(), clock.steps));
  }

  Schedule<Real> schedule_;
  LinearStages stages_;
  bool driven_;
  Index unknowns_;
  ColumnPass<Real, Linear> columns_;
  Profile<Real> stage_times_;
  Workspace<Real> work_;
  Exchange<Real, Transform> exchange_;
  RowPass<Real, Sweep> rows_;
  Profile<Real> field_;
  Readings<Real> readings_;
  std::optional<Real> prepared_;  // the time step that the factors are for
  Index threads_ = 1;
};

}  // namespace debye::detail
