#pragma once

// The moments of a state or an observation.

#include <algorithm>

#include <debye/detail/simd/rows.hpp>
#include <debye/observation.hpp>
#include <debye/solver/validation.hpp>

namespace debye::detail {

/// Sets the low rows from the rows of a state.
template <class Real>
void sum_moments(Moments<Real>& moments, Strided<const Real> rows) {
  const MomentRule<Real>& rule = moments.rule;
  for (Profile<Real>& row : moments.rows) std::fill(row.begin(), row.end(), Real(0));
  const auto orders = rule.orders();
  for (Index line = 0; line < rule.reach(1) * rule.reach(2); ++line) {
    const Index k1 = line % rule.reach(1);
    const Index k2 = line / rule.reach(1);
    const Index first = k2 * rule.plane() + k1 * rule.axes[0].extent;
    for (Index k = 0; k < rule.reach(0); ++k) {
      for (Index m = 0; m < rule.size(); ++m) {
        const auto& [p, q, r] = at(orders, m);
        const Real weight = rule.weight(1, q, k1) * rule.weight(2, r, k2) * rule.weight(0, p, k);
        // A Hermite basis has weights of exactly 0 and 1.
        if (!rule.whole && weight == Real(0)) continue;
        add_row(moments.rows[m].data(), weight, &rows(first + k, 0), rows.column_stride,
                moments.cells());
      }
    }
  }
}

template <class Real, class Basis>
Vector<Moments<Real>> blank_moments(const Plasma<Real, Basis>& plasma, Index cells) {
  Vector<Moments<Real>> all;
  for (const auto& one : plasma.species) all.emplace_back(one, cells);
  return all;
}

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
