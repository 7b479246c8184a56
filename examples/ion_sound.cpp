// Sound in electrons and ions at their real mass ratio, with a step that resolves only the ions.
// In one such step the electrons cross many Hermite modes, so their damping needs a high degree.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

driver::Line problem(const driver::Settings& settings) {
  const double mass = settings["mass-ratio"];
  const double variance = settings["ion-temperature"] / mass;
  driver::require(mass > 0 && variance > 0, "--mass-ratio and --ion-temperature must be above 0");
  const auto wave = [&, k = settings["wavenumber"]](double spread) {
    return [=, size = settings.amplitude](double x, double v) {
      return (1 + size * std::cos(k * x)) * maxwellian(v, spread);
    };
  };
  const double speed = 6 * std::sqrt(variance);
  return {.domain = {0, driver::wavelength(settings)},
          .species = {{.start = wave(1), .charge = -1},
                      {.start = wave(variance),
                       .mass = mass,
                       .variance = variance,
                       .range = {-1.5 * speed, 1.5 * speed}}},
          .window = {.lowest = -speed, .highest = speed, .species = {1}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(
      argc, argv,
      {.name = "ion_sound",
       .summary = "An ion acoustic wave",
       .debye_length = 0,
       .derivative = driver::Derivative::spectral,
       .cells = 16,
       .degree = 1000,
       .time_step = 2.5,
       .final_time = 3000,
       .amplitude = 1e-4,
       .filter = 36,
       .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}},
                  {"mass-ratio", {1836, "The ions' mass over the electrons'"}},
                  {"ion-temperature", {0.1, "The ions' temperature over the electrons'"}}}},
      problem);
}
