#include "chamber.hpp"

#include <debye/gas.hpp>

#include "flags.hpp"

namespace driver {
namespace {

using debye::Impact;

void validate(const Chamber& chamber, const Medium& medium) {
  require_positive("--gap", chamber.gap);
  require_positive("--frequency", chamber.frequency);
  require_positive("--density", chamber.density);
  require_not_negative("--volts", chamber.volts);
  require_not_negative("--second-volts", chamber.second_volts);
  require(std::isfinite(chamber.phase), "--phase must be finite");
  require_not_negative("--capacitance", chamber.capacitance);
  require_not_negative("--yield", chamber.yield);
  require_not_negative("--ion-area", chamber.ion_area);
  require_not_negative("--recombination", chamber.recombination);
  require_not_negative("--electron-speed", chamber.electron_speed);
  require_not_negative("--ion-speed", chamber.ion_speed);
  require(chamber.grading > 0 && chamber.grading <= 1, "--grading must be above 0 and at most 1");
  require(chamber.steps >= 0 && chamber.points >= 0 && chamber.ion_points >= 0,
          "--steps, --points and --ion-points must be at least 0");
  require(medium.has(Impact::ionisation),
          "the gas has no IONIZATION, so it cannot hold a discharge");
}

gases::Processes ion_processes(const Chamber& chamber, const debye::Gas<double>& gas) {
  if (!chamber.ion_cross_sections.empty()) {
    require(chamber.ion_area == 0, "give --ion-cross-sections or --ion-area, not both");
    return debye::read_lxcat(chamber.ion_cross_sections, chamber.ion_target);
  }
  require(chamber.ion_target.empty(), "--ion-target needs --ion-cross-sections");
  const auto weighs = [&](double mass) { return std::abs(gas.mass / mass - 1) < 0.02; };
  if (chamber.ion_area == 0 && weighs(gases::argon_mass)) return gases::argon_ions();
  if (chamber.ion_area == 0 && weighs(gases::helium_mass)) return gases::helium_ions();
  require(chamber.ion_area > 0,
          "only the ions of argon and helium are built in: give --ion-cross-sections FILE, or "
          "--ion-area 50 for a rough one");
  return {{.kind = Impact::charge_exchange,
           .cross_section = [area = 1e-20 * chamber.ion_area](double) { return area; },
           .name = "charge exchange"}};
}

types::Bounded cells_of(const Chamber& chamber) {
  const debye::MeshParameters<double> cells{0, 1e-3 * chamber.gap, chamber.cells};
  if (chamber.grading == 1) return {cells, {}};
  return types::Bounded::graded(cells, {}, chamber.grading * cells.right / double(cells.cells));
}

Index even_above(double number) { return 2 * Index(std::ceil(std::min(number, 1e6) / 2)); }

/// The spacing resolves the fall of the tail past the threshold. The reach grows with what a sheath
/// gives an electron between collisions, and a secondary one gets all of the sheath's voltage.
types::Axial grid_of_electrons(const Chamber& chamber, const Medium& medium) {
  double threshold = HUGE_VAL;
  for (const auto& process : medium.processes) {
    if (process.kind == Impact::ionisation) threshold = std::min(threshold, process.loss);
  }
  require(threshold > 0, "an IONIZATION needs a loss above 0");
  const double paths = 1e-3 * chamber.gap * medium.frequency(threshold) / electron_speed(threshold);
  const double peak = (chamber.volts + chamber.second_volts) * si::electronvolt;
  const double gain = chamber.yield > 0 ? 1 : std::min(0.3 / std::sqrt(paths), 1.0);
  const double speed = chamber.electron_speed > 0 ? chamber.electron_speed
                                                  : electron_speed(2.3 * threshold + gain * peak);
  return electron_grid(
      speed,
      chamber.points > 0
          ? chamber.points
          : std::min<Index>(even_above(2 * speed / (0.062 * electron_speed(threshold))), 192),
      chamber.rings);
}

/// The spacing is near the gas's thermal speed. The reach is what ions gain in a sheath: over five
/// free paths, or all of it.
types::Axial grid_of_ions(const Chamber& chamber, const debye::Gas<double>& gas,
                          const gases::Processes& processes) {
  double area = 0;
  for (const auto& process : processes) area += process.cross_section(10 * si::electronvolt);
  const double drop = (0.6 * (chamber.volts + chamber.second_volts) + 25) * si::electronvolt;
  const double paths = 0.1e-3 * chamber.gap * gas.density * area;
  const double thermal = std::sqrt(gas.temperature / gas.mass);
  const double speed =
      chamber.ion_speed > 0
          ? chamber.ion_speed
          : std::max(std::sqrt(2 * drop * std::min(5 / paths, 1.0) / gas.mass), 16 * thermal);
  return {{-speed, speed,
           chamber.ion_points > 0 ? chamber.ion_points
                                  : std::min<Index>(even_above(2 * speed / (1.3 * thermal)), 320)},
          {0.4 * speed, chamber.ion_rings, 16}};
}

/// A step has at most 1.5 collisions, and the fastest electrons cross at most 8 cells in it.
Index steps_of(const Chamber& chamber, const Medium& medium, double speed) {
  if (chamber.steps > 0) return chamber.steps;
  const double rate =
      std::max(medium.highest_frequency(si::electron_mass * speed * speed / 2) / 1.5,
               speed * double(std::min<Index>(chamber.cells, 128)) / (8e-3 * chamber.gap));
  const double steps = std::max(rate * chamber.period(), 40.0);
  require(steps < 1e5, "a period would need " + debye::detail::rounded_text(steps, 2) +
                           " steps: raise --frequency, lower --pressure, or give --steps");
  return even_above(steps);
}

}  // namespace

void Chamber::declare(Flags& flags) {
  flags.number("--gap", gap, "Between the plates, in mm");
  flags.number("--volts", volts, "V₁ of the source's V₁ cos ωt + V₂ cos(2ωt + θ), in V");
  flags.number("--second-volts", second_volts, "V₂, in V");
  flags.number("--phase", phase, "θ, in degrees");
  flags.number("--frequency", frequency, "ω/2π, in MHz");
  flags.number("--capacitance", capacitance,
               "Of a blocking capacitor, in pF for each cm² of a plate; 0 for none");
  flags.number("--yield", yield, "The electrons that a plate gives for each ion, at 1 eV");
  flags.number("--density", density, "Of the plasma at the start, in m⁻³");
  flags.path("--ion-cross-sections", ion_cross_sections, "FILE",
             "The ions', from LXCat; argon and helium have formulas");
  flags.word("--ion-target", ion_target, "The pair of ion and gas, if that file has several");
  flags.number("--ion-area", ion_area,
               "In place of that file, one cross section for charge exchange, in 1e-20 m²");
  flags.number("--recombination", recombination,
               "Of any negative ions with the positive ones, in m³/s");
  flags.number("--cells", cells, "The number of cells");
  flags.number("--grading", grading,
               "The width of the cells at the plates, over that of equal cells");
  flags.number("--steps", steps, "In a period; 0 chooses them");
  flags.number("--points", points, "Of the electrons' grid along x; 0 chooses them");
  flags.number("--rings", rings, "Of that grid across x; 0 for a third of the points");
  flags.number("--electron-speed", electron_speed, "That grid's reach, in m/s; 0 chooses it");
  flags.number("--ion-points", ion_points, "Of the ions' grid along x; 0 chooses them");
  flags.number("--ion-rings", ion_rings, "Of that grid across x");
  flags.number("--ion-speed", ion_speed,
               "That grid's reach along x, in m/s, and 0.4 of it across; 0 chooses it");
}

ChamberSolver make_solver(const Chamber& chamber, const Medium& medium) {
  validate(chamber, medium);
  const debye::Gas<double>& gas = medium.gas;
  const gases::Processes of_ions = ion_processes(chamber, gas);
  const types::Axial fast = grid_of_electrons(chamber, medium);
  const types::Axial slow = grid_of_ions(chamber, gas, of_ions);
  require_memory(7.0 * double(chamber.cells) * double(fast.rows() + 2 * slow.rows()));
  const bool attaches = medium.has(Impact::attachment);
  std::vector<debye::Species<double, types::Axial>> species{
      {fast, -si::elementary_charge, si::electron_mass, chamber.density},
      {slow, si::elementary_charge, gas.mass, chamber.density}};
  if (attaches) species.push_back({slow, -si::elementary_charge, gas.mass, chamber.density});

  // The source rises over the first period, which spares the uniform start a jolt.
  const auto voltage = [chamber](double t) {
    const double angle = 2 * pi * t / chamber.period();
    return std::min(t / chamber.period(), 1.0) *
           (chamber.volts * std::cos(angle) +
            chamber.second_volts * std::cos(2 * angle + chamber.phase * pi / 180));
  };
  ChamberSolver solver(
      cells_of(chamber), species,
      {.debye_length = si::debye_length,
       .time_step = chamber.period() / double(steps_of(chamber, medium, fast.radius())),
       .voltage = voltage,
       .circuit = {.capacitance = 1e-8 * chamber.capacitance}});
  solver.add(debye::GasCollisions(0, gas, medium.processes,
                                  {.ions = 1, .negative_ions = attaches ? 2 : -1}));
  for (Index s = 1; s < solver.species_count(); ++s)
    solver.add(debye::GasCollisions(s, gas, of_ions));
  if (attaches) solver.add(debye::Recombination(1, 2, chamber.recombination));
  for (const debye::Side side : {debye::Side::left, debye::Side::right}) {
    if (chamber.yield > 0) solver.add(debye::Emission(1, 0, side, chamber.yield, si::electronvolt));
  }
  return solver;
}

}  // namespace driver
