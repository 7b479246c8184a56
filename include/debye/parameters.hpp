#pragma once

#include <array>
#include <functional>

#include <debye/types.hpp>

namespace debye {

/// Electrons without inertia: they have the charge −1 and the density n₀ exp(φ/T), where n₀ makes
/// the whole neutral.
template <class Real>
struct BoltzmannElectrons {
  /// Their T, as an energy. At 0, there are no such electrons.
  Real temperature = Real(0);
  /// It sets their flux to a wall, and has no effect in a periodic box.
  Real mass = Real(0);
  /// Above 0, it is their density at an absorbing left wall, which then stands for a plasma that
  /// supplies any number of them. The whole need not be neutral then.
  Real density = Real(0);
};

/// What lies in series between the source of a `voltage` and the walls, for a unit of their area.
template <class Real>
struct Circuit {
  Real resistance = Real(0);   ///< The resistance times the area, at least 0.
  Real inductance = Real(0);   ///< The inductance times the area, at least 0.
  Real capacitance = Real(0);  ///< The capacitance over the area. At 0 there is no capacitor.
};

/// `Point` is a position: the scalar on a `Mesh`, and a `std::array` of it on a `TensorMesh`.
template <class Real, class Point = Real>
struct SolverParameters {
  /// λ ≥ 0. At 0, the solver runs the quasineutral model.
  Real debye_length = Real(1);
  /// Δt > 0. It need not resolve the plasma period.
  Real time_step = Real(0);
  /// E_ext(t, x), if any. It acts on every species, on top of the plasma's own field.
  std::function<Point(const Real& t, const Point& x)> external_field{};  // `= {}` crashes g++ 12
  /// Whether `advance` stops a run whose moments have become impossible, or that outgrows its grid.
  bool guard = true;
  /// A uniform B, for a `TensorBasis`: along z with two axes. On grids it needs `DriftKick`.
  std::array<Real, 3> magnetic_field = {Real(0), Real(0), Real(0)};
  /// A fixed charge density, if any. In a periodic box without `electrons`, only its variation has
  /// a field.
  std::function<Real(const Point& x)> background{};
  /// Electrons without inertia. By default there are none.
  BoltzmannElectrons<Real> electrons = {};
  /// φ(right) − φ(left) between two absorbing walls, or that of the source of a `circuit`. Without
  /// it or a `current`, each wall floats.
  std::function<Real(const Real& t)> voltage{};
  /// What the `voltage` acts through. By default it acts on the walls directly.
  Circuit<Real> circuit = {};
  /// In place of a `voltage`: the current that a source brings to the right wall and takes from the
  /// left one, for a unit of area.
  std::function<Real(const Real& t)> current{};
};

/// An optional first argument of `Solver::project`.
struct ProjectionOptions {
  /// Scale each distribution to its species' mean density, where otherwise a mean more than 1e-3
  /// away is refused.
  bool normalize = false;
};

/// Where a host's array keeps row k of cell j: at k·mode_stride + j·cell_stride, in scalars.
struct Layout {
  Index mode_stride = 0;  ///< The distance from one row to the next.
  Index cell_stride = 1;  ///< The distance from one cell to the next.
};

/// One species in the host's memory. `data` points to row 0 of cell 0, past any ghost cells.
template <class Real>
struct HostArray {
  Real* data = nullptr;  ///< The array, which must outlive the state.
  Layout layout = {};    ///< The strides of its rows and cells.
};

}  // namespace debye
