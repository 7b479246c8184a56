#pragma once

// Meshes, schemes and initial data that many tests share.

#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

#include <debye/debye.hpp>

namespace test {

using debye::Index;
using Distribution = std::function<double(double, double)>;
using Basis = debye::HermiteBasis<double>;
using Species = debye::Species<double>;
using UniformMesh = debye::Mesh<double>;
using StretchedMesh = debye::Mesh<double, debye::Nonuniform>;
using SpectralMesh = debye::Mesh<double, debye::Uniform, debye::Spectral>;
using Grid = debye::VelocityGrid<double>;
using GridSpecies = debye::Species<double, Grid>;
using GridSolver = debye::Solver<SpectralMesh, Grid>;
using GridKicker = debye::Solver<SpectralMesh, Grid, debye::DriftKick>;

template <class Scheme, class Mesh = UniformMesh>
using SolverOf = debye::Solver<Mesh, Basis, Scheme>;

template <class Splitting, class Tableau>
using LuScheme =
    debye::SplittingScheme<Splitting, debye::LinearStep<debye::RKStepper<Tableau>, debye::SparseLu>,
                           debye::NonlinearStep<debye::RKStepper<Tableau>>>;
using FirstOrderLu = LuScheme<debye::Lie, debye::ImplicitEuler>;
using SecondOrderLu = LuScheme<debye::Strang, debye::Sdirk2>;
using Shifted =
    debye::SplittingScheme<debye::Strang, debye::LinearStep<debye::RKStepper<debye::Sdirk2>>,
                           debye::NonlinearStep<debye::ExactShift>>;

inline constexpr double pi = std::numbers::pi;

inline double maxwellian(double v, double temperature = 1) {
  return std::exp(-v * v / (2 * temperature)) / std::sqrt(2 * pi * temperature);
}

/// On [−10, 10], like the next two.
inline double smooth(double x, double v) { return maxwellian(v, 1 + 0.1 * std::cos(pi * x / 10)); }

inline double oscillatory(double x, double v) {
  const double wave = 0.05 * std::cos(pi * x / 10);
  return (1 + wave * std::sin(3 * pi * v)) * maxwellian(v, 1 + wave);
}

inline Distribution density_wave(double amplitude, double wavenumber, double temperature = 1) {
  return [=](double x, double v) {
    return (1 + amplitude * std::cos(wavenumber * x)) * maxwellian(v, temperature);
  };
}

inline Distribution near_equilibrium(double debye_length, double alpha) {
  return density_wave(0.1 * std::pow(debye_length, 2 - alpha), pi / 10);
}

inline double two_humps(double v, double temperature) {
  return (1 + 5 * v * v / temperature) * maxwellian(v, temperature) / 6;
}

struct Case {
  double left;
  double right;
  Distribution distribution;
};

/// The cases of the reference files.
inline Case named_case(const std::string& name, double debye_length) {
  if (name == "smooth") return {-10, 10, smooth};
  if (name == "oscillatory") return {-10, 10, oscillatory};
  if (name == "strong_landau") return {0, 4 * pi, density_wave(0.5, 0.5)};
  if (name == "two_stream") {
    return {-6, 6,
            [](double x, double v) { return two_humps(v, 1 + 0.01 * std::cos(pi * x / 6)); }};
  }
  const std::string prefix = "near_equilibrium_alpha";
  return {-10, 10, near_equilibrium(debye_length, std::stod(name.substr(prefix.size())))};
}

inline UniformMesh paper_mesh(Index cells) {
  return UniformMesh({.left = -10, .right = 10, .cells = cells});
}

inline StretchedMesh stretched_mesh(Index cells) {
  std::vector<double> edges;
  for (Index j = 0; j <= cells; ++j) {
    const double s = static_cast<double>(j) / static_cast<double>(cells);
    edges.push_back(-10 + 20 * (s + 0.05 * std::sin(2 * pi * s)));
  }
  return StretchedMesh(edges);
}

/// One period of a wave.
inline SpectralMesh wave_mesh(double wavenumber, Index cells = 8) {
  return SpectralMesh({.left = 0, .right = 2 * pi / wavenumber, .cells = cells});
}

}  // namespace test
