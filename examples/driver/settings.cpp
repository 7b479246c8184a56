#include "settings.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>

#include "numbers.hpp"

namespace driver {
namespace {

/// CLI11 finds the flags. Their values are read here, since its own reading varies by version.
class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  template <class Number>
  void number(const std::string& flag, Number& value, const std::string& help) {
    add(flag, help, [=, &value](const std::string& text) { value = read<Number>(flag, text); })
        ->type_name(std::is_integral_v<Number> ? "INT" : "FLOAT")
        ->default_str(digits(static_cast<double>(value)));
  }

  void list(const std::string& flag, std::vector<double>& values, const std::string& help) {
    const auto set = [=, &values](const std::vector<std::string>& words) {
      values.clear();
      for (const std::string& word : words) {
        for (const std::string& part : split(word, ',')) values.push_back(read<double>(flag, part));
      }
    };
    app_.add_option_function<std::vector<std::string>>(flag, set, help)->type_name("FLOAT");
  }

  void path(const std::string& flag, std::filesystem::path& value, const std::string& kind,
            const std::string& help) {
    add(flag, help, [=, &value](const std::string& text) {
      require(!text.empty(), flag + " is empty");
      value = text;
    })->type_name(kind);
  }

  /// `names` are in the order of the enumerators.
  template <class Enum>
  void choice(const std::string& flag, Enum& value, const std::vector<std::string>& names,
              const std::string& help) {
    const auto joined = [=](const std::string& separator) {
      std::string all;
      for (const std::string& name : names) all += (all.empty() ? "" : separator) + name;
      return all;
    };
    add(flag, help,
        [=, &value](const std::string& text) {
          const auto found = std::find(names.begin(), names.end(), text);
          require(found != names.end(), flag + " is '" + text + "', but must be " + joined(" or "));
          value = static_cast<Enum>(found - names.begin());
        })
        ->type_name(joined("|"))
        ->default_str(names.at(static_cast<std::size_t>(value)));
  }

 private:
  CLI::Option* add(const std::string& flag, const std::string& help,
                   const std::function<void(const std::string&)>& set) {
    return app_.add_option_function<std::string>(flag, set, help);
  }

  template <class Number>
  static Number read(const std::string& flag, const std::string& text) {
    const std::optional<Number> value = number_in<Number>(text);
    if (value) return *value;
    throw Exit{bad_usage, flag + " is '" + text + "', but must be " +
                              (std::is_integral_v<Number> ? "a whole number, such as 64"
                                                          : "a number, such as 0.5 or 1e-3")};
  }

  CLI::App& app_;
};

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

void declare_flags(CLI::App& app, Settings& s) {
  Flags flags(app);
  flags.number("--debye-length", s.debye_length, "λ, from 0 up");
  flags.number("--cells", s.cells, "The number of cells");
  flags.number("--time-step", s.time_step, "Δt");
  flags.number("--final-time", s.final_time, "When to stop");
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
  declare_flags(app, settings);
  // CLI11 would take the next word for the value.
  for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
    require(!word.starts_with("--") || word.find('=') != word.size() - 1, word + " is empty");
  }
  try {
    app.parse(argc, argv);
    // Some defaults depend on flags, and the flags then go over them once more.
    if (!settings.resume.empty()) adopt_resumed(settings);
    if (settings.adapt != nullptr) settings.adapt(settings);
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return app.help();
  } catch (const CLI::ParseError& error) {
    throw Exit{bad_usage, std::string(error.what()) + " (see --help)"};
  }
  if (settings.geometry == Geometry::line) select_basis(app, settings);
  validate(settings);
  if (!settings.resume.empty())
    settings.resampled = resolution(settings) != resolution(as_resumed(settings));
  return "";
}

}  // namespace driver
