#pragma once

#include <algorithm>
#include <cassert>
#include <functional>
#include <optional>

#include <debye/detail/fft/exchange.hpp>
#include <debye/engine/drive.hpp>
#include <debye/engine/fraction.hpp>
#include <debye/engine/mode_pass.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/engine/step_hooks.hpp>
#include <debye/time/clock.hpp>

namespace debye::detail {

/// Takes rows into the work space, walks through the splitting's substeps, and gives them back.
template <SplitKernels Kernels>
class Integrator {
  using Real = typename Kernels::Real;
  using Entry = typename Schedule<Real>::Entry;
  using Reader = CellReader<Real, typename Kernels::Transform>;

 public:
  /// A nonlinear substep with a host's terms around it, in the step from a time and of a length.
  using TermSubstep = std::function<void(Integrator&, const Entry& substep, const Real& start,
                                         const Real& time_step)>;

  template <class... Problem>
  DEBYE_SET_UP Integrator(std::span<const Substep<Real>> substeps, Drive<Real> drive,
                          const Problem&... problem)
      : schedule_(substeps),
        drive_(std::move(drive)),
        kernels_(problem..., schedule_),
        nodes_(kernels_.linear.nodes()),
        exchange_(kernels_.modes),
        given_(zero_profiles<Real>(drive_ ? schedule_.longest_linear_run * inputs_per_task() : 0,
                                   cells())),
        work_(kernels_.shape, exchange_.transform().tiles(),
              std::max(exchange_.transform().tiles(), divide_up(cells(), block_rows<Real>)),
              std::max({count(given_), loaded_rows(), Index{1}})),
        mode_pass_(schedule_.longest_linear_run),
        nonlinear_(kernels_.shape, cells()) {
    claim_threads();
  }

  [[nodiscard]] const Kernels& kernels() const { return kernels_; }
  [[nodiscard]] Kernels& kernels() { return kernels_; }
  [[nodiscard]] Workspace<Real>& work() { return work_; }
  /// Whether the first mode of this rank is the mean.
  [[nodiscard]] bool holds_mean() const { return kernels_.modes->mean_scale != Real(0); }
  [[nodiscard]] Index threads() const { return threads_; }
  [[nodiscard]] const Drive<Real>& drive() const { return drive_; }

  [[nodiscard]] Exchange<Real, typename Kernels::Transform>& exchange() { return exchange_; }

  void set_terms(TermSubstep terms) {
    terms_ = std::move(terms);
    prepared_.reset();
  }

  /// The two parts of a nonlinear substep.
  void find_forces(const Entry& substep, const Real& start, const Real& time_step) {
    Reader outputs(exchange_, work_.outputs);
    kernels_.find_forces(work_, outputs, drive_, substep, Real(start + substep.start * time_step),
                         Real(substep.length * time_step));
  }
  DEBYE_NOINLINE void apply_forces() { nonlinear_.run(kernels_.flows, work_, exchange_, threads_); }
  /// The same on one tile of cells, for a `TilePass`.
  void apply_forces(Index tile, Index thread) {
    nonlinear_.apply(kernels_.flows, work_, tile, thread);
  }

  /// Whether `load` needs the field, because no linear substep comes first to find it.
  [[nodiscard]] bool needs_field() const { return schedule_.entries[0].flow == Flow::nonlinear; }

  void prepare(const Real& time_step) {
    if (prepared_ && surely_equal(*prepared_, time_step)) return;
    prepared_.reset();
    kernels_.prepare(schedule_, time_step, threads_);
    prepared_ = time_step;
  }

  /// `rows(s)` is a `Strided` view of a species.
  template <class Rows>
  void load(const Rows& rows, const Profiles<Real>& field) {
    claim_threads();
    mode_pass_.clear();
    const Index unpaired = work_.shape.unpaired;
    for (Index s = 0; s < work_.species_count(); ++s) {
      Strided<const Real> from = rows(s);
      from.data += unpaired * from.row_stride;
      exchange_.load(from, work_.shape.rows[s] - unpaired, work_.species[s], threads_);
    }
    const Index firsts = unpaired * work_.species_count();
    exchange_.write(work_.inputs, loaded_rows(), [&](Index r, Index j) {
      return r < firsts ? rows(r)(0, j) : field[r - firsts][j];
    });
    for (Index tile = 0; tile < work_.tiles(); ++tile) {
      for (Index r = 0; r < loaded_rows(); ++r) {
        copy_row(work_.inputs.row(tile, r),
                 r < firsts ? work_.rows(r, tile) : work_.outputs.row(tile, r - firsts));
      }
    }
    kernels_.renew(work_, true);
  }

  /// Returns the clock at the end of the stretch.
  Clock<Real> run(const Clock<Real>& start, const Stretch<Real>& stretch,
                  const StepHooks<Real>& hooks) {
    const Real& time_step = stretch.time_step;
    const auto clock_after = [&](Index steps) { return stretch.clock_after(start, steps); };
    prepare(time_step);
    for (Index step = 0; step < stretch.steps; ++step) {
      const Clock<Real> clock = clock_after(step);
      for (const Entry& substep : schedule_.entries) {
        const Real time = clock.time() + substep.start * time_step;
        const Real duration = substep.length * time_step;
        if (substep.flow == Flow::linear) {
          queue_linear(substep.number, time, duration);
          continue;
        }
        Reader outputs = run_linear(clock, false, hooks);
        if (terms_ && substep.collision_share > Real(0)) {
          terms_(*this, substep, clock.time(), time_step);
        } else {
          kernels_.find_forces(work_, outputs, drive_, substep, time, duration);
          apply_forces();
        }
        if (substep.filters) kernels_.renew(work_, false);
      }
      mode_pass_.queue_step_end();
    }
    run_linear(clock_after(stretch.steps), true, hooks);
    return clock_after(stretch.steps);
  }

