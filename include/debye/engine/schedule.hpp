#pragma once

#include <algorithm>
#include <span>

#include <debye/time/rk_stepper.hpp>
#include <debye/time/splittings.hpp>

namespace debye::detail {

/// A splitting's substeps, with what follows from their order. Time passes in the linear ones.
template <class Real>
struct Schedule {
  struct Entry {
    Flow flow;
    Real length;
    Real start;    // as a fraction of the step
    Index number;  // of its length among the linear ones, or of itself among the nonlinear ones
    Real collision_share = Real(0);
    bool filters = false;            // it is the last nonlinear one
    Real collision_start = Real(0);  // the shares of those before it
    bool linear_follows = true;      // within the step
  };

  DEBYE_SET_UP explicit Schedule(std::span<const Substep<Real>> substeps) {
    Real linear(0);
    Real nonlinear(0);
    Real forward(0);
    for (const auto& [flow, length] : substeps) {
      require_finite("the length of a substep", length);
      if (length == Real(0)) continue;
      if (flow == Flow::linear) {
        const auto same = std::find(linear_lengths.begin(), linear_lengths.end(), length);
        entries.push_back({flow, length, linear, same - linear_lengths.begin()});
        if (same == linear_lengths.end()) linear_lengths.push_back(length);
        linear += length;
      } else {
        entries.push_back({flow, length, linear, nonlinear_substeps++});
        nonlinear += length;
        forward += larger(length, Real(0));
      }
    }
    if (!sums_to_one(linear)) refuse("the sum of the linear substeps", linear, "1");
    if (!sums_to_one(nonlinear)) refuse("the sum of the nonlinear substeps", nonlinear, "1");

    // Damping cannot run backwards, so the forward substeps share the step's collisions.
    Real shared(0);
    for (Entry& entry : entries) {
      if (entry.flow == Flow::linear) continue;
      entry.linear_follows = &entry != &entries.back() && (&entry + 1)->flow == Flow::linear;
      entry.collision_start = shared;
      entry.collision_share = larger(entry.length, Real(0)) / forward;
      shared += entry.collision_share;
      entry.filters = entry.number == nonlinear_substeps - 1;
    }
    // Linear substeps run together, across the end of a step too.
    for (Index i = 0, run = 0; i < 2 * count(entries); ++i) {
      run = entries[i % count(entries)].flow == Flow::linear ? run + 1 : 0;
      longest_linear_run = std::max(longest_linear_run, run);
    }
  }

  Vector<Entry> entries;
  Profile<Real> linear_lengths;
  Index nonlinear_substeps = 0;
  Index longest_linear_run = 0;
};

}  // namespace debye::detail
