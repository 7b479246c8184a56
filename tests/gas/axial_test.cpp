// An AxialGrid without a gas, in scaled units.

#include "../support/gas_cases.hpp"
#include "../support/reference.hpp"
#include "../support/wall_cases.hpp"

namespace lab {
namespace {

using Speeds = Axial::point_type;

/// Of density 1, with one variance along x and another across.
double two_bells(const Speeds& v, double along, double across) {
  return walls::bell(v[0], along) * walls::bell(v[1], across) * walls::bell(0, across);
}

TEST_CASE("a function and a Maxwellian on rings have their moments in three velocities") {
  for (const double stretch : {1.0, 8.0}) {
    const Swarm solver(Line({0, 1, 4}), Axial({-8, 8, 32}, {8, 24, stretch}),
                       {.debye_length = 1, .time_step = 0.1});
    const auto shaped =
        solver.project([](double, const Speeds& v) { return two_bells(v, 0.5, 2); });
    CHECK(relative_error(debye::density(solver, shaped)[1], 1) < 2e-3);
    CHECK(relative_error(debye::temperature(solver, shaped)[1], 1.5) < 2e-3);
    const auto moving = solver.project(uniform(1, 1, 0.5));
    CHECK(relative_error(debye::current(solver, moving)[1], 0.5) < 1e-9);
    CHECK(relative_error(debye::kinetic_energy(solver, moving), 1.5 + 0.125) < 1e-9);
  }
  CHECK_REFUSED("radius", Axial({-8, 8, 32}, {0, 8}));
  CHECK_REFUSED("stretch", Axial({-8, 8, 32}, {8, 8, 0}));
  CHECK_REFUSED("magnetic_field",
                Chamber(Cells({0, 1, 8}, {}), ball(6, 16, 6),
                        {.time_step = 0.1, .magnetic_field = {0, 1, 0}, .electrons = {1}}));
}

TEST_CASE("a wave on rings has the field of one on a line") {
  const Line line({0, 4 * std::numbers::pi, 16});
  const auto ripple = debye::LocalMaxwellian(
      Shape([](double x) { return 1 + 0.01 * std::cos(x / 2); }), constant(0), constant(1));
  const debye::SolverParameters<double> parameters{.debye_length = 1, .time_step = 0.05};
  Swarm rings(line, Axial({-7, 7, 64}, {6, 6}), parameters);
  debye::Solver<Line, walls::Points, debye::DriftKick> plain(line, walls::up_to(7, 64), parameters);
  auto state = rings.project(ripple);
  auto expected = plain.project(ripple);
  rings.advance(state, 100);
  plain.advance(expected, 100);
  CHECK(relative_error(state.field()[4], expected.field()[4]) < 0.01);
}

TEST_CASE("Dougherty's collisions and a bath even out the temperatures at their rates") {
  const auto along = [](const Swarm& solver, const Swarm::state_type& state) {
    const Axial& grid = solver.basis();
    double sum = 0;
    for (Index k = 0; k < grid.rows(); ++k)
      sum += grid.weight(k) * std::pow(grid.velocity(k)[0], 2) * state.species(0).value(k, 0);
    return sum / debye::density(solver, state)[0];
  };
  for (const bool dougherty : {true, false}) {
    CAPTURE(dougherty);
    Swarm solver(Line({0, 1, 4}),
                 std::vector<Population>{
                     {.basis = ball(8, 48, 24), .collision_frequency = dougherty ? 0.5 : 0}},
                 {.debye_length = 1, .time_step = 0.01});
    if (!dougherty) solver.add(debye::Relaxation(0, 1.0));
    auto state = solver.project([](double, const Speeds& v) { return two_bells(v, 0.5, 1.25); });
    const double energy = debye::kinetic_energy(solver, state);
    solver.advance(state, 100);
    CHECK(relative_error(along(solver, state), 1 - 0.5 * std::exp(-1)) < 0.01);
    CHECK(relative_error(debye::kinetic_energy(solver, state), energy) < 1e-9);
  }
}

TEST_CASE("rings have Langmuir's diode, and Emmert's presheath over Boltzmann electrons") {
  const test::Record diode = test::reference("bounded.csv", "diode")[0];
  Chamber tube(Cells({0, 1, diode.count("cells")}, {}),
               std::vector<Population>{{Axial({-12, 12, diode.count("points")}, {5, 4}), -1}},
               {.debye_length = diode.number("debye_length"),
                .time_step = diode.number("time_step"),
                .voltage = constant(diode.number("B"))});
  const double offered = diode.number("A");
  tube.add(
      debye::Inflow(0, Side::left, [=](const Speeds& v) { return offered * two_bells(v, 1, 1); }));
  auto beam = tube.make_state();
  tube.advance_to(beam, 3);
  CHECK(relative_error(debye::outflow(tube, beam, Side::right), diode.number("figure")) < 0.02);

  const test::Record row = test::reference("bounded.csv", "presheath")[0];
  REQUIRE(row.number("B") == 1);
  Chamber solver(Cells({0, 1, 32}, walls::one_wall), Axial({-7, 7, 96}, {6, 12}),
                 {.debye_length = 0, .time_step = 0.01, .electrons = {1, 1 / row.number("A")}});
  solver.add(debye::Source(0, [](double, const Speeds& v) {
    return std::abs(v[0]) * std::sqrt(std::numbers::pi / 2) * two_bells(v, 1, 1);
  }));
  auto state = solver.project(uniform(1, 1));
  solver.advance_to(state, 16);
  CHECK(relative_error(debye::density(solver, state)[0], row.number("figure")) < 0.02);
  CHECK(relative_error(debye::potential(solver, state)[0], row.number("potential")) < 0.01);
  CHECK(test::findings(solver, state) == "");
}

TEST_CASE("a transfer to other rings and cells keeps the moments, and the guard sees a bad value") {
  const debye::SolverParameters<double> parameters{.time_step = 0.02, .electrons = {1}};
  Chamber coarse(Cells({0, 1, 16}, mirrors), ball(7, 24, 10), parameters);
  const Chamber fine(Cells({0, 1, 24}, mirrors), Axial({-8, 8, 40}, {8, 14, 4}), parameters);
  auto state = coarse.project(uniform(2, 1.2, 0.3));
  const auto moved = debye::transfer(coarse, state, fine);
  CHECK(relative_error(particles(fine, moved, 0), 2) < 1e-9);
  CHECK(relative_error(debye::current(fine, moved)[12], 0.6) < 1e-3);
  CHECK(relative_error(debye::temperature(fine, moved)[12], 1.2) < 5e-3);

  state.species(0).value(5, 5) = NAN;
  CHECK_THROWS(coarse.advance(state, 1));
}

TEST_CASE("the guard names the end of a lopsided grid that is reached") {
  Chamber solver(Cells({0, 1, 16}, {}), Axial({-8, 1, 54}, {1, 4}),
                 {.debye_length = 1e3, .time_step = 0.002, .voltage = constant(60)});
  solver.add(debye::Source(0, uniform(100, 0.03)));
  auto state = solver.make_state();
  test::check_mentions(
      test::message_of<debye::NumericalBlowUp>([&] { solver.advance(state, 500); }), "left = -8");
}

}  // namespace
}  // namespace lab
