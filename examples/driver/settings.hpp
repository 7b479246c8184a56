#pragma once

#include <filesystem>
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

/// What `phase_space_*.csv` shows: the sum of f over the species from `first_species` on.
struct Window {
  double lowest = -5;
  double highest = 5;
  Index first_species = 0;
};

/// All that the flags set. Each driver gives its own defaults.
struct Settings {
  std::string name;
  std::string summary;
  double debye_length = 1;
  Index cells = 0;
  Index degree = 0;
  double time_step = 0;
  double final_time = 0;
  double amplitude = 0;
  double filter = 0;
  double basis_temperature = 1;
  std::map<std::string, Extra> extras = {};
  /// Sets the defaults that depend on other flags.
  void (*adapt)(Settings&) = nullptr;

  std::filesystem::path output = {};
  Index every = 1;
  std::vector<double> snapshots = {};
  std::filesystem::path checkpoint = {};
  std::filesystem::path resume = {};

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

/// Reads the flags into the settings. Returns false if it only printed the help.
bool parse(int argc, char** argv, Settings& settings);

/// Replaces the settings of the discretisation by those of the file to resume.
void adopt_resumed(Settings& settings);

}  // namespace driver
