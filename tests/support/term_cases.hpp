#pragma once

// One problem on a line, for a solver of any kind.

#include "checks.hpp"
#include "measures.hpp"
#include "product_cases.hpp"

namespace test {

using LineSolver = SolverOf<Shifted, SpectralMesh>;

inline double along_x(double x) { return x; }
template <std::size_t Size>
double along_x(const std::array<double, Size>& x) {
  return x[0];
}

/// A basis for plasmas of about this variance. Only its first axis is fine.
template <class AnyBasis>
AnyBasis fitting_basis(double variance, Index rows) {
  const double end = 9 * std::sqrt(variance);
  if constexpr (std::same_as<AnyBasis, Grid>) {
    return Grid({-end, end, 2 * rows});
  } else if constexpr (std::same_as<AnyBasis, Basis>) {
    return Basis({rows, variance});
  } else if constexpr (std::same_as<AnyBasis, Grids>) {
    return Grids(fitting_basis<Grid>(variance, rows), fitting_basis<Grid>(variance, 12));
  } else {
    return AnyBasis(Basis({rows, variance}), Basis({9, variance}));
  }
}

/// [0, 2π] along x.
template <class Solver, class Mesh = typename Solver::mesh_type>
Mesh line_for(Index cells) {
  if constexpr (Mesh::dimensions == 2) {
    return Mesh(wave_mesh(1, cells), wave_mesh(1, 3));
  } else {
    return Mesh(wave_mesh(1, cells));
  }
}

/// The Maxwellian with the density n(x) and the velocity flow·sin x, along the first axes.
template <class Solver, class Density>
auto maxwellian_for(Density n, double temperature, double flow = 0) {
  return debye::LocalMaxwellian(
      [=](const auto& x) { return n(along_x(x)); },
      [=](const auto& x) {
        return typename Solver::basis_type::point_type{flow * std::sin(along_x(x))};
      },
      [=](const auto& /*x*/) { return temperature; });
}

inline auto ripple(double size, double mean = 1) {
  return [=](double x) { return mean + size * std::cos(x); };
}

/// Twice the mean of u·cos(mx).
template <class Mesh>
double cosine_part(const Mesh& mesh, debye::Profile<double> values, int m = 1) {
  for (Index j = 0; j < mesh.cells(); ++j) values[j] *= std::cos(m * along_x(mesh.center(j)));
  return 2 * mesh.integral(values) / mesh.length();
}

}  // namespace test

#define EVERY_KIND \
  LineSolver, GridSolver, GridKicker, SlabSolver, SlabKicker, SlabGridKicker, PlaneSolver
