#pragma once

#include <string>

#include <debye/field/periodic/poisson.hpp>
#include <debye/frame.hpp>
#include <debye/models/drive.hpp>
#include <debye/models/other_charges.hpp>
#include <debye/wall_record.hpp>

namespace debye::detail {

/// What holds on any periodic mesh, whatever the scheme. `Gap` has the same members for walls.
template <class Mesh>
struct Box {
  using Real = typename Mesh::real_type;

  static constexpr Index walls = 0;

  /// Adds the charges that are no species and the voltage, if the mesh can take them.
  template <class Scheme, class Basis, class Parameters>
  static void complete(const Mesh& mesh, const Parameters& parameters,
                       Plasma<Real, Basis>& plasma) {
    if (parameters.electrons.density > Real(0))
      refuse("electrons.density", parameters.electrons.density,
             "0 on a periodic mesh, where they are as many as keep the whole neutral");
    plasma.others = other_charges<Scheme>(mesh, plasma, parameters, true);
    plasma.circuit = parameters.circuit;
    if (parameters.current || plasma.circuit_has_memory())
      refuse(
          "a circuit or a current needs two absorbing walls, but the mesh is periodic: use a "
          "BoundedMesh");
    if (parameters.voltage) {
      refuse(
          "a voltage needs two absorbing walls, but the mesh is periodic: use a BoundedMesh, or an "
          "external_field");
    }
  }

  /// Tells whether the start must have the species' own mean density.
  template <class Basis>
  static bool require_start(const Mesh& /*mesh*/, const Basis& /*basis*/,
                            Strided<const Real> /*rows*/) {
    return true;
  }

  static void add_to_frame(const Mesh& /*mesh*/, Frame& /*frame*/) {}

  template <class Basis>
  static WallRecords<Real> blank_records(const Plasma<Real, Basis>& /*plasma*/) {
    return {};
  }

  template <class Basis>
  static double sheath_energy(const Mesh& /*mesh*/, const Plasma<Real, Basis>& /*plasma*/,
                              const WallRecords<Real>& /*walls*/) {
    return 0;
  }

  template <class Basis, class Now>
  static Profile<Real> electron_density(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                        const Vector<Moments<Real>>& species, const Now& /*now*/,
                                        const Real& /*time_step*/) {
    return boltzmann_electrons(mesh, species, plasma.gauss_law()).density();
  }

  template <class Basis, class Now>
  static Profile<Real> potential(const Mesh& mesh, const Plasma<Real, Basis>& /*plasma*/,
                                 const Now& now) {
    Profiles<Real> field;
    for (Index a = 0; a < Mesh::dimensions; ++a) field.push_back(now.field(a));
    return periodic_potential(mesh, field);
  }

  /// What helps a basis that has lost f.
  template <class Basis>
  DEBYE_COLD static std::string resolution_advice(const Mesh& mesh,
                                                  const Plasma<Real, Basis>& plasma,
                                                  const Real& time_step) {
    if constexpr (OnGrid<Basis>) {
      return "more points or cells, or the filter in space, may resolve the run";
    } else if (plasma.gyration_phase(time_step) > 0) {
      bool filtered = true;
      for (const auto& one : plasma.species)
        filtered = filtered && axis_of(one.basis, 0).filter().strength > Real(0);
      bool smoothed = true;
      for_each_axis(mesh, [&](const auto& line) {
        smoothed = smoothed && line.filter().strength > Real(0) && line.filter().order <= 16;
      });
      std::string advice = "a flow faster than the basis's thermal speed needs a hotter basis";
      if (!smoothed)
        advice = "cells below the Larmor radius need a filter in space of order 16; " + advice;
      if (filtered) return advice;
      return "a sheared flow needs the Hermite filter on each axis, {.filter = {.strength = "
             "36}}; " +
             advice;
    } else {
      return "Hermite functions cannot follow trapping, cold beams, or a drift or heating beyond "
             "the "
             "basis's temperature: use a VelocityGrid. A basis 2 to 4 times hotter than the "
             "plasma, "
             "with its filter, keeps some such runs going, but can overstate their heating by a "
             "quarter; a shock needs the filter in space";
    }
  }
};

}  // namespace debye::detail
