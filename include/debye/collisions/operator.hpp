#pragma once

#include <functional>

#include <debye/engine/kick.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// One tile of cells in the middle of a kick.
///
/// With ∂f/∂t = L f for the collisions, a `Kick::closing` gets (1 − hL/2)⁻¹, a `Kick::opening`
/// 1 + hL/2, and a `Kick::whole` both. So a state lies in the middle of the trapezoid rule.
template <class Real>
struct CollisionTile {
  Workspace<Real>& work;
  Index tile;
  Kick kick;
  const Real* widths;  // of its cells, and 0 for those that fill it up
  double* taken;       // to which each process adds the energy that it takes
  Real* charge;        // to which it adds any net charge that it makes in each cell
  Real* scratch;
};

/// Collisions of one species that are strong enough to set its flow, as those with a gas are.
template <class Real>
struct CollisionOperator {
  /// Threads call it at once, each on another tile.
  using Apply = std::function<void(const CollisionTile<Real>&)>;

  Index species;
  /// The other species that it changes.
  Vector<Index> products = {};
  /// For each row of a grid, the rate at which its particles lose their momentum, or nothing.
  Profile<Real> rates;
  Index scratch_size;
  /// Returns the work on a tile, for a time step.
  std::function<Apply(const Real& time_step)> prepare;
};

}  // namespace debye::detail
