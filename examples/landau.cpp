// A small density wave, which decays without collisions. At k = 0.5, ω = 1.4157 − 0.1534i.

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
                     {.name = "landau",
                      .summary = "Linear Landau damping",
                      .cells = 128,
                      .degree = 900,
                      .time_step = 0.05,
                      .final_time = 40,
                      .amplitude = 0.001,
                      .extras = {{"wavenumber", {0.5, "k; the domain is one wavelength"}}}},
                     problem);
}
