#include "../support/verdicts.hpp"

namespace walls {
namespace {

using debye::Settling;

/// Half a discharge with a source, whose ions lose their drift at a rate.
Run diffusing_sheath(double friction, double debye_length = 0,
                     const Gap& mesh = Gap({0, 1, 24}, one_wall), Index points = 0) {
  if (points == 0) points = friction > 0 ? 32 : 128;
  Solver solver(mesh, pair_of(100, points), {.debye_length = debye_length, .time_step = 0.025});
  for (const Index s : {0, 1}) solver.add(debye::Source(s, at_rest(0.05, 1)));
  solver.add(debye::Relaxation(0, 2.0, 1.0));
  if (friction > 0) solver.add(debye::Relaxation(1, friction, 1.0));
  return {solver, solver.project(at_rest(1, 1), at_rest(1, 1))};
}

double distance_between(const Solver& solver, const State& a, const State& b) {
  auto difference = debye::density(solver, a, 1);
  const auto other = debye::density(solver, b, 1);
  for (Index j = 0; j < a.cells(); ++j) difference[j] -= other[j];
  return debye::l2_norm(solver.mesh(), difference) / debye::l2_norm(solver.mesh(), other);
}

TEST_CASE("settle finds the state of plain steps, far sooner if the ions diffuse") {
  for (const double friction : {0.0, 0.3, 3.0}) {
    CAPTURE(friction);
    Run run = diffusing_sheath(friction);
    State plain = run.state;
    const Settling result = debye::settle(run.solver, run.state);
    CHECK(result.settled);
    CHECK(result.error < 1e-3);
    CHECK(result.reason == "");
    State limit = run.state;
    run.solver.advance_to(limit, limit.time() + 200 + 300 * friction);
    CHECK(distance_between(run.solver, run.state, limit) < 2e-3);
    while (distance_between(run.solver, plain, limit) > 1e-3) run.solver.advance(plain, 100);
    if (friction > 0)
      CHECK(double(plain.steps()) / double(run.state.steps()) > (friction > 1 ? 20 : 1 / 1.3));
    const double on_wall = debye::wall_charge(run.solver, run.state, Side::right);
    const auto all = [&](Index s) {
      return run.solver.mesh().integral(debye::density(run.solver, run.state, s));
    };
    CHECK(std::abs(all(1) - all(0) + on_wall) < 1e-10);
    CHECK(test::relative_error(all(1) + debye::wall_count(run.solver, run.state, Side::right, 1),
                               1 + 0.05 * run.state.time()) < 1e-9);
  }
}

TEST_CASE("an observer sees each round, and can stop") {
  Run run = diffusing_sheath(1);
  Index seen = 0;
  const Settling result =
      debye::settle(run.solver, run.state, {}, [&](const Settling& progress, const State& now) {
        CHECK(progress.rounds == ++seen);
        CHECK(now.steps() > 0);
        return seen == 3 ? debye::Next::stop : debye::Next::step;
      });
  CHECK(!result.settled);
  CHECK(result.rounds == 3);
  test::check_mentions(result.reason, "the observer");
  test::check_mentions(debye::settle(run.solver, run.state, {.most_steps = 100}).reason,
                       "the steps have run out");
  CHECK(debye::settle(run.solver, run.state).settled);
}

TEST_CASE("a plasma that goes out or oscillates comes back unsettled, with the reason") {
  const auto check_unsettled = [](Run run, const std::string& words) {
    const Settling result = debye::settle(run.solver, run.state);
    CHECK(!result.settled);
    test::check_mentions(result.reason, words);

    CHECK_NOTHROW(run.solver.advance(run.state, 1));
  };
  Run fading = decay(Gap({0, 1, 16}, one_wall), 0, 0.04, 32);
  for (const Index s : {0, 1}) fading.solver.add(debye::Relaxation(s, s == 0 ? 2.0 : 0.2, 1.0));
  check_unsettled(fading, "goes out");

  // So few points cannot damp the ions' sound, which the sheath feeds.
  check_unsettled(diffusing_sheath(0, 0, Gap({0, 1, 24}, one_wall), 32), "oscillates by itself");
}

TEST_CASE("a period that is not the drive's, or no whole number of steps, is refused") {
  Solver solver(Gap({-1, 1, 16}, {}), pair_of(100, 32),
                {.debye_length = 0.1, .time_step = 0.025, .voltage = [](double t) {
                   return std::sin(std::numbers::pi * t);
                 }});
  State state = solver.project(at_rest(1, 1), at_rest(1, 1));
  CHECK_REFUSED("give its period", debye::settle(solver, state));
  CHECK_REFUSED("does not repeat", debye::settle(solver, state, {.period = 3}));
  CHECK_REFUSED("whole number", debye::settle(solver, state, {.period = 2.01}));
  CHECK_REFUSED("period", debye::settle(solver, state, {.period = -2}));
  CHECK_REFUSED("tolerance", debye::settle(solver, state, {.period = 2, .tolerance = 0}));
  CHECK_REFUSED("most_steps", debye::settle(solver, state, {.period = 2, .most_steps = -1}));
  CHECK(state.steps() == 0);
  const double square = debye::period_mean(solver, state, 2, [&](const State& now) {
    return std::pow(debye::wall_potential(solver, now, Side::right) -
                        debye::wall_potential(solver, now, Side::left),
                    2);
  });
  CHECK(std::abs(square - 0.5) < 1e-9);
}

TEST_CASE("a periodic line settles to Boltzmann's profile, on Hermite functions and on a grid") {
  const auto check = [](const auto& basis) {
    debye::Solver solver(
        debye::Mesh<double, debye::Uniform, debye::Spectral>({0, 2 * std::numbers::pi, 15}), basis,
        {.debye_length = 1e3, .time_step = 0.05, .external_field = [](double, double x) {
           return 0.2 * std::sin(x);
         }});
    solver.add(debye::Relaxation(0, 5.0, 1.0));
    auto state = solver.project(at_rest(1, 1));
    CHECK(debye::settle(solver, state).settled);

    const double expected =
        std::exp(-0.2 * std::cos(solver.mesh().center(0))) / std::cyl_bessel_i(0, 0.2);
    CHECK(test::relative_error(debye::density(solver, state)[0], expected) < 3e-3);
    CHECK(test::relative_error(debye::total_mass(solver, state), 2 * std::numbers::pi) < 1e-8);
  };
  check(debye::HermiteBasis<double>({.degree = 12}));
  check(up_to(7, 32));
}

TEST_CASE("settled is never true in error, whatever the sheath has") {
  CHECK(share_right(6, [](unsigned /*seed*/, Draws& draws) {
          const double friction = draws.pick("friction", {0, 0.1, 1});
          const Gap mesh = draws.pick("graded", {0, 1}) > 0
                               ? Gap::graded({0, 1, 24}, one_wall, 0.02)
                               : Gap({0, 1, 16}, one_wall);
          Run run = diffusing_sheath(friction, draws.pick("λ", {0, 0.01, 0.1}), mesh);
          run.solver.set_time_step(draws.pick("step", {0.025, 0.025, 0.008}));
          run.solver.add(debye::Reflection(0, Side::right, draws.pick("reflection", {0, 0.4})));
          run.solver.add(debye::Emission(1, 0, Side::right, draws.pick("yield", {0, 0.3}), 0.5));
          const double tolerance =
              draws.pick("tolerance", {1e-2, 1e-3, friction > 0 ? 1e-5 : 3e-3});
          const Settling result = debye::settle(run.solver, run.state, {.tolerance = tolerance});
          draws.story += ": " + result.reason + std::to_string(run.state.steps());
          if (!result.settled) return Verdict::reported;
          State later = run.state;
          run.solver.advance_to(later, later.time() + 300);
          return distance_between(run.solver, run.state, later) < 2 * tolerance ? Verdict::right
                                                                                : Verdict::wrong;
        }) > 0.6);
}

}  // namespace
}  // namespace walls
