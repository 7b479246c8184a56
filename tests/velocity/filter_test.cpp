#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE_TEMPLATE("the filter acts once a step, above its cut-off and row 2", Scheme,
                   debye::FirstOrder, debye::SecondOrder, debye::FourthOrder, SecondOrderLu) {
  using Filter = debye::Filter<double>;
  for (const Filter& filter : {Filter{.strength = 36}, Filter{2, 4, 0}, Filter{}}) {
    for (const double lambda : {1.0, 1e-6, 0.0}) {
      SolverOf<Scheme> solver(paper_mesh(4), Basis({.degree = 30, .filter = filter}),
                              {lambda, 0.1});
      auto state = solver.make_state();
      debye::as_matrix(state).bottomRows(30).setConstant(1);
      solver.advance(state, 2);
      for (int k = 1; k <= 30; ++k) {
        const bool acts = k > 2 && k / 30.0 > filter.cutoff;
        const double rate = acts ? filter.strength * std::pow(k / 30.0, filter.order) : 0;
        CHECK(std::abs(state.perturbation(k, 1) - std::exp(-2 * rate)) < 1e-13);
      }
    }
  }
}

TEST_CASE("the filter removes recurrence from Landau damping, and keeps the rate") {
  const auto solver_with = [](double strength) {
    return debye::Solver(wave_mesh(0.5), Basis({.degree = 100, .filter = {strength}}), {1, 0.05});
  };
  const auto late_field = [&](double strength) {
    auto solver = solver_with(strength);
    auto state = solver.project(density_wave(1e-6, 0.5));
    const double start = debye::l2_norm(solver.mesh(), state.field());
    double largest = 0;
    solver.advance_to(state, 100, [&](const auto& now) {
      if (now.time() > 35) largest = worse(largest, debye::l2_norm(solver.mesh(), now.field()));
    });
    return largest / start;
  };
  const std::complex<double> root = reference("dispersion.csv", "landau").back().root();
  CHECK(late_field(0) > 0.1);
  CHECK(late_field(36) < std::exp(35 * root.imag()));

  auto solver = solver_with(36);
  const auto found = ringing(solver, solver.project(density_wave(1e-6, 0.5)), 0.5, 10, 1, 50);
  CHECK(relative_error(found.imag(), root.imag()) < 0.01);
}

TEST_CASE("the filter carries strong Landau damping to t = 60") {
  debye::Solver solver(wave_mesh(0.5, 64), Basis({.degree = 512, .filter = {36}}), {1, 0.025});
  auto state = solver.project(density_wave(0.5, 0.5));
  const double energy = debye::total_energy(solver, state);
  solver.advance_to(state, 60);
  CHECK(relative_error(debye::total_energy(solver, state), energy) < 1e-4);
}

}  // namespace
}  // namespace test
