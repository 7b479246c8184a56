#pragma once

#include "lab.hpp"

namespace driver {

/// Two plates in a gas, as the flags give them. A resolution of 0 is chosen from the rest.
struct Chamber {
  double gap = 25;  // mm
  double volts = 150;
  double frequency = 13.56;  // MHz
  double second_volts = 0;
  double phase = 0;        // degrees
  double capacitance = 0;  // pF/cm²
  double yield = 0;
  double density = 2e15;
  std::filesystem::path ion_cross_sections = {};
  std::string ion_target = {};
  double ion_area = 0;           // 1e-20 m²
  double recombination = 1e-13;  // m³/s

  Index cells = 128;
  double grading = 1;
  Index steps = 0;
  Index points = 0;
  Index rings = 0;
  double electron_speed = 0;
  Index ion_points = 0;
  Index ion_rings = 6;
  double ion_speed = 0;

  [[nodiscard]] double period() const { return 1e-6 / frequency; }
  void declare(Flags& flags);
};

using ChamberSolver = debye::Solver<types::Bounded, types::Axial>;

/// Its species are the electrons, the ions and, if the gas attaches, the negative ions.
ChamberSolver make_solver(const Chamber& chamber, const Medium& medium);

}  // namespace driver
