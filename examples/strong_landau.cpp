// A large density wave, which decays until it traps particles. The filaments need the filter.

#include "driver/driver.hpp"

namespace {

using driver::maxwellian;

void problem(const driver::Settings& settings) {
  auto solver = driver::make_solver(settings, driver::one_wavelength(settings),
                                    {{.basis = driver::basis(settings)}});
  const double k = settings["wavenumber"];
  const auto state = solver.project([&](double x, double v) {
    return (1 + settings.amplitude * std::cos(k * x)) * maxwellian(v);
  });
  driver::simulate(settings, solver, state);
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {.name = "strong_landau",
                      .summary = "Strong Landau damping",
                      .cells = 256,
                      .degree = 512,
                      .time_step = 0.025,
                      .final_time = 60,
                      .amplitude = 0.5,
                      .filter = 36,
                      .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}}}},
                     problem);
}
