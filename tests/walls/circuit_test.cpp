#include <complex>

#include "../support/checks.hpp"
#include "../support/wall_cases.hpp"

namespace walls {
namespace {

using Parameters = debye::SolverParameters<double>;
using Circuit = debye::Circuit<double>;
constexpr double turn = 2 * std::numbers::pi;

double gap_voltage(const Solver& solver, const State& state) {
  return debye::wall_potential(solver, state, Side::right) -
         debye::wall_potential(solver, state, Side::left);
}

/// Its capacitance is λ²/2 = 2.
Solver empty_gap(Parameters parameters) {
  parameters.debye_length = 2;
  return {Gap({0, 2, 8}, {}), up_to(6, 16), parameters};
}

TEST_CASE("an empty gap charges through a resistor, and has the impedance of its circuit") {
  Solver solver = empty_gap(
      {.time_step = 0.002, .voltage = [](double) { return 3.0; }, .circuit = {.resistance = 0.5}});
  State state = solver.make_state();
  solver.advance_to(state, 1);
  CHECK(test::relative_error(gap_voltage(solver, state), 3 * (1 - std::exp(-1))) < 1e-4);
  CHECK(test::relative_error(debye::circuit_current(solver, state), 6 * std::exp(-1)) < 1e-4);

  for (const Circuit circuit :
       {Circuit{0, 0, 1}, Circuit{1, 0.3, 0}, Circuit{2, 1, 0.5}, Circuit{1e-9, 1e-18, 1e9}}) {
    CAPTURE(circuit.resistance);
    Solver driven = empty_gap(
        {.time_step = 0.005, .voltage = [](double t) { return std::sin(t); }, .circuit = circuit});
    state = driven.make_state();
    driven.advance_to(state, 25);
    const std::complex impedance(
        circuit.resistance,
        circuit.inductance - 0.5 - (circuit.capacitance > 0 ? 1 / circuit.capacitance : 0));
    const std::complex current = std::polar(1.0, 25.0) / impedance;
    CHECK(std::abs(debye::circuit_current(driven, state) - current.imag()) < 1e-4);
    CHECK(std::abs(gap_voltage(driven, state) + current.real() / 2) < 1e-4);
  }
}

TEST_CASE("a given current charges an empty gap, and bad circuits are refused by name") {
  const auto wave = [](double t) { return std::cos(t); };
  Solver solver = empty_gap({.time_step = 0.01, .current = wave});
  State state = solver.make_state();
  solver.advance_to(state, 2);
  CHECK(std::abs(gap_voltage(solver, state) - std::sin(2) / 2) < 1e-9);
  CHECK(std::abs(debye::circuit_current(solver, state) - std::cos(2)) < 1e-4);

  CHECK_REFUSED("resistance",
                empty_gap({.time_step = 0.1, .voltage = wave, .circuit = {.resistance = -1}}));
  CHECK_REFUSED("inductance",
                empty_gap({.time_step = 0.1, .voltage = wave, .circuit = {.inductance = NAN}}));
  CHECK_REFUSED(
      "capacitance",
      empty_gap({.time_step = 0.1, .voltage = wave, .circuit = {.capacitance = INFINITY}}));
  CHECK_REFUSED("voltage", empty_gap({.time_step = 0.1, .circuit = {.resistance = 1}}));
  CHECK_REFUSED("current", empty_gap({.time_step = 0.1, .voltage = wave, .current = wave}));
  CHECK_REFUSED("current", Solver(Gap({0, 1, 8}, one_wall), up_to(6, 16),
                                  {.debye_length = 1, .time_step = 0.1, .current = wave}));
}

/// Each wall takes as many ions as their thermal speed says.
Solver fed_plasma(const Gap& mesh, const Parameters& parameters, double thermal = 0.1) {
  Solver solver(
      mesh,
      std::vector<Kind>{{up_to(8, 48), -1}, {up_to(9 * thermal, 48), 1, 1 / (thermal * thermal)}},
      parameters);
  for (const Index s : {0, 1}) solver.add(debye::Source(s, at_rest(thermal, 1)));
  solver.add(debye::Relaxation(0, 3.0, 1.0));
  return solver;
}

TEST_CASE(
    "a resistor has Ohm's law in a plasma at any Debye length, and with Boltzmann electrons") {
  for (const double debye_length : {0.0, 0.1}) {
    for (const double resistance : {1e-6, 10.0, 1e9}) {
      for (const bool boltzmann : {false, true}) {
        CAPTURE(debye_length);
        CAPTURE(resistance);
        CAPTURE(boltzmann);
        Parameters parameters{.debye_length = debye_length,
                              .time_step = 0.02,
                              .voltage = [](double) { return 2.0; },
                              .circuit = {.resistance = resistance}};
        const Gap mesh({-1, 1, 24}, {});
        if (boltzmann) parameters.electrons = {1, 1};
        Solver solver = boltzmann
                            ? Solver(mesh, std::vector<Kind>{{up_to(0.8, 48), 1, 100}}, parameters)
                            : fed_plasma(mesh, parameters);
        if (boltzmann) solver.add(debye::Source(0, at_rest(0.1, 1)));
        State state = boltzmann ? solver.project(at_rest(1, 1))
                                : solver.project(at_rest(1, 1), at_rest(1, 1));
        solver.advance_to(state, 60);
        const double current = debye::circuit_current(solver, state);
        const double gap = gap_voltage(solver, state);
        CHECK(std::abs(gap + resistance * current - 2) < 1e-3);
        // With thin sheaths, each wall takes half of the ions, and electrons by Boltzmann's factor.
        if (debye_length == 0) CHECK(std::abs(current - 0.1 * std::tanh(gap / 2)) < 0.01);
      }
    }
  }
}

/// The mean voltage of the gap behind a blocking capacitor, for cos ωt + second · cos 2ωt.
double self_bias(double second, Index cells, Index steps) {
  const double period = 4;
  Solver solver = fed_plasma(
      Gap({-1, 1, cells}, {}),
      {.debye_length = 0.08,
       .time_step = period / double(steps),
       .voltage =
           [=](double t) {
             return 3 * (std::cos(turn * t / period) + second * std::cos(2 * turn * t / period));
           },
       .circuit = {.capacitance = 0.2}},
      0.01);
  solver.add(debye::Relaxation(1, 0.02, 1.0));
  State state = solver.project(at_rest(1, 1), at_rest(1, 1));
  REQUIRE(debye::settle(solver, state, {.period = period}).settled);
  const auto mean = debye::period_mean(solver, state, period, [&](const State& now) {
    return std::pair(gap_voltage(solver, now), debye::circuit_current(solver, now));
  });
  CHECK(std::abs(mean.second) < 1e-4);
  return mean.first;
}

TEST_CASE("a blocking capacitor passes no net current, and is biased against the larger peak") {
  CHECK(std::abs(self_bias(0, 32, 160)) < 2e-3);
  const double bias = self_bias(1, 40, 160);

  CHECK(bias < -0.3);
  CHECK(test::relative_error(self_bias(-1, 40, 160), -bias) < 2e-3);
  CHECK(test::relative_error(bias, self_bias(1, 100, 400)) < 0.03);
}

}  // namespace
}  // namespace walls
