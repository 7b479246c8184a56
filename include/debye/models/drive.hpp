#pragma once

#include <debye/detail/checks.hpp>
#include <debye/engine/drive.hpp>
#include <debye/parameters.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// The user's E_ext at the cell centres.
template <class Mesh, class Real, class Point>
Drive<Real> make_drive(const Mesh& mesh, const SolverParameters<Real, Point>& parameters) {
  if (!parameters.external_field) return {};
  return [mesh, function = parameters.external_field](const Real& time,
                                                      std::span<Profile<Real>> field) {
    for (Index j = 0; j < mesh.cells(); ++j) {
      const Point value = function(time, mesh.center(j));
      for (Index a = 0; a < Mesh::dimensions; ++a) {
        const Real& part = nth(field, a)[j] = component<Real>(value, a);
        if (is_finite(part)) continue;
        refuse("external_field at t = " + text(time) + ", x = " + rounded_text(mesh.center(j)),
               part, "finite");
      }
    }
  };
}

/// The drive at one time, or no profiles if there is none.
template <class Mesh, class Real>
Profiles<Real> drive_at(const Mesh& mesh, const Drive<Real>& drive, const Real& time) {
  if (!drive) return {};
  Profiles<Real> field = zero_profiles<Real>(Mesh::dimensions, mesh.cells());
  drive(time, std::span(field));
  return field;
}

}  // namespace debye::detail
