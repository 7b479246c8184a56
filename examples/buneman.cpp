// Cold electrons that stream through ions. The wave grows until it traps them, and heats them.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian, driver::pi;

driver::Line problem(const driver::Settings& settings) {
  constexpr double cold = 4e-4;
  const double drift = settings["drift"];
  const auto electrons = [=, size = settings.amplitude](double x, double v) {
    return (1 + size * std::cos(2 * pi * x)) * maxwellian(v - drift, cold);
  };
  const auto ions = [](double, double v) { return maxwellian(v, cold / 4); };
  return {.domain = {0, 1},
          .species = {{.start = electrons, .charge = -1, .drift = drift, .range = {-1, 1}},
                      {.start = ions,
                       .mass = settings["mass-ratio"],
                       .variance = 0.25,
                       .range = {-0.2, 0.2}}},
          .window = {.lowest = -0.5, .highest = 0.5, .species = {0}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "buneman",
                      .summary = "Buneman's instability",
                      .derivative = driver::Derivative::spectral,
                      .cells = 256,
                      .space_filter = 36,
                      .basis = driver::Basis::grid,
                      .degree = 512,
                      .points = 768,
                      .time_step = 0.02,
                      .final_time = 36,
                      .amplitude = 0.02,
                      .filter = 36,
                      .basis_temperature = 4e-4,
                      .extras = {{"drift", {0.159, "The electrons' velocity"}},
                                 {"mass-ratio", {25, "The ions' mass over the electrons'"}}}},
                     problem);
}
