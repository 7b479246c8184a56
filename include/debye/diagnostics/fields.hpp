#pragma once

#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/walls.hpp>
#include <debye/field/periodic/poisson.hpp>
#include <debye/models/drive.hpp>

namespace debye {

/// The φ with E = −∂φ. It is 0 on an absorbing wall, the right one if both are, with the sheath's
/// drop included. Without such a wall, its mean is 0.
template <class Solver, class Now, class Real = typename Solver::real_type>
Profile<Real> potential(const Solver& solver, const Now& now) {
  using Mesh = typename Solver::mesh_type;
  const Mesh& mesh = solver.mesh();
  return detail::ranks_of(mesh).collectively([&] {
    detail::require_shape(solver, now);
    return detail::DomainOf<Mesh>::potential(mesh, detail::plasma_of(solver), now);
  });
}

/// The density of the Boltzmann electrons.
template <class Solver, class Now, class Real = typename Solver::real_type>
Profile<Real> electron_density(const Solver& solver, const Now& now) {
  detail::require_positive("electrons.temperature", solver.parameters().electrons.temperature);
  return detail::ranks_of(solver.mesh()).collectively([&] {
    return detail::DomainOf<typename Solver::mesh_type>::electron_density(
        solver.mesh(), detail::plasma_of(solver), detail::all_moments(solver, now), now,
        solver.parameters().time_step);
  });
}

/// The whole field E + E_ext that acts on the particles.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto total_field(const Solver& solver, const Now& now) {
  detail::require_shape(solver, now);
  const auto& mesh = solver.mesh();
  const auto external =
      detail::drive_at(mesh, detail::make_drive(mesh, solver.parameters()), Real(now.time()));
  return detail::by_axis<typename Solver::mesh_type>([&](Index a) {
    Profile<Real> field = now.field(a);
    for (Index j = 0; !external.empty() && j < now.cells(); ++j) field[j] += external[a][j];
    return field;
  });
}

/// The power J·(E + E_ext) that the field gives species `s`, for each unit of volume.
template <class Solver, class Now, class Real = typename Solver::real_type>
Profile<Real> field_power(const Solver& solver, const Now& now, Index s = 0) {
  const auto one = detail::moments_at(solver, now, s);
  const auto field = total_field(solver, now);
  return detail::at_cells<Real>(now.cells(), [&](Index j) {
    Real sum(0);
    for (Index a = 0; a < Solver::mesh_type::dimensions; ++a)
      sum += one.flux(a, j) * detail::component<Profile<Real>>(field, a)[j];
    return Real(one.charge * sum);
  });
}

/// E_slow, the field of the quasineutral model without a drive: √2 T0 ∂_h C_2 for the paper's one
/// species.
template <class Solver, class Now, class Real = typename Solver::real_type>
auto slow_field(const Solver& solver, const Now& now) {
  static_assert(!detail::family_of<Solver>.walls, "slow_field is for a periodic mesh");
  const detail::Profiles<Real> field = detail::ranks_of(solver.mesh()).collectively([&] {
    return detail::quasineutral_field(solver.mesh(), detail::plasma_of(solver),
                                      detail::all_moments(solver, now), {}, detail::Inertia::local);
  });
  return detail::by_axis<typename Solver::mesh_type>([&](Index a) { return field[a]; });
}

}  // namespace debye
