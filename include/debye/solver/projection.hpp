#pragma once

// From the user's functions to the rows of a state. Each basis fills its rows in its own way, and
// they are then made neutral in one.

#include <debye/parameters.hpp>
#include <debye/projection/hermite.hpp>
#include <debye/solver/moments.hpp>

namespace debye::detail {

/// Takes the equilibrium from row 0. The rule's own round-off would give a field of noise over λ²,
/// so a density that is uniform up to that is made exactly so.
template <class Mesh, class Real>
void subtract_equilibrium(const Mesh& mesh, const Real& density, Strided<Real> rows) {
  Profile<Real> excess(mesh.cells(), Real(0));
  for (Index j = 0; j < mesh.cells(); ++j) excess[j] = rows(0, j) -= density;
  const Real mean = mean_of(mesh, excess);
  Real spread(0);
  for (const Real& value : excess) spread = larger(spread, magnitude(Real(value - mean)));
  const Real round_off = Real(32) * epsilon<Real>() * density;
  if (ranks_of(mesh).largest(spread) > round_off) return;
  const Real level = magnitude(mean) > round_off ? Real(primal(mean)) : Real(0);
  for (Index j = 0; j < mesh.cells(); ++j) {
    const Real derivatives = rows(0, j) - Real(primal(rows(0, j)));
    rows(0, j) = level + derivatives;
  }
}

/// Refuses a distribution with many particles where the basis never looked for them, since scaling
/// the rest would hide their loss. It searches along each axis, up to 4096 thermal speeds away.
template <class Mesh, class Real, class Basis, class Distribution>
DEBYE_COLD void require_no_far_beam(const Mesh& mesh, const Species<Real, Basis>& species,
                                    Distribution& distribution) {
  const MomentRule<Real> rule = species.basis.moment_rule();
  typename Basis::point_type centre;
  for (Index a = 0; a < Basis::dimensions; ++a) component<Real>(centre, a) = rule.axes[a].drift;
  double across = 1;  // the volume in v of a Maxwellian that fits the basis
  for (const AxisRule<Real>& axis : rule.axes) across *= 2.5 * estimate(axis.speed);
  for (Index line = 0; line < 2 * Basis::dimensions; ++line) {
    const AxisRule<Real>& axis = rule.axes[line / 2];
    auto v = centre;
    Real& along = component<Real>(v, line / 2);
    Real beam = along;
    double peak = 0;
    double particles = 0;
    double last = 0;
    for (Real u(8); u < Real(4096); u *= ratio<Real>(1001, 1000)) {
      along = axis.drift + Real(line % 2 == 0 ? 1 : -1) * axis.speed * u;
      try {
        last = estimate(static_cast<Real>(distribution(mesh.center(mesh.cells() / 2), v)));
      } catch (const std::exception&) {
        return;  // It need not be defined so far out.
      }
      if (!is_finite(last)) return;
      particles += last * across * estimate(u) / 2500;
      if (last > peak) beam = along;
      peak = larger(peak, last);
    }
    // A function that never falls is no beam, but a formula that is used outside its range.
    if (particles < 1e-3 * estimate(species.density) || last > 1e-6 * peak) continue;
    refuse("distribution has particles at v = " + rounded_text(beam, 3) +
           (Basis::dimensions > 1 ? " on axis " + text(line / 2) : "") +
           ", far outside the basis: " +
           (OnGrid<Basis> ? "move the grid's end past them"
                          : "centre a basis on them with its drift") +
           ", or give them a species of their own");
  }
}

/// Fills one species' rows from `distribution`.
template <class Mesh, class Real, class Basis, class Distribution>
void project(const Mesh& mesh, const Species<Real, Basis>& species,
             const ProjectionOptions& options, Distribution& distribution, Strided<Real> rows) {
  fill_rows(mesh, species, distribution, rows);
  if (!DomainOf<Mesh>::require_start(mesh, species.basis, rows) && !options.normalize) return;
  Moments<Real> moments(species, mesh.cells());
  sum_moments<Real>(moments, rows);
  const Real mean = mean_of(mesh, moments.rows[0]);
  const std::string name = "the mean density of the distribution";
  const bool neutral =
      magnitude(Real(mean - species.density)) <= Real(species.density / Real(1000));
  if constexpr (!ClosedForm<Distribution>) {
    if (!neutral && mean < species.density) require_no_far_beam(mesh, species, distribution);
  }
  if (options.normalize) {
    require_positive(name, mean);
    const Real scale = species.density / mean;
    for (Index k = 0; k < species.basis.rows(); ++k) {
      for (Index j = 0; j < mesh.cells(); ++j) rows(k, j) *= scale;
    }
  } else if (!neutral) {
    refuse(name, mean,
           "within 0.1 % of density = " + text(species.density) +
               " for the plasma to be neutral; {.normalize = true} scales it");
  }
  if constexpr (!OnGrid<Basis>) subtract_equilibrium(mesh, species.density, rows);
}

}  // namespace debye::detail
