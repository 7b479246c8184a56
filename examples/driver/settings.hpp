#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <debye/types.hpp>

namespace driver {

using debye::Index;

/// A number that belongs to one problem only.
struct Extra {
  double value;
  std::string help;
};

enum class Geometry { line, plane, gap };
enum class Derivative { centered, spectral };
enum class Basis { hermite, grid };
enum class Scheme { second_order, uniformly_accurate, drift_kick };

/// All that the flags set. Each driver gives its own defaults.
struct Settings {
  std::string name;
  std::string summary;
  double debye_length = 1;
  Derivative derivative = Derivative::centered;
  Index cells = 0;
  double space_filter = 0;
  Index space_filter_order = 36;
  Basis basis = Basis::hermite;
  Index degree = 0;
  Index points = 256;
  double time_step = 0;
  double final_time = 0;
  /// Above 0, the run goes to the steady state in place of the final time.
  double tolerance = 0;
  double amplitude = 0;
  double filter = 0;
  double basis_temperature = 1;
  std::map<std::string, Extra> extras = {};
  /// Sets the defaults that depend on other flags.
  void (*adapt)(Settings&) = nullptr;
  /// Steps between the records of fields.nc; 0 gives about 100 records.
  Index fields_every = 0;

  Scheme scheme = Scheme::second_order;
  Geometry geometry = Geometry::line;  // only a line has a choice of derivative

  std::vector<double> velocity_range = {};  // left and right of each species; empty for its own
  std::filesystem::path output = {};
  Index every = 1;
  std::vector<double> snapshots = {};
  std::filesystem::path checkpoint = {};
  std::filesystem::path resume = {};
  double resumed_debye_length = 0;
  bool resumed_has_line = true;  // before version 3, series.csv may lack the line of a checkpoint
  bool resampled = false;  // the flags ask for another resolution than that of the file to resume

  double operator[](const std::string& extra) const { return extras.at(extra).value; }
};

/// A failure with its own exit status.
struct Exit {
  int status;
  std::string message;
};

inline constexpr int failed = 1;
inline constexpr int bad_usage = 2;
inline constexpr int blew_up = 3;
inline constexpr int interrupted = 130;

inline void require(bool holds, const std::string& message) {
  if (!holds) throw Exit{bad_usage, message};
}

/// Does the work of `main`. An error becomes one line and an exit status. Of several ranks, only
/// one `speaks`.
int guarded(const std::string& name, bool speaks, const std::function<void()>& work);

/// From now on Ctrl-C asks for a stop, and a second one ends the program at once.
void stop_on_signals();
bool stop_requested();

/// Reads the flags into the settings. Returns the help if that was asked for, and otherwise "".
std::string parse(int argc, char** argv, Settings& settings);

/// Replaces the settings of the discretisation by those of the file to resume.
void adopt_resumed(Settings& settings);

/// The settings of the run that wrote the file to resume.
inline Settings as_resumed(Settings settings) {
  adopt_resumed(settings);
  return settings;
}

}  // namespace driver
