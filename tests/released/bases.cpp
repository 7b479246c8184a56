// The names that release a735551 added, and two of its files.
//   bases FOLDER         checks grid.h5 and product.h5 there against the same runs
//   bases FOLDER write   is how that release made them

#include <cmath>
#include <cstdio>
#include <debye/debye.hpp>
#include <debye/io/hdf5.hpp>
#include <debye/io/netcdf.hpp>

using Line = debye::Mesh<double, debye::Uniform, debye::Spectral>;
using Place = std::array<double, 1>;

template <class Solver, class State>
bool agrees(const std::filesystem::path& file, bool write, Solver& solver, State state,
            double tolerance) {
  debye::NetcdfSeries series("series.nc", solver, state);
  solver.advance(state, 4, [&](const auto& now) {
    series.append(solver, now);
    return now.steps() == 1;  // The result of an observer was ignored.
  });
  if (write) debye::save(file, solver, state);
  const auto restart = debye::restore<Solver>(file);
  double gap = std::abs(restart.state.field(0)[1] - state.field(0)[1]);
  for (debye::Index s = 0; s < solver.species_count(); ++s) {
    gap += (debye::as_matrix(restart.state.species(s)) - debye::as_matrix(state.species(s))).norm();
  }
  for (const debye::Finding& finding : debye::diagnose(solver, state)) {
    if (finding.kind == debye::Finding::Kind::impossible_moments) return false;
  }
  std::printf("%s: %g\n", file.c_str(), gap);
  return gap < tolerance && state.steps() == 4 && restart.state.time() == state.time() &&
         restart.solver.parameters().magnetic_field == solver.parameters().magnetic_field;
}

int main(int argc, char** argv) {
  const std::filesystem::path folder = argv[1];
  const debye::SpaceFilter<double> filter{.strength = 36, .order = 36};
  const Line line({.left = 0, .right = 2 * M_PI, .cells = 10, .filter = filter});

  const debye::VelocityGrid<double> grid(
      debye::GridParameters<double>{.left = -8, .right = 9, .points = 40, .smoothing = 0.5});
  debye::Solver on_grid(line,
                        {debye::Species{grid, -1.0}, debye::Species{grid, 1.0, 2.0, 1.0, 0.3}},
                        {1, 0.05, {}, true});
  const auto f = [](double x, double v) {
    return (1 + 0.1 * std::cos(x)) * std::exp(-v * v / 2) / std::sqrt(2 * M_PI);
  };
  auto values = on_grid.project(f, [&](double x, double v) { return f(2 * x, v); });
  values.value(20, 0) = values.species(0).value(20, 0);

  const debye::HermiteBasis<double> axis({.degree = 10});
  const debye::TensorMesh box(line);
  const debye::TensorBasis plane(axis, axis);
  debye::Solver product(box, plane, {.time_step = 0.05, .magnetic_field = {0, 0, 1}});
  const auto modes = product.project(
      debye::LocalMaxwellian([](const Place& x) { return 1 + 0.01 * std::cos(x[0]); },
                             [](const Place& x) {
                               return std::array{0.0, 0.1 * std::sin(x[0])};
                             },
                             [](const Place&) { return 1.0; }));

  const debye::Profile<double> zeros{line.cells(), 0.0};
  const std::vector<double> velocities{0.0};
  const bool named =
      zeros.size() == 10 && plane.indices(plane.row({1, 2}))[1] == 2 && box.first_cell() == 0 &&
      box.derivative(zeros, 0)[0] == 0 && grid.velocity(0) == grid.left() + grid.spacing() / 2 &&
      debye::pressure(product, modes)[1][1][0] > 0 && debye::current(product, modes)[1][0] > 0 &&
      debye::marginal_distribution(product, modes, 1, velocities)[0][0] > 0 &&
      debye::SchemePolicy<debye::UniformlyAccurate> && debye::DerivativePolicy<debye::Spectral> &&
      std::same_as<debye::UniformlyAccurate::linear_type, debye::LinearStep<debye::Exponential>>;
  // The field's correction with B is open to mending, at third order in the step.
  return named && agrees(folder / "grid.h5", argc > 2, on_grid, values, 1e-11) &&
                 agrees(folder / "product.h5", argc > 2, product, modes, 1e-7)
             ? 0
             : 1;
}
