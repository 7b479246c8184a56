#pragma once

// What the engine asks of the kernels that it runs.

#include <concepts>

#include <debye/detail/fft/exchange.hpp>
#include <debye/detail/function_ref.hpp>
#include <debye/engine/drive.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// One linear substep: the number of its length, and the input row of its first stage.
struct LinearTask {
  Index length;
  Index first_input;
};

/// The tile that a thread takes next, and which of how many substeps it is in on the present one.
struct Upcoming {
  Index tile;
  Index substep;
  Index substeps;
  bool repeats;  // the substep before it on this tile had the same length
  bool closing;  // it comes after the last nonlinear substep of its step
};

/// Each trait that differs from its default asks a linear flow for further members.
struct FlowTraits {
  /// Otherwise it takes all tiles at once, and applies the filter in space itself.
  bool by_tiles = true;
  /// It changes a tile's variables on `enter`, and back on `leave`.
  bool own_variables = false;
  /// If it `merges` the two substeps around the end of a step, `apply_across` takes both.
  bool merges_substeps = false;
};

/// A flow on tiles of modes. `apply` takes a substep, with the drive at the fractions `nodes()` of
/// it. `output` writes the field and the low rows: the present ones, or those to be `recorded`.
template <class T, class Real>
concept LinearFlow = requires(T& flow, Workspace<Real>& work, Index tile, LinearTask task,
                              Real* scratch, Upcoming next, bool recorded) {
  { T::traits } -> std::convertible_to<FlowTraits>;
  { flow.scratch_size() } -> std::same_as<Index>;
  { flow.nodes() } -> std::same_as<Profile<Real>>;
  flow.apply(work, tile, task, scratch, next);
  flow.output(work, tile, recorded);
  requires T::traits.by_tiles || requires { flow.filter(work); };
  requires !T::traits.own_variables || requires {
    flow.enter(work, tile, scratch);
    flow.leave(work, tile, scratch);
  };
  requires !T::traits.merges_substeps || requires {
    { flow.merges(task, task) } -> std::same_as<bool>;
    flow.apply_across(work, tile, task, scratch);
  };
};

/// A flow at the cells that needs all rows of a tile, whose first cell is `first_cell`.
template <class T, class Real>
concept TileFlow = requires(const T& flow, Real* rows, Index first_cell, Real* scratch) {
  { flow.scratch_size() } -> std::same_as<Index>;
  flow.apply(rows, first_cell, scratch);
};

/// A flow at the cells in which a row needs only those above it. It takes the block from
/// `first_row` on, in a range of cells. Row 0 is in no block.
template <class T, class Real>
concept RowFlow = requires(T& flow, Real* block, Index first_row, Index from, Index to) {
  { flow.padded_cells() } -> std::same_as<Index>;
  flow.prefetch_carry(from, to);
  flow.apply(block, first_row, from, to);
};

/// Takes the work space to the cells, through one flow for each species, and back.
template <class T, class Flows, class Real, class Transform>
concept CellPass = requires(T& pass, Flows& flows, Workspace<Real>& work,
                            Exchange<Real, Transform>& exchange, Index threads) {
  pass.reserve(flows, exchange, threads);
  pass.run(flows, work, exchange, threads);
};

/// The two flows of a splitting on one basis.
template <class T, class Real = typename T::Real, class Transform = typename T::Transform>
concept SplitKernels =
    LinearFlow<typename T::Linear, Real> &&
    CellPass<typename T::Pass, decltype(T::flows), Real, Transform> &&
    requires(T& kernels, Workspace<Real>& work, CellReader<Real, Transform>& outputs,
             const Drive<Real>& drive, const Schedule<Real>& schedule, const Real& time,
             Profiles<Real>& field, Real* rows, bool loaded) {
      // The mesh's transform, and the rows of each species.
      { *kernels.modes } -> std::convertible_to<const Modes<Real, Transform>&>;
      { kernels.shape } -> std::convertible_to<Shape>;
      // All that depends on the length of a step.
      kernels.prepare(schedule, time, Index{1});
      // After a load and once a step, for an equilibrium that follows f.
      kernels.renew(work, loaded);
      // Hands the flows the field of a nonlinear substep, from its start and its duration.
      kernels.find_forces(work, outputs, drive, schedule.entries[0], time, time);
      // Turns the recorded field of the linear step into the plasma's.
      kernels.finish_field(work, outputs, drive, time, field);
      // Adds the equilibrium to a tile of modes, scaled to a row of densities.
      kernels.flows[0].add_density(rows, rows);
    };

/// What the engine lends to a drift.
template <class Real>
struct DriftMeans {
  Index threads;
  FunctionRef<Real*(Index thread)> scratch;
  FunctionRef<void()> at_modes;  // to be called if the work space comes to hold modes
};

/// The field of a leapfrog's kicks, from the moments of the `Species` that it follows.
template <class T, class Species, class Real>
concept LeapfrogField =
    requires(T& field, const Vector<Species>& species, Workspace<Real>& work,
             const Drive<Real>& drive, const KickTime<Real>& when, Profiles<Real>& to) {
      // Forgets the last run.
      field.reset();
      // Tells whether the field is finite.
      { field.find(species, work, drive, when) } -> std::same_as<bool>;
      // All that acts on a species: one profile for each axis, padded to whole tiles.
      { field.acting(Index{0}) } -> std::same_as<const Profiles<Real>&>;
      // The plasma's own part of that.
      field.read(to);
    };

/// Kicks on tiles of cells, and drifts between them. The tile functions run on threads.
template <class T, class Field, class Real = typename T::Real>
concept LeapfrogTransport =
    requires(T& transport, Field& field, const Vector<typename T::Species>& species,
             Workspace<Real>& work, const DriftMeans<Real>& means, const Real& time_step, Kick kind,
             Index s, Index tile, Real* scratch) {
      // The tiles that the rows fill during a drift.
      { transport.drift_tiles() } -> std::same_as<Index>;
      { transport.scratch_size() } -> std::same_as<Index>;
      transport.reserve(means.threads);
      transport.prepare(time_step);
      // Looks at a state that has just been loaded into tiles of cells.
      transport.start(work);
      // Takes the field for kicks of one length.
      transport.begin_kick(s, field.acting(s), kind);
      // It gets the species if their moments are still those of the rows, and otherwise null.
      transport.kick(work, s, tile, kind, field.acting(s), species.data(), scratch);
      // A drift of all rows, and then what is left of it on each tile.
      transport.drift(work, means, field);
      transport.land(work, tile);
    };

/// The collisions of one species with itself, on the rows of a tile of cells.
template <class T, class Real>
concept SelfCollisions = requires(T& collisions, const Real& duration, Real* rows, Real* scratch) {
  { collisions.empty() } -> std::same_as<bool>;
  { collisions.scratch_size() } -> std::same_as<Index>;
  collisions.prepare(duration);
  collisions.apply(rows, scratch);
};

}  // namespace debye::detail
