#include "lab.hpp"

#include <iostream>

#include <debye/gas/lxcat.hpp>

#include "csv.hpp"
#include "flags.hpp"

namespace driver {
namespace {

gases::Processes processes_of(const Laboratory& lab) {
  if (lab.cross_sections.empty()) {
    require(lab.target.empty() && !lab.omit, "--target and --omit need --cross-sections");
    return gases::argon_electrons();
  }
  std::vector<std::string> omitted;
  try {
    gases::Processes all = debye::read_lxcat(lab.cross_sections, lab.target, omitted);
    if (!lab.omit && !omitted.empty())
      throw Exit{failed, lab.cross_sections.string() + ": " + omitted[0] +
                             ". debye cannot model that: --omit leaves out all such things"};
    for (const std::string& what : omitted) std::cout << "left out: " << what << '\n';
    return all;
  } catch (const debye::FileError& error) {
    const std::string message = error.what();
    throw Exit{
        failed,
        message + (message.find("several targets") == std::string::npos ? "" : " (see --target)")};
  }
}

Medium medium_of(const Laboratory& lab) {
  require_positive("--pressure", lab.pressure);
  require_positive("--temperature", lab.temperature);
  require_not_negative("--gas-mass", lab.gas_mass);
  const double heat = lab.temperature * si::kelvin;
  Medium medium{{lab.pressure / heat, heat, lab.cross_sections.empty() ? gases::argon_mass : 0},
                processes_of(lab)};
  for (const auto& process : medium.processes) {
    if (process.mass_ratio > 0) medium.gas.mass = si::electron_mass / process.mass_ratio;
  }
  if (lab.gas_mass > 0) medium.gas.mass = lab.gas_mass * si::atomic_mass;
  require(medium.has(debye::Impact::elastic), "the gas has no ELASTIC or EFFECTIVE cross section");
  require(medium.gas.mass > 0, "the file has no ratio m/M: give --gas-mass");
  return medium;
}

}  // namespace

void require_positive(const std::string& flag, double value) {
  require(std::isfinite(value) && value > 0, flag + " must be finite and above 0");
}

void require_not_negative(const std::string& flag, double value) {
  require(std::isfinite(value) && value >= 0, flag + " must be finite and at least 0");
}

double Medium::frequency(double energy, const std::function<bool(debye::Impact)>& counts) const {
  double area = 0;
  for (const auto& process : processes) {
    if (energy > process.loss && (!counts || counts(process.kind)))
      area += process.cross_section(energy);
  }
  return gas.density * area * electron_speed(energy);
}

double Medium::highest_frequency(double energy) const {
  double most = 0;
  for (int i = 1; i <= 200; ++i) most = std::max(most, frequency(energy * i / 200));
  return most;
}

bool Medium::has(debye::Impact kind) const {
  return std::any_of(processes.begin(), processes.end(),
                     [=](const auto& one) { return one.kind == kind; });
}

int Laboratory::run(int argc, char** argv, const std::function<void(Flags&)>& declare,
                    const std::function<void(const Medium&)>& work) {
  return guarded(name, true, [&] {
    output = std::filesystem::path("output") / name;
    CLI::App app(summary, "examples/run " + name);
    Flags flags(app);
    flags.number("--pressure", pressure, "Of the gas, in Pa");
    flags.number("--temperature", temperature, "Of the gas, in K");
    flags.path("--cross-sections", cross_sections, "FILE",
               "The electrons', from LXCat; by default argon's formulas");
    flags.word("--target", target, "The gas, if the file has several");
    flags.number("--gas-mass", gas_mass, "In atomic units; 0 takes it from the file");
    flags.toggle("--omit", omit, "Leave out, and list, what the file has that debye cannot model");
    declare(flags);
    flags.path("--output", output, "FOLDER", "For the results; by default " + output.string());
    if (!flags.parse(argc, argv)) {
      std::cout << app.help();
      return;
    }
    const Medium medium = medium_of(*this);
    make_folder(output);
    stop_on_signals();
    work(medium);
  });
}

void Laboratory::warn(const std::vector<debye::Finding>& findings) const {
  write_findings({.name = name, .summary = summary, .output = output}, "end", findings);
  for (const debye::Finding& one : findings) std::cout << "warning: " << one.message << '\n';
}

types::Axial electron_grid(double speed, Index points, Index rings) {
  require(points >= 8 && points <= 1024, "--points must be from 8 to 1024");
  require(rings >= 0 && rings <= 512, "--rings must be from 0 to 512");
  return {{-speed, speed, points}, {speed, rings > 0 ? rings : std::max<Index>(points / 3, 4)}};
}

}  // namespace driver
