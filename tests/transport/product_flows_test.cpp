#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE_TEMPLATE("the vortices match the reference, at second order, and keep their mass", Solver,
                   PlaneSolver, PlaneKicker, TriangleSolver) {
  for (const Record& record : reference("vortices.csv")) {
    CAPTURE(record.line);
    const auto run = [&](Index steps) {
      auto solver =
          vortex_solver<Solver>(square(16), 15, record.count("species"),
                                {.debye_length = record.number("debye_length"),
                                 .time_step = 1 / static_cast<double>(steps),
                                 .magnetic_field = {0, 0, record.number("magnetic_field")}});
      auto state = vortex_state(solver, record.number("wave"));
      const double mass = debye::total_mass(solver, state);
      const double energy = debye::total_energy(solver, state);
      solver.advance(state, steps);
      CHECK(relative_error(debye::total_mass(solver, state), mass) < 1e-14);
      CHECK(relative_error(debye::total_energy(solver, state), energy) < 1e-4);
      CHECK(findings(solver, state) == "");
      return vortex_measures(solver, state);
    };
    debye::Profile<double> expected;
    for (const char* name : {"field_x", "field_y", "current_x", "current_y"})
      expected.push_back(record.number(name));
    const auto coarse = run(20);
    const auto middle = run(40);
    CHECK(distance(coarse, expected) < (std::same_as<Solver, PlaneSolver> ? 2e-4 : 5e-5));
    CHECK(std::abs(std::log2(distance(coarse, middle) / distance(middle, run(80))) - 2) < 0.15);
  }
}

TEST_CASE("a product of grids has the vortices too") {
  const Grids grids(Grid({-7.5, 7.5, 36, 0}), Grid({-7, 7, 32, 0}));
  for (const Record& record : reference("vortices.csv")) {
    if (record.number("magnetic_field") != 0) continue;
    debye::Solver solver(square(16), grids, {record.number("debye_length"), 0.05});
    auto state = vortex_state(solver, 0);
    solver.advance(state, 20);
    const auto found = vortex_measures(solver, state);
    CHECK(gap(found[1], record.number("field_y")) < 2e-4);
    CHECK(gap(found[2], record.number("current_x")) < 2e-4);
  }
  CHECK_REFUSED("0 on a VelocityGrid",
                debye::Solver(square(4), grids, {.time_step = 1, .magnetic_field = {0, 0, 1}}));
}

TEST_CASE("a problem along one axis has the result of a line, whichever axis that is") {
  const SpectralMesh line({-10, 10, 12, {4}});
  const SpectralMesh across({0, 3, 3});
  const Basis other({3, 1.1});
  const auto gap_to_line = [&](double debye_length, double time_step) {
    // At λ = 0, the line's scheme is of first order if the plasma moves relative to its basis.
    const double moving = debye_length;
    const Basis along({24, 1.1, 0.2 * moving, {3, 8}});
    const auto drive = [=](double t, double x) {
      return 0.05 * std::cos(t) * (moving + std::sin(pi * x / 10));
    };
    SolverOf<Shifted, SpectralMesh> single(line, along, {debye_length, time_step, drive});
    auto expected = single.project(smooth);
    single.advance_to(expected, 1);
    debye::Profile<double> first;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto pick = [&](std::size_t a, const auto& chosen, const auto& rest) {
        return a == axis ? chosen : rest;
      };
      debye::Solver solver(
          debye::TensorMesh(pick(0, line, across), pick(1, line, across), pick(2, line, across)),
          debye::TensorBasis(pick(0, along, other), pick(1, along, other), pick(2, along, other)),
          {debye_length, time_step, [&](double t, const Triple& x) {
             Triple field{};
             field.at(axis) = drive(t, x.at(axis));
             return field;
           }});
      auto state = solver.make_state();
      const auto start = single.project(smooth);
      const Index stride = axis == 0 ? 1 : axis == 1 ? 3 : 9;
      for (Index k = 0; k <= 24; ++k) {
        std::array<Index, 3> mode{};
        mode.at(axis) = k;
        for (Index j = 0; j < state.cells(); ++j)
          state.perturbation(solver.basis().row(mode), j) = start.perturbation(k, j / stride % 12);
      }
      solver.advance_to(state, 1);
      debye::Profile<double> field;
      for (Index j = 0; j < 12; ++j)
        field.push_back(state.field(static_cast<Index>(axis))[j * stride]);
      if (axis == 0) first = field;
      CHECK(distance(field, first) < 1e-11);
    }
    return distance(first, expected.field());
  };
  const double fine = gap_to_line(1, 0.05);
  CHECK(fine < 1e-6);
  CHECK(gap_to_line(1, 0.1) / fine > 3.5);
  CHECK(gap_to_line(0, 0.1) < 1e-11);  // There the two schemes are the same.
}

