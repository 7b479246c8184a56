// A large ion acoustic wave over Boltzmann electrons. It steepens until dispersion stops it, and
// its crest traps ions.

#include "driver/driver.hpp"

namespace {

driver::Line problem(const driver::Settings& settings) {
  const double cold = settings["ion-temperature"];
  driver::require(cold > 0, "--ion-temperature must be above 0");
  // In a simple wave of the quasineutral fluid, u = c ln n.
  const auto start = [=, size = settings.amplitude, sound = std::sqrt(1 + 3 * cold)](double x,
                                                                                     double v) {
    const double density = 1 + size * std::cos(x);
    return density * driver::maxwellian(v - sound * std::log(density), cold);
  };
  const double margin = 7 * std::sqrt(cold);
  return {.domain = {0, 2 * driver::pi},
          .species = {{.start = start, .variance = cold, .range = {-1 - margin, 2.5 + margin}}},
          .window = {.lowest = -1.5, .highest = 3},
          .electron_temperature = 1};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(
      argc, argv,
      {.name = "ion_trapping",
       .summary = "An ion acoustic wave that steepens and traps, with Boltzmann electrons",
       .debye_length = 0.1,
       .derivative = driver::Derivative::spectral,
       .cells = 256,
       .space_filter = 36,
       .basis = driver::Basis::grid,
       .degree = 200,
       .points = 384,
       .time_step = 0.005,
       .final_time = 8,
       .amplitude = 0.35,
       .extras = {{"ion-temperature", {0.05, "The ions' temperature over the electrons'"}}}},
      problem);
}
