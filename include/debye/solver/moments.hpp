#pragma once

// The moments of a state or an observation.

#include <debye/observation.hpp>
#include <debye/solver/validation.hpp>
#include <debye/transport/low_rows.hpp>

namespace debye::detail {

template <class Solver, class Now, class Real = typename Solver::real_type>
Moments<Real> moments_at(const Solver& solver, const Now& now, Index s) {
  require_shape(solver, now);
  if constexpr (std::same_as<Now, Observation<Real>>) {
    return moments_of(now.species(s));
  } else {
    Moments<Real> moments(solver.species(s), now.cells());
    sum_moments<Real>(moments, strided(now.species(s)));
    return moments;
  }
}

template <class Solver, class Now, class Real = typename Solver::real_type>
Vector<Moments<Real>> all_moments(const Solver& solver, const Now& now) {
  Vector<Moments<Real>> all;
  for (Index s = 0; s < solver.species_count(); ++s) all.push_back(moments_at(solver, now, s));
  return all;
}

}  // namespace debye::detail
