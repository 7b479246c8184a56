// A slab of plasma expands into a vacuum. Its electrons pull the ions along, and cool as they do.

#include "driver/driver.hpp"

namespace {

driver::Gap problem(const driver::Settings& settings) {
  const double mass = settings["mass-ratio"];
  driver::require(mass >= 1, "--mass-ratio must be at least 1");
  const double sound = 1 / std::sqrt(mass);
  const auto slab = [](double x) { return (1 - std::tanh(10 * (x - 1))) / 2; };
  return {
      .domain = {0, 4},
      .walls = {.left = debye::Wall::mirror, .right = debye::Wall::mirror},
      .species = {
          {.charge = -1, .range = {-7, 7}, .density = slab},
          {.mass = mass, .temperature = 0.1, .range = {-8 * sound, 8 * sound}, .density = slab}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "expansion",
                      .summary = "A plasma that expands into a vacuum",
                      .debye_length = 0.02,
                      .cells = 256,
                      .points = 256,
                      .time_step = 0.01,
                      .final_time = 5,
                      .extras = {{"mass-ratio", {100, "The ions' mass over the electrons'"}}}},
                     problem);
}
