#include "settings.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>
#include <iostream>

namespace driver {
namespace {

void declare_flags(CLI::App& app, Settings& s) {
  app.option_defaults()->always_capture_default();
  app.add_option("--debye-length", s.debye_length, "λ, from 0 up");
  app.add_option("--cells", s.cells, "The number of cells");
  app.add_option("--degree", s.degree, "The last Hermite mode");
  app.add_option("--time-step", s.time_step, "Δt");
  app.add_option("--final-time", s.final_time, "When to stop");
  app.add_option("--amplitude", s.amplitude, "The size δ of the initial perturbation");
  app.add_option("--filter", s.filter, "The filter's strength: 0 for none, 36 as usual");
  app.add_option("--basis-temperature", s.basis_temperature,
                 "T0; other species' bases scale with it");
  for (auto& [name, extra] : s.extras) app.add_option("--" + name, extra.value, extra.help);
  app.add_option("--every", s.every, "Steps between the lines of series.csv");

  app.option_defaults()->always_capture_default(false);
  const auto add_path = [&](const char* flag, std::filesystem::path& path,
                            const std::string& help) {
    return app.add_option_function<std::string>(
        flag, [&path](const std::string& text) { path = text; }, help);
  };
  add_path("--output", s.output, "The folder for the results; by default " + s.output.string())
      ->type_name("FOLDER");
  app.add_option("--snapshots", s.snapshots,
                 "Times at which to write f, as 1,2.5; by default the end")
      ->delimiter(',');
  add_path("--checkpoint", s.checkpoint, "Save here every 10 seconds, at Ctrl-C and at the end")
      ->type_name("FILE");
  add_path("--resume", s.resume, "Go on from this checkpoint, with its resolution and λ")
      ->type_name("FILE");
}

void require(bool holds, const std::string& message) {
  if (!holds) throw Exit{bad_usage, message};
}

void validate(Settings& s) {
  require(std::isfinite(s.final_time) && s.final_time >= 0,
          "--final-time must be finite and at least 0");
  require(std::isfinite(s.amplitude), "--amplitude must be finite");
  for (const auto& [name, extra] : s.extras) {
    require(std::isfinite(extra.value), "--" + name + " must be finite");
  }
  require(s.every >= 1, "--every must be at least 1");
  require(!s.output.empty(), "--output must name a folder");
  for (const double time : s.snapshots) {
    require(time >= 0 && time <= s.final_time, "--snapshots must lie from 0 to --final-time");
  }
  if (s.snapshots.empty()) s.snapshots = {s.final_time};
  std::sort(s.snapshots.begin(), s.snapshots.end());
}

}  // namespace

bool parse(int argc, char** argv, Settings& settings) {
  settings.output = std::filesystem::path("output") / settings.name;
  CLI::App app(settings.summary, "examples/run " + settings.name);
  declare_flags(app, settings);
  try {
    app.parse(argc, argv);
    // Some defaults depend on flags, and the flags then go over them once more.
    if (!settings.resume.empty()) adopt_resumed(settings);
    if (settings.adapt != nullptr) settings.adapt(settings);
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    std::cout << app.help();
    return false;
  } catch (const CLI::ParseError& error) {
    throw Exit{bad_usage, std::string(error.what()) + " (see --help)"};
  }
  validate(settings);
  return true;
}

}  // namespace driver
