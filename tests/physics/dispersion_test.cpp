#include "../support/support.hpp"

namespace test {
namespace {

void check_root(std::complex<double> found, std::complex<double> expected) {
  CAPTURE(found);
  CHECK(relative_error(found.imag(), expected.imag()) < 0.01);
  CHECK(std::abs(found.real() - expected.real()) < 0.01 * std::abs(expected));
}

/// The equilibrium of each species, with a small wave on the last `waving` of them.
template <class Solver>
auto seeded(const Solver& solver, double wavenumber, Index waving) {
  auto state = solver.make_state();
  for (Index s = solver.species_count() - waving; s < solver.species_count(); ++s) {
    for (Index j = 0; j < state.cells(); ++j) {
      state.species(s).perturbation(0, j) = 1e-10 * std::cos(wavenumber * solver.mesh().center(j));
    }
  }
  return state;
}

TEST_CASE("Landau damping has the roots of the dispersion relation") {
  for (const Record& record : reference("dispersion.csv", "landau")) {
    const double k = record.number("wavenumber");
    debye::Solver solver(UniformMesh({0, 2 * pi / k, 128}), Basis({.degree = 200}), {1, 0.05});
    check_root(ringing(solver, solver.project(density_wave(1e-6, k)), k, 15, 1, 20), record.root());
  }
}

TEST_CASE("the two-stream instability has its growth rate") {
  for (const Record& record : reference("dispersion.csv", "two_stream")) {
    const double k = record.number("wavenumber");
    const double lambda = record.number("debye_length");
    debye::Solver solver(UniformMesh({0, 2 * pi / k, 128}), Basis({.degree = 400}),
                         {lambda, 0.05 * lambda});
    const auto state = solver.project(
        [&](double x, double v) { return two_humps(v, 1) * (1 + 1e-8 * std::cos(k * x)); });
    check_root(growth(solver, state, k, 40 * lambda, 60 * lambda), record.root());
  }
}

TEST_CASE("two beams and a bump on the tail have their roots") {
  const auto beam = [](double density, double drift, double temperature) {
    return Species{.basis = Basis({200, temperature, drift}), .density = density};
  };
  for (const auto& [name, species] :
       {std::pair{"two_beams", std::vector{beam(0.5, 2.4, 1), beam(0.5, -2.4, 1)}},
        {"bump_on_tail", std::vector{beam(0.9, 0, 1), beam(0.1, 4.5, 0.25)}}}) {
    const Record record = reference("dispersion.csv", name).front();
    const double k = record.number("wavenumber");
    debye::Solver solver(wave_mesh(k), species, {1, 0.05});
    check_root(growth(solver, seeded(solver, k, 1), k, 40, 60), record.root());
  }
}

std::complex<double> ion_sound(double mass, double debye_length, double time_step) {
  const Species electrons{.basis = Basis({.degree = 1000, .filter = {36}}), .charge = -1};
  const Species ions{.basis = Basis({.degree = 200, .temperature = 0.1 / mass}), .mass = mass};
  debye::Solver solver(wave_mesh(0.5), std::vector{electrons, ions}, {debye_length, time_step});
  const double interval = time_step * std::round(2 * std::sqrt(mass) / time_step);
  return ringing(solver, seeded(solver, 0.5, 2), 0.5, 16 * interval, interval, 12);
}

TEST_CASE("ion sound has its roots, down to λ = 0") {
  for (const Record& record : reference("dispersion.csv", "ion_acoustic")) {
    const double lambda = record.number("debye_length");
    check_root(ion_sound(25, lambda, 0.2), record.root());
    if (lambda == 0) check_root(ion_sound(25, 1e-6, 0.2), record.root());
  }
}

TEST_CASE("ion sound at mass ratio 1836 runs with a step chosen for the ions") {
  check_root(ion_sound(1836, 0, 5), {0.0137758, -0.00037566});
}

double driven_response(double debye_length) {
  const double strength = 1e-5;
  debye::Solver solver(
      wave_mesh(0.5), Basis({.degree = 200, .filter = {36}}),
      {debye_length, 0.05, [&](double t, double x) { return strength * std::cos(0.5 * x - t); }});
  auto state = solver.make_state();
  solver.advance_to(state, 80);
  return std::abs(amplitude(solver.mesh(), debye::total_field(solver, state), 0.5)) / strength;
}

TEST_CASE("a weak drive settles to 1/|ε| of itself, and is screened as λ goes to 0") {
  CHECK(relative_error(driven_response(1), 0.7341) < 1e-3);
  CHECK(driven_response(1e-6) < 1e-11);
  // The last stage's time and the clock's are each rounded near 80.
  CHECK(driven_response(0) < 2 * 80 * std::numeric_limits<double>::epsilon());
}

TEST_CASE("a uniform drive accelerates the whole plasma") {
  const Species species{.basis = Basis({.degree = 8}), .charge = -2, .mass = 3, .density = 0.5};
  debye::Solver solver(paper_mesh(6), std::vector{species},
                       {0, 0.1, [](double t, double) { return 0.1 * t; }});
  auto state = solver.make_state();
  solver.advance(state, 10);
  CHECK(std::abs(debye::total_momentum(solver, state) - 20 * 0.5 * -2 * 0.05) < 1e-14);
}

}  // namespace
}  // namespace test
