// A small density wave along the diagonal of a square. At k = (½, ½), ω = 1.6829 − 0.4021i.

#include "driver/driver.hpp"

namespace {

driver::Plane problem(const driver::Settings& settings) {
  const double length = driver::wavelength(settings);
  return {.lengths = {length, length},
          .cells = {settings.cells, settings.cells},
          .density = [&, k = settings["wavenumber"]](const driver::Point& x) {
            return 1 + settings.amplitude * std::cos(k * (x[0] + x[1]));
          }};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "oblique_landau",
                      .summary = "Landau damping of an oblique wave, in 2D2V",
                      .cells = 12,
                      .degree = 79,
                      .time_step = 0.025,
                      .final_time = 12,
                      .amplitude = 1e-4,
                      .extras = {{"wavenumber", {0.5, "k along each axis; a side is one period"}}},
                      .fields_every = 2},
                     problem);
}
