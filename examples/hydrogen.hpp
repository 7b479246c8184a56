#pragma once

// Half of a discharge: a source of pairs between a plane of symmetry and a floating wall. Weak
// collisions with a bath refill the fast electrons that the wall takes.

#include "driver/driver.hpp"

inline driver::Gap hydrogen(const driver::Settings& settings) {
  const double mass = settings["mass-ratio"];
  driver::require(mass >= 1, "--mass-ratio must be at least 1");
  const double thermal = 1 / std::sqrt(mass);
  const auto start = [](double) { return 1.0; };
  const auto source = [=](double) { return 0.7 * thermal; };
  return {.domain = {0, 1},
          .walls = {.left = debye::Wall::mirror, .right = debye::Wall::absorbing},
          .species = {{.charge = -1, .density = start, .source = source, .bath = 2},
                      {.mass = mass,
                       .range = {-6 * thermal, 7 * thermal},
                       .density = start,
                       .source = source}},
          .grading = settings["grading"]};
}

inline std::map<std::string, driver::Extra> hydrogen_flags(double grading) {
  return {{"mass-ratio", {1836, "The ions' mass over the electrons'"}},
          {"grading", {grading, "The width of the cell at the wall, over that of equal cells"}}};
}
