// A wave in temperature at a uniform density: it has slow dynamics even at λ = 0.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian, driver::pi;

driver::Line problem(const driver::Settings& settings) {
  const auto start = [&](double x, double v) {
    return maxwellian(v, 1 + settings.amplitude * std::cos(pi * x / 10));
  };
  return {.domain = {-10, 10}, .species = {{start}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "smooth",
                      .summary = "A smooth perturbation of the equilibrium",
                      .debye_length = 0.001,
                      .cells = 100,
                      .degree = 400,
                      .time_step = 0.2,
                      .final_time = 20,
                      .amplitude = 0.1},
                     problem);
}
