// Sound in electrons and ions at their real mass ratio, with a step that resolves only the ions.
// In one such step the electrons cross many Hermite modes, so their damping needs a high degree.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

void problem(const driver::Settings& settings) {
  const double mass = settings["mass-ratio"];
  const double variance = settings["ion-temperature"] / mass;
  if (mass <= 0 || variance <= 0) {
    throw driver::Exit{driver::bad_usage, "--mass-ratio and --ion-temperature must be above 0"};
  }
  const debye::Species<double> electrons{.basis = driver::basis(settings), .charge = -1};
  const debye::Species<double> ions{.basis = driver::basis(settings, variance), .mass = mass};
  auto solver = driver::make_solver(settings, driver::one_wavelength(settings), {electrons, ions});
  const double k = settings["wavenumber"];
  const auto density = [&](double x) { return 1 + settings.amplitude * std::cos(k * x); };
  const auto state =
      solver.project([&](double x, double v) { return density(x) * maxwellian(v); },
                     [&](double x, double v) { return density(x) * maxwellian(v, variance); });
  const double speed = 6 * std::sqrt(variance);
  driver::simulate(settings, solver, state,
                   {.lowest = -speed, .highest = speed, .first_species = 1});
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(
      argc, argv,
      {.name = "ion_sound",
       .summary = "An ion acoustic wave",
       .debye_length = 0,
       .cells = 64,
       .degree = 1000,
       .time_step = 5,
       .final_time = 3000,
       .amplitude = 1e-4,
       .filter = 36,
       .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}},
                  {"mass-ratio", {1836, "The ions' mass over the electrons'"}},
                  {"ion-temperature", {0.1, "The ions' temperature over the electrons'"}}}},
      problem);
}
