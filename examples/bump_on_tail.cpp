// A weak, cold beam through a plasma. Each has a basis of its own, centred on its velocity.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

void problem(const driver::Settings& settings) {
  // The beam's basis is wider than the beam, to hold it once the wave has trapped it.
  const debye::Species<double> bulk{.basis = driver::basis(settings), .density = 0.9};
  const debye::Species<double> beam{.basis = driver::basis(settings, 1, 4), .density = 0.1};
  auto solver = driver::make_solver(settings, driver::one_wavelength(settings), {bulk, beam});
  const double k = settings["wavenumber"];
  const auto state = solver.project(
      [&](double x, double v) {
        return 0.9 * (1 + settings.amplitude * std::cos(k * x)) * maxwellian(v);
      },
      [](double, double v) { return 0.1 * maxwellian(v - 4.5, 0.25); });
  driver::simulate(settings, solver, state, {.lowest = -4, .highest = 8});
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "bump_on_tail",
                      .summary = "The bump-on-tail instability",
                      .cells = 128,
                      .degree = 400,
                      .time_step = 0.02,
                      .final_time = 35,
                      .amplitude = 0.001,
                      .filter = 36,
                      .extras = {{"wavenumber", {0.3, "k; the domain is one wavelength"}}}},
                     problem);
}
