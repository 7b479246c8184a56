#pragma once

#include <cmath>
#include <numbers>

#include <debye/debye.hpp>

#include "../examples/driver/stopwatch.hpp"

namespace bench {

using debye::Index;
using std::numbers::pi;

template <class Derivative>
using MeshWith = debye::Mesh<double, debye::Uniform, Derivative>;
using Basis = debye::HermiteBasis<double>;
using Sdirk2 = debye::RKStepper<debye::Sdirk2>;
using StoredLu = debye::SplittingScheme<debye::Strang, debye::LinearStep<Sdirk2, debye::SparseLu>,
                                        debye::NonlinearStep<Sdirk2>>;
using Shifted = debye::SplittingScheme<debye::Strang, debye::LinearStep<Sdirk2>,
                                       debye::NonlinearStep<debye::ExactShift>>;

/// The paper's smooth case, on [−10, 10].
inline double smooth_temperature(double x) { return 1 + 0.1 * std::cos(pi * x / 10); }

inline double maxwellian(double v, double temperature) {
  return std::exp(-v * v / (2 * temperature)) / std::sqrt(2 * pi * temperature);
}

inline double smooth(double x, double v) { return maxwellian(v, smooth_temperature(x)); }

/// Its exact coefficients for every species. Unlike a projection's round-off, they underflow.
template <class Solver>
auto smooth_state(const Solver& solver) {
  auto state = solver.make_state();
  for (Index s = 0; s < solver.species_count(); ++s) {
    for (Index j = 0; j < state.cells(); ++j) {
      const double excess = smooth_temperature(solver.mesh().center(j)) - 1;
      double value = 1;
      for (int k = 2; k <= solver.basis(s).degree(); k += 2) {
        value *= excess * std::sqrt((k - 1.0) / k);
        state.species(s).perturbation(k, j) = static_cast<typename Solver::real_type>(value);
      }
    }
  }
  return state;
}

using driver::Stopwatch;

template <class Work>
double seconds_of(const Work& work) {
  const Stopwatch watch;
  work();
  return watch.seconds();
}

}  // namespace bench
