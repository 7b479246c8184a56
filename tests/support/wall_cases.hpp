#pragma once

// The cases of data/bounded.csv. Electrons have q = −1, m = 1 and T = 1.

#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

#include <debye/debye.hpp>

namespace walls {

using debye::Index;
using debye::Side;
using debye::Wall;
using Gap = debye::BoundedMesh<double>;
using Points = debye::VelocityGrid<double>;
using Kind = debye::Species<double, Points>;
using Solver = debye::Solver<Gap, Points>;
using State = Solver::state_type;
using Cube = debye::TensorBasis<Points, Points, Points>;
using CubeSolver = debye::Solver<Gap, Cube>;
using Velocity = std::array<double, 3>;

inline constexpr debye::Walls one_wall{.left = Wall::mirror, .right = Wall::absorbing};
inline constexpr debye::Walls mirrors{.left = Wall::mirror, .right = Wall::mirror};

inline Points up_to(double speed, Index points) {
  return Points({.left = -speed, .right = speed, .points = points});
}

inline double bell(double v, double variance) {
  return std::exp(-v * v / (2 * variance)) / std::sqrt(2 * std::numbers::pi * variance);
}

/// One type for all Maxwellians at rest, so that `project` and `add` are compiled once.
using Shape = std::function<double(double)>;
inline auto at_rest(const Shape& density, double temperature) {
  return debye::LocalMaxwellian(density, Shape([](double) { return 0.0; }),
                                Shape([=](double) { return temperature; }));
}
inline auto at_rest_in_cube(const Shape& density, double temperature) {
  return debye::LocalMaxwellian(density, std::function([](double) { return Velocity{}; }),
                                Shape([=](double) { return temperature; }));
}
inline auto at_rest(double density, double temperature) {
  return at_rest([=](double) { return density; }, temperature);
}

inline std::vector<Kind> pair_of(double mass, Index points) {
  return {{.basis = up_to(6, points), .charge = -1},
          {.basis = up_to(6 / std::sqrt(mass), points), .mass = mass}};
}

/// Between the cell centres, or the nearest one's value.
inline double value_at(const Gap& mesh, const debye::Profile<double>& values, double x) {
  if (x <= mesh.center(0)) return values[0];
  Index j = 1;
  while (j + 1 < mesh.cells() && mesh.center(j) < x) ++j;
  return std::lerp(values[j - 1], values[j],
                   (x - mesh.center(j - 1)) / (mesh.center(j) - mesh.center(j - 1)));
}

struct Setting {
  std::string name;
  double debye_length;
  double a;
  double b;
  Index cells;
  double time_step;
  Index points;
};

struct Run {
  Solver solver;
  State state;
};

inline Run decay(const Gap& mesh, double debye_length, double time_step, Index points,
                 double mass = 100, double temperature = 1) {
  Solver solver(mesh, pair_of(mass, points),
                {.debye_length = debye_length, .time_step = time_step});
  return {solver, solver.project(at_rest(1, 1), at_rest(1, temperature))};
}

inline Run start(const Setting& of) {
  debye::SolverParameters<double> parameters{.debye_length = of.debye_length,
                                             .time_step = of.time_step};
  const auto voltage = [b = of.b](double) { return b; };
  if (of.name == "decay")
    return decay(Gap({0, 1, of.cells}, one_wall), of.debye_length, of.time_step, of.points, of.a,
                 of.b);
  if (of.name == "biased") {
    parameters.voltage = voltage;
    Solver solver(Gap({-1, 1, of.cells}, {}), pair_of(of.a, of.points), parameters);
    for (const Index s : {0, 1}) solver.add(debye::Source(s, at_rest(0.1, 1)));
    return {solver, solver.project(at_rest(1, 1), at_rest(1, 1))};
  }
  if (of.name == "expansion") {
    Solver solver(
        Gap({0, 4, of.cells}, mirrors),
        std::vector<Kind>{{.basis = up_to(7, of.points), .charge = -1},
                          {.basis = up_to(8 / std::sqrt(of.a), 2 * of.points), .mass = of.a}},
        parameters);
    const Shape slab = [](double x) { return (1 - std::tanh(10 * (x - 1))) / 2; };
    return {solver, solver.project(at_rest(slab, 1), at_rest(slab, of.b))};
  }
  if (of.name == "diode") {
    parameters.voltage = voltage;
    Solver solver(Gap({0, 1, of.cells}, {}),
                  std::vector<Kind>{{.basis = up_to(12, of.points), .charge = -1}}, parameters);
    solver.add(
        debye::Inflow(0, Side::left, Shape([a = of.a](double v) { return a * bell(v, 1); })));
    return {solver, solver.make_state()};
  }
  parameters.electrons = {.temperature = 1, .mass = 1 / of.a};
  Solver solver(Gap({0, 1, of.cells}, one_wall), up_to(7, of.points), parameters);
  solver.add(debye::Source(0, [b = of.b](double, double v) {
    return std::abs(v) * std::exp(-v * v / (2 * b)) / (2 * b);
  }));
  return {solver, solver.project(at_rest(1, of.b))};
}

/// The potential as a mean over the second half of the run, and the case's figure at the end.
inline std::array<double, 2> finish(const std::string& name, Run& run) {
  const Solver& solver = run.solver;
  const Gap& mesh = solver.mesh();
  const auto steps =
      Index(std::lround((name == "presheath" ? 16 : 5) / solver.parameters().time_step));
  const Index skipped = steps / 2;
  double sum = 0;
  run.solver.advance(run.state, steps, [&](const debye::Observation<double>& now) {
    if (now.steps() <= skipped) return;
    const auto potential = debye::potential(solver, now);
    sum += value_at(mesh, potential, name == "diode" ? 0.5 : 0);
    if (name == "expansion") sum -= value_at(mesh, potential, 1.5);
  });
  const double mean = sum / double(steps - skipped);
  if (name == "diode") return {mean, debye::outflow(solver, run.state, Side::right)};
  auto ions = debye::density(solver, run.state, solver.species_count() - 1);
  if (name == "presheath") return {mean, ions[0]};
  for (Index j = 0; name == "expansion" && mesh.center(j) < 1.5; ++j) ions[j] = 0;
  return {mean, mesh.integral(ions)};
}

}  // namespace walls
