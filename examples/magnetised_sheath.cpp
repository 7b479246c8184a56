// Ions flow along an oblique B to two floating walls, over Boltzmann electrons. Within a few Larmor
// radii of a wall, the field turns their flow towards it.

#include "driver/driver.hpp"

namespace {

driver::Gap problem(const driver::Settings& settings) {
  const double angle = settings["angle"] * driver::pi / 180;
  const double size = settings["magnetic-field"];
  driver::require(settings["angle"] > 0 && settings["angle"] <= 90,
                  "--angle must be above 0, and at most 90");
  // The source keeps clear of the walls, and gives about the same density at any angle.
  const auto source = [=](double x) { return 2 * std::sin(angle) * std::exp(-4 * x * x); };
  return {
      .domain = {-1, 1},
      .walls = {},
      .species = {{.range = {-6.5, 6.5}, .density = [](double) { return 1.0; }, .source = source}},
      .grading = 0.1,
      .electrons = {.temperature = 1, .mass = 1.0 / 1836},
      .magnetic_field = {size * std::sin(angle), size * std::cos(angle), 0}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(
      argc, argv,
      {.name = "magnetised_sheath",
       .summary = "A sheath in an oblique magnetic field, and its ions' energies at the wall",
       .debye_length = 1e-4,
       .cells = 64,
       .points = 40,
       .time_step = 0.01,
       .final_time = 7,
       .tolerance = 1e-3,
       .extras = {{"angle", {20, "Between B and the wall, in degrees"}},
                  {"magnetic-field", {30, "The size of B"}}}},
      problem);
}
