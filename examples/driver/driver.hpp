#pragma once

// What all drivers share: flags, progress, output, checkpoints and errors.

#include <cmath>
#include <numbers>

#include <debye/debye.hpp>

#include "settings.hpp"

namespace driver {

using Solver = debye::Solver<debye::Mesh<double>, debye::HermiteBasis<double>>;
using State = Solver::state_type;
using std::numbers::pi;

/// The Maxwellian of density 1.
inline double maxwellian(double v, double variance = 1) {
  return std::exp(-v * v / (2 * variance)) / std::sqrt(2 * pi * variance);
}

/// One period of the problem's `wavenumber`.
debye::Mesh<double> one_wavelength(const Settings& settings);

/// The paper's one species on [−half_length, half_length].
Solver paper_solver(const Settings& settings, double half_length);

/// Any species, with the settings' λ and Δt.
Solver make_solver(const Settings& settings, const debye::Mesh<double>& mesh,
                   const std::vector<debye::Species<double>>& species);

/// A basis with the settings' degree and filter, and their temperature times `variance`.
debye::HermiteBasis<double> basis(const Settings& settings, double variance = 1, double drift = 0);

/// Runs from `initial`, or from the checkpoint to resume, to the final time, and writes the output.
void simulate(const Settings& settings, Solver& solver, const State& initial, Window window = {});

/// The body of `main`. An error becomes one line and an exit status.
int run(int argc, char** argv, Settings defaults, void (*problem)(const Settings&));

}  // namespace driver
