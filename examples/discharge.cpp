// A capacitive discharge, from a uniform plasma straight to its periodic state.

#include <iostream>

#include <debye/gas.hpp>
#include <debye/io/hdf5.hpp>

#include "driver/chamber.hpp"
#include "driver/csv.hpp"
#include "driver/flags.hpp"
#include "driver/progress.hpp"

namespace {

using namespace driver;  // NOLINT(google-build-using-namespace)

using State = ChamberSolver::state_type;
using Profile = debye::Profile<double>;
using debye::Side;
using debye::detail::rounded_text;

/// The edges of equal bins, up to the energy at which a species' grid ends.
std::vector<double> energies_of(const ChamberSolver& solver, Index s) {
  constexpr int bins = 80;
  const double top = solver.species(s).mass * std::pow(solver.basis(s).axis().right(), 2) / 2;
  std::vector<double> edges;
  for (int i = 0; i <= bins; ++i) edges.push_back(top * i / bins);
  return edges;
}

/// The amounts in the bins, for each eV.
void write_spectrum(const std::filesystem::path& path, const std::string& column,
                    const std::vector<double>& edges, const Profile& amounts) {
  CsvFile file(path);
  file.write("energy_eV," + column);
  const double width = edges[1] / si::electronvolt;
  for (Index i = 0; i < debye::detail::count(amounts); ++i)
    file.write(digits((double(i) + 0.5) * width), std::array{amounts[i] / width});
  file.close();
}

Profile ionisation_of(const ChamberSolver& solver, const State& state, const Medium& medium) {
  const auto rates = debye::collision_rates(solver, state);
  Profile sum(state.cells(), 0);
  for (std::size_t p = 0; p < medium.processes.size(); ++p) {
    if (medium.processes[p].kind != debye::Impact::ionisation) continue;
    for (Index j = 0; j < state.cells(); ++j) sum[j] += rates[Index(p)][j];
  }
  return sum;
}

/// Takes one more period, and writes the tables.
void report(const std::filesystem::path& folder, ChamberSolver& solver, State& state,
            const Medium& medium, double period) {
  std::vector<double> millimetres;
  for (Index j = 0; j < state.cells(); ++j) millimetres.push_back(1e3 * solver.mesh().center(j));
  const Index middle = state.cells() / 2;
  const std::vector<double> electron_edges = energies_of(solver, 0);
  const std::vector<double> ion_edges = energies_of(solver, 1);
  CsvFile ionisation(folder / "ionisation.csv");
  ionisation.write("period\\x_mm", millimetres);
  const double start = state.time();
  const auto [profiles, electrons, impacts, figures] =
      debye::period_mean(solver, state, period, [&](const State& now) {
        ionisation.write(digits((now.time() - start) / period), ionisation_of(solver, now, medium));
        std::vector<Profile> all{debye::kinetic_energy_density(solver, now),
                                 debye::potential(solver, now)};
        double power = 0;
        for (Index s = 0; s < solver.species_count(); ++s) {
          all.push_back(debye::density(solver, now, s));
          power += solver.mesh().integral(debye::field_power(solver, now, s));
        }
        return std::tuple(
            all, debye::energy_distribution(solver, now, middle, electron_edges),
            debye::impact_energies(solver, now, Side::right, ion_edges, 1),
            std::array{si::elementary_charge * debye::outflow(solver, now, Side::right, 1), power,
                       debye::wall_potential(solver, now, Side::right) -
                           debye::wall_potential(solver, now, Side::left)});
      });
  ionisation.close();
  write_spectrum(folder / "electrons.csv", "per_m3_and_eV", electron_edges, electrons);
  write_spectrum(folder / "impacts.csv", "per_m2_s_and_eV", ion_edges, impacts);

  CsvFile table(folder / "profiles.csv");
  table.write(std::string("x_mm,temperature_eV,potential_V,electrons_per_m3,ions_per_m3") +
              (solver.species_count() > 2 ? ",negative_ions_per_m3" : ""));
  Profile temperature;
  for (Index j = 0; j < state.cells(); ++j) {
    temperature.push_back(
        profiles[2][j] > 0 ? profiles[0][j] / profiles[2][j] / 1.5 / si::electronvolt : 0);
    std::vector<double> line{temperature[j]};
    for (std::size_t i = 1; i < profiles.size(); ++i) line.push_back(profiles[i][j]);
    table.write(digits(millimetres[std::size_t(j)]), line);
  }
  table.close();
  std::cout << "in the middle: " << rounded_text(profiles[3][middle], 3)
            << " ions/m³, and electrons at " << rounded_text(temperature[middle], 3)
            << " eV\nthe right plate: " << rounded_text(figures[0], 3)
            << " A/m² of ions, and a bias of " << digits(std::round(10 * figures[2]) / 10 + 0.0)
            << " V\nthe plasma takes " << rounded_text(figures[1], 3) << " W/m²\n";
}

/// Negative ions gather in a core, where they outnumber the electrons by far. They would need
/// thousands of periods to fill it.
State start_of(const ChamberSolver& solver, const Chamber& chamber, const Medium& medium) {
  const auto electrons = uniform(chamber.density, 30000 * si::kelvin);
  const double heat = medium.gas.temperature;
  if (solver.species_count() == 2) return solver.project(electrons, uniform(chamber.density, heat));
  const auto with_core = [&](double even) {
    const auto density = [&chamber, even](double x) {
      const double offset = (1e3 * x / chamber.gap - 0.5) / 0.35;
      return chamber.density * (even + 10 * std::max(1 - offset * offset, 0.0));
    };
    return at_rest(density, heat);
  };
  return solver.project(electrons, with_core(1), with_core(0));
}

/// A state of other cells or grids is transferred.
State resumed(const std::filesystem::path& file, const ChamberSolver& solver) {
  const auto kept = debye::restore<ChamberSolver>(file, {}, {}, solver.parameters().voltage);
  const auto sizes = [](const ChamberSolver& of) {
    std::vector<double> all{double(of.mesh().cells()), of.mesh().width(0)};
    for (Index s = 0; s < of.species_count(); ++s) {
      const types::Axial& grid = of.basis(s);
      all.insert(all.end(), {double(grid.rows()), double(grid.rings()), grid.radius()});
    }
    return all;
  };
  return sizes(kept.solver) == sizes(solver) ? debye::load(file, solver)
                                             : debye::transfer(kept.solver, kept.state, solver);
}

struct Goal {
  double tolerance = 1e-3;
  std::filesystem::path resume = {};
};

void run_discharge(const Laboratory& lab, const Chamber& chamber, const Goal& goal,
                   const Medium& medium) {
  const Stopwatch watch;
  ChamberSolver solver = make_solver(chamber, medium);
  State state =
      goal.resume.empty() ? start_of(solver, chamber, medium) : resumed(goal.resume, solver);
  const auto periods = [&] { return std::lround(state.time() / chamber.period()); };
  std::cout << "discharge: " << std::lround(chamber.period() / solver.parameters().time_step)
            << " steps in a period";
  constexpr std::array names{"electrons", "ions", "negative ions"};
  for (Index s = 0; s < solver.species_count(); ++s) {
    const types::Axial& grid = solver.basis(s);
    std::cout << "; species " << s << " (" << debye::detail::nth(names, s) << ") "
              << grid.axis().points() << " × " << grid.rings() << " to "
              << rounded_text(grid.axis().right(), 2) << " m/s";
  }
  std::cout << '\n' << std::flush;

  const std::filesystem::path checkpoint = lab.output / "state.h5";
  debye::Settling settling;
  {
    SettlingBar bar(goal.tolerance);
    Stopwatch unsaved;
    settling =
        debye::settle(solver, state, {.period = chamber.period(), .tolerance = goal.tolerance},
                      [&](const debye::Settling& progress, const State& now) {
                        bar.update(progress.error);
                        if (unsaved.seconds() > 10) {
                          debye::save(checkpoint, solver, now);
                          unsaved = {};
                        }
                        return stop_requested() ? debye::Next::stop : debye::Next::step;
                      });
  }
  debye::save(checkpoint, solver, state);
  std::cout << (settling.settled ? "settled after " : "ended after ") << periods()
            << " periods, in " << rounded_text(watch.seconds(), 3) << " s\n";
  std::vector<debye::Finding> findings = debye::diagnose(solver, state);
  add_unsettled(settling, findings);
  try {
    report(lab.output, solver, state, medium, chamber.period());
  } catch (const debye::NumericalBlowUp&) {
    for (const char* name : {"profiles.csv", "ionisation.csv"})
      std::filesystem::remove(lab.output / name);
    lab.warn(findings);
    throw;
  }
  lab.warn(findings);
  std::cout << "wrote the tables and the state in " << lab.output.string() << '\n';
  if (stop_requested())
    throw Exit{interrupted,
               "stopped; go on with the same flags and --resume " + checkpoint.string()};
}

}  // namespace

int main(int argc, char** argv) {
  Laboratory lab{.name = "discharge",
                 .summary = "A capacitive discharge in its periodic state, by default in argon"};
  Chamber chamber;
  Goal goal;
  const auto declare = [&](Flags& flags) {
    chamber.declare(flags);
    flags.number("--tolerance", goal.tolerance,
                 "The relative error that may be left of the periodic state");
    flags.path("--resume", goal.resume, "FILE",
               "Go on from the state.h5 of a run, which may have had other cells and grids");
  };
  return lab.run(argc, argv, declare,
                 [&](const Medium& medium) { run_discharge(lab, chamber, goal, medium); });
}
