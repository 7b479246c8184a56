// Where each nonlinear step stays bounded, for the near-equilibrium case with α = 1. Prints CSV.

#include <cstdio>

#include "smooth_case.hpp"

namespace {

using namespace bench;

constexpr double final_time = 20;

/// Prints the time at which the run blew up, if it did, and its largest relative gain in energy.
template <class Scheme>
void report(const char* name, double lambda, double time_step, double filter) {
  debye::Solver<debye::Mesh<double>, Basis, Scheme> solver(
      debye::Mesh<double>({-10, 10, 64}), Basis({.degree = 128, .filter = {filter}}),
      {lambda, time_step});
  auto state = solver.make_state();
  for (Index j = 0; j < 64; ++j) {
    state.perturbation(0, j) = 0.1 * lambda * std::cos(pi * solver.mesh().center(j) / 10);
  }
  solver.solve_field(state);
  const double energy = debye::total_energy(solver, state);
  double gain = 0;
  double end = final_time;
  try {
    solver.advance_to(state, final_time, [&](const auto& now) {
      gain = std::max(gain, debye::total_energy(solver, now) / energy - 1);
      // A run this far gone is lost, though it may take long to overflow.
      if (debye::field_energy(solver, now) > 100 * energy) {
        throw debye::NumericalBlowUp(now.steps(), now.time());
      }
    });
  } catch (const debye::NumericalBlowUp& failure) {
    end = failure.time();
  }
  std::printf("%s,%g,%g,%g,%g,%g\n", name, filter, lambda, time_step, end, gain);
}

}  // namespace

int main() {
  std::puts("step,filter,debye_length,time_step,end,energy_gain");
  for (const double filter : {0.0, 36.0}) {
    for (const double lambda : {1.0, 0.6, 0.3, 0.1, 0.06, 0.03, 0.01, 0.006, 0.003, 0.001}) {
      for (const double step : {0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5}) {
        report<debye::SecondOrder>("Sdirk2", lambda, step, filter);
        report<Shifted>("ExactShift", lambda, step, filter);
      }
    }
  }
  return 0;
}
