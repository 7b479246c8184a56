#pragma once

// A wave in temperature along the diagonal of a square or a cube.

#include <numeric>

#include "smooth_case.hpp"

namespace bench {

using Line = MeshWith<debye::Spectral>;

inline auto square(Index cells) {
  const Line line({-10, 10, cells});
  return debye::TensorMesh(line, line);
}

inline auto cube(Index cells) {
  const Line line({-10, 10, cells});
  return debye::TensorMesh(line, line, line);
}

template <class Mesh>
auto product_solver(const Mesh& mesh, Index degree, double magnetic_field = 0) {
  const Basis axis({degree});
  const typename debye::SolverParameters<double> parameters{
      .debye_length = 1e-3, .time_step = 0.05, .magnetic_field = {0, 0, magnetic_field}};
  if constexpr (Mesh::dimensions == 2) {
    return debye::Solver(mesh, debye::TensorBasis(axis, axis), parameters);
  } else {
    return debye::Solver(mesh, debye::TensorBasis(axis, axis, axis), parameters);
  }
}

inline const debye::LocalMaxwellian diagonal_wave(
    [](const auto&) { return 1.0; }, []<class Point>(const Point&) { return Point{}; },
    [](const auto& x) { return smooth_temperature(std::accumulate(x.begin(), x.end(), 0.0)); });

}  // namespace bench
