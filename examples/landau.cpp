// A small density wave, which decays without collisions. At k = 0.5, ω = 1.4157 − 0.1534i.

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
                     {.name = "landau",
                      .summary = "Linear Landau damping",
                      .derivative = driver::Derivative::spectral,
                      .cells = 16,
                      .degree = 900,
                      .time_step = 0.02,
                      .final_time = 40,
                      .amplitude = 0.001,
                      .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}}}},
                     problem);
}
