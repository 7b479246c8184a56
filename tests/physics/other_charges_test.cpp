// Boltzmann electrons, and a background that varies in space.

#include "../support/reference.hpp"
#include "../support/steady_cases.hpp"
#include "../support/term_cases.hpp"

namespace test {
namespace {

TEST_CASE_TEMPLATE("ions with Boltzmann electrons match the reference, and keep the energy", Solver,
                   EVERY_KIND, SolverOf<debye::FourthOrder, SpectralMesh>) {
  for (const Record& row : reference("boltzmann.csv")) {
    INFO(row.line);
    const double cold = row.number("ion_temperature");
    Solver solver(
        line_for<Solver>(24), fitting_basis<typename Solver::basis_type>(1.3 * cold, 44),
        typename Solver::parameters_type{.debye_length = row.number("debye_length"),
                                         .time_step = 0.01,
                                         .electrons = {row.number("electron_temperature")}});
    auto state = solver.project(maxwellian_for<Solver>(ripple(row.number("amplitude")), cold));
    const double energy = debye::total_energy(solver, state);
    const double traded = debye::electron_energy(solver, state);
    solver.advance_to(state, 3);
    for (const int m : {1, 2, 3})
      CHECK(std::abs(cosine_part(solver.mesh(), debye::density(solver, state), m) -
                     row.number("cosine_" + std::to_string(m))) < 5e-5);
    CHECK(std::abs(debye::total_energy(solver, state) - energy) < 1e-3 * traded);
    CHECK(findings(solver, state) == "");
  }
}

TEST_CASE("Boltzmann electrons have the density exp(φ/T), at any contrast") {
  for (const double lambda : {0.0, 1e-6, 0.01, 0.5}) {
    for (const double size : {1e-7, 0.3, 3.0}) {
      // φ = size·cos x at T = 2, over ions and a background that share what Gauss's law leaves.
      const auto n = [&](double x) {
        return std::exp(size * std::cos(x) / 2) / std::cyl_bessel_i(0, size / 2);
      };
      const GridSolver solver(
          wave_mesh(1, 48), {{Grid({-8, 8, 32}), 1, 1, 0.5}},
          {.debye_length = lambda,
           .time_step = 0.1,
           .background = [&](double x) { return n(x) / 2 + lambda * lambda * size * std::cos(x); },
           .electrons = {2}});
      const auto state =
          solver.project(maxwellian_for<GridSolver>([&](double x) { return n(x) / 2; }, 1));
      const auto electrons = debye::electron_density(solver, state);
      for (Index j = 0; j < 48; ++j) {
        const double x = solver.mesh().center(j);
        CHECK(relative_error(electrons[j], n(x)) < 1e-9);
        CHECK(std::abs(state.field()[j] - size * std::sin(x)) < 1e-9 * size + 1e-13);
      }
    }
  }
}

/// The root of `function` near a guess, by secants.
template <class Number, class Function>
Number root_near(Number guess, const Function& function) {
  Number last = 1.001 * guess;
  while (std::abs(guess - last) > 1e-9)
    last = std::exchange(
        guess, guess - function(guess) * (guess - last) / (function(guess) - function(last)));
  return guess;
}

TEST_CASE_TEMPLATE("ion sound has the root of its dispersion relation", Solver, LineSolver,
                   GridSolver, GridKicker) {
  constexpr double cold = 0.1;
  for (const double lambda : {0.0, 0.5}) {
    const auto root = root_near(std::complex(1.1, -0.02), [&](std::complex<double> frequency) {
      const std::complex<double> z = frequency / std::sqrt(2 * cold);
      std::complex<double> plasma_function = std::complex(0.0, std::sqrt(pi)) * std::exp(-z * z);
      std::complex<double> term = -2.0 * z;
      for (int n = 1; n < 100; ++n)
        plasma_function += std::exchange(term, term * z * z * (-2.0 / (2 * n + 1)));
      return lambda * lambda + 1 + (1.0 + z * plasma_function) / cold;
    });
    Solver solver(wave_mesh(1), fitting_basis<typename Solver::basis_type>(cold, 200),
                  {.debye_length = lambda, .time_step = 0.04, .electrons = {1}});
    const auto found =
        ringing(solver, solver.project(maxwellian_for<Solver>(ripple(1e-6), cold)), 1, 16, 0.4, 30);
    CHECK(relative_error(found.real(), root.real()) < 0.01);
    CHECK(relative_error(found.imag(), root.imag()) < 0.01);
  }
}

TEST_CASE_TEMPLATE("an ion Bernstein wave has the root of its dispersion relation", Solver,
                   SlabSolver, SlabKicker) {
  constexpr double cold = 0.25;
  const double root = root_near(1.35, [](double frequency) {
    double sum = 1 - std::exp(-cold) * std::cyl_bessel_i(0, cold);
    for (int n = 1; n < 12; ++n)
      sum -= 2 * std::exp(-cold) * std::cyl_bessel_i(n, cold) / (1 - std::pow(n / frequency, 2));
    return 1 + sum / cold;
  });
  Solver solver(
      line_for<Solver>(4), plane_basis(11, cold),
      typename Solver::parameters_type{
          .debye_length = 0, .time_step = 0.05, .magnetic_field = {0, 0, 1}, .electrons = {1}});
  auto state = solver.project(maxwellian_for<Solver>(ripple(1e-6), cold));
  debye::Profile<std::complex<double>> spectrum(700, 0.0);  // from 1.1 on, in steps of 0.001
  solver.advance(state, 1600, [&](const auto& now) {
    const double value = now.field(0)[0] * std::pow(std::sin(pi * now.time() / 80), 2);
    for (Index i = 0; now.steps() % 8 == 0 && i < 700; ++i)
      spectrum[i] += value * std::polar(1.0, (1.1 + 0.001 * double(i)) * now.time());
  });
  const auto peak = std::max_element(spectrum.begin(), spectrum.end(),
                                     [](auto a, auto b) { return std::abs(a) < std::abs(b); });
  CHECK(relative_error(1.1 + 0.001 * double(peak - spectrum.begin()), root) < 0.01);
}

TEST_CASE_TEMPLATE("electrons over a background keep their field", Solver, EVERY_KIND) {
  constexpr double size = 1;
  const auto n = [](double x) { return std::exp(size * std::cos(x)) / std::cyl_bessel_i(0, size); };
  // At ω_p Δt = 2 the splitting is poor, as the next test's ions are too.
  const bool kicks = std::same_as<typename Solver::scheme_type, debye::DriftKick>;
  for (const double lambda : {0.0, 1e-4, kicks ? 0.01 : 0.002, 0.3}) {
    INFO(lambda);
    Solver solver(line_for<Solver>(24), {{fitting_basis<typename Solver::basis_type>(1, 40), -1}},
                  typename Solver::parameters_type{
                      .debye_length = lambda, .time_step = 0.02, .background = [&](const auto& x) {
                        return n(along_x(x)) + lambda * lambda * size * std::cos(along_x(x));
                      }});
    auto state = solver.project(maxwellian_for<Solver>(n, 1));
    for (const double end : {0, 2}) {
      solver.advance_to(state, end);
      double error = 0;
      for (Index j = 0; j < state.cells(); ++j)
        error = worse(
            error, std::abs(state.field(0)[j] - size * std::sin(along_x(solver.mesh().center(j)))));
      CHECK(error < 5e-3);
    }
  }
}

TEST_CASE("a background acts as ions that cannot move, at any ω_p Δt") {
  const BoltzmannLayer layer(7);
  for (const double lambda : {0.1, 0.02, 0.01}) {
    LineSolver ions(wave_mesh(1, 24), BoltzmannLayer::on_hermite(), {lambda, 0.02});
    LineSolver fixed(ions.mesh(), {ions.species(0)},
                     {.debye_length = lambda, .time_step = 0.02, .background = [&](double x) {
                        return layer.density(x) + lambda * lambda * layer.size * std::cos(x);
                      }});
    auto expected = layer.start(ions);
    auto found =
        fixed.project(maxwellian_for<LineSolver>([&](double x) { return layer.density(x); }, 1));
    ions.advance(expected, 50);
    fixed.advance(found, 50);
    CHECK(distance(found.field(), expected.field()) < 2e-3);
  }
}

TEST_CASE("bad backgrounds and electrons are refused by name") {
  const auto make = []<class Solver = LineSolver>(double charge,
                                                  const LineSolver::parameters_type& parameters,
                                                  const Solver* = nullptr) {
    return Solver(wave_mesh(1), {{Basis({8}), charge}}, parameters);
  };
  const SolverOf<debye::UniformlyAccurate, SpectralMesh>* const exact = nullptr;
  CHECK_REFUSED("electrons.temperature", make(1, {.time_step = 1, .electrons = {-1}}));
  CHECK_REFUSED("electrons.mass", make(1, {.time_step = 1, .electrons = {1, -1}}));
  CHECK_REFUSED("for Boltzmann electrons to neutralise",
                make(-1, {.time_step = 1, .electrons = {1}}));
  CHECK_REFUSED("background at x",
                make(1, {.time_step = 1, .background = [](double x) { return std::log(x - 1); }}));
  CHECK_REFUSED("UniformlyAccurate", make(1, {.time_step = 1, .electrons = {1}}, exact));
  CHECK_REFUSED("a background", make(1, {.time_step = 1, .background = ripple(1)}, exact));
  CHECK_REFUSED("must be uniform",
                make(1, {.debye_length = 0, .time_step = 1, .background = ripple(1)})
                    .project(density_wave(0, 1)));
  const LineSolver plain = make(1, {.time_step = 1});
  CHECK_REFUSED("electrons.temperature", debye::electron_density(plain, plain.make_state()));
}

}  // namespace
}  // namespace test
