#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("ExactShift moves a uniform perturbation in velocity, to round-off") {
  // A uniform drive acts on a plasma of which the equilibrium is a negligible part.
  using Scheme = debye::SplittingScheme<debye::Lie, debye::FirstOrder::linear_type,
                                        debye::NonlinearStep<debye::ExactShift>>;
  const Basis basis({.degree = 100, .temperature = 1.2});
  const Species species{.basis = basis, .charge = -2, .mass = 4, .density = 1e-20};
  SolverOf<Scheme> solver(paper_mesh(5), {species}, {1, 0.5, [](double, double) { return 6.0; }});
  // A Maxwellian at the velocity u has C_k = (u/√T0)^k/√(k!). The shift is −1.5.
  const auto beam = [](double u) {
    debye::Profile<double> coefficients(101, 1);
    for (int k = 1; k <= 100; ++k) coefficients[k] = coefficients[k - 1] * u / std::sqrt(1.2 * k);
    return coefficients;
  };
  const auto before = beam(-0.5);
  const auto after = beam(-2);
  auto state = solver.make_state();
  for (Index k = 0; k <= 100; ++k) debye::as_matrix(state).row(k).setConstant(before[k]);
  solver.advance(state, 1);
  for (Index k = 0; k <= 100; ++k) CHECK(std::abs(state.perturbation(k, 3) - after[k]) < 1e-13);
}

TEST_CASE("ExactShift stays bounded at α = 1, where the paper's scheme blows up") {
  for (const auto& [lambda, strength] : {std::pair{0.03, 0.0}, {0.01, 0.0}, {0.1, 36.0}}) {
    SolverOf<Shifted> solver(paper_mesh(64), Basis({.degree = 128, .filter = {strength}}),
                             {lambda, 0.2});
    auto state = solver.project(near_equilibrium(lambda, 1));
    const double start = debye::l2_norm(solver.mesh(), state.field());
    solver.advance(state, 100);
    CHECK(debye::l2_norm(solver.mesh(), state.field()) < start);
  }
}

}  // namespace
}  // namespace test
