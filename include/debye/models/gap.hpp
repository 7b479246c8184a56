#pragma once

#include <algorithm>
#include <string>

#include <debye/field/walls/field.hpp>
#include <debye/frame.hpp>
#include <debye/models/other_charges.hpp>
#include <debye/transport/remap/mirror.hpp>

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

template <class Real, class Basis>
void require_wire(const Plasma<Real, Basis>& plasma) {
  if (plasma.voltage && plasma.current)
    refuse(
        "a voltage and a current are both given, but the one follows from the other: give only "
        "one");
  const Circuit<Real>& circuit = plasma.circuit;
  if (!plasma.voltage && (circuit.resistance > Real(0) || circuit.inductance > Real(0) ||
                          circuit.capacitance > Real(0)))
    refuse("a circuit needs a voltage, which may be 0. It would have no effect on a given current");
  if (circuit.capacitance > Real(0) && !is_finite(Real(Real(1) / circuit.capacitance)))
    refuse("circuit.capacitance", circuit.capacitance, "0, or large enough to be divided by");
  if (plasma.others.electron_supply > Real(0) && plasma.circuit_has_memory())
    refuse(
        "electrons.density stands for a plasma at the left wall, which no circuit or current can "
        "feed: use a plain voltage");
}

/// Refuses what has no meaning between these walls.
template <class Real, class Basis>
void require_walls(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma) {
  for (const Side side : sides) {
    if (plasma.wired() && !absorbs(mesh, side))
      refuse(std::string(plasma.voltage ? "a voltage" : "a current") +
             " needs two absorbing walls, but the " + name_of(side) + " one is a mirror");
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
  const auto value = [&](Index s, Index j) -> Strided<const Real> {
    if constexpr (requires { now.species(s).value(0, j); }) {
      const auto rows = strided(now.species(s));
      return {&rows(0, j), rows.row_stride, 0};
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

/// What holds between two walls. `Box` has the same members for a periodic mesh.
template <class Real>
struct Gap {
  using Mesh = BoundedMesh<Real>;

  static constexpr Index walls = 2;

  /// Adds the charges that are no species and the voltage, if the walls can take them.
  template <class Scheme, class Basis, class Parameters>
  static void complete(const Mesh& mesh, const Parameters& parameters,
                       Plasma<Real, Basis>& plasma) {
    plasma.others = other_charges<Scheme>(mesh, plasma, parameters, false);
    plasma.voltage = parameters.voltage;
    plasma.circuit = parameters.circuit;
    plasma.current = parameters.current;
    require_wire(plasma);
    require_walls(mesh, plasma);
  }

  /// Refuses an f below 0. Particles come and go, so a start may have any mean density.
  template <class Basis>
  static bool require_start(const Mesh& mesh, const Basis& basis, Strided<const Real> rows) {
    for (Index k = 0; k < basis.rows(); ++k) {
      for (Index j = 0; j < mesh.cells(); ++j) {
        if (rows(k, j) < Real(0))
          refuse("distribution at x = " + rounded_text(mesh.center(j)), rows(k, j),
                 "at least 0 on a BoundedMesh");
      }
    }
    return false;
  }

  /// At λ = 0, a start must be neutral.
  static void require_neutral(const Mesh& mesh, const GaussLaw<Real>& law,
                              const Vector<Moments<Real>>& species) {
    Real size(0);
    Real worst(0);
    Index place = 0;
    for (Index j = 0; j < mesh.cells(); ++j) {
      Real sum = law.background(j);
      for (const Moments<Real>& one : species) {
        sum += one.charge * one.density(j);
        size = larger(size, magnitude(Real(one.charge * one.density(j))));
      }
      if (magnitude(sum) <= magnitude(worst)) continue;
      worst = sum;
      place = j;
    }
    if (magnitude(worst) <=
        Real(larger(ratio<Real>(1, 1000000), Real(Real(100) * epsilon<Real>())) * size))
      return;
    refuse("the net charge density at x = " + rounded_text(mesh.center(place)), worst,
           "0 where debye_length is 0, since nothing cancels it on a BoundedMesh: start neutral, "
           "or add a background");
  }

  static void add_to_frame(const Mesh& mesh, Frame& frame) {
    for (const Side side : sides)
      frame.parts.push_back(
          {"another " + name_of(side) + " wall", {absorbs(mesh, side) ? 1.0 : 0.0}, 0});
  }

  template <class Basis>
  static WallRecords<Real> blank_records(const Plasma<Real, Basis>& plasma) {
    return blank_walls<Real>(plasma);
  }

  /// The field's energy in the jumps, each of which lies across half of its cell.
  template <class Basis>
  static double sheath_energy(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                              const WallRecords<Real>& records) {
    double sum = 0;
    for (const Side side : sides)
      sum += estimate(Real(power(Real(plasma.debye_length * records[Index(side)].jump), 2) /
                           mesh.width(cell_from(mesh, side))));
    return sum;
  }

  /// The density of Boltzmann electrons, for a state or an observation with these moments.
  template <class Basis, class Now>
  static Profile<Real> electron_density(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                        const Vector<Moments<Real>>& species, const Now& now,
                                        const Real& time_step) {
    WallRecords<Real> records = Access::walls(now);
    const auto field =
        solved_for(WallField(mesh, plasma), plasma, species, now, {}, time_step, records);
    Profile<Real> density;
    for (Index j = 0; j < mesh.cells(); ++j) density.push_back(field.electron_density(j));
    return density;
  }

  /// The potential of the cells, and then of the left wall and of the right one.
  template <class Basis, class Now>
  static Profile<Real> potential_with_walls(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                            const Now& now) {
    const Index n = mesh.cells();
    Profile<Real> all(n + 2, Real(0));
    Real at_edge = -Access::walls(now)[1].jump;
    for (Index j = n; j-- > 0;) {
      const Real half = now.field(0)[j] * mesh.width(j) / Real(2);
      all[j] = at_edge + half;
      at_edge = all[j] + half;
    }
    // The jumps are those of the last drift, half a step behind a voltage.
    all[n] = plasma.circuit_has_memory() ? Real(-Access::walls(now)[1].circuit.voltage)
             : plasma.voltage            ? Real(-plasma.voltage(now.time()))
                                         : Real(at_edge + Access::walls(now)[0].jump);
    if (absorbs(mesh, Side::right)) return all;
    const Real zero =
        absorbs(mesh, Side::left)
            ? all[n]
            : Real(mesh.integral(std::span(all).first(std::size_t(n))) / mesh.length());
    for (Real& value : all) value -= zero;
    return all;
  }

  template <class Basis, class Now>
  static Profile<Real> potential(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                 const Now& now) {
    const Profile<Real> all = potential_with_walls(mesh, plasma, now);
    return Profile<Real>(all.begin(), all.begin() + now.cells());
  }

  /// What helps a grid that has lost f.
  template <class Basis>
  static std::string resolution_advice(const Mesh& /*mesh*/, const Plasma<Real, Basis>& /*plasma*/,
                                       const Real& /*time_step*/) {
    return "more points or cells may resolve the run";
  }
};

}  // namespace debye::detail
