#include "../support/support.hpp"

namespace test {
namespace {

template <class Scheme, class Mesh>
void check_scheme_row(const Record& record, const Mesh& mesh, const Distribution& distribution) {
  SolverOf<Scheme, Mesh> solver(mesh,
                                Basis({record.count("degree"), record.number("basis_temperature")}),
                                {record.number("debye_length"), record.number("time_step")});
  auto state = solver.project(distribution);
  solver.advance(state, record.count("steps"));
  const auto error = [&](const debye::Profile<double>& values, const char* column) {
    return std::abs(debye::l2_norm(mesh, values) - record.number(column));
  };
  CHECK(error(state.field(), "field_norm") < 1e-10);
  CHECK(error(debye::slow_field(solver, state), "slow_field_norm") < 1e-10);
  CHECK(error(row(state, 1), "c1_norm") < 1e-10);
}

template <class Mesh>
void check_both_methods(const Record& record, const Mesh& mesh, const Distribution& distribution) {
  const bool small = record.count("degree") < 100;
  if (record.count("order") == 1) {
    check_scheme_row<debye::FirstOrder>(record, mesh, distribution);
    if (small) check_scheme_row<FirstOrderLu>(record, mesh, distribution);
  } else {
    check_scheme_row<debye::SecondOrder>(record, mesh, distribution);
    if (small) check_scheme_row<SecondOrderLu>(record, mesh, distribution);
  }
}

TEST_CASE("the schemes are the paper's, to 1e-10") {
  for (const Record& record : reference("scheme.csv")) {
    CAPTURE(record.line);
    const Case problem = named_case(record.text("case"), record.number("debye_length"));
    const Index cells = record.count("cells");
    if (record.text("mesh") == "uniform") {
      check_both_methods(record, UniformMesh({problem.left, problem.right, cells}),
                         problem.distribution);
    } else {
      check_both_methods(record, stretched_mesh(cells), problem.distribution);
    }
  }
}

TEST_CASE_TEMPLATE("λ = 1e-10 is the quasineutral model", Scheme, debye::FirstOrder,
                   debye::SecondOrder, debye::FourthOrder, Shifted) {
  const auto run = [](double lambda) {
    SolverOf<Scheme> solver(paper_mesh(100), Basis({.degree = 64}), {lambda, 0.2});
    auto state = solver.project(smooth);
    solver.advance(state, 20);
    return state;
  };
  const auto limit = run(0);
  for (const double lambda : {1e-10, 1e-200}) {
    const auto near = run(lambda);
    CHECK(distance(near, limit) < 1e-14);  // round-off, under stage weights of up to 100
    CHECK(distance(near.field(), limit.field()) < 1e-14);
  }
}

TEST_CASE("solve_field solves Poisson's equation, and at λ = 0 gives the limit's field") {
  const SpectralMesh mesh({-10, 10, 32});
  const Basis basis({.degree = 16});
  const auto charged = debye::Solver(mesh, basis, {0.5, 1}).project(density_wave(0.1, pi / 10));
  const auto neutral = debye::Solver(mesh, basis, {0, 1}).project(smooth);
  for (Index j = 0; j < mesh.cells(); ++j) {
    const double sine = std::sin(pi * mesh.center(j) / 10);
    CHECK(std::abs(charged.field()[j] - 0.1 * sine / (0.25 * pi / 10)) < 1e-13);
    CHECK(std::abs(neutral.field()[j] + 0.1 * pi / 10 * sine) < 1e-13);  // ∂_x T
  }
}

TEST_CASE("the density of O(λ²) keeps its own digits") {
  debye::Solver solver(paper_mesh(50), Basis({.degree = 32}), {1e-9, 0.2});
  auto state = solver.project(smooth);
  solver.advance(state, 5);
  const auto field = state.field();
  solver.solve_field(state);
  CHECK(distance(state.field(), field) < 1e-15);
}

}  // namespace
}  // namespace test
