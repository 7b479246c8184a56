// The program of docs/tutorial.md. It writes to output/tutorial.

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <vector>

#include <debye/debye.hpp>
#include <debye/gas.hpp>
#include <debye/io/netcdf.hpp>

#include "gases.hpp"

namespace {

using Line = debye::Mesh<double, debye::Uniform, debye::Spectral>;

double maxwellian(double v, double variance) {
  return std::exp(-v * v / (2 * variance)) / std::sqrt(2 * M_PI * variance);
}

void landau_damping() {
  const double k = 0.5;
  const Line line({.left = 0, .right = 2 * M_PI / k, .cells = 16});
  const debye::HermiteBasis<double> basis({.degree = 200});
  debye::Solver solver(line, basis, {.debye_length = 1, .time_step = 0.01});
  auto state = solver.project(
      [&](double x, double v) { return (1 + 1e-3 * std::cos(k * x)) * maxwellian(v, 1); });

  std::vector<double> sizes;
  std::ofstream table("output/tutorial/landau.csv");
  solver.advance_to(state, 20, [&](const auto& now) {
    sizes.push_back(debye::l2_norm(line, now.field()));
    table << now.time() << ',' << sizes.back() << '\n';
  });

  // The norm has two peaks in each period. The first ones still hold other modes.
  std::vector<std::size_t> peaks;
  for (std::size_t i = 400; i + 1 < sizes.size(); ++i) {
    if (sizes[i] > sizes[i - 1] && sizes[i] > sizes[i + 1]) peaks.push_back(i);
  }
  const double time = 0.01 * double(peaks.back() - peaks.front());
  std::printf("frequency %.3f (theory 1.416), damping %.3f (theory 0.153)\n",
              M_PI * double(peaks.size() - 1) / time,
              std::log(sizes[peaks.front()] / sizes[peaks.back()]) / time);
}

using Grid = debye::VelocityGrid<double>;

std::vector<debye::Species<double, Grid>> electrons_and_ions() {
  return {{.basis = Grid({.left = -7, .right = 7, .points = 256}), .charge = -1},
          {.basis = Grid({.left = -0.3, .right = 0.4, .points = 128}), .mass = 400}};
}

// Each variance is T/m. The electrons have T = 1, and the ions T = 0.05.
constexpr double ion_variance = 0.05 / 400;

void ion_sound() {
  const Line line({.left = 0, .right = 2 * M_PI, .cells = 16});
  std::ofstream table("output/tutorial/sound.csv");
  for (const double lambda : {1.0, 0.3, 0.01, 0.0}) {
    debye::Solver solver(line, electrons_and_ions(), {.debye_length = lambda, .time_step = 0.5});
    // Both species carry the wave, the electrons only as far as they screen the ions.
    auto state = solver.project(
        [&](double x, double v) {
          return (1 + 1e-3 * std::cos(x) / (1 + lambda * lambda)) * maxwellian(v, 1);
        },
        [&](double x, double v) { return (1 + 1e-3 * std::cos(x)) * maxwellian(v, ion_variance); });

    std::vector<double> zeros;
    double before = 1;
    solver.advance_to(state, 300, [&](const auto& now) {
      const double wave = debye::density(solver, now, 1)[0] - 1;
      if (wave * before < 0) zeros.push_back(now.time() - 0.5 * wave / (wave - before));
      before = wave;
      table << lambda << ',' << now.time() << ',' << wave << '\n';
    });
    const double fluid = std::sqrt(1 / (1 + lambda * lambda) / 400 + 3 * ion_variance);
    std::printf("λ = %-4g  frequency %.4f (fluid theory %.4f)\n", lambda,
                M_PI / (zeros[2] - zeros[1]), fluid);
  }
}

auto discharge(double lambda) {
  const debye::BoundedMesh<double> gap(
      {.left = 0, .right = 1, .cells = 64},
      {.left = debye::Wall::mirror, .right = debye::Wall::absorbing});
  debye::Solver solver(gap, electrons_and_ions(), {.debye_length = lambda, .time_step = 0.01});
  solver.add(debye::Source(0, [](double, double v) { return 0.025 * maxwellian(v, 1); }));
  solver.add(
      debye::Source(1, [](double, double v) { return 0.025 * maxwellian(v, ion_variance); }));
  solver.add(debye::Relaxation(0, 2.0, 1.0));  // keeps the electrons at T = 1
  return solver;
}

auto uniform_start(const auto& solver) {
  return solver.project([](double, double v) { return maxwellian(v, 1); },
                        [](double, double v) { return maxwellian(v, ion_variance); });
}

void sheath() {
  std::ofstream table("output/tutorial/sheath.csv");
  for (const double lambda : {0.05, 0.01, 0.0}) {
    auto solver = discharge(lambda);
    auto state = uniform_start(solver);
    solver.advance_to(state, 80);
    const auto potential = debye::potential(solver, state);
    std::printf("λ = %-4g  drop %.2f, ions to the wall %.4f\n", lambda, potential[0],
                debye::outflow(solver, state, debye::Side::right, 1));
    for (const auto& finding : debye::diagnose(solver, state)) std::puts(finding.message.c_str());
    for (debye::Index j = 0; j < state.cells(); ++j)
      table << lambda << ',' << solver.mesh().center(j) << ',' << potential[j] << '\n';
  }
}

void output() {
  auto solver = discharge(1e-4);
  auto state = uniform_start(solver);
  debye::NetcdfSeries series("output/tutorial/sheath.nc", solver, state);
  solver.advance_to(state, 80, [&](const auto& now) {
    if (now.steps() % 100 == 0) series.append(solver, now);
  });
}

void argon_discharge() {
  namespace si = debye::si;
  using Axial = debye::AxialGrid<double>;
  const debye::Gas<double> argon{
      .density = 1.0347e22, .temperature = 350 * si::kelvin, .mass = gases::argon_mass};
  const Axial fast({.left = -3.8e6, .right = 3.8e6, .points = 48}, {.radius = 3.8e6, .points = 16});
  const Axial slow({.left = -1.4e4, .right = 1.4e4, .points = 84},
                   {.radius = 5e3, .points = 6, .stretch = 16});
  const double period = 1 / 13.56e6;
  debye::Solver solver(
      debye::BoundedMesh<double>({.left = 0, .right = 0.025, .cells = 64}, {}),
      std::vector<debye::Species<double, Axial>>{
          {fast, -si::elementary_charge, si::electron_mass, 2e15},
          {slow, si::elementary_charge, argon.mass, 2e15}},
      {.debye_length = si::debye_length, .time_step = period / 160, .voltage = [=](double t) {
         return 150 * std::sin(2 * M_PI * t / period);
       }});
  solver.add(debye::GasCollisions(0, argon, gases::argon_electrons(), {.ions = 1}));
  solver.add(debye::GasCollisions(1, argon, gases::argon_ions()));

  const auto at = [](double temperature) {
    return debye::LocalMaxwellian([](double) { return 2e15; }, [](double) { return 0.0; },
                                  [=](double) { return temperature; });
  };
  auto state = solver.project(at(3 * si::electronvolt), at(argon.temperature));
  const debye::Settling result = debye::settle(solver, state, {.period = period});
  std::puts(result.settled ? "settled" : result.reason.c_str());
  for (const auto& finding : debye::diagnose(solver, state)) std::puts(finding.message.c_str());

  std::vector<double> energies;
  for (int i = 0; i <= 40; ++i) energies.push_back(i * si::electronvolt);
  const auto fluxes = debye::period_mean(solver, state, period, [&](const auto& now) {
    return debye::impact_energies(solver, now, debye::Side::right, energies, 1);
  });
  std::printf("%.2f A/m² of ions\n",
              si::elementary_charge * std::accumulate(fluxes.begin(), fluxes.end(), 0.0));

  std::ofstream table("output/tutorial/impacts.csv");
  for (const double flux : fluxes) table << flux << '\n';
}

}  // namespace

int main() try {
  std::filesystem::create_directories("output/tutorial");
  landau_damping();
  ion_sound();
  sheath();
  output();
  argon_discharge();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "tutorial: %s\n", error.what());
  return 1;
}
