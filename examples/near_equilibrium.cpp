// A density wave of size δ·λ^(2−α), whose field oscillates with an amplitude of order λ^(−α).

#include "driver/driver.hpp"

namespace {

using driver::maxwellian, driver::pi;

driver::Line problem(const driver::Settings& settings) {
  const double size = settings.amplitude * std::pow(settings.debye_length, 2 - settings["alpha"]);
  const auto start = [=](double x, double v) {
    return (1 + size * std::cos(pi * x / 10)) * maxwellian(v);
  };
  return {.domain = {-10, 10}, .species = {{start}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "near_equilibrium",
                      .summary = "A Maxwellian with a small density wave",
                      .debye_length = 0.1,
                      .cells = 64,
                      .degree = 128,
                      .time_step = 0.002,
                      .final_time = 2,
                      .amplitude = 0.1,
                      .extras = {{"alpha", {0, "The field is of order λ^(−alpha)"}}}},
                     problem);
}
