#pragma once

// What the length of the time step does to a run.

#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include <debye/solver/runner.hpp>

namespace debye::detail {

/// The free energy of all that varies in x in the low moments and in the field: the sum of
/// n T (δn/n)², m δj²/n, (δΠ)²/2nT and λ²E², with each species' mean n and T. A small wave trades
/// these among themselves, so its phase hardly shows. Without the `oscillation`, it lacks the
/// field, and on a line the flux along it.
template <class Mesh, class Real>
double varying_energy(const Mesh& mesh, const Observation<Real>& now, const Real& debye_length,
                      bool oscillation) {
  const Ranks ranks = ranks_of(mesh);
  const Index cells = mesh.cells();
  const auto mean = [&](FunctionRef<double(Index)> value) {
    double sum = 0;
    for (Index j = 0; j < cells; ++j) sum += estimate(mesh.width(j)) * value(j);
    return ranks.total(sum) / estimate(mesh.length());
  };
  const auto variance = [&](FunctionRef<double(Index)> value) {
    const double middle = mean(value);
    return mean([&](Index j) { return std::pow(value(j) - middle, 2); });
  };
  double energy = 0;
  for (Index a = 0; oscillation && a < Mesh::dimensions; ++a) {
    energy += variance([&](Index j) { return estimate(Real(debye_length * now.field(a)[j])); });
  }
  for (Index s = 0; s < now.species_count(); ++s) {
    const Moments<Real>& one = moments_of(now.species(s));
    const double n = estimate(one.mean_density);
    const auto excess = [&](Index j) { return estimate(one.excess(j)); };
    const auto first = [&](Index a, Index j) { return estimate(one.first(a, j)); };
    const auto second = [&](Index a, Index b, Index j) {
      return estimate(one.second(a, b, j, one.density(j)));
    };
    std::array<double, 3> u{};
    double spread = 0;  // T/m
    for (Index a = 0; a < one.axes(); ++a) {
      nth(u, a) = mean([&](Index j) { return first(a, j); }) / n;
      spread += (mean([&](Index j) { return second(a, a, j); }) / n - nth(u, a) * nth(u, a)) /
                double(one.axes());
    }
    if (!(spread > 0)) continue;
    double sum = spread * variance(excess);
    for (Index a = 0; a < one.axes(); ++a) {
      if (oscillation || Mesh::dimensions > 1 || a > 0)
        sum += variance([&](Index j) { return first(a, j) - nth(u, a) * excess(j); });
      for (Index b = 0; b < one.axes(); ++b) {
        sum += variance([&](Index j) {
                 return second(a, b, j) - nth(u, a) * first(b, j) - nth(u, b) * first(a, j) +
                        (nth(u, a) * nth(u, b) - (a == b ? spread : 0)) * excess(j);
               }) /
               (2 * spread);
      }
    }
    energy += estimate(one.mass) * sum / n;
  }
  return energy;
}

/// What the next steps do, beyond what steps of half the length do.
struct StepError {
  bool breaks = false;
  /// The logarithm of the factor by which each step changes the root of `varying_energy`.
  double growth = 0;
  /// The same for the root mean square of the field.
  double field_growth = 0;
  /// The relative difference of the two fields, over the first steps.
  double field_gap = 0;
};

/// Squares that are too small to tell anything.
struct Floors {
  double energy;
  double field;
  double field_per_energy;  // a field that is far too weak to move what varies
};

/// Runs on from a state for two stretches of so many `steps`, and again with half the step. Growth
/// is that of the second stretch over the first, since the state at the end of a step has an offset
/// that does not accumulate. The result is empty of errors if nothing can be told.
template <class Solver, class State, class Real = typename Solver::real_type>
StepError step_error(Solver solver, const State& state, const Real& time_step, Index steps,
                     const Floors& floors, bool oscillation) {
  constexpr Index sampled = 16;
  struct Trace {
    std::array<double, 2> energy{};
    std::array<double, 2> field{};
    Profile<double> samples;  // of the field, after each of the first steps
    double sampled_field = 0;
    bool broke = false;
  };
  const Ranks ranks = ranks_of(solver.mesh());
  const auto cells = static_cast<double>(ranks.total(state.cells()));
  double ringing = -1;
  const auto trace = [&](Index parts) {
    Trace found;
    const auto observe = [&](const Observation<Real>& now) {
      const Index taken = now.steps() - state.steps();
      if (taken % parts != 0) return;
      const std::size_t stretch = taken > parts * steps ? 1 : 0;
      const auto measure = [&](bool all) {
        return varying_energy(solver.mesh(), now, solver.parameters().debye_length, all);
      };
      // An oscillation shows in the other moments too, and is all of them once the slow waves have
      // died.
      if (!oscillation && ringing < 0) ringing = 0.1 * (measure(true) - measure(false));
      const double energy = measure(oscillation) + std::max(ringing, 0.0);
      double square = 0;
      for (Index a = 0; a < Solver::mesh_type::dimensions; ++a) {
        for (const Real& value : now.field(a)) {
          square += std::pow(estimate(value), 2);
          if (taken <= parts * sampled) found.samples.push_back(estimate(value));
        }
      }
      // A smooth window keeps out the phase of any wave that is much shorter than a stretch.
      const Index whole = taken / parts;
      const double weight = 1 - std::cos(pi<double>() * double(2 * whole - 1) / double(steps));
      const double field =
          ranks.total(square) / cells + floors.field + floors.field_per_energy * energy;
      found.energy[stretch] += weight * (energy + floors.energy);
      found.field[stretch] += weight * field;
      if (taken <= parts * sampled) found.sampled_field += field;
    };
    solver.set_time_step(Real(time_step / integer<Real>(parts)));
    try {
      Access::rehearse(solver, state, 2 * parts * steps, Observer<Real>{observe});
    } catch (const NumericalBlowUp&) {
      found.broke = true;
    }
    return found;
  };
  try {
    const Trace whole = trace(1);
    const Trace halved = trace(2);
    if (whole.broke || halved.broke) return {.breaks = !halved.broke};
    const auto rate = [&](const std::array<double, 2>& a, const std::array<double, 2>& b) {
      return std::log(a[1] / a[0] * b[0] / b[1]) / (2 * double(steps));
    };
    double gap = 0;
    for (Index i = 0; i < count(whole.samples); ++i)
      gap += std::pow(whole.samples[i] - halved.samples[i], 2);
    return {false, rate(whole.energy, halved.energy), rate(whole.field, halved.field),
            std::sqrt(ranks.total(gap) / cells / halved.sampled_field)};
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    // The solver refuses to go on, or the external field is not defined so far ahead.
    return {};
  }
}

}  // namespace debye::detail
