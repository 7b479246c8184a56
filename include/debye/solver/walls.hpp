#pragma once

// What a solver between walls does otherwise than a periodic one.

#include <algorithm>

#include <debye/models/wall_kernels.hpp>
#include <debye/transport/fourier/mean.hpp>

namespace debye::detail {

/// A mirror can reverse a velocity only on a grid that is symmetric.
template <class Real, class Basis>
void require_mirror(const Plasma<Real, Basis>& plasma, Index s) {
  for (Index a = 1; a < Basis::dimensions; ++a) {
    const VelocityGrid<Real>& grid = axis_of(plasma.species[s].basis, a);
    if (!mirror_reverses(plasma.gyrofrequency(plasma.species[s]), a) ||
        magnitude(Real(grid.left() + grid.right())) <= Real(grid.spacing() / Real(1024)))
      continue;
    refuse(
        "a mirror in a magnetic_field that is not normal to it reverses the velocity along axis " +
        text(a) + " too, so species " + text(s) + " needs a grid with left = −right there");
  }
}

/// Refuses what has no meaning between these walls.
template <class Real, class Basis>
void require_walls(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma) {
  for (const Side side : sides) {
    if (plasma.voltage && !absorbs(mesh, side))
      refuse("a voltage needs two absorbing walls, but the " + name_of(side) + " one is a mirror");
  }
  for (Index s = 0; absorbing_walls(mesh) < 2 && s < count(plasma.species); ++s)
    require_mirror(plasma, s);
  if (plasma.others.electron_supply > Real(0) && !absorbs(mesh, Side::left))
    refuse("electrons.density is that at an absorbing left wall, but the left one is a mirror");
  if (plasma.others.boltzmann() && absorbing_walls(mesh) > 0) {
    if (plasma.others.electron_mass <= Real(0))
      refuse("electrons.mass", plasma.others.electron_mass,
             "above 0 at an absorbing wall, where it sets their flux");
    const auto& [x, y, z] = plasma.magnetic_field;
    if (x == Real(0) && (y != Real(0) || z != Real(0)))
      refuse(
          "Boltzmann electrons cannot reach a wall that magnetic_field is parallel to: give it a "
          "part along x");
  }
  const auto has = [&](int sign) {
    return std::any_of(plasma.species.begin(), plasma.species.end(),
                       [&](const auto& one) { return Real(sign) * one.charge > Real(0); });
  };
  if (plasma.quasineutral() && !plasma.others.background && !(has(1) && has(-1))) {
    refuse(
        "all charges have one sign, and their net charge cannot be held where debye_length is 0: "
        "add a species of the other sign or a background, or raise debye_length");
  }
}

/// A `WallField` after it has solved for a state or an observation, with the `walls` that it
/// renews. It is the one that a step would begin with, but for a start at λ > 0, which has that of
/// Gauss's law.
template <class Real, class Basis, class Now>
WallField<Real, Basis> solved_for(WallField<Real, Basis> field, const Plasma<Real, Basis>& plasma,
                                  const Vector<Moments<Real>>& species, const Now& now,
                                  const Profiles<Real>& applied, const Real& time_step,
                                  WallRecords<Real>& walls) {
  const bool looks_ahead = plasma.quasineutral() || now.steps() > 0;
  const auto value = [&](Index s, Index k, Index j) -> const Real& {
    if constexpr (requires { now.species(s).value(k, j); }) {
      return now.species(s).value(k, j);
    } else {
      refuse("an observation has no f");
    }
  };
  field.reset();
  field.solve(
      species, value, {applied.empty() ? Profile<Real>() : applied[0], {}},
      {now.time(), looks_ahead ? Real(time_step / Real(2)) : Real(0), time_step, now.steps() > 0},
      walls);
  return field;
}

/// The density of Boltzmann electrons, for a state or an observation with these moments.
template <class Real, class Basis, class Now>
Profile<Real> electrons_between_walls(const BoundedMesh<Real>& mesh,
                                      const Plasma<Real, Basis>& plasma,
                                      const Vector<Moments<Real>>& species, const Now& now,
                                      const Real& time_step) {
  WallRecords<Real> walls = Access::walls(now);
  const auto field =
      solved_for(WallField(mesh, plasma), plasma, species, now, {}, time_step, walls);
  Profile<Real> density;
  for (Index j = 0; j < mesh.cells(); ++j) density.push_back(field.electrons().density(j));
  return density;
}

template <class Real, class Basis>
void require_within_grids(const WallKernels<Real, Basis>& kernels,
                          const Plasma<Real, Basis>& plasma, const Clock<Real>& now) {
  for (Index s = 0; s < count(kernels.drifts); ++s)
    require_within_grid(kernels.drifts[s].watches(), plasma, s, now);
}

template <class Real, class Basis>
void require_not_negative_f(const BoundedMesh<Real>& mesh, const Basis& basis,
                            Strided<const Real> rows) {
  for (Index k = 0; k < basis.rows(); ++k) {
    for (Index j = 0; j < mesh.cells(); ++j) {
      if (rows(k, j) < Real(0))
        refuse("distribution at x = " + rounded_text(mesh.center(j)), rows(k, j),
               "at least 0 on a BoundedMesh");
    }
  }
}

}  // namespace debye::detail
