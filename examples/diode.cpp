// A hot cathode offers more current than the gap can carry. The electrons' own charge makes a
// minimum of the potential, which turns the rest back.

#include "driver/driver.hpp"

namespace {

driver::Gap problem(const driver::Settings& settings) {
  const double voltage = settings["voltage"];
  driver::require(settings["density"] > 0, "--density must be above 0");
  const double fastest = std::sqrt(2 * std::abs(voltage) + 36) + 2;
  return {.domain = {0, 1},
          .walls = {},
          .species = {{.charge = -1, .range = {-fastest, fastest}, .inflow = settings["density"]}},
          .grading = 0.2,
          .voltage = voltage};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "diode",
                      .summary = "A diode whose current is limited by its space charge",
                      .debye_length = 0.03,
                      .cells = 128,
                      .points = 256,
                      .time_step = 0.001,
                      .final_time = 3,
                      .tolerance = 1e-3,
                      .extras = {{"voltage", {20, "The anode's potential over the cathode's"}},
                                 {"density", {2, "Of the cathode's Maxwellian"}}}},
                     problem);
}
