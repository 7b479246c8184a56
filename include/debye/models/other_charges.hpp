#pragma once

#include <memory>

#include <debye/space/line.hpp>
#include <debye/steps/schemes.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The background and the Boltzmann electrons of these inputs, if a solver can take them. The
/// background loses its mean if the mesh `cancels` that.
template <class Scheme, class Mesh, class Real, class Basis, class Parameters>
DEBYE_SET_UP OtherCharges<Real> other_charges(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                              const Parameters& parameters, bool cancels) {
  if (parameters.electrons.density > Real(0))
    require_positive("electrons.temperature", parameters.electrons.temperature);
  OtherCharges<Real> others{.electron_temperature = parameters.electrons.temperature,
                            .electron_mass = parameters.electrons.mass,
                            .electron_supply = parameters.electrons.density};
  for (const auto& one : plasma.species) others.electron_density += one.charge * one.density;
  if (parameters.background) {
    if (plasma.total_stiffness() == Real(0)) refuse("background needs a species with a charge");
    Profile<Real> values;
    Real sum(0);
    for (Index j = 0; j < mesh.cells(); ++j) {
      const Real& value = values.emplace_back(parameters.background(mesh.center(j)));
      if (!is_finite(value))
        refuse("background at x = " + rounded_text(mesh.center(j)), value, "finite");
      sum += mesh.width(j) * value;
      others.largest_background = larger(others.largest_background, magnitude(value));
    }
    const Real mean = ranks_of(mesh).total(sum) / mesh.length();
    for (Index j = 0; cancels && j < mesh.cells(); ++j) values[j] -= mean;
    others.background = std::make_shared<const Profile<Real>>(std::move(values));
    others.largest_background = ranks_of(mesh).largest(others.largest_background);
    others.electron_density += mean;
  }
  if (others.boltzmann()) {
    if (plasma.total_stiffness() == Real(0) || !(others.electron_density > Real(0))) {
      refuse("the mean charge of the species and the background", others.electron_density,
             "above 0, with a charged species, for Boltzmann electrons to neutralise it");
    }
  }
  if (others.boltzmann()) require_open_scheme<Scheme>("Boltzmann electrons");
  if (others.background) require_open_scheme<Scheme>("a background");
  return others;
}

}  // namespace debye::detail
