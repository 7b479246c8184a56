// A weak, cold beam through a plasma. Each has a basis of its own.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

driver::Line problem(const driver::Settings& settings) {
  const auto bulk = [&, k = settings["wavenumber"]](double x, double v) {
    return 0.9 * (1 + settings.amplitude * std::cos(k * x)) * maxwellian(v);
  };
  const auto beam = [](double, double v) { return 0.1 * maxwellian(v - 4.5, 0.25); };
  // The beam's Hermite basis is wider than the beam, to hold it once the wave has trapped it.
  return {.domain = {0, driver::wavelength(settings)},
          .species = {{.start = bulk, .density = 0.9, .range = {-8, 10}},
                      {.start = beam, .density = 0.1, .drift = 4, .range = {-3, 10}}},
          .window = {.lowest = -4, .highest = 8, .species = {0, 1}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "bump_on_tail",
                      .summary = "The bump-on-tail instability",
                      .derivative = driver::Derivative::spectral,
                      .cells = 64,
                      .space_filter = 36,
                      .basis = driver::Basis::grid,
                      .degree = 400,
                      .points = 512,
                      .time_step = 0.02,
                      .final_time = 35,
                      .amplitude = 0.001,
                      .filter = 36,
                      .extras = {{"wavenumber", {0.3, "k; the domain is one wavelength"}}}},
                     problem);
}
