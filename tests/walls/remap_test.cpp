// The drift along x and the Maxwellians of BGK, whose packs hold several rows or cells. A species
// without a charge meets nothing else.

#include <random>

#include "../support/checks.hpp"
#include "../support/wall_cases.hpp"

namespace walls {
namespace {

Solver neutral_on(const Gap& mesh, Index points, double step, double speed = 1) {
  return {mesh,
          std::vector<Kind>{{up_to(speed, points), 0}},
          {.debye_length = 1, .time_step = step, .guard = false}};
}

State filled(const Solver& solver, const std::function<double(Index k, Index j)>& value) {
  State state = solver.make_state();
  for (Index k = 0; k < solver.basis().rows(); ++k) {
    for (Index j = 0; j < state.cells(); ++j) state.species(0).value(k, j) = value(k, j);
  }
  return state;
}

TEST_CASE("the remap of unequal cells is that of equal ones on their edges, at any step") {
  std::mt19937 random(31);
  const auto draw = [&] { return double(random()) / double(std::mt19937::max()); };
  for (int trial = 0; trial < 60; ++trial) {
    const Index cells = 4 + Index(70 * draw() * draw());
    const Index points = 8 + Index(30 * draw());
    const double step = std::pow(draw(), 3);  // up to the time from wall to wall
    const debye::Walls ends = trial % 2 == 0 ? mirrors : one_wall;
    const Gap equal({0, 1, cells}, ends);
    std::vector<double> edges;
    for (Index j = 0; j <= cells; ++j) edges.push_back(equal.edge(j));
    Solver first = neutral_on(equal, points, step);
    Solver second = neutral_on(Gap(edges, ends), points, step);
    // So rough that most cells are clipped, and with gaps.
    State a = filled(first, [&](Index, Index) { return std::max(draw() - 0.3, 0.0); });
    State b = filled(second, [&](Index k, Index j) { return a.species(0).value(k, j); });
    first.advance(a, 2);
    second.advance(b, 2);
    double most = 0;
    for (Index i = 0; i < points * cells; ++i) {
      most = std::max(most, std::abs(a.species(0).value(i % points, i / points) -
                                     b.species(0).value(i % points, i / points)));
    }
    CHECK_MESSAGE(most < 1e-12, cells, " cells, ", points, " points, step ", step);
  }
}

TEST_CASE("graded cells move a quartic exactly, and keep a near vacuum beside a dense plasma") {
  const auto mass_to = [](double x) { return x + x * x + std::pow(x - 0.4, 5); };
  for (const double step : {0.003, 0.11}) {
    const Gap mesh = Gap::graded({0, 1, 53}, {}, 0.001);
    Solver solver = neutral_on(mesh, 13, step);
    const auto mean = [&](Index j, double shift) {
      return (mass_to(mesh.edge(j + 1) - shift) - mass_to(mesh.edge(j) - shift)) / mesh.width(j);
    };
    State state = filled(solver, [&](Index, Index j) { return mean(j, 0); });
    State cliff = filled(solver, [&](Index, Index j) { return j < 20 ? 1 : 1e-30; });
    solver.advance(state, 1);
    solver.advance(cliff, 1);
    for (Index k = 0; k < 13; ++k) {
      const double shift = solver.basis().velocity(k) * step;
      for (Index j = 0; j < mesh.cells(); ++j) {
        CHECK(cliff.species(0).value(k, j) >= 0);
        // The ghosts are only a parabola.
        if (mesh.edge(j) - shift < mesh.edge(2) || mesh.edge(j + 1) - shift > mesh.edge(51))
          continue;
        CHECK(std::abs(state.species(0).value(k, j) - mean(j, shift)) < 1e-11);
        if (mesh.edge(j) - shift > mesh.edge(22))
          CHECK(test::relative_error(cliff.species(0).value(k, j), 1e-30) < 1e-11);
      }
    }
  }
}

TEST_CASE("BGK gives each cell its own Maxwellian, however its neighbours differ") {
  for (const double spread : {0.01, 0.4}) {  // of the velocities from cell to cell
    Solver solver = neutral_on(Gap({0, 1, 37}, mirrors), 400, 1e-17, 12);
    solver.add(debye::Relaxation(0, 1e19));
    const auto density = [](Index j) { return j % 7 == 3 ? 0 : 1 + double(j); };
    const auto offset = [&](Index k, Index j) {
      return solver.basis().velocity(k) - spread * double(j - 18);
    };
    const auto variance = [](Index j) { return 0.01 * double(1 + j % 5); };
    State state = filled(solver, [&](Index k, Index j) {
      return density(j) *
             (bell(offset(k, j) - 0.2, variance(j)) + bell(offset(k, j) + 0.2, variance(j))) / 2;
    });
    solver.advance(state, 1);
    double most = 0;
    for (Index i = 0; i < Index{400} * 37; ++i) {
      const Index j = i / 400;
      most = std::max(most, std::abs(state.species(0).value(i % 400, j) -
                                     density(j) * bell(offset(i % 400, j), variance(j) + 0.04)));
    }
    CHECK(most < 1e-8);
  }
}

}  // namespace
}  // namespace walls
