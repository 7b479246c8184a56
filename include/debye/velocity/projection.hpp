#pragma once

#include <algorithm>

#include <debye/detail/transpose.hpp>
#include <debye/parameters.hpp>
#include <debye/velocity/quadrature.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Turns the C_k of a species into its perturbation.
template <class Mesh, class Real>
void subtract_equilibrium(const Mesh& mesh, const Species<Real>& species,
                          const ProjectionOptions& options, Strided<Real> rows) {
  const Index cells = mesh.cells();
  const auto mean_of_row_0 = [&] {
    Real sum(0);  // of differences, to keep the round-off of a long sum out of the mean
    for (Index j = 0; j < cells; ++j) sum += mesh.width(j) * (rows(0, j) - rows(0, 0));
    return Real(rows(0, 0) + sum / mesh.length());
  };
  const std::string name = "the mean density of the distribution";
  if (options.normalize) {
    require_positive(name, mean_of_row_0());
    const Real scale = species.density / mean_of_row_0();
    for (Index k = 0; k <= species.basis.degree(); ++k) {
      for (Index j = 0; j < cells; ++j) rows(k, j) *= scale;
    }
  }
  for (Index j = 0; j < cells; ++j) rows(0, j) -= species.density;
  const Real mean = mean_of_row_0();
  if (magnitude(mean) > Real(species.density / Real(1000))) {
    refuse(name, Real(mean + species.density),
           "within 0.1 % of density = " + text(species.density) +
               " for the plasma to be neutral; {.normalize = true} scales it");
  }

  // The rule's own round-off would give a field of noise over λ².
  const Real round_off = Real(32) * epsilon<Real>() * species.density;
  for (Index j = 0; j < cells; ++j) {
    if (magnitude(Real(rows(0, j) - mean)) > round_off) return;
  }
  const Real level = magnitude(mean) > round_off ? Real(primal(mean)) : Real(0);
  for (Index j = 0; j < cells; ++j) {
    const Real derivatives = rows(0, j) - Real(primal(rows(0, j)));
    rows(0, j) = level + derivatives;
  }
}

/// Fills one species' rows from `distribution(x, v)`.
template <class Mesh, class Real, class Distribution>
void project(const Mesh& mesh, const Species<Real>& species, const ProjectionOptions& options,
             Distribution& distribution, Strided<Real> rows) {
  const HermiteBasis<Real>& basis = species.basis;
  Quadrature<Real> rule(basis.degree(), basis.temperature(), basis.drift());
  for (Index j = 0; j < mesh.cells(); ++j) {
    const Real& x = mesh.center(j);
    const Profile<Real>& coefficients =
        rule.project([&](const Real& v) { return static_cast<Real>(distribution(x, v)); }, &x);
    for (Index k = 0; k <= basis.degree(); ++k) rows(k, j) = coefficients[k];
  }
  rule.require_convergence();
  subtract_equilibrium(mesh, species, options, rows);
}

}  // namespace debye::detail
