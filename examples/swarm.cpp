// Electrons drift through a gas in a uniform field, too few to change it.

#include <iostream>

#include <debye/gas.hpp>

#include "driver/csv.hpp"
#include "driver/flags.hpp"
#include "driver/lab.hpp"
#include "driver/progress.hpp"

namespace {

using namespace driver;  // NOLINT(google-build-using-namespace)

using Solver = debye::Solver<types::Centered, types::Axial>;
using debye::Impact;

struct Scan {
  std::vector<double> townsends{5, 10, 20, 50, 100, 200, 500};
  Index points = 0;
  Index rings = 0;
  double speed = 0;
};

/// The energy at which f has fallen by 14 e-folds, if the field spreads the energies as a diffusion
/// does.
double top_energy(const Medium& medium, double field) {
  const double most = 1e3 * si::electronvolt;
  double energy = 1e-2 * medium.gas.temperature;
  for (double folds = 0; folds < 14 && energy < most; energy *= 1.01) {
    const double all = medium.frequency(energy);
    const double inelastic =
        medium.frequency(energy, [](Impact kind) { return kind != Impact::elastic; });
    const double cooling = 2 * si::electron_mass / medium.gas.mass * (all - inelastic) * energy;
    const double spread =
        2 * energy * std::pow(si::elementary_charge * field, 2) / (3 * si::electron_mass * all) +
        cooling * medium.gas.temperature;
    const double half = cooling / (2 * spread);
    // Where nearly every electron loses its energy, the fall is that of one that flies freely.
    const double fall =
        half + std::min(std::sqrt(half * half + inelastic / spread),
                        half + all / (si::elementary_charge * field * electron_speed(energy)));
    if (all > 0) folds += 0.01 * energy * fall;
  }
  // A tail that comes near the threshold of ionisation must be followed past it.
  for (const auto& process : medium.processes) {
    if (process.kind == Impact::ionisation && energy > 0.6 * process.loss)
      return std::max(energy, 1.5 * process.loss);
  }
  return energy;
}

/// The mean energy in eV, the drift, and the rate coefficient of each process.
std::vector<double> figures_of(const Solver& solver, const Solver::state_type& state,
                               const Medium& medium) {
  const double n = debye::density(solver, state)[0];
  std::vector<double> figures{
      debye::kinetic_energy_density(solver, state)[0] / n / si::electronvolt,
      -debye::current(solver, state)[0] / n / si::elementary_charge};
  for (const auto& rate : debye::collision_rates(solver, state))
    figures.push_back(rate[0] / n / medium.gas.density);
  return figures;
}

/// A swarm may grow or fade for ever, so it is its figures that must come to rest.
std::vector<double> drift_in(double townsend, Index points, const Scan& scan, const Medium& medium,
                             std::vector<debye::Finding>& findings) {
  const double field = townsend * 1e-21 * medium.gas.density;
  const double speed = scan.speed > 0 ? scan.speed : electron_speed(top_energy(medium, field));
  const double top = si::electron_mass * speed * speed / 2;
  const types::Axial grid = electron_grid(speed, points, scan.rings);
  const double step =
      std::min(1.5 / medium.highest_frequency(top),
               grid.axis().spacing() * si::electron_mass / (si::elementary_charge * field));
  Solver solver(types::Centered({0, 1, 4}),
                std::vector<debye::Species<double, types::Axial>>{
                    {grid, -si::elementary_charge, si::electron_mass}},
                {.debye_length = si::debye_length,
                 .time_step = step,
                 .external_field = [=](double, double) { return -field; }});
  solver.add(debye::GasCollisions(0, medium.gas, medium.processes));
  auto state = solver.project(uniform(1, top / 16));
  solver.advance(state, 200);

  std::vector<double> now = figures_of(solver, state, medium);
  debye::Settling settling{.reason = "its energy still changes"};
  for (int round = 0; round < 40 && !settling.settled && !stop_requested(); ++round) {
    // The time in which the field, or the gas, renews the energy.
    const double energy = now[0] * si::electronvolt;
    const double renewal =
        energy / (si::elementary_charge * field * std::abs(now[1]) +
                  si::electron_mass / medium.gas.mass * medium.frequency(energy) * energy / 4);
    solver.advance(state, Index(std::clamp(renewal / step, 100.0, 1e6)));
    const std::vector<double> before = std::exchange(now, figures_of(solver, state, medium));
    settling.settled = std::abs(now[0] / before[0] - 1) + std::abs(now[1] / before[1] - 1) < 5e-4;
  }
  findings = debye::diagnose(solver, state);
  add_unsettled(settling, findings);
  for (debye::Finding& one : findings)
    one.message = "at " + digits(townsend) + " Td, " + one.message;
  return now;
}

/// A name from a file stays text in a spreadsheet, as it follows a word of ours.
std::string column_of(const debye::Process<double>& process) {
  std::string name = process.name;
  std::replace_if(
      name.begin(), name.end(),
      [](char c) { return c < ' ' || c > '~' || c == ',' || c == '"' || c == ';'; }, ' ');
  const std::array kinds{"elastic", "exchange", "excitation", "ionisation", "attachment"};
  return std::string(kinds.at(std::size_t(process.kind))) + "_m3_per_s: " + name;
}

void run_scan(const Laboratory& lab, const Scan& scan, const Medium& medium) {
  for (const double townsend : scan.townsends) require_positive("--townsends", townsend);
  require_not_negative("--electron-speed", scan.speed);
  static_cast<void>(electron_grid(1, scan.points == 0 ? 8 : scan.points, scan.rings));
  CsvFile table(lab.output / "swarm.csv");
  std::string header = "townsend,mean_energy_eV,drift_m_per_s";
  for (std::size_t p = 0; p < medium.processes.size(); ++p)
    header += "," + column_of(medium.processes[p]) + " (" + std::to_string(p) + ")";
  table.write(header);
  std::vector<debye::Finding> findings;
  for (const double townsend : scan.townsends) {
    std::vector<double> figures;
    std::vector<debye::Finding> found;
    for (const Index points :
         scan.points > 0 ? std::vector{scan.points} : std::vector<Index>{80, 160}) {
      figures = drift_in(townsend, points, scan, medium, found);
      if (found.empty()) break;
    }
    findings.insert(findings.end(), found.begin(), found.end());
    if (stop_requested()) throw Exit{interrupted, "stopped at " + digits(townsend) + " Td"};
    table.write(digits(townsend), figures);
    std::cout << digits(townsend) << " Td: " << debye::detail::rounded_text(figures[0], 4)
              << " eV, " << debye::detail::rounded_text(figures[1], 4) << " m/s\n"
              << std::flush;
  }
  table.close();
  lab.warn(findings);
  std::cout << "wrote " << (lab.output / "swarm.csv").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  Laboratory lab{.name = "swarm",
                 .summary = "The electrons' drift, mean energy and rates against E/N"};
  Scan scan;
  const auto declare = [&](Flags& flags) {
    flags.list("--townsends", scan.townsends,
               "The values of E/N, as 1,10,100; a townsend is 1e-21 V m²");
    flags.number("--points", scan.points,
                 "Of the grid, along the field; 0 takes 80, and 160 if those fall short");
    flags.number("--rings", scan.rings, "Of the grid, across it; 0 for a third of the points");
    flags.number("--electron-speed", scan.speed,
                 "The grid's reach, in m/s; 0 chooses it for each field");
  };
  return lab.run(argc, argv, declare, [&](const Medium& medium) { run_scan(lab, scan, medium); });
}
