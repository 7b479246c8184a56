#pragma once

#include <cstdlib>
#include <numeric>
#include <string>

#include <debye/detail/checks.hpp>
#include <debye/parameters.hpp>

namespace debye::detail {

/// Refuses a state or an observation that has another shape than the solver's.
template <class Solver, class Now>
void require_shape(const Solver& solver, const Now& now) {
  const auto require_equal = [](const char* name, Index found, Index wanted) {
    if (found != wanted) {
      refuse(std::string("the state's ") + name, found, "the solver's, " + text(wanted));
    }
  };
  require_equal("number of cells", now.cells(), solver.mesh().cells());
  require_equal("number of species", now.species_count(), solver.species_count());
  if constexpr (requires { now.species(0).degree(); }) {
    for (Index s = 0; s < now.species_count(); ++s) {
      require_equal("degree", now.species(s).degree(), solver.basis(s).degree());
    }
  }
}

/// Refuses a state with a value that is not finite in its first `rows` rows.
template <class State>
void require_finite_rows(const State& state, Index rows) {
  for (Index s = 0; s < state.species_count(); ++s) {
    const auto species = state.species(s);
    for (Index k = 0; k < rows && k <= species.degree(); ++k) {
      for (Index j = 0; j < state.cells(); ++j) {
        if (is_finite(species.perturbation(k, j))) continue;
        refuse("the state's perturbation(" + text(k) + ", " + text(j) + ") of species " + text(s),
               species.perturbation(k, j), "finite");
      }
    }
  }
}

template <class Real>
void validate(const HostArray<Real>& array, Index rows, Index cells) {
  if (array.data == nullptr) refuse("the pointer to the state's array is null");
  const auto [mode_stride, cell_stride] = array.layout;
  constexpr Index largest = Index{1} << 30;
  require_range("mode_stride", mode_stride, -largest, largest);
  require_range("cell_stride", cell_stride, -largest, largest);
  // The nearest two entries at one address would be cell_stride/g rows and mode_stride/g cells
  // apart.
  const Index g = std::gcd(mode_stride, cell_stride);
  if (g == 0 || (std::abs(cell_stride) / g < rows && std::abs(mode_stride) / g < cells)) {
    refuse("mode_stride is " + text(mode_stride) + " and cell_stride is " + text(cell_stride) +
           ", but they must keep the state's " + text(rows) + " rows of " + text(cells) +
           " cells apart");
  }
}

}  // namespace debye::detail
