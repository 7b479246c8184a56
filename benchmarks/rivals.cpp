// The time to a fixed error, with each method at its own best resolution and step. Prints CSV.

#include <cstdio>
#include <functional>
#include <string>

#include "grid_solver.hpp"
#include "race.hpp"
#include "trial.hpp"

namespace {

using namespace bench;

template <class Scheme, class Derivative>
std::vector<Resolution> hermite(double lambda, const Trial& exact,
                                const std::vector<int>& cell_counts,
                                const std::vector<int>& degrees) {
  std::vector<Resolution> all;
  for (const int cells : cell_counts) {
    for (const int degree : degrees) {
      all.push_back({std::to_string(cells) + " × " + std::to_string(degree), [=](Index rate) {
                       const Trial trial =
                           hermite_trial<Scheme, Derivative>(cells, degree, lambda, rate);
                       return Outcome{trial.seconds, trial.error(exact), trial.set_up};
                     }});
    }
  }
  return all;
}

Trial grid_trial(GridSolver& solver, Index rate) {
  Trial trial;
  trial.set_up = seconds_of([&] { solver.start(1 / static_cast<double>(rate)); });
  for (Harmonics& slow : trial.slow_field) {
    trial.seconds += seconds_of([&] { solver.advance(rate); });
    slow = harmonics(solver.stress());
    for (std::size_t m = 1; m <= slow.size(); ++m) {
      slow[m - 1] *= std::complex(0.0, pi * static_cast<double>(m) / 10);
    }
  }
  return trial;
}

std::vector<Resolution> grids(double lambda, const Trial& exact) {
  std::vector<Resolution> all;
  for (const int cells : {12, 10, 8, 6, 4}) {
    for (const int velocities : {64, 48, 40, 36, 32, 28, 24, 20, 16, 12}) {
      for (const double speed : {7.0, 6.0, 5.0}) {
        const auto solver = std::make_shared<GridSolver>(cells, velocities, speed, lambda);
        all.push_back({std::to_string(cells) + " × " + std::to_string(velocities),
                       [solver, exact](Index rate) {
                         const Trial trial = grid_trial(*solver, rate);
                         return Outcome{trial.seconds, trial.error(exact), trial.set_up};
                       }});
      }
    }
  }
  return all;
}

}  // namespace

int main() {
  using debye::Spectral;
  std::puts(race_columns);
  for (const double lambda : {1.0, 0.1, 1e-2, 1e-3}) {
    const Trial exact = exact_trial(lambda);
    const std::vector<int> cells{12, 10, 8, 6, 4};
    const std::vector<int> degrees{48, 40, 36, 32, 28, 24, 22, 20, 18, 16, 14, 12};
    const std::vector<Resolution> grid_solvers = grids(lambda, exact);
    for (const double target : {1e-3, 1e-5}) {
      race("SecondOrder", hermite<debye::SecondOrder, Spectral>(lambda, exact, cells, degrees),
           lambda, target);
      race("FourthOrder", hermite<debye::FourthOrder, Spectral>(lambda, exact, cells, degrees),
           lambda, target);
      race("Fourier grid", grid_solvers, lambda, target);
    }
    // The paper's method as published. For 1e-5, its derivative would need 700 cells.
    race("Stored LU",
         hermite<StoredLu, debye::Centered<2>>(lambda, exact, {96, 80, 72, 64}, {24, 22, 20, 18}),
         lambda, 1e-3);
  }
  return 0;
}
