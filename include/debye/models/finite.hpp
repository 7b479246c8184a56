#pragma once

#include <algorithm>
#include <string>

#include <debye/transport/low_rows.hpp>

namespace debye::detail {

/// Refuses a state with a value that is not finite.
template <class State>
void require_finite_state(const State& state) {
  constexpr bool points = std::same_as<typename State::content_type, PointValues>;
  for (Index s = 0; s < state.species_count(); ++s) {
    const auto rows = strided(state.species(s));
    for (Index k = 0, end = state.species(s).rows(); k < end; ++k) {
      const Index cells = state.cells();
      for (Index j = rows.column_stride == 1 ? first_not_finite(&rows(k, 0), cells) : 0; j < cells;
           ++j) {
        if (is_finite(rows(k, j))) continue;
        refuse(std::string("the state's ") + (points ? "value(" : "perturbation(") + text(k) +
                   ", " + text(j) + ") of species " + text(s),
               rows(k, j), "finite");
      }
    }
  }
}

/// The moments of a state, which is refused if they are not finite.
template <class Real, class Basis, class State>
Vector<Moments<Real>> finite_moments(const Plasma<Real, Basis>& plasma, const State& state) {
  Vector<Moments<Real>> species = moments_of_state(plasma, state);
  for (const Moments<Real>& one : species) {
    for (const Profile<Real>& row : one.rows) {
      if (first_not_finite(row.data(), count(row)) < count(row)) require_finite_state(state);
    }
  }
  return species;
}

}  // namespace debye::detail
