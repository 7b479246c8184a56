// Small waves of many lengths across a magnetic field. Each rings between the cyclotron harmonics.

#include "driver/driver.hpp"

namespace {

/// The waves run along y, which is the axis that ranks share.
driver::Plane problem(const driver::Settings& settings) {
  const double length = driver::wavelength(settings);
  const auto density = [&, k = settings["wavenumber"]](const driver::Point& x) {
    double sum = 0;
    for (driver::Index m = 1; 3 * m < settings.cells; ++m) {
      const auto wave = static_cast<double>(m);
      sum += wave * k * std::cos(wave * (k * x[1] + wave));
    }
    return 1 + settings.amplitude * sum;
  };
  return {.lengths = {length, length},
          .cells = {3, settings.cells},
          .density = density,
          .magnetic_field = settings["magnetic-field"]};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "bernstein",
                      .summary = "Bernstein waves",
                      .cells = 72,
                      .degree = 35,
                      .time_step = 0.05,
                      .final_time = 250,
                      .amplitude = 1e-6,
                      .extras = {{"wavenumber", {0.05, "k of the longest wave"}},
                                 {"magnetic-field", {0.5, "B, along z"}}},
                      .fields_every = 10,
                      .scheme = driver::Scheme::drift_kick},
                     problem);
}
