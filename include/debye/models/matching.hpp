#pragma once

// A step past the plasma period leaves a charge that is off Gauss's law, by what the smoothing
// holds back, and a current whose divergence is of O(h³). A shorter step would divide the first by
// λ² and the second by λ. So before one, the stiffest species makes up for both, wherever it is
// dense enough.

#include <debye/engine/workspace.hpp>
#include <debye/field/periodic/dielectric.hpp>
#include <debye/transport/lines.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Scales f to where the present `field` holds.
template <class Real, class Basis, class Transform>
void match_gauss_law(Workspace<Real>& work, const Plasma<Real, Basis>& plasma,
                     const Vector<Moments<Real>>& species, const Profiles<Real>& field,
                     VectorCalculus<Real, Transform>& calculus) {
  const GaussLaw<Real> law = plasma.gauss_law();
  const Index s = plasma.stiffest();
  const Moments<Real>& one = species[s];
  Profile<Real> wanted(one.cells(), Real(0));
  Profile<Real> charge = wanted;
  calculus.divergence(field, wanted);
  for (Index j = 0; j < one.cells(); ++j) charge[j] = law.charge(species, j);
  calculus.remove_null_modes(charge);
  for (Index j = 0; j < one.cells(); ++j) {
    const Real extra = (law.permittivity() * wanted[j] - charge[j]) / one.charge;
    if (!(one.density(j) > Real(Real(2) * magnitude(extra)))) continue;
    const Real share = extra / one.density(j);
    Real* const first = work.at_cell(s, j);
    for (Index k = OnGrid<Basis> ? 0 : 1; k < work.shape.rows[s]; ++k)
      first[k * tile_width<Real>] *= Real(1) + share;
    if (!OnGrid<Basis>) first[0] += extra;
  }
}

/// Takes from the current this `share` of the divergence that it has beyond the terms' source of
/// charge, by a small change of the velocity that is a gradient.
template <class Real, class Basis, class Transform>
void match_current(Workspace<Real>& work, const Plasma<Real, Basis>& plasma,
                   const Vector<Moments<Real>>& species, const Real& share,
                   Dielectric<Real, Transform>& dielectric) {
  const Index s = plasma.stiffest();
  const Moments<Real>& one = species[s];
  const Real least = one.mean_density / Real(10000);
  Profiles<Real> flux = zero_profiles<Real>(dielectric.calculus().modes().axes(), one.cells());
  Profiles<Real> shift = flux;
  if (!work.yield.source.empty()) dielectric.calculus().invert_divergence(work.yield.source, flux);
  Profile<Real> density;
  for (Index j = 0; j < one.cells(); ++j) {
    density.push_back(larger(one.density(j), least));
    for (Index a = 0; a < count(flux); ++a) {
      for (const Moments<Real>& any : species) flux[a][j] -= any.charge * any.flux(a, j);
      flux[a][j] *= share / one.charge;
    }
  }
  dielectric.set_permittivity(density);
  dielectric.solve(flux, shift);
  for (Index a = 0; a < count(flux); ++a) {
    const Lines lines(one.rule, a);
    for (Index j = 0; j < one.cells(); ++j) {
      const Real n = one.density(j);
      if (!(n > least)) continue;
      Real* const first = work.at_cell(s, j);
      if constexpr (OnGrid<Basis>) {
        const Real variance = (one.second(a, a, j, n) - one.first(a, j) * one.first(a, j) / n) / n;
        if (!(variance > Real(Real(100) * shift[a][j] * shift[a][j]))) continue;
        const Real velocity = one.flux(a, j) / n;
        for (Index k = 0; k < work.shape.rows[s]; ++k) {
          const Real v =
              axis_of(plasma.species[s].basis, a).velocity(k / lines.stride % lines.length);
          first[k * tile_width<Real>] *= Real(1) + shift[a][j] * (v - velocity) / variance;
        }
      } else {
        first[one.rule.row({a == 0, a == 1, a == 2}) * tile_width<Real>] +=
            n * shift[a][j] / one.speed(a);
      }
    }
  }
}

}  // namespace debye::detail
