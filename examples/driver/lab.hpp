#pragma once

// What the drivers with a gas share. Their flags are in laboratory units, and all else is in SI.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "../gases.hpp"
#include "output.hpp"
#include "solvers.hpp"

namespace driver {

class Flags;
namespace si = debye::si;

/// A gas, with the ways in which electrons collide with it.
struct Medium {
  debye::Gas<double> gas;
  gases::Processes processes;

  /// Of the processes that `counts`, for an electron of this energy.
  [[nodiscard]] double frequency(double energy,
                                 const std::function<bool(debye::Impact)>& counts = {}) const;
  /// The most of all processes together, up to this energy.
  [[nodiscard]] double highest_frequency(double energy) const;
  [[nodiscard]] bool has(debye::Impact kind) const;
};

/// The flags that name the gas, and where the results go.
struct Laboratory {
  std::string name;
  std::string summary;
  double pressure = 50;
  double temperature = 350;
  std::filesystem::path cross_sections = {};
  std::string target = {};
  double gas_mass = 0;
  bool omit = false;
  std::filesystem::path output = {};

  /// Reads these flags, and those that `declare` adds, and does the work. Returns the exit status.
  int run(int argc, char** argv, const std::function<void(Flags&)>& declare,
          const std::function<void(const Medium&)>& work);

  /// Prints the findings, and keeps them for the picture.
  void warn(const std::vector<debye::Finding>& findings) const;
};

void require_positive(const std::string& flag, double value);
void require_not_negative(const std::string& flag, double value);

inline double electron_speed(double energy) { return std::sqrt(2 * energy / si::electron_mass); }

using Shape = std::function<double(double)>;

inline auto at_rest(const Shape& density, double temperature) {
  return debye::LocalMaxwellian(density, Shape([](double) { return 0.0; }),
                                Shape([=](double) { return temperature; }));
}

inline auto uniform(double density, double temperature) {
  return at_rest([=](double) { return density; }, temperature);
}

/// The electrons' grid. `rings` of 0 are a third of the points.
types::Axial electron_grid(double speed, Index points, Index rings);

}  // namespace driver
