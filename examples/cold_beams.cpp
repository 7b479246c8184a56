// Two cold beams that pass through each other, and wind up into one vortex.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

driver::Line problem(const driver::Settings& settings) {
  const auto start = [&, k = settings["wavenumber"]](double x, double v) {
    return (1 + settings.amplitude * std::cos(k * x)) *
           (maxwellian(v - 1, 0.04) + maxwellian(v + 1, 0.04)) / 2;
  };
  return {.domain = {0, driver::wavelength(settings)},
          .species = {{.start = start, .range = {-5, 5}}},
          .window = {.lowest = -3, .highest = 3}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "cold_beams",
                      .summary = "Two cold beams",
                      .derivative = driver::Derivative::spectral,
                      .cells = 256,
                      .space_filter = 36,
                      .basis = driver::Basis::grid,
                      .degree = 512,
                      .points = 768,
                      .time_step = 0.025,
                      .final_time = 30,
                      .amplitude = 0.001,
                      .filter = 36,
                      .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}}}},
                     problem);
}