  /// Takes a `fraction` of a step, by interpolation between the rows before and after a whole one.
  /// The hooks are called at the time `clock`, and reads the whole step's field.
  void run_fraction(const Clock<Real>& start, const Real& time_step, const Real& fraction,
                    const Clock<Real>& clock, const StepHooks<Real>& hooks) {
    take_fraction(*this, work_, start, time_step, fraction, clock, hooks);
    mode_pass_.queue_step_end();
    mode_pass_.run(kernels_.linear, work_, {}, false, threads_);
    Reader outputs(exchange_, work_.outputs);
    end_step(outputs, clock, true, hooks);
  }

  /// Adds the equilibrium of species s, scaled to the density `extra(j)` in each cell.
  template <class Density>
  void add_density(Index s, const Density& extra) {
    exchange_.write(work_.inputs, 1, [&](Index /*row*/, Index j) { return extra(j); });
    for (Index tile = 0; tile < work_.tiles(); ++tile) {
      kernels_.flows[s].add_density(work_.inputs.row(tile, 0), work_.rows(s, tile));
    }
  }

  /// `first_row(s)` is the row 0 of a species at the last end of a step, which is unpaired.
  template <class Rows, class FirstRow>
  void store(const Rows& rows, const FirstRow& first_row) {
    const Index unpaired = work_.shape.unpaired;
    for (Index s = 0; s < unpaired * work_.species_count(); ++s) {
      const Strided<Real> to = rows(s);
      const Profile<Real>& values = first_row(s);
      for (Index j = 0; j < cells(); ++j) to(0, j) = values[j];
    }
    for (Index s = 0; s < work_.species_count(); ++s) {
      Strided<Real> to = rows(s);
      to.data += unpaired * to.row_stride;
      exchange_.store(work_.species[s], work_.shape.rows[s] - unpaired, to, threads_);
    }
  }

 private:
  [[nodiscard]] Index cells() const { return exchange_.modes().cells; }
  [[nodiscard]] Index inputs_per_task() const { return count(nodes_) * kernels_.shape.axes; }
  /// The unpaired rows that `load` transforms.
  [[nodiscard]] Index loaded_rows() const {
    const Shape& shape = kernels_.shape;
    return shape.unpaired * count(shape.rows) + (needs_field() ? shape.axes : 0);
  }

  void claim_threads() {
    threads_ = useful_threads<Real>(cells() * work_.shape.all_rows());
    nonlinear_.reserve(kernels_.flows, exchange_, threads_);
    mode_pass_.reserve(kernels_.linear, threads_);
  }

  void queue_linear(Index length, const Real& time, const Real& duration) {
    const Index first_input = mode_pass_.queued() * inputs_per_task();
    const Index axes = work_.shape.axes;
    for (Index i = 0; drive_ && i < count(nodes_); ++i) {
      drive_(Real(time + nodes_[i] * duration),
             {&given_[first_input + i * axes], static_cast<std::size_t>(axes)});
    }
    mode_pass_.queue({length, first_input});
  }

  /// Runs the queued linear substeps. If a step ends among them, it ends at `clock`. Returns a
  /// reader of what they have output.
  DEBYE_NOINLINE Reader run_linear(const Clock<Real>& clock, bool last,
                                   const StepHooks<Real>& hooks) {
    const bool ends_step = mode_pass_.ends_step();
    if (drive_) {
      exchange_.write(work_.inputs, mode_pass_.queued() * inputs_per_task(),
                      [&](Index r, Index j) { return given_[r][j]; });
    }

    const auto& modes = exchange_.modes();
    const bool finite = mode_pass_.run(kernels_.linear, work_, modes.filter, last, threads_);
    Reader outputs(exchange_, work_.outputs);
    if (ends_step) end_step(outputs, clock, modes.ranks.largest(finite ? 0 : 1) == 0, hooks);
    return outputs;
  }

  void end_step(Reader& outputs, const Clock<Real>& clock, bool finite,
                const StepHooks<Real>& hooks) {
    const auto field = [&](Profiles<Real>& to) {
      outputs.read(work_.readings(), std::span(to));
      kernels_.finish_field(work_, outputs, drive_, clock.time(), to);
    };
    const auto moments = [&](Index s, Profiles<Real>& to) {
      outputs.read(work_.readings() + work_.moment(s, 0), std::span(to));
    };
    hooks.end(clock, finite, {field, moments});
    if (hooks.at_modes) hooks.at_modes(clock.steps);
  }

  Schedule<Real> schedule_;
  Drive<Real> drive_;
  Kernels kernels_;
  Profile<Real> nodes_;  // the fractions of a linear substep at which it wants the drive
  Exchange<Real, typename Kernels::Transform> exchange_;
  Profiles<Real> given_;  // the drive at those times
  Workspace<Real> work_;
  ModePass<Real, typename Kernels::Linear> mode_pass_;
  typename Kernels::Pass nonlinear_;
  TermSubstep terms_;

  std::optional<Real> prepared_;  // the time step that the kernels are ready for
  Index threads_ = 1;
};

}  // namespace debye::detail
