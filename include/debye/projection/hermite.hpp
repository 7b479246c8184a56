#pragma once

#include <debye/projection/outer_product.hpp>
#include <debye/velocity/local_maxwellian.hpp>
#include <debye/velocity/quadrature.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The C_k of `distribution(x, v)` at the cells.
template <class Mesh, class Real, class Distribution>
  requires(!ClosedForm<Distribution>)
void fill_rows(const Mesh& mesh, const Species<Real>& species, Distribution& distribution,
               Strided<Real> rows) {
  const HermiteBasis<Real>& basis = species.basis;
  Quadrature<Real> rule(basis.degree(), basis.temperature(), basis.drift());
  for (Index j = 0; j < mesh.cells(); ++j) {
    const Real& x = mesh.center(j);
    const Profile<Real>& coefficients =
        rule.project([&](const Real& v) { return static_cast<Real>(distribution(x, v)); }, &x);
    for (Index k = 0; k <= basis.degree(); ++k) rows(k, j) = coefficients[k];
  }
  rule.require_convergence();
}

/// The same in closed form, on any number of axes. With w and e the Maxwellian's velocity and
/// excess variance in the units of the basis, √(k + 1) C_{k+1} = w C_k + √k e C_{k−1}.
template <class Mesh, class Real, class Basis, ClosedForm Start>
  requires(!OnGrid<Basis>)
void fill_rows(const Mesh& mesh, const Species<Real, Basis>& species, Start& start,
               Strided<Real> rows) {
  Profile<Real> roots;
  for (Index a = 0; a < Basis::dimensions; ++a) {
    const Index top = std::max(axis_of(species.basis, a).degree(), least_probed_degree);
    while (count(roots) <= top) roots.push_back(square_root<Real>(integer<Real>(count(roots))));
  }
  Profile<Real> series = roots;
  fill_outer_products(mesh, species, start, rows, [&](const auto& local, Index a, const auto& set) {
    const HermiteBasis<Real>& basis = axis_of(species.basis, a);
    const Real w = (local.drift(a) - basis.drift()) / basis.recurrence(1);
    const Real e = local.variance / basis.temperature() - Real(1);
    const Index top = std::max(basis.degree(), least_probed_degree);
    series[0] = Real(1);
    series[1] = w;
    for (Index k = 1; k < top; ++k) {
      series[k + 1] = (w * series[k] + roots[k] * e * series[k - 1]) / roots[k + 1];
    }
    const Real tail = magnitude(series[top]) + magnitude(series[top - 1]);
    if (e >= Real(1) || !(tail * Real(20) <= Real(1))) {
      refuse_misfit("do not converge", e > ratio<Real>(4, 5)
                                           ? too_hot(basis.temperature(), estimate(local.variance))
                                           : unlike_basis);
    }
    for (Index k = 0; k <= basis.degree(); ++k) set(k, series[k]);
  });
}

}  // namespace debye::detail
