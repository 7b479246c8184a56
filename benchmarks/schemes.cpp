// The error and the time of the default scheme and of DriftKick, on plasmas whose answer is known.

#include <cstdio>
#include <ctime>

#include "../tests/support/steady_cases.hpp"

namespace {

using namespace test;  // NOLINT(google-build-using-namespace)

/// The largest error of the field up to t = 10.
template <class Solver>
double layer_error(double contrast, double debye_length) {
  const BoltzmannLayer layer(contrast);
  Solver solver(SpectralMesh({0, 2 * pi, 48, {36}}), BoltzmannLayer::on_grids(),
                {debye_length, 0.05});
  auto state = layer.start(solver);
  double worst = 0;
  solver.advance_to(
      state, 10, [&](const auto& now) { worst = worse(worst, layer.error(solver.mesh(), now)); });
  return worst;
}

/// The change of a flow across B from step 100 to step 1000.
template <class Solver>
double flow_error(double debye_length) {
  Solver solver(Slab(wave_mesh(1)), plane_basis(8),
                typename Solver::parameters_type{debye_length, 0.1, {}, true, {0, 0, 5}});
  auto state = solver.project(
      steady_across_field(1e-3, 1e-3 * (1 + debye_length * debye_length) * std::exp(1.0 / 50), 5));
  std::array<double, 2> sums{};
  solver.advance(state, 1100, [&](const auto& now) {
    if (now.steps() % 1000 > 100 || now.steps() == 1000) return;
    sums.at(std::size_t(now.steps() / 1000)) +=
        std::abs(amplitude(wave_mesh(1), debye::current(solver, now)[1], 1));
  });
  return std::abs(sums[1] / sums[0] - 1);
}

/// Of the frequency of ion sound with kinetic electrons, whose root is in
/// tests/data/dispersion.csv.
template <class Solver>
double sound_error() {
  constexpr double cold = 0.1 / 1836;
  const double end = 9 * std::sqrt(cold);
  Solver solver(wave_mesh(0.5), {{Grid({-8, 8, 1024}), -1}, {Grid({-end, end, 256}), 1, 1836}},
                {0, 2.5});
  const auto state = solver.project(density_wave(1e-4, 0.5), density_wave(1e-4, 0.5, cold));
  return std::abs(ringing(solver, state, 0.5, 1000, 50, 20).real() / 0.01378 - 1);
}

/// The vortices' measures at λ = 0 and t = 2.
template <class Solver>
debye::Profile<double> vortices_at(Index degree) {
  auto solver = vortex_solver<Solver>(square(32), degree, 1, {0, 0.025});
  auto state = vortex_state(solver, 0);
  solver.advance(state, 80);
  return vortex_measures(solver, state);
}

void print(const std::function<double()>& run) {
  const std::clock_t start = std::clock();
  try {
    const double error = run();
    std::printf(" %.1e, %.0f ms |", error, 1e3 * double(std::clock() - start) / CLOCKS_PER_SEC);
  } catch (const debye::NumericalBlowUp& error) {
    std::printf(" stopped at t = %.3g |", error.time());
  }
}

void row(const char* name, const std::function<double()>& split,
         const std::function<double()>& kicked) {
  std::printf("| %s |", name);
  print(split);
  print(kicked);
  std::puts("");
}

}  // namespace

int main() {
  std::puts("\n| Problem | The splitting | `DriftKick` |\n|---|---|---|");
  const auto layer = [](const char* name, double contrast, double length) {
    row(
        name, [=] { return layer_error<GridSolver>(contrast, length); },
        [=] { return layer_error<GridKicker>(contrast, length); });
  };
  const auto flow = [](const char* name, double length) {
    row(
        name, [=] { return flow_error<SlabSolver>(length); },
        [=] { return flow_error<SlabKicker>(length); });
  };
  layer("a layer of contrast 2, λ = 0", 2, 0);
  layer("a layer of contrast 1000, λ = 0", 1000, 0);
  layer("a layer of contrast 7, ω_p Δt = 2", 7, 0.025);
  flow("a flow across B, λ = 0", 0);
  flow("a flow across B, ω_p Δt = 5", 0.02);
  row("ion sound, with a step for the ions", sound_error<GridSolver>, sound_error<GridKicker>);
  std::puts("\n| Degree | `TensorBasis` | `SimplexBasis` |\n|---|---|---|");
  const auto converged = vortices_at<PlaneKicker>(47);
  for (const Index degree : {7, 11, 15, 23}) {
    row(
        std::to_string(degree).c_str(),
        [&] { return distance(vortices_at<PlaneKicker>(degree), converged); },
        [&] { return distance(vortices_at<TriangleSolver>(degree), converged); });
  }
  return 0;
}
