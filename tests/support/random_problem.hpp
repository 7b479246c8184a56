#pragma once

#include <random>

#include "cases.hpp"

namespace test {

/// Seeded sizes, meshes, species, parameters and states.
class RandomProblem {
 public:
  explicit RandomProblem(unsigned seed) : random_(seed) {
    const Index count = pick(0, 2) == 0 ? pick(2, 3) : 1;
    for (Index s = 0; s < count; ++s) {
      const Basis basis(
          {pick(2, 40), between(0.5, 2), sometimes(between(-2, 2)), {.strength = sometimes(36)}});
      species.push_back({basis, pick(0, 1) == 0 ? -1 : between(0.5, 2), between(0.5, 4),
                         between(0.5, 2), sometimes(between(0, 3))});
    }
    const Index decade = pick(0, 7);
    parameters = {decade == 7 ? 0 : std::pow(10.0, -decade), between(0.02, 0.3)};
    for (Index j = 0, cells = pick(3, 45); j < cells; ++j) {
      edges.push_back(edges.back() + between(0.3, 1));
    }
  }

  [[nodiscard]] UniformMesh uniform_mesh() const {
    return UniformMesh({0, edges.back(), std::ssize(edges) - 1});
  }

  /// Rough data with fields of order 0.01.
  template <class Solver>
  auto state(const Solver& solver) {
    auto made = solver.make_state();
    for (Index s = 0; s < solver.species_count(); ++s) {
      for (Index k = 0; k <= solver.basis(s).degree(); ++k) {
        const double scale = std::pow(parameters.debye_length, std::max<Index>(0, 2 - k));
        for (Index j = 0; j < made.cells(); ++j) {
          made.species(s).perturbation(k, j) = 0.01 * scale * between(-1, 1);
        }
      }
    }
    solver.solve_field(made);
    return made;
  }

  std::vector<Species> species;
  debye::SolverParameters<double> parameters;
  std::vector<double> edges{0};

 private:
  Index pick(Index low, Index high) {
    return low + static_cast<Index>(random_()) % (high - low + 1);
  }
  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(random_()), -32);
  }
  double sometimes(double value) { return pick(0, 2) == 0 ? value : 0; }

  std::mt19937 random_;
};

}  // namespace test
