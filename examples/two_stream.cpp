// Two humps in velocity. Their instability grows as 1/λ, so it has no quasineutral limit.

#include <algorithm>

#include "driver/driver.hpp"

namespace {

using driver::maxwellian, driver::pi;

driver::Line problem(const driver::Settings& settings) {
  const auto start = [&](double x, double v) {
    const double temperature = 1 + settings.amplitude * std::cos(pi * x / 6);
    return (1 + 5 * v * v / temperature) * maxwellian(v, temperature) / 6;
  };
  return {.domain = {-6, 6}, .species = {{start}}};
}

/// Ends soon after saturation. The plasma then heats past what the basis can hold.
void adapt(driver::Settings& settings) {
  settings.final_time = std::clamp(5 + 55 * settings.debye_length, 0.0, 45.0);
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(
      argc, argv,
      {.name = "two_stream",
       .summary = "The two-stream instability. Below λ = 0.7, the default final time is 5 + 55λ.",
       .debye_length = 1,
       .cells = 128,
       .degree = 400,
       .points = 512,
       .time_step = 0.01,
       .final_time = 45,
       .amplitude = 0.01,
       .filter = 36,
       .adapt = adapt},
      problem);
}
