#pragma once

// A driver describes its problem, and `run` adds flags, progress, output, checkpoints and errors.

#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>

#include <debye/parameters.hpp>
#include <debye/space/walls.hpp>

#include "settings.hpp"

namespace driver {

using std::numbers::pi;

/// The Maxwellian of density 1.
inline double maxwellian(double v, double variance = 1) {
  return std::exp(-v * v / (2 * variance)) / std::sqrt(2 * pi * variance);
}

/// One period of the problem's `wavenumber`.
inline double wavelength(const Settings& settings) {
  require(settings["wavenumber"] > 0, "--wavenumber must be above 0");
  return 2 * pi / settings["wavenumber"];
}

struct Interval {
  double left;
  double right;
};

/// One species on a line.
struct Population {
  std::function<double(double x, double v)> start;
  double charge = 1;
  double mass = 1;
  double density = 1;
  /// Of its Hermite basis. The variance is in units of --basis-temperature.
  double variance = 1;
  double drift = 0;
  /// Of its velocity grid.
  Interval range = {-9, 9};
};

/// What `phase_space_*.csv` shows: the sum of f over some species.
struct Window {
  double lowest = -5;
  double highest = 5;
  std::vector<Index> species = {0};
};

/// 1D1V, with one species or two.
struct Line {
  Interval domain;
  std::vector<Population> species;
  Window window = {};
  /// Of Boltzmann electrons, if it is above 0.
  double electron_temperature = 0;
};

using Point = std::array<double, 2>;

/// 2D2V, with one species that starts as a Maxwellian of one temperature.
struct Plane {
  Point lengths;
  std::array<Index, 2> cells;
  std::function<double(const Point&)> density = [](const Point&) { return 1.0; };
  std::function<Point(const Point&)> velocity = [](const Point&) { return Point{}; };
  double temperature = 1;
  double magnetic_field = 0;
};

/// One species between walls. All its Maxwellians are at rest, with its temperature.
struct Resident {
  double charge = 1;
  double mass = 1;
  double temperature = 1;
  /// Of the normal velocity. Any other axis has the same range, and half of the points.
  Interval range = {-6, 6};
  std::function<double(double x)> density = [](double) { return 0.0; };
  std::function<double(double x)> source{};
  /// The density of the Maxwellian that enters on the left.
  double inflow = 0;
  /// The rate of its relaxation to its own temperature.
  double bath = 0;
};

/// One dimension between walls, with one species or two. With a magnetic field, it has three
/// velocities.
struct Gap {
  Interval domain;
  debye::Walls walls;
  std::vector<Resident> species;
  /// The width of the cells at an absorbing wall, as a share of that of equal cells.
  double grading = 1;
  std::optional<double> voltage = {};
  debye::BoltzmannElectrons<double> electrons = {};
  std::array<double, 3> magnetic_field = {};
};

/// The body of `main`. An error becomes one line and an exit status.
int run(int argc, char** argv, Settings defaults, Line (*problem)(const Settings&));
int run(int argc, char** argv, Settings defaults, Plane (*problem)(const Settings&));
int run(int argc, char** argv, Settings defaults, Gap (*problem)(const Settings&));

}  // namespace driver