TEST_CASE("a drifting, uniform plasma gyrates at exactly qB/m, about any direction") {
  const Basis axis({12, 0.5});
  const Eigen::Vector3d start(0.2, -0.1, 0.15);
  for (const Eigen::Vector3d& field :
       {Eigen::Vector3d(0, 0, 1.5), {0, -4, 0}, {0.3, -1, 0.7}, {2, 0, 2}}) {
    debye::Solver solver(debye::TensorMesh(wave_mesh(1, 3)),
                         {debye::Species{debye::TensorBasis(axis, axis, axis), -2.0, 3.0}},
                         {.time_step = 0.7, .magnetic_field = {field[0], field[1], field[2]}});
    auto state = solver.project(
        debye::LocalMaxwellian([](const Single&) { return 1.0; },
                               [&](const Single&) { return Triple{start[0], start[1], start[2]}; },
                               [](const Single&) { return 1.5; }));
    solver.advance(state, 10);
    const Eigen::Vector3d unit = field.normalized();
    const double angle = 7 * field.norm() * 2 / 3;
    const Eigen::Vector3d parallel = unit.dot(start) * unit;
    const Eigen::Vector3d across(unit[1] * start[2] - unit[2] * start[1],
                                 unit[2] * start[0] - unit[0] * start[2],
                                 unit[0] * start[1] - unit[1] * start[0]);
    const Eigen::Vector3d u =
        parallel + std::cos(angle) * (start - parallel) + std::sin(angle) * across;
    for (std::size_t a = 0; a < 3; ++a)
      CHECK(gap(debye::current(solver, state).at(a)[1], -2 * u[static_cast<Index>(a)]) < 1e-13);
    CHECK(gap(debye::distribution_at(solver, state, 0, {0.5, 0, -1}),
              maxwellian(0.5 - u[0], 0.5) * maxwellian(u[1], 0.5) * maxwellian(1 + u[2], 0.5)) <
          1e-9);
  }
}

TEST_CASE("collisions on a product even out the pressure at the rate 2ν, and conserve") {
  const auto start = [](const Pair&, const Pair& v) {
    return maxwellian(v[0] - 0.3, 1.2) * maxwellian(v[1], 0.7);
  };
  const auto check = [&](const auto& basis) {
    debye::Solver solver(square(3), {debye::Species{basis, 1.0, 1.0, 1.0, 0.4}}, {1, 0.5});
    auto state = solver.project(start);
    solver.advance(state, 3);
    const auto pressure = debye::pressure(solver, state);
    const double excess = 0.25 * std::exp(-2 * 0.4 * 1.5);
    CHECK(gap(pressure[0][0][2], 0.95 + excess) < 1e-9);
    CHECK(gap(pressure[1][1][2], 0.95 - excess) < 1e-9);
    CHECK(gap(debye::total_momentum(solver, state)[0], 0.3 * 4 * pi * pi) < 1e-9);
    CHECK(gap(debye::marginal_distribution(solver, state, 1, std::vector{0.4})[0][1],
              maxwellian(0.4, 0.95 - excess)) < 1e-8);
  };
  check(PlaneBasis(Basis({20}), Basis({21, 0.9})));
  check(debye::TensorBasis(Grid({-8, 8, 40, 0}), Grid({-7, 7, 37, 0})));
}

TEST_CASE("on a product, a Runge–Kutta step in place of the shift has its order") {
  const auto run = [](Index steps) {
    debye::Solver<Plane, PlaneBasis, debye::FirstOrder> solver(square(8), plane_basis(8),
                                                               {1, 1 / static_cast<double>(steps)});
    auto state = vortex_state(solver, 0.3);
    solver.advance(state, steps);
    return state;
  };
  PlaneSolver exact(square(8), plane_basis(8), {1, 0.001});
  auto expected = vortex_state(exact, 0.3);
  exact.advance(expected, 1000);
  CHECK(std::abs(distance(run(1000), expected) / distance(run(2000), expected) - 2) < 0.1);
}

}  // namespace
}  // namespace test
