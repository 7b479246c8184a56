// A sheath under a radio-frequency voltage, and the energies at which its ions strike the wall. The
// electrons' flux is exponential in the voltage, so the wall takes no net current if the mean drop
// is that of a floating wall plus T ln I₀(V/T). A blocking capacitor would find that bias.
//
// The units are the electrons' temperature, the ions' mass and the Debye length of the plasma.

#include <cmath>
#include <cstdio>
#include <string>

#include <debye/debye.hpp>

int main() {
  using debye::Side;
  const double amplitude = 10;
  const double period = 10;                 // longer than an ion takes through the sheath
  const double electron_mass = 1 / 7300.0;  // in helium
  const double speed = 1.5;                 // of the ions that enter, over that of sound
  const double floating = -std::log(speed * std::sqrt(2 * M_PI * electron_mass));
  const double bias = floating + std::log(std::cyl_bessel_i(0.0, amplitude));

  // The left wall stands for the plasma. It supplies the ions, and holds the electrons' density.
  debye::Solver solver(
      debye::BoundedMesh<double>({.left = 0, .right = 24, .cells = 96}, {}),
      debye::VelocityGrid<double>({.left = -1, .right = 8, .points = 120}),
      {.debye_length = 1,
       .time_step = period / 200,
       .electrons = {.temperature = 1, .mass = electron_mass, .density = 1},
       .voltage = [=](double t) { return amplitude * std::sin(2 * M_PI * t / period) - bias; }});
  const auto ions = [=](double v) {
    return std::exp(-(v - speed) * (v - speed) / 0.02) / std::sqrt(0.02 * M_PI);
  };
  solver.add(debye::Inflow(0, Side::left, ions));
  auto state = solver.project([&](double /*x*/, double v) { return ions(v); });
  const debye::Settling result = debye::settle(solver, state, {.period = period});
  if (!result.settled) std::puts(result.reason.c_str());
  for (const auto& finding : debye::diagnose(solver, state)) std::puts(finding.message.c_str());

  std::vector<double> energies;
  for (int energy = 0; energy <= 26; energy += 2) energies.push_back(energy);
  const auto [fluxes, current] = debye::period_mean(solver, state, period, [&](const auto& now) {
    return std::pair(debye::impact_energies(solver, now, Side::right, energies),
                     debye::circuit_current(solver, now));
  });
  for (std::size_t i = 0; i < fluxes.size(); ++i) {
    std::printf("%2.0f to %2.0f  %s\n", energies[i], energies[i + 1],
                std::string(std::size_t(100 * fluxes[i] / speed), '#').c_str());
  }
  std::printf("at the bias %.2f, the net current is %.1f %% of the ions'\n", bias,
              100 * std::abs(current) / speed);
  return result.settled && std::abs(current) < 0.05 * speed ? 0 : 1;
}
