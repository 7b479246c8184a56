// Two opposite shear layers of an E × B flow at λ = 0, which roll up into vortices.

#include "driver/driver.hpp"

namespace {

using driver::pi;

driver::Plane problem(const driver::Settings& settings) {
  const auto velocity = [&, speed = settings["speed"]](const driver::Point& x) {
    constexpr double width = pi / 10;
    return driver::Point{-speed * std::tanh(std::cos(x[1]) / width),
                         settings.amplitude * std::sin(x[0])};
  };
  return {.lengths = {2 * pi, 2 * pi},
          .cells = {settings.cells, settings.cells},
          .velocity = velocity,
          .temperature = 0.25,
          .magnetic_field = settings["magnetic-field"]};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "kelvin_helmholtz",
                      .summary = "The Kelvin–Helmholtz instability of a magnetised flow, in 2D2V",
                      .debye_length = 0,
                      .cells = 96,
                      .space_filter = 36,
                      .space_filter_order = 16,
                      .degree = 9,
                      .time_step = 0.05,
                      .final_time = 40,
                      .amplitude = 0.015,
                      .filter = 4,
                      .basis_temperature = 0.25,
                      .extras = {{"speed", {0.3, "The flow's speed on each side of a layer"}},
                                 {"magnetic-field", {8, "B, along z"}}},
                      .scheme = driver::Scheme::drift_kick},
                     problem);
}
