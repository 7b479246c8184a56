// What must hold for every compiler, instruction set and floating-point mode.

#include <thread>

#include "../support/support.hpp"

namespace test {
namespace {

template <class Real, class Mesh>
double field_error(const Record& record, const Mesh& mesh, const Distribution& distribution) {
  const auto real = [&](const char* column) { return static_cast<Real>(record.number(column)); };
  debye::Solver solver(
      mesh, debye::HermiteBasis<Real>({record.count("degree"), real("basis_temperature")}),
      {real("debye_length"), real("time_step")});
  auto state = solver.project(distribution);
  solver.advance(state, record.count("steps"));
  return std::abs(debye::l2_norm(mesh, state.field()) - record.number("field_norm"));
}

TEST_CASE("the second-order scheme is the paper's") {
  for (const Record& record : reference("scheme.csv", "smooth")) {
    if (record.count("order") != 2) continue;
    CAPTURE(record.line);
    const Index cells = record.count("cells");
    if (record.text("mesh") == "uniform") {
      CHECK(field_error<double>(record, paper_mesh(cells), smooth) < 1e-10);
      CHECK(field_error<float>(record, debye::Mesh<float>({-10, 10, cells}), smooth) < 1e-5);
    } else {
      CHECK(field_error<double>(record, stretched_mesh(cells), smooth) < 1e-10);
    }
  }
}

TEST_CASE("the exact flow, a grid and a product have the table's whole field") {
  const Record record = reference("uniform.csv")[0];
  const debye::SolverParameters<double> parameters{record.number("debye_length"), 0.01};
  const SpectralMesh mesh({0, 20, 10});
  const auto check = [&](auto solver, const auto& start) {
    auto state = solver.project(start);
    solver.advance_to(state, record.number("time"));
    CHECK(gap(-amplitude(mesh, state.field(0), pi / 10).imag(), record.number("sine_1")) < 1e-6);
  };
  check(SolverOf<debye::UniformlyAccurate, SpectralMesh>(mesh, Basis({20}), parameters), smooth);
  check(GridSolver(mesh, Grid({-8, 8, 100}), parameters), smooth);
  // A field along x turns only the other two velocities.
  using Place = std::array<double, 1>;
  check(debye::Solver(debye::TensorMesh(mesh),
                      debye::TensorBasis(Basis({20}), Basis({2}), Basis({2})),
                      {.debye_length = parameters.debye_length,
                       .time_step = 0.01,
                       .magnetic_field = {1, 0, 0}}),
        debye::LocalMaxwellian([](const Place&) { return 1.0; },
                               [](const Place&) { return std::array<double, 3>{}; },
                               [](const Place& x) { return 1 + 0.1 * std::cos(pi * x[0] / 10); }));
}

TEST_CASE("collisions and the filter damp as they should") {
  const Species species{.basis = Basis({.degree = 40, .filter = {1}}), .collision_frequency = 0.1};
  debye::Solver solver(paper_mesh(21), std::vector{species}, {1, 1});
  auto state = solver.make_state();
  for (Index j = 0; j < 21; ++j) state.perturbation(40, j) = 1;
  solver.advance(state, 1);
  CHECK(std::abs(state.perturbation(40, 20) - std::exp(-5.0)) < 1e-15);
}

TEST_CASE("bad input and blow-ups are caught") {
  for (const char* text : {"nan", "inf"}) {
    const double bad = std::stod(text);
    CHECK_REFUSED("right", UniformMesh({0, bad, 8}));
    CHECK_REFUSED("edges", StretchedMesh(std::vector{0.0, 1.0, 2.0, bad}));
    CHECK_REFUSED("temperature", Basis({8, bad}));
    CHECK_REFUSED("debye_length", debye::Solver(paper_mesh(8), Basis({8}), {bad, 1}));
    CHECK_REFUSED("time_step", debye::Solver(paper_mesh(8), Basis({8}), {1, bad}));
    const debye::Solver solver(paper_mesh(8), Basis({8}), {1, 1});
    CHECK_REFUSED("distribution", solver.project([&](double, double) { return bad; }));
    CHECK_REFUSED("Raise", solver.project([](double, double v) { return maxwellian(v, 3); }));
  }
  debye::Solver solver(paper_mesh(64), Basis({128}), {0.1, 0.2});
  auto state = solver.project(near_equilibrium(0.1, 1));
  CHECK_THROWS_AS(solver.advance(state, 100), debye::NumericalBlowUp);
}

TEST_CASE("copies of a solver run on separate threads") {
  const debye::Solver original(paper_mesh(37), Basis({40}), {0.1, 0.1});
  const auto run = [&] {
    auto solver = original;
    auto state = original.project(smooth);
    solver.advance(state, 50, [&](const auto& now) { debye::potential(original, now); });
    return state;
  };
  std::vector states(4, original.make_state());
  {
    std::vector<std::jthread> threads;
    threads.reserve(states.size());
    for (auto& state : states) threads.emplace_back([&] { state = run(); });
  }
  for (const auto& state : states) CHECK(identical(state, run()));
}

}  // namespace
}  // namespace test
