#pragma once

// The field of a state, at the cells, from the moments of its species.

#include <debye/detail/checks.hpp>
#include <debye/detail/fft/product_transform.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/field/periodic/correction.hpp>
#include <debye/space/line.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// At λ = 0, a charge that varies would have an infinite field.
template <class Real>
void require_uniform_charge(const GaussLaw<Real>& law, const Vector<Moments<Real>>& species,
                            const Ranks& ranks) {
  Real scale(0);
  for (const Moments<Real>& one : species) scale += magnitude(one.charge) * one.mean_density;
  scale += law.others().largest_background;
  const Real tolerance = scale * exp(Real(log(epsilon<Real>()) * ratio<Real>(2, 3)));
  const Real first = ranks.first(law.charge(species, 0));
  for (Index j = 0; j < species[0].cells(); ++j) {
    const Real difference = law.charge(species, j) - first;
    if (magnitude(difference) > tolerance) {
      refuse("the state's charge density differs by " + rounded_text(difference) +
             " between cells 0 and " + text(j) + ", but must be uniform where debye_length is 0");
    }
  }
}

/// Which densities a field acts on: the true ones, or the equilibrium's, as in the linear step.
enum class Inertia { local, mean };

/// The E of Gauss's law with Boltzmann electrons. For `Inertia::mean`, their density is linear in
/// φ.
template <class Mesh, class Real>
Profiles<Real> boltzmann_field(const Mesh& mesh, const Vector<Moments<Real>>& species,
                               const GaussLaw<Real>& law, Inertia kind) {
  Profiles<Real> field = zero_profiles<Real>(Mesh::dimensions, mesh.cells());
  if (kind == Inertia::mean) {
    ModeBuffer buffer(modes_if_any(mesh), Mesh::dimensions);
    linear_field(buffer, law, [&](Index j) { return law.charge(species, j); }, field);
    return field;
  }
  const auto electrons = boltzmann_electrons(mesh, species, law);
  for (Index a = 0; a < Mesh::dimensions; ++a) field[a] = electrons.field(a);
  return field;
}

/// On a line: (E + X) Σ q² ∫ f dv/m = ∂_h Σ q ∫ v² f dv, up to null modes of ∂_h, of which E has
/// none.
template <class Mesh, class Real>
Profile<Real> quasineutral_line(const Mesh& mesh, const Vector<Moments<Real>>& species,
                                const Profiles<Real>& external, Inertia kind,
                                bool background = false) {
  const Index cells = mesh.cells();
  Profile<Real> stress(cells, Real(0));
  Profile<Real> inertia(cells, Real(0));
  for (const Moments<Real>& one : species) {
    // A lone species has a uniform density and current in the limit.
    const bool alone = count(species) == 1 && !one.rule.whole && !background;
    for (Index j = 0; j < cells; ++j) {
      stress[j] +=
          one.charge * (alone ? one.second(0, 0, j, Real(0)) : one.stress(0, 0, j, one.excess(j)));
      const Real density = kind == Inertia::local && !alone ? one.density(j) : one.mean_density;
      inertia[j] += one.charge * one.charge * density / one.mass;
    }
  }

  Profile<Real> force = mesh.derivative(stress);
  for (Index j = 0; !external.empty() && j < cells; ++j) force[j] -= inertia[j] * external[0][j];
  LineDielectric<Real> dielectric(mesh);
  dielectric.set_permittivity(inertia);
  Profile<Real> field(cells, Real(0));
  dielectric.solve(force, field);
  return field;
}

/// The field that keeps the current free of divergence, and so the plasma neutral. `external` holds
/// the external field X, or nothing.
template <class Mesh, class Real, class Basis>
Profiles<Real> quasineutral_field(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                  const Vector<Moments<Real>>& species,
                                  const Profiles<Real>& external, Inertia kind) {
  if (plasma.others.boltzmann())
    return boltzmann_field(mesh, species, GaussLaw<Real>(Real(0), true, plasma.others), kind);
  if (plasma.total_stiffness() == Real(0)) {
    return zero_profiles<Real>(Mesh::dimensions, mesh.cells());
  }
  if constexpr (Tensor<Mesh>) {
    FieldCorrection<Real, ProductTransform<Real>> correction(mesh, plasma);
    Profiles<Real> field = correction.limit(species, external);
    if (kind == Inertia::local) correction.complete(species, external, Real(1), field);
    return field;
  } else {
    return {1, quasineutral_line(mesh, species, external, kind, plasma.others.any())};
  }
}

/// The φ of mean 0 with E = −∇φ.
template <class Mesh, class Real>
Profile<Real> periodic_potential(const Mesh& mesh, const Profiles<Real>& field) {
  Profile<Real> result = field[0];
  if constexpr (Tensor<Mesh>) {
    ModeBuffer buffer(mesh.modes(), Mesh::dimensions);
    const auto& modes = buffer.exchange.modes();
    change_modes(
        buffer.exchange, buffer.rows, Mesh::dimensions,
        [&](Index a, Index j) { return field[a][j]; },
        [&](Index slot, Complex<Real>* mode) {
          Complex<Real> sum{Real(0), Real(0)};
          for (Index a = 0; a < Mesh::dimensions; ++a)
            sum = add_product(sum, modes.symbols[a][slot], mode[a]);
          mode[0] = times(modes.inverse_square(slot), times_i(sum));
        },
        std::span(&result, 1));
    return result;
  } else {
    for (Real& value : result) value = Real(-value);
    return mesh.antiderivative(result);
  }
}

/// The E of Gauss's law, for λ > 0.
template <class Mesh, class Real>
Profiles<Real> poisson_field(const Mesh& mesh, const Vector<Moments<Real>>& species,
                             const GaussLaw<Real>& law) {
  Profiles<Real> field = zero_profiles<Real>(Mesh::dimensions, mesh.cells());
  // The transform's round-off scales with the mean, which has no field: remove most of it first.
  const Real offset = ranks_of(mesh).first(law.charge(species, 0));
  for (Index j = 0; j < mesh.cells(); ++j) field[0][j] = law.charge(species, j) - offset;
  if constexpr (Tensor<Mesh>) {
    ModeBuffer buffer(mesh.modes(), Mesh::dimensions);
    const auto& modes = buffer.exchange.modes();
    change_modes(
        buffer.exchange, buffer.rows, 1, [&](Index, Index j) { return field[0][j]; },
        [&](Index slot, Complex<Real>* mode) {
          const Complex<Real> charge = times_i(mode[0]);
          for (Index a = 0; a < Mesh::dimensions; ++a) {
            mode[a] = times(Real(-modes.symbols[a][slot] * modes.inverse_square(slot)), charge);
          }
        },
        std::span(field));
  } else {
    field[0] = mesh.antiderivative(field[0]);
  }
  for (Profile<Real>& axis : field) {
    for (Real& value : axis) value /= law.permittivity();
  }
  return field;
}

}  // namespace debye::detail
