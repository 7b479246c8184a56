#include "../support/support.hpp"

namespace test {
namespace {

/// The largest error in ‖E‖ over the rows of converged.csv with this case and λ.
template <class Derivative>
double converged_error(const std::string& name, double lambda, Index cells, const Basis& basis,
                       double time_step) {
  const Case problem = named_case(name, lambda);
  const debye::Mesh<double, debye::Uniform, Derivative> mesh({problem.left, problem.right, cells});
  debye::Solver solver(mesh, basis, {lambda, time_step});
  auto state = solver.project(problem.distribution);
  double error = 0;
  for (const Record& record : reference("converged.csv", name)) {
    if (record.number("debye_length") != lambda) continue;
    solver.advance_to(state, record.number("time"));
    error =
        worse(error, std::abs(debye::l2_norm(mesh, state.field()) - record.number("field_norm")));
  }
  REQUIRE(state.steps() > 0);
  return error;
}

TEST_CASE("the spectral derivative matches another method's converged values") {
  // The table's own uncertainty is up to 4e-5.
  using debye::Spectral;
  CHECK(converged_error<Spectral>("smooth", 1, 32, Basis({200}), 0.02) < 2e-5);
  CHECK(converged_error<Spectral>("smooth", 0.1, 32, Basis({64}), 0.002) < 2e-5);
  CHECK(converged_error<Spectral>("oscillatory", 1, 32, Basis({600}), 0.02) < 2e-5);
  CHECK(converged_error<Spectral>("two_stream", 1, 32, Basis({400}), 0.02) < 2e-5);
  const Basis filtered({.degree = 512, .filter = {36}});
  CHECK(converged_error<Spectral>("strong_landau", 1, 64, filtered, 0.025) < 6e-5);
}

TEST_CASE("Centered<2> converges to them at second order") {
  for (const auto& [name, degree] : {std::pair{"smooth", 200}, {"two_stream", 400}}) {
    const auto error = [&, name = name, degree = degree](Index cells) {
      return converged_error<debye::Centered<2>>(name, 1, cells, Basis({degree}), 0.02);
    };
    CHECK(std::abs(std::log2(error(32) / error(64)) - 2) < 0.1);
  }
}

template <class Derivative>
double field_norm_on(Index cells, double lambda) {
  const debye::Mesh<double, debye::Uniform, Derivative> mesh({-10, 10, cells});
  debye::Solver solver(mesh, Basis({.degree = 24}), {lambda, 0.1});
  auto state = solver.project(smooth);
  solver.advance(state, 20);
  return debye::l2_norm(mesh, state.field());
}

TEST_CASE_TEMPLATE("a run has the order of its derivative, down to λ = 0", Derivative,
                   debye::Centered<2>, debye::Centered<4>, debye::Centered<6>) {
  for (const double lambda : {1.0, 1e-6, 0.0}) {
    const double exact = field_norm_on<debye::Spectral>(48, lambda);
    const double order = std::log2((field_norm_on<Derivative>(32, lambda) - exact) /
                                   (field_norm_on<Derivative>(64, lambda) - exact));
    CHECK(std::abs(order - debye::detail::stencil_order<Derivative>) < 0.1);
  }
}

TEST_CASE("the energy error is of second order in the time step") {
  const auto error = [](int steps) {
    debye::Solver solver(paper_mesh(32), Basis({.degree = 64}), {1, 5.0 / steps});
    auto state = solver.project(density_wave(0.2, pi / 10));
    const double energy = debye::total_energy(solver, state);
    double largest = 0;
    solver.advance(state, steps, [&](const auto& now) {
      largest = worse(largest, std::abs(debye::total_energy(solver, now) - energy));
    });
    return largest;
  };
  CHECK(std::abs(std::log2(error(200) / error(400)) - 2) < 0.1);
}

}  // namespace
}  // namespace test
