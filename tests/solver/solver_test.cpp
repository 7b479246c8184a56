#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE_TEMPLATE("an observer sees each step's state, and changes no bit", Scheme,
                   debye::FirstOrder, debye::SecondOrder, debye::FourthOrder, SecondOrderLu) {
  const Species light{.basis = Basis({20}), .charge = -1};
  const Species heavy{.basis = Basis({9, 1.1}), .mass = 5};
  SolverOf<Scheme> solver(paper_mesh(19), {light, heavy, heavy}, {0.5, 0.2});
  auto stepped = solver.project(smooth, oscillatory, smooth);
  auto observed = stepped;
  auto unobserved = stepped;
  auto other = solver;
  solver.advance(observed, 6, [&](const debye::Observation<double>& now) {
    other.advance(stepped, 1);
    CHECK(now.time() == stepped.time());
    CHECK(now.steps() == stepped.steps());
    for (const Index s : {2, 0, 1}) {
      CHECK(distance(debye::temperature(solver, now, s), debye::temperature(solver, stepped, s)) <
            1e-13);
    }
    CHECK(distance(now.field(), stepped.field()) < 1e-13);
    CHECK_REFUSED("k of an observation is 3", now.perturbation(3, 0));
  });
  CHECK(stepped.steps() == 6);
  solver.advance(unobserved, 6);
  CHECK(identical(observed, unobserved));
}

TEST_CASE("advance reads the coefficients that the host wrote, not the stored field") {
  debye::Solver solver(paper_mesh(12), Basis({.degree = 8}), {1, 0.1});
  auto projected = solver.project(density_wave(0.1, pi / 10));
  auto written = solver.make_state();
  debye::as_matrix(written) = debye::as_matrix(projected);
  solver.advance(projected, 3);
  solver.advance(written, 3);
  CHECK(identical(projected, written));
}

TEST_CASE("solvers copy and move, and remember nothing of earlier runs") {
  auto original = std::make_unique<SolverOf<debye::SecondOrder>>(
      paper_mesh(37), Basis({.degree = 21}), debye::SolverParameters<double>{0.1, 0.1});
  const auto start = original->project(smooth);
  auto expected = start;
  original->advance(expected, 5);
  auto copy = *original;
  auto moved = std::move(*original);
  original.reset();
  debye::Solver assigned(paper_mesh(4), Basis({.degree = 2}), {1, 1});
  assigned = copy;
  for (auto* solver : {&copy, &moved, &assigned}) {
    auto state = start;
    solver->advance(state, 5);
    CHECK(identical(state, expected));
  }
}

TEST_CASE("if advance throws, the state is as it was, and the solver still works") {
  debye::Solver solver(paper_mesh(64), Basis({.degree = 128}), {0.1, 0.2});
  const auto start = solver.project(near_equilibrium(0.1, 1));
  auto expected = start;
  solver.advance(expected, 2);
  auto state = start;

  Index seen = 0;
  try {
    solver.advance(state, 100, [&](const auto& now) { seen = now.steps(); });
    FAIL("no blow-up");
  } catch (const debye::NumericalBlowUp& error) {
    CHECK(error.step() == seen + 1);
    CHECK(error.time() == 0.2 * static_cast<double>(error.step()));
    check_mentions(error.what(), "at step " + std::to_string(error.step()));
    check_mentions(error.what(), "a smaller time_step");
  }
  CHECK_THROWS_AS(solver.advance(state, 3, [](const auto&) { throw std::range_error("stop"); }),
                  std::range_error);
  CHECK_THROWS_AS(solver.advance(state, 3, [&](const auto&) { solver.advance(state, 1); }),
                  std::logic_error);
  CHECK(identical(state, start));
  solver.advance(state, 2);
  CHECK(identical(state, expected));
}

TEST_CASE("bad parameters and states are refused by name") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const Basis basis({.degree = 8});
  for (const double bad : {-1.0, nan, HUGE_VAL}) {
    CHECK_REFUSED("debye_length", debye::Solver(paper_mesh(8), basis, {bad, 1}));
    CHECK_REFUSED("time_step", debye::Solver(paper_mesh(8), basis, {1, bad}));
  }
  CHECK_REFUSED("time_step is 0", debye::Solver(paper_mesh(8), basis, {.debye_length = 1}));
  CHECK_REFUSED("cells × (degree + 1)", debye::Solver(paper_mesh(40000), Basis({60000}), {1, 1}));

  debye::Solver solver(paper_mesh(8), basis, {0, 1});
  auto state = debye::Solver(paper_mesh(9), basis, {1, 1}).make_state();
  CHECK_REFUSED("state's number of cells is 9", solver.advance(state, 1));
  CHECK_REFUSED("state's number of cells", debye::total_energy(solver, state));
  state = debye::Solver(paper_mesh(8), Basis({9}), {1, 1}).make_state();
  CHECK_REFUSED("state's degree is 9", solver.solve_field(state));
  state = solver.make_state();
  CHECK_REFUSED("steps is -1", solver.advance(state, -1));
  CHECK_REFUSED("k is 9", state.perturbation(9, 0));
  CHECK_REFUSED("species is 1", state.species(1));
  state.perturbation(7, 2) = nan;
  CHECK_REFUSED("state's perturbation(7, 2)", solver.advance(state, 1));
  state.perturbation(7, 2) = 0;
  state.perturbation(0, 3) = 0.01;
  CHECK_REFUSED("charge density differs", solver.advance(state, 1));

  debye::Solver driven(paper_mesh(8), basis, {1, 1, [&](double, double) { return nan; }});
  CHECK_REFUSED("external_field at t", driven.advance(state, 1));
}

TEST_CASE("subnormals are flushed inside a step, and nowhere else") {
  const auto gradual = [] {
    const volatile double smallest = std::numeric_limits<double>::min();
    const volatile double half = smallest / 2;
    return half != 0;
  };
  bool always = true;
  debye::Solver solver(paper_mesh(8), Basis({.degree = 8}), {1, 0.1, [&](double, double) {
                                                               always = always && gradual();
                                                               return 0.0;
                                                             }});
  auto state = solver.make_state();
  state.perturbation(5, 1) = 1e-310;
  solver.advance(state, 2,
                 [&](const auto& now) { always = always && now.field()[0] == 0 && gradual(); });
  CHECK(always);
  CHECK(gradual());
  CHECK(distance(state, solver.make_state()) == 0);
}

}  // namespace
}  // namespace test
