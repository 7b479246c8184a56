#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("moments, totals and the potential of a local Maxwellian have their closed forms") {
  const SpectralMesh mesh({0, 2 * pi, 16});
  const Species ions{.basis = Basis({40, 1.5, 0.5}), .charge = -2, .mass = 3, .density = 0.7};
  const debye::Solver solver(mesh, std::vector{ions}, {0.5, 1});
  const auto n = [](double x) { return 0.7 * (1 + 0.2 * std::cos(x)); };
  const auto variance = [](double x) { return 1.4 + 0.1 * std::sin(x); };
  const auto state =
      solver.project([&](double x, double v) { return n(x) * maxwellian(v - 0.8, variance(x)); });
  const auto matches = [&](const debye::Profile<double>& found, const auto& formula) {
    debye::Profile<double> expected;
    for (Index j = 0; j < mesh.cells(); ++j) expected.push_back(formula(mesh.center(j)));
    return distance(found, expected) < 1e-13;
  };
  CHECK(matches(debye::density(solver, state), n));
  CHECK(matches(debye::current(solver, state), [&](double x) { return -2 * 0.8 * n(x); }));
  CHECK(matches(debye::temperature(solver, state), [&](double x) { return 3 * variance(x); }));
  CHECK(matches(debye::kinetic_energy_density(solver, state),
                [&](double x) { return 1.5 * n(x) * (variance(x) + 0.64); }));
  const double peak = -2 * 0.14 / 0.25;  // of −λ² φ'' = q (n − 0.7)
  CHECK(matches(debye::potential(solver, state), [&](double x) { return peak * std::cos(x); }));

  const double mass = 3 * 0.7 * 2 * pi;
  CHECK(relative_error(debye::total_mass(solver, state), mass) < 1e-14);
  CHECK(relative_error(debye::total_momentum(solver, state), 0.8 * mass) < 1e-14);
  CHECK(relative_error(debye::kinetic_energy(solver, state), 1.02 * mass) < 1e-14);
  CHECK(relative_error(debye::field_energy(solver, state), peak * peak * pi / 8) < 1e-13);
  CHECK(relative_error(debye::total_energy(solver, state), 1.02 * mass + peak * peak * pi / 8) <
        1e-14);
}

TEST_CASE("the norms of a sine have their closed forms") {
  const SpectralMesh mesh({0, 2 * pi, 16});
  std::vector<double> values;
  for (Index j = 0; j < 16; ++j) values.push_back(std::sin(3 * mesh.center(j)));
  CHECK(relative_error(debye::l2_norm(mesh, values), std::sqrt(pi)) < 1e-14);
  CHECK(relative_error(debye::sobolev_norm(mesh, values, 2), std::sqrt(pi * (1 + 9 + 81))) < 1e-14);
}

TEST_CASE("the slow field of several species balances their pressures") {
  // Isothermal species of one density n: E Σ q² n/m = Σ q (T/m) ∂n, so E is a multiple of ∂ ln n.
  const SpectralMesh mesh({0, 2 * pi, 32});
  const Species electrons{.basis = Basis({4}), .charge = -1};
  const Species ions{.basis = Basis({4, 0.05}), .mass = 4};
  const debye::Solver solver(mesh, std::vector{electrons, ions}, {0, 1});
  const auto state = solver.project(density_wave(0.2, 1), density_wave(0.2, 1, 0.05));
  for (Index j = 0; j < 32; ++j) {
    const double x = mesh.center(j);
    const double expected = 0.95 / 1.25 * 0.2 * std::sin(x) / (1 + 0.2 * std::cos(x));
    CHECK(std::abs(debye::slow_field(solver, state)[j] - expected) < 1e-13);
  }
  CHECK(debye::discrete_errors(solver, state).field < 1e-14);
  CHECK_REFUSED("species", debye::Oscillation(solver, state));
}

TEST_CASE("the oscillation follows a run of any species where λ is small") {
  const Species species{.basis = Basis({8, 1.3}), .charge = -2, .mass = 3, .density = 0.7};
  const double lambda = 1e-3;
  debye::Solver solver(paper_mesh(16), std::vector{species}, {lambda, lambda / 200});
  auto state = solver.project([&](double x, double v) {
    return 0.7 * maxwellian(v - 1e-4 * std::sin(pi * x / 10), 1.3 + 0.1 * std::cos(pi * x / 10));
  });
  const debye::Oscillation oscillation(solver, state);
  solver.advance(state, 500);
  const auto errors = debye::continuous_errors(solver, state, oscillation);
  CHECK(errors.field < 1e-3 * debye::l2_norm(solver.mesh(), oscillation.field(state.time())));
  CHECK(errors.current < 1e-3 * debye::l2_norm(solver.mesh(), oscillation.current(state.time())));
}

TEST_CASE("f on a grid returns the distribution at degree 2000, far tails included") {
  const debye::Solver solver(paper_mesh(5), Basis({.degree = 2000}), {.time_step = 1});
  const auto state = solver.project(oscillatory);
  const std::vector<double> velocities{-1e4, -60, -38, -3, -1.1, 0, 0.4, 2, 5, 9, 90};
  const auto grid = debye::distribution_grid(solver, state, velocities);
  for (std::size_t i = 0; i < velocities.size(); ++i) {
    for (Index j = 0; j < 5; ++j) {
      const double exact = oscillatory(solver.mesh().center(j), velocities[i]);
      CHECK(std::abs(grid[i][j] - exact) < 1e-14);
      CHECK(std::abs(debye::distribution_at(solver, state, j, velocities[i]) - exact) < 1e-14);
    }
  }
}

TEST_CASE("the spectrum's tail tells when the degree is too low") {
  debye::Solver solver(paper_mesh(32), Basis({.degree = 60}), {.time_step = 0.1});
  CHECK(debye::spectral_tail(solver, solver.make_state()) == 0);
  CHECK(debye::spectral_tail(solver, solver.project(density_wave(0, 1))) < 1e-3);
  auto state = solver.project(smooth);
  // C_2 = (T − 1)/√2
  CHECK(relative_error(debye::hermite_spectrum(solver, state)[2], 0.1 * std::sqrt(5.0)) < 1e-13);
  CHECK(debye::spectral_tail(solver, state) < 1e-10);
  // Free streaming carries the wave to k ≈ (πt/10)², which is 50 at t = 22.5.
  solver.advance_to(state, 22.5);
  CHECK(debye::spectral_tail(solver, state) > 0.1);
}

}  // namespace
}  // namespace test
