#pragma once

// The field of a state, at the cells. `Now` is a state or an observation.

#include <span>

#include <debye/detail/checks.hpp>
#include <debye/space/mesh.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

template <class Real>
bool quasineutral(const Real& debye_length) {
  return Real(debye_length * debye_length) == Real(0);
}

/// Σ q (C_0 − n) in cell j.
template <class Real, class Now>
Real charge_at(std::span<const Species<Real>> species, const Now& now, Index j) {
  Real sum(0);
  for (Index s = 0; s < count(species); ++s) {
    sum += at(species, s).charge * now.species(s).perturbation(0, j);
  }
  return sum;
}

/// At λ = 0, a charge that varies would have an infinite field.
template <class Real, class Now>
void require_uniform_charge(std::span<const Species<Real>> species, const Now& now) {
  Real scale(0);
  for (const Species<Real>& one : species) scale += magnitude(one.charge) * one.density;
  const Real tolerance = scale * exp(Real(log(epsilon<Real>()) * ratio<Real>(2, 3)));
  const Real first = charge_at(species, now, 0);
  for (Index j = 1; j < now.cells(); ++j) {
    const Real difference = charge_at(species, now, j) - first;
    if (magnitude(difference) > tolerance) {
      refuse("the state's charge density differs by " + rounded_text(estimate(difference)) +
             " between cells 0 and " + text(j) + ", but must be uniform where debye_length is 0");
    }
  }
}

/// Which densities a field acts on: the true ones, or the equilibrium's, as in the linear step.
enum class Inertia { local, mean };

/// The field that keeps the current uniform, and so the plasma neutral:
/// (E + X) Σ q² C_0/m = ∂_h Σ q ∫ v² f dv, up to null modes of ∂_h, of which E has none.
/// `external` holds X, or nothing.
template <class Mesh, class Real, class Now>
Profile<Real> quasineutral_field(const Mesh& mesh, std::span<const Species<Real>> species,
                                 const Now& now, const Profile<Real>& external, Inertia kind) {
  const Index cells = mesh.cells();
  const Real root_two = square_root<Real>(Real(2));
  Profile<Real> stress(cells, Real(0));
  Profile<Real> inertia(cells, Real(0));
  for (Index s = 0; s < count(species); ++s) {
    const Species<Real>& one = at(species, s);
    const Real& drift = one.basis.drift();
    const Real& temperature = one.basis.temperature();
    const auto rows = now.species(s);
    for (Index j = 0; j < cells; ++j) {
      stress[j] += one.charge * root_two * temperature * rows.perturbation(2, j);
      inertia[j] += stiffness(one);
      // A lone species has a uniform density and current in the limit.
      if (count(species) == 1) continue;
      const Real density = rows.perturbation(0, j);
      stress[j] +=
          one.charge * ((temperature + drift * drift) * density +
                        Real(2) * drift * one.basis.recurrence(1) * rows.perturbation(1, j));
      if (kind == Inertia::local) inertia[j] += one.charge * one.charge * density / one.mass;
    }
  }

  Profile<Real> field = mesh.derivative(stress);
  for (Index j = 0; j < cells; ++j) {
    field[j] /= inertia[j];
    if (!external.empty()) field[j] -= external[j];
  }
  const Index chains = null_modes(cells);
  for (Index chain = 0; chain < chains; ++chain) {
    Real sum(0);
    Real weight(0);
    for (Index j = chain; j < cells; j += chains) {
      sum += mesh.width(j) * field[j];
      weight += mesh.width(j) / inertia[j];
    }
    for (Index j = chain; j < cells; j += chains) field[j] -= sum / (weight * inertia[j]);
  }
  return field;
}

/// The E of λ² ∂_h E = Σ q (C_0 − n), for λ > 0.
template <class Mesh, class Real, class Now>
Profile<Real> poisson_field(const Mesh& mesh, std::span<const Species<Real>> species,
                            const Now& now, const Real& debye_length) {
  Profile<Real> charge(mesh.cells(), Real(0));
  for (Index j = 0; j < mesh.cells(); ++j) charge[j] = charge_at(species, now, j);
  // The transform's round-off scales with the mean, which has no field: remove most of it first.
  const Real offset = charge[0];
  for (Real& value : charge) value -= offset;
  Profile<Real> field = mesh.antiderivative(charge);
  for (Real& value : field) value /= debye_length * debye_length;
  return field;
}

}  // namespace debye::detail
