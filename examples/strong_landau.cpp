// A large density wave, which decays until it traps particles.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

driver::Line problem(const driver::Settings& settings) {
  const auto start = [&, k = settings["wavenumber"]](double x, double v) {
    return (1 + settings.amplitude * std::cos(k * x)) * maxwellian(v);
  };
  return {.domain = {0, driver::wavelength(settings)}, .species = {{start}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "strong_landau",
                      .summary = "Strong Landau damping",
                      .derivative = driver::Derivative::spectral,
                      .cells = 128,
                      .space_filter = 36,
                      .basis = driver::Basis::grid,
                      .degree = 512,
                      .points = 1024,
                      .time_step = 0.025,
                      .final_time = 60,
                      .amplitude = 0.5,
                      .filter = 36,
                      .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}}}},
                     problem);
}
