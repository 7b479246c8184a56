#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("project refuses what the grid cuts off, and names the end") {
  const auto project = [](double left, double right, const auto& start) {
    return GridSolver(wave_mesh(1), Grid({left, right, 64}), {1, 1})
        .project({.normalize = true}, start);
  };
  CHECK_REFUSED("left = -3", project(-3, 8, smooth));
  CHECK_REFUSED("right = 3", project(-8, 3, smooth));
  CHECK_REFUSED("right = 6", project(-6, 6, [](double, double v) {
                  return maxwellian(v) + maxwellian(v - 10, 0.1);
                }));
  const auto one = [](double) { return 1.0; };
  CHECK_REFUSED("right = 4", project(-8, 4, debye::LocalMaxwellian(one, one, one)));
  CHECK_REFUSED("distribution at x =",
                project(-6, 6, [](double, double v) { return std::sqrt(v); }));
  CHECK_REFUSED("points is 4", Grid({-1, 1, 4}));
  CHECK_REFUSED("right is -1", Grid({1, -1, 16}));
  CHECK_REFUSED("smoothing", Grid({-1, 1, 16, -1}));
}

TEST_CASE("a grid's own sum puts no charge into a state") {
  const GridSolver solver(SpectralMesh({-10, 10, 16}), Grid({-5, 5, 16}), {1e-3, 0.1});
  CHECK(debye::l2_norm(solver.mesh(), solver.project(smooth).field()) < 1e-7);

  const GridSolver bag(wave_mesh(0.5, 16), Grid({-4, 4, 64}), {1, 0.1});
  const auto state = bag.project(
      [](double x, double v) { return std::abs(v) < 1 + 0.001 * std::cos(x / 2) ? 0.5 : 0; });
  CHECK(gap(amplitude(bag.mesh(), state.field(), 0.5).imag(), -0.002) < 1e-8);
}

TEST_CASE("the guard stops a run that outgrows its grid, and names the end") {
  for (const double time_step : {0.01, 0.4}) {
    for (const double force : {-1.0, 1.0}) {
      debye::SolverParameters<double> parameters{1, time_step,
                                                 [=](double, double) { return force; }};
      GridSolver solver(wave_mesh(1), Grid({-4, 5, 512}), parameters);
      auto state = solver.project(density_wave(0, 0, 0.04));
      const auto start = state;
      check_mentions(message_of<debye::NumericalBlowUp>([&] { solver.advance_to(state, 8); }),
                     force > 0 ? "outgrew its grid at right = 5" : "outgrew its grid at left = -4");
      CHECK(identical(state, start));
      parameters.guard = false;
      CHECK_NOTHROW(GridSolver(solver.mesh(), solver.basis(), parameters).advance_to(state, 8));
    }
  }
}

TEST_CASE("diagnose sees filaments at the grid's spacing") {
  GridSolver solver(wave_mesh(0.5, 16), Grid({-7, 7, 64, 0}), {1, 0.05});
  auto state = solver.project(density_wave(0.01, 0.5));
  solver.advance_to(state, 10);
  CHECK(findings(solver, state) == "");
  solver.advance_to(state, 26);
  check_mentions(findings(solver, state), "structure at the grid's spacing");
}

TEST_CASE("a grid runs in the host's array, to the same bits") {
  GridSolver solver(SpectralMesh({-10, 10, 12}), {{Grid({-7, 7, 33})}, {Grid({-8, 7, 20}), -1, 2}},
                    {0.1, 0.2});
  auto own = solver.project(smooth, smooth);
  std::vector<double> memory(std::size_t{53} * 12);
  auto wrapped = solver.wrap(memory.data(), {1, 53});
  solver.assign(wrapped, own);
  solver.advance(own, 3);
  solver.advance(wrapped, 3, [](const auto& now) {
    CHECK_REFUSED("only on one Hermite axis", now.perturbation(0, 0));
  });
  CHECK(identical(own, wrapped));
  CHECK(memory[53 + 35] == own.species(1).value(2, 1));
}

}  // namespace
}  // namespace test
