#include "settings.hpp"

#include <algorithm>
#include <cmath>

#include "flags.hpp"

namespace driver {
namespace {

void declare_periodic_flags(Flags& flags, Settings& s) {
  flags.number("--amplitude", s.amplitude, "The size δ of the initial perturbation");
  flags.number("--space-filter", s.space_filter, "Its strength: 0 for none, 36 as usual");
  flags.number("--space-filter-order", s.space_filter_order, "A lower one reaches longer waves");
  flags.number("--degree", s.degree, "The last Hermite mode");
  flags.number("--filter", s.filter, "The strength of the Hermite filter: 0 for none");
  flags.number("--basis-temperature", s.basis_temperature, "T0; other species' scale with it");
  flags.choice("--scheme", s.scheme, {"second-order", "uniformly-accurate", "drift-kick"},
               "The second keeps the plasma oscillation at any Δt, and the third suits steep or "
               "magnetised plasmas");
  if (s.geometry == Geometry::plane) return;
  flags.choice("--basis", s.basis, {"hermite", "grid"}, "A flag of either one selects it too");
  flags.number("--points", s.points, "The points of the velocity grid");
  flags.list("--velocity-range", s.velocity_range, "The grid's left,right for each species");
  flags.choice("--derivative", s.derivative, {"centered", "spectral"}, "∂_h");
}

void declare_flags(Flags& flags, Settings& s) {
  flags.number("--debye-length", s.debye_length, "λ, from 0 up");
  flags.number("--cells", s.cells, "The number of cells");
  flags.number("--time-step", s.time_step, "Δt");
  flags.number("--final-time", s.final_time, "When to stop");
  if (s.tolerance > 0)
    flags.number(
        "--tolerance", s.tolerance,
        "Of the steady state, which is sought unless a flag names times or steps, or resumes");
  for (auto& [name, extra] : s.extras) flags.number("--" + name, extra.value, extra.help);
  if (s.geometry == Geometry::gap) {
    flags.number("--points", s.points, "The points of the grid of the normal velocity");
  } else {
    declare_periodic_flags(flags, s);
  }
  if (s.geometry != Geometry::plane)
    flags.list("--snapshots", s.snapshots, "When to write f, as 1,2.5; by default at the end");

  flags.path("--output", s.output, "FOLDER", "For the results; by default " + s.output.string());
  flags.number("--every", s.every, "Steps between the lines of series.csv");
  flags.number("--fields-every", s.fields_every,
               "Steps between the records of fields.nc; 0 for about 100 records");
  flags.path("--checkpoint", s.checkpoint, "FILE",
             "Save every 10 seconds, at Ctrl-C and at the end");
  flags.path("--resume", s.resume, "FILE",
             "Go on from this checkpoint, with its resolution and λ unless flags give others");
}

/// No flag may go unused.
void select_basis(const CLI::App& app, Settings& s) {
  const auto first_given = [&](std::initializer_list<const char*> flags) -> std::string {
    for (const char* flag : flags) {
      if (app.count(flag) > 0) return flag;
    }
    return "";
  };
  std::string hermite = first_given({"--degree", "--filter", "--basis-temperature"});
  if (s.scheme == Scheme::uniformly_accurate) hermite = "--scheme uniformly-accurate";
  std::string grid = first_given({"--points", "--velocity-range"});
  if (s.scheme == Scheme::drift_kick) grid = "--scheme drift-kick";
  if (app.count("--basis") == 0 && !hermite.empty()) s.basis = Basis::hermite;
  if (app.count("--basis") == 0 && !grid.empty()) s.basis = Basis::grid;
  require(s.basis == Basis::hermite || hermite.empty(),
          hermite + " is for --basis hermite, not for a grid");
  require(s.basis == Basis::grid || grid.empty(), grid + " is for --basis grid");
}

/// A flag about times or steps asks for the course of the run, and not just for its steady state.
void select_goal(const CLI::App& app, Settings& s) {
  const bool asked = app.count("--tolerance") > 0;
  require(s.tolerance > 0 && s.tolerance < 0.1, "--tolerance must be above 0 and below 0.1");
  for (const std::string flag : {"--final-time", "--snapshots", "--every", "--fields-every"}) {
    if (app.count(flag) == 0) continue;
    require(!asked, "--tolerance seeks the steady state, and so takes no " + flag);
    s.tolerance = 0;
  }
  if (!asked && !s.resume.empty()) s.tolerance = 0;
}

std::vector<double> resolution(const Settings& s) {
  const bool simplex = s.geometry == Geometry::plane && s.scheme == Scheme::drift_kick;
  if (s.basis == Basis::hermite)
    return {double(s.cells), double(s.degree), s.basis_temperature, double(simplex)};
  std::vector<double> numbers{double(s.cells), -double(s.points)};
  if (s.geometry == Geometry::gap) return numbers;
  numbers.insert(numbers.end(), s.velocity_range.begin(), s.velocity_range.end());
  return numbers;
}

void validate(Settings& s) {
  require(std::isfinite(s.final_time) && s.final_time >= 0,
          "--final-time must be finite and at least 0");
  require(std::isfinite(s.amplitude), "--amplitude must be finite");
  for (const auto& [name, extra] : s.extras) {
    require(std::isfinite(extra.value), "--" + name + " must be finite");
  }
  require(s.geometry != Geometry::plane || s.scheme != Scheme::uniformly_accurate,
          "--scheme uniformly-accurate is for problems in 1D1V");
  require(s.every >= 1, "--every must be at least 1");
  require(s.fields_every >= 0, "--fields-every must be at least 0");
  for (const double time : s.snapshots) {
    require(time >= 0 && time <= s.final_time, "--snapshots must lie from 0 to --final-time");
  }
  if (s.snapshots.empty() && s.geometry != Geometry::plane) s.snapshots = {s.final_time};
  std::sort(s.snapshots.begin(), s.snapshots.end());
  s.snapshots.erase(std::unique(s.snapshots.begin(), s.snapshots.end()), s.snapshots.end());
}

}  // namespace

std::string parse(int argc, char** argv, Settings& settings) {
  settings.output = std::filesystem::path("output") / settings.name;
  CLI::App app(settings.summary, "examples/run " + settings.name);
  Flags flags(app);
  declare_flags(flags, settings);
  if (!flags.parse(argc, argv)) return app.help();
  // Some defaults depend on flags, and the flags then go over them once more.
  if (!settings.resume.empty()) adopt_resumed(settings);
  if (settings.adapt != nullptr) settings.adapt(settings);
  flags.parse(argc, argv);
  if (app.get_option_no_throw("--tolerance") != nullptr) select_goal(app, settings);
  if (settings.geometry == Geometry::line) select_basis(app, settings);
  validate(settings);
  if (!settings.resume.empty())
    settings.resampled = resolution(settings) != resolution(as_resumed(settings));
  return "";
}

}  // namespace driver
