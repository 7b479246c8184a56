#include "../support/support.hpp"

namespace test {
namespace {

auto small_solver(double debye_length, double time_step) {
  return debye::Solver(paper_mesh(8), Basis({.degree = 8}), {debye_length, time_step});
}

TEST_CASE("time does not drift over a million steps, however they are called for") {
  debye::Solver solver(paper_mesh(3), Basis({.degree = 2}), {.time_step = 0.1});
  auto state = solver.make_state();
  for (int call = 0; call < 10000; ++call) solver.advance(state, 100);
  CHECK(state.time() == 1e5);
  CHECK(state.steps() == 1000000);
}

TEST_CASE("advance_to takes whole steps and one shorter, and lands exactly") {
  auto solver = small_solver(1, 0.1);
  auto landed = solver.project(smooth);
  auto stepped = landed;
  std::vector<double> times;
  solver.advance_to(landed, 0.35, [&](const auto& now) { times.push_back(now.time()); });
  CHECK(times == std::vector{0.1, 2 * 0.1, 3 * 0.1, 0.35});
  CHECK(landed.time() == 0.35);
  CHECK(solver.parameters().time_step == 0.1);

  solver.advance(stepped, 3);
  small_solver(1, 0.05).advance(stepped, 1);
  CHECK(distance(landed, stepped) < 1e-15);
}

TEST_CASE("advance_to takes no step for round-off, and no tiny one") {
  auto solver = small_solver(0, 0.1);
  auto state = solver.project(smooth);
  solver.advance_to(state, 0.3);
  CHECK(state.steps() == 3);
  CHECK(state.time() == 0.3);
  solver.advance_to(state, 3 * 0.1);
  CHECK(state.steps() == 3);
  std::vector<double> times;
  solver.advance_to(state, 0.4 + 1e-12, [&](const auto& now) { times.push_back(now.time()); });
  REQUIRE(times.size() == 2);
  CHECK(std::abs(times[0] - 0.35) < 1e-11);
  CHECK_REFUSED("not before the state's time", solver.advance_to(state, 0.1));
  CHECK_REFUSED("time is inf", solver.advance_to(state, HUGE_VAL));
  CHECK_REFUSED("steps away", solver.advance_to(state, 1e300));
}

TEST_CASE("a changed time step gives the bits of a new solver") {
  auto solver = small_solver(0.1, 0.2);
  auto changed = solver.project(smooth);
  solver.advance(changed, 5);
  auto fresh = changed;
  solver.set_time_step(0.125);
  solver.advance(changed, 4);
  small_solver(0.1, 0.125).advance(fresh, 4);
  CHECK(identical(changed, fresh));
  CHECK(changed.time() == 1.5);
  CHECK_REFUSED("time_step is 0", solver.set_time_step(0));
}

}  // namespace
}  // namespace test
