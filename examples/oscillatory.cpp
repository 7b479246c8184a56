// Ripples in velocity, which free streaming unwinds into a late echo of the field.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian, driver::pi;

driver::Line problem(const driver::Settings& settings) {
  const auto start = [&](double x, double v) {
    const double wave = settings.amplitude * std::cos(pi * x / 10);
    return (1 + wave * std::sin(3 * pi * v)) * maxwellian(v, 1 + wave);
  };
  return {.domain = {-10, 10}, .species = {{start}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "oscillatory",
                      .summary = "An oscillatory perturbation, and its echo",
                      .debye_length = 0.001,
                      .cells = 100,
                      .degree = 1200,
                      .points = 512,
                      .time_step = 0.1,
                      .final_time = 40,
                      .amplitude = 0.05},
                     problem);
}
