#include "../support/steady_cases.hpp"
#include "../support/support.hpp"

#include <random>

namespace test {
namespace {

template <class Solver>
void check_any_steps(Solver solver) {
  const BoltzmannLayer layer(2);
  auto state = layer.start(solver);
  double worst = 0;
  const auto watch = [&](const auto& now) {
    worst = worse(worst, layer.error(solver.mesh(), now));
  };
  for (double time = 0.1; time < 10; time += 0.1) solver.advance_to(state, time, watch);
  solver.advance_to(state, 10, watch);
  CHECK(state.steps() == 100);
  for (const double time : {10.01, 10.01 + 1e-9, 10.3}) solver.advance_to(state, time, watch);
  for (const double step : {1e-3, 1e-9, 0.1}) {
    solver.set_time_step(step);
    solver.advance(state, 50, watch);
  }
  std::mt19937 random(7);
  for (int call = 0; call < 20; ++call) {
    solver.set_time_step(std::pow(10, -1 - static_cast<double>(random() % 40) / 10));
    solver.advance_to(state, state.time() + 2.7 * solver.parameters().time_step, watch);
  }
  CHECK(worst < 0.03);
}

TEST_CASE("a steady layer keeps its field through any sequence of calls and steps") {
  for (const double lambda : {0.0, 1e-7, 1e-3, 0.01, 0.03, 0.07, 0.2}) {
    CAPTURE(lambda);
    check_any_steps(SolverOf<Shifted, SpectralMesh>(wave_mesh(1, 24), BoltzmannLayer::on_hermite(),
                                                    {lambda, 0.1}));
    check_any_steps(GridSolver(wave_mesh(1, 24), BoltzmannLayer::on_grids(), {lambda, 0.1}));
    check_any_steps(GridKicker(wave_mesh(1, 24), BoltzmannLayer::on_grids(), {lambda, 0.1}));
  }
}

TEST_CASE("steps far below round-off still move one species on a grid, and keep its field") {
  GridSolver solver(wave_mesh(1, 16), Grid({-8, 8, 48}), {0, 1e-3});
  auto state =
      solver.project([](double x, double v) { return maxwellian(v, 1 + 0.1 * std::cos(x)); });
  solver.advance_to(state, 0.5);
  auto whole = state;
  solver.advance_to(state, 0.5 + 1e-11);
  CHECK(distance(state.field(), debye::slow_field(solver, state)) < 1e-6);
  solver.advance(whole, 1);
  solver.set_time_step(1e-6);
  solver.advance(state, 1000);
  CHECK(distance(state, whole) < 1e-8);
  CHECK(distance(state.field(), whole.field()) < 1e-5);
}

}  // namespace
}  // namespace test
