#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("diagnose tells when f has lost its meaning under moments that the guard accepts") {
  debye::Solver solver(wave_mesh(0.25, 64), Basis({.degree = 256, .filter = {36}}), {1, 0.025});
  auto state = solver.project(density_wave(0.5, 0.25));
  CHECK(findings(solver, state).empty());
  solver.advance_to(state, 10);
  check_mentions(findings(solver, state), "lost its meaning");
  check_mentions(findings(solver, state), "VelocityGrid");
}

TEST_CASE("diagnose finds nothing in sound runs, from the equilibrium on") {
  for (const double lambda : {1.0, 0.1, 1e-3, 0.0}) {
    CAPTURE(lambda);
    debye::Solver solver(paper_mesh(100), Basis({400}), {lambda, 0.2});
    CHECK(findings(solver, solver.make_state()).empty());
    CHECK(debye::spectral_tail(solver, solver.make_state()) == 0);
    auto state = solver.project(smooth);
    for (const double time : {0.0, 4.0, 20.0}) {
      solver.advance_to(state, time);
      CHECK(findings(solver, state).empty());
    }
  }
}

TEST_CASE("diagnose tells too low a degree from too few cells") {
  debye::Solver low(wave_mesh(0.5), Basis({30}), {1, 0.05});
  auto state = low.project(density_wave(0.01, 0.5));
  low.advance_to(state, 12);
  check_mentions(findings(low, state), "the degree 30 of species 0 is too low");

  const debye::Solver coarse(UniformMesh({0, 4 * pi, 8}), Basis({30}), {1, 0.05});
  check_mentions(findings(coarse, coarse.project(density_wave(0.01, 0.5))),
                 "the 8 cells are too few");
}

TEST_CASE("the spectrum's tail is a share even where its squares overflow") {
  const debye::Solver solver(paper_mesh(8), Basis({8}), {1, 1});
  auto state = solver.make_state();
  state.perturbation(8, 0) = state.perturbation(1, 0) = 1e200;
  CHECK(relative_error(debye::spectral_tail(solver, state), std::sqrt(0.5)) < 1e-12);
}

}  // namespace
}  // namespace test
