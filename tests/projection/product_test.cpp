#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a product's quadrature agrees with the closed form") {
  const PlaneSolver solver(square(4), PlaneBasis(Basis({31, 1, 0.2}), Basis({8, 0.8})), {1, 1});
  for (const double temperature : {0.3, 1.2}) {
    auto start = vortices(0.2, temperature);
    const auto state = solver.project([&](const Pair& x, const Pair& v) {
      const double variance = start.temperature(x);
      return start.density(x) * maxwellian(v[0] - start.velocity(x)[0], variance) *
             maxwellian(v[1] - start.velocity(x)[1], variance);
    });
    CHECK(distance(state, solver.project(start)) < 1e-12);
    CHECK(gap(debye::temperature(solver, state)[5], start.temperature(solver.mesh().center(5))) <
          1e-13);
  }
}

TEST_CASE("a product has the potential and the field of its charge") {
  const Plane mesh(wave_mesh(1, 37), wave_mesh(0.5, 6));
  const PlaneSolver solver(mesh, plane_basis(2), {0.5, 1});
  const auto phase = [](const Pair& x) { return 3 * x[0] - x[1] + 1; };
  const auto state = solver.project(
      debye::LocalMaxwellian([&](const Pair& x) { return 1 + 0.1 * std::cos(phase(x)); },
                             [](const Pair&) { return Pair{}; }, [](const Pair&) { return 1.0; }));
  const auto potential = debye::potential(solver, state);
  for (const Index j : {0, 40, 221}) {
    CHECK(gap(potential[j], 0.04 * std::cos(phase(mesh.center(j)))) < 1e-14);
    CHECK(gap(state.field(1)[j], -0.04 * std::sin(phase(mesh.center(j)))) < 1e-14);
    CHECK(gap(-mesh.derivative(potential, 0)[j], 0.12 * std::sin(phase(mesh.center(j)))) < 1e-13);
  }
  CHECK(gap(debye::field_energy(solver, state), 0.25 * 0.008 / 2 * mesh.length()) < 1e-14);
}

TEST_CASE("at λ = 0, the field of a start is that of the first steps") {
  auto solver = vortex_solver(square(16), 6, 2,
                              {.debye_length = 0, .time_step = 1e-3, .magnetic_field = {0, 0, 1}});
  auto state = vortex_state(solver, 0.2);
  solver.advance(state, 5);
  auto solved = state;
  solver.solve_field(solved);
  CHECK(distance(state.field(1), solved.field(1)) < 1e-4);
}

TEST_CASE("a bad product is refused by name") {
  const auto magnetised = [](const PlaneBasis& basis, const Triple& field) {
    return PlaneSolver(square(4), basis,
                       debye::SolverParameters<double>{.time_step = 1, .magnetic_field = field});
  };
  CHECK_REFUSED("no velocity axis 2", magnetised(plane_basis(4), {1, 0, 0}));
  CHECK_REFUSED("magnetic_field[2] is nan", magnetised(plane_basis(4), {0, 0, std::nan("")}));
  CHECK_REFUSED("one temperature and no drift",
                magnetised(PlaneBasis(Basis({4}), Basis({4, 2})), {0, 0, 1}));
  CHECK_REFUSED("one temperature and no drift",
                magnetised(PlaneBasis(Basis({4}), Basis({4, 1, 1})), {0, 0, 1}));
  CHECK_REFUSED("cells × rows", PlaneSolver(square(100000), plane_basis(100), {1, 1}));
  CHECK_REFUSED("degree of an axis", plane_basis(600));
  CHECK_REFUSED("index along an axis is 5", plane_basis(4).row({5, 0}));
  CHECK(plane_basis(4).indices(7) == std::array<Index, 2>{2, 1});

  const PlaneSolver solver(square(4), plane_basis(4), {0, 1});
  CHECK_REFUSED("must be uniform", vortex_state(solver, 0.1));
  CHECK_REFUSED("needs an axis", solver.make_state().field());
  CHECK_REFUSED("Raise the basis's temperature", solver.project(vortices(0, 3)));
  CHECK_REFUSED("temperature at x = (", solver.project(vortices(0, -1)));
  const auto project = [&](auto shape) {
    return solver.project(
        [&](const Pair&, const Pair& v) { return maxwellian(v[0]) * shape(v[1]); });
  };
  CHECK_REFUSED("Raise the basis's temperature",
                project([](double v) { return maxwellian(v, 3); }));
  CHECK_REFUSED("remove that floor", project([](double v) { return maxwellian(v) + 1e-12; }));
  CHECK_REFUSED("a jump, a kink or a peak along velocity axis 1",
                project([](double v) { return std::abs(v) < 1 ? 0.5 : 0; }));

  const auto turning = magnetised(plane_basis(4), {0, 0, 1.5});
  check_mentions(findings(turning, turning.make_state()), "Ω·Δt is 1.5");
}

}  // namespace
}  // namespace test
