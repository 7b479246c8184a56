#pragma once

// Products of meshes and bases, and the flows of data/vortices.csv.

#include "cases.hpp"

namespace test {

using Pair = std::array<double, 2>;
using Triple = std::array<double, 3>;
using Single = std::array<double, 1>;
using Plane = debye::TensorMesh<SpectralMesh, SpectralMesh>;
using PlaneBasis = debye::TensorBasis<Basis, Basis>;
using PlaneSolver = debye::Solver<Plane, PlaneBasis>;
using Cube = debye::TensorMesh<SpectralMesh, SpectralMesh, SpectralMesh>;
using CubeBasis = debye::TensorBasis<Basis, Basis, Basis>;
using Slab = debye::TensorMesh<SpectralMesh>;
using SlabSolver = debye::Solver<Slab, PlaneBasis>;
using PlaneKicker = debye::Solver<Plane, PlaneBasis, debye::DriftKick>;
using SlabKicker = debye::Solver<Slab, PlaneBasis, debye::DriftKick>;
using Triangle = debye::SimplexBasis<Basis, Basis>;
using TriangleSolver = debye::Solver<Plane, Triangle>;
using Grids = debye::TensorBasis<Grid, Grid>;
using SlabGridKicker = debye::Solver<Slab, Grids, debye::DriftKick>;

inline Plane square(Index cells) { return Plane(wave_mesh(1, cells), wave_mesh(1, cells)); }

template <class Axes = PlaneBasis>
Axes plane_basis(Index degree, double temperature = 1) {
  return Axes(Basis({degree, temperature}), Basis({degree, temperature}));
}

/// `temperature` is the mean of T.
inline auto vortices(double wave, double temperature) {
  const auto density = [=](const Pair& p) { return 1 + wave * std::cos(p[0] + p[1] + 0.3); };
  return debye::LocalMaxwellian(
      density,
      [=](const Pair& p) {
        const auto [x, y] = p;
        return Pair{(std::sin(x) + 0.4) * std::cos(y) / (2 * density(p)),
                    -std::cos(x) * std::sin(y) / (2 * density(p))};
      },
      [=](const Pair& p) { return temperature * (1 + 0.1 * std::cos(p[0] - 0.5)); });
}

/// One species, or electrons and ions.
template <class Solver = PlaneSolver>
Solver vortex_solver(const Plane& mesh, Index degree, Index species,
                     const PlaneSolver::parameters_type& parameters) {
  using Axes = typename Solver::basis_type;
  if (species == 1) return {mesh, plane_basis<Axes>(degree), parameters};
  return {
      mesh, {{plane_basis<Axes>(degree), -1}, {plane_basis<Axes>(degree, 0.5), 1, 4}}, parameters};
}

template <class Solver>
auto vortex_state(const Solver& solver, double wave) {
  return solver.species_count() == 1 ? solver.project(vortices(wave, 1))
                                     : solver.project(vortices(wave, 1), vortices(wave, 2));
}

/// The means of E and of the last species' current, times the table's test function.
template <class Solver, class State>
debye::Profile<double> vortex_measures(const Solver& solver, const State& state) {
  const auto current = debye::current(solver, state, solver.species_count() - 1);
  debye::Profile<double> measures;
  for (debye::Profile<double> values : {state.field(0), state.field(1), current[0], current[1]}) {
    for (Index j = 0; j < state.cells(); ++j) {
      const auto [x, y] = solver.mesh().center(j);
      values[j] *= std::sin(x + 0.5) + std::cos(y + 1) + std::sin(x + y + 2) + std::cos(x - y) +
                   std::sin(2 * x + 1);
    }
    measures.push_back(solver.mesh().integral(values) / solver.mesh().length());
  }
  return measures;
}

}  // namespace test
