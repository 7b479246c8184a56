#include "../support/nonlinear_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

auto shaken_solver(bool guard) {
  debye::SolverParameters<double> parameters = nonlinear_case("shaken").parameters;
  parameters.time_step = 0.02;
  parameters.guard = guard;
  return debye::Solver(wave_mesh(0.5, 16), Basis({.degree = 256, .filter = {36}}), parameters);
}

TEST_CASE("the guard stops a shaken plasma before it overflows, and names the basis") {
  auto solver = shaken_solver(true);
  const auto start = solver.project(density_wave(0.001, 0.5));
  auto state = start;
  // A uniform drive only moves the frame, so the true field never passes that of the start.
  const double bound = debye::l2_norm(solver.mesh(), state.field());
  // The growth starts from round-off, so its step varies with the build.
  Index stop = 0;
  std::string message;
  try {
    solver.advance_to(state, 13);
  } catch (const debye::NumericalBlowUp& error) {
    stop = error.step();
    message = error.what();
  }
  check_mentions(message, "is negative");
  check_mentions(message, "VelocityGrid");
  CHECK(message.find("time_step") == std::string::npos);
  CHECK(identical(state, start));

  auto unguarded = shaken_solver(false);
  unguarded.advance(state, stop);
  check_mentions(findings(unguarded, state), "the moments are impossible");

  // diagnose warns while the field is still in its range.
  state = start;
  solver.advance_to(state, 8);
  CHECK(debye::l2_norm(solver.mesh(), state.field()) < bound);
  CHECK(!findings(solver, state).empty());
}

TEST_CASE("the guard blames the step where the field is too strong for it") {
  debye::Solver solver(paper_mesh(64), Basis({128}), {0.1, 0.2});
  auto state = solver.project(near_equilibrium(0.1, 1));
  check_mentions(message_of<debye::NumericalBlowUp>([&] { solver.advance(state, 100); }),
                 "too strong for a step this long");
}

TEST_CASE("the guard leaves alone a state that was impossible before the call") {
  debye::Solver solver(wave_mesh(0.5, 16), Basis({12}), {1, 0.01});
  auto state = solver.make_state();
  for (Index j = 0; j < 16; ++j)
    state.perturbation(2, j) = 5 * std::cos(solver.mesh().center(j) / 2);
  solver.advance(state, 5);
  solver.advance(state, 5);
  CHECK(state.steps() == 10);
}

}  // namespace
}  // namespace test
