#pragma once

// From the user's functions to the rows of a state. Each basis fills its rows in its own way, and
// they are then made neutral in one.

#include <debye/kernels/grid/projection.hpp>
#include <debye/kernels/hermite/projection.hpp>
#include <debye/kernels/tensor/projection.hpp>
#include <debye/parameters.hpp>
#include <debye/solver/moments.hpp>

namespace debye::detail {

template <class Mesh, class Real>
Real mean_of(const Mesh& mesh, const Profile<Real>& values) {
  // Summing differences keeps the round-off of a long sum out of the mean.
  const Real first = ranks_of(mesh).first(values[0]);
  Real sum(0);
  for (Index j = 0; j < mesh.cells(); ++j) sum += mesh.width(j) * (values[j] - first);
  return Real(first + ranks_of(mesh).total(sum) / mesh.length());
}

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

/// Fills one species' rows from `distribution`.
template <class Mesh, class Real, class Basis, class Distribution>
void project(const Mesh& mesh, const Species<Real, Basis>& species,
             const ProjectionOptions& options, Distribution& distribution, Strided<Real> rows) {
  fill_rows(mesh, species, distribution, rows);
  Moments<Real> moments(species, mesh.cells());
  sum_moments<Real>(moments, rows);
  const Real mean = mean_of(mesh, moments.rows[0]);
  const std::string name = "the mean density of the distribution";
  if (options.normalize) {
    require_positive(name, mean);
    const Real scale = species.density / mean;
    for (Index k = 0; k < species.basis.rows(); ++k) {
      for (Index j = 0; j < mesh.cells(); ++j) rows(k, j) *= scale;
    }
  } else if (magnitude(Real(mean - species.density)) > Real(species.density / Real(1000))) {
    refuse(name, mean,
           "within 0.1 % of density = " + text(species.density) +
               " for the plasma to be neutral; {.normalize = true} scales it");
  }
  if constexpr (!OnGrid<Basis>) subtract_equilibrium(mesh, species.density, rows);
}

}  // namespace debye::detail
