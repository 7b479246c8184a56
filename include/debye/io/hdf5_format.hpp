#pragma once

// The layout of a file, which docs/files.md describes.

#include <filesystem>
#include <string>
#include <vector>

#include <debye/io/file_error.hpp>
#include <debye/io/hdf5_objects.hpp>
#include <debye/io/seal.hpp>
#include <debye/solver.hpp>

namespace debye::detail::hdf5 {

inline constexpr std::int64_t format_version = 1;

template <class Mesh>
std::string spacing_name() {
  return std::same_as<typename Mesh::spacing_type, Uniform> ? "Uniform" : "Nonuniform";
}

template <class Mesh>
std::string derivative_name() {
  constexpr int order = stencil_order<typename Mesh::derivative_type>;
  return order == 0 ? "Spectral" : "Centered<" + text(order) + ">";
}

inline Handle make_group(hid_t owner, const std::string& name) {
  const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
  checked(H5Pset_obj_track_times(creation, false));
  return Handle(H5Gcreate2(owner, name.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT));
}

template <class Real>
void write_species(hid_t group, const Species<Real>& species,
                   const Coefficients<const Real>& rows) {
  write_attribute(group, "charge", species.charge);
  write_attribute(group, "mass", species.mass);
  write_attribute(group, "density", species.density);
  write_attribute(group, "collision_frequency", species.collision_frequency);
  const HermiteBasis<Real>& basis = species.basis;
  write_attribute<std::int64_t>(group, "degree", basis.degree());
  write_attribute(group, "temperature", basis.temperature());
  write_attribute(group, "drift", basis.drift());
  write_attribute(group, "filter_strength", basis.filter().strength);
  write_attribute<std::int64_t>(group, "filter_order", basis.filter().order);
  write_attribute(group, "filter_cutoff", basis.filter().cutoff);
  write_dataset<Real>(
      group, "perturbation", shape_of(rows.degree() + 1, rows.cells()),
      [&](Index i) { return rows.perturbation(i / rows.cells(), i % rows.cells()); });
}

template <class Solver, class State>
void write_file(hid_t file, const Solver& solver, const State& state) {
  using Real = typename Solver::real_type;
  using Mesh = typename Solver::mesh_type;
  write_text(file, "format", "debye");
  write_attribute(file, "format_version", format_version);
  write_attribute(file, "digits", binary_digits<Real>());
  write_attribute(file, "debye_length", solver.parameters().debye_length);
  write_attribute(file, "time_step", solver.parameters().time_step);
  write_attribute<std::int64_t>(file, "driven", solver.parameters().external_field ? 1 : 0);
  write_attribute<std::int64_t>(file, "species_count", solver.species_count());

  const Clock<Real>& clock = Access::clock(state);
  write_attribute(file, "time", clock.time());
  write_attribute<std::int64_t>(file, "steps", clock.steps);
  write_attribute(file, "clock_origin", clock.origin);
  write_attribute(file, "clock_tick", clock.tick);
  write_attribute<std::int64_t>(file, "clock_ticks", clock.ticks);

  const Mesh& mesh = solver.mesh();
  const Index cells = mesh.cells();
  const Handle space = make_group(file, "mesh");
  write_attribute<std::int64_t>(space, "cells", cells);
  write_text(space, "spacing", spacing_name<Mesh>());
  write_text(space, "derivative", derivative_name<Mesh>());
  write_dataset<Real>(space, "edges", shape_of(cells + 1), [&](Index j) { return mesh.edge(j); });
  write_dataset<Real>(space, "centers", shape_of(cells), [&](Index j) { return mesh.center(j); });

  write_dataset<Real>(file, "field", shape_of(cells), [&](Index j) { return state.field()[j]; });
  const Handle all = make_group(file, "species");
  for (Index s = 0; s < solver.species_count(); ++s) {
    write_species(make_group(all, text(s)), solver.species(s), state.species(s));
  }
}

/// A whole file, in memory.
template <class Real>
struct Contents {
  std::int64_t digits = 0;
  std::string spacing;
  std::string derivative;
  Profile<Real> edges;
  SolverParameters<Real> parameters;
  bool driven = false;
  Clock<Real> clock;
  Profile<Real> field;
  std::vector<Species<Real>> species;
  std::vector<Profile<Real>> perturbations;
};

inline Index read_index(hid_t owner, const char* name) {
  return static_cast<Index>(read_attribute<std::int64_t>(owner, name));
}

template <class Real>
Species<Real> read_species(hid_t group) {
  const auto real = [&](const char* name) { return read_attribute<Real>(group, name); };
  const Filter<Real> filter{real("filter_strength"), read_index(group, "filter_order"),
                            real("filter_cutoff")};
  const BasisParameters<Real> basis{read_index(group, "degree"), real("temperature"), real("drift"),
                                    filter};
  return {HermiteBasis<Real>(basis), real("charge"), real("mass"), real("density"),
          real("collision_frequency")};
}

template <class Real>
Contents<Real> read_contents(hid_t file) {
  if (checked(H5Aexists(file, "format")) == 0 || read_text(file, "format") != "debye") {
    throw Fault("is not a debye file");
  }
  if (const Index version = read_index(file, "format_version"); version != format_version) {
    throw Fault("has format_version " + text(version) +
                ", but this release of debye reads version " + text(format_version));
  }
  Contents<Real> contents;
  contents.digits = read_attribute<std::int64_t>(file, "digits");
  if (contents.digits > binary_digits<Real>()) {
    throw Fault("holds scalars of " + text(contents.digits) +
                " binary digits, and would lose digits in a scalar of " +
                text(binary_digits<Real>()));
  }
  const auto real = [&](const char* name) { return read_attribute<Real>(file, name); };
  contents.parameters = {real("debye_length"), real("time_step")};
  contents.driven = read_index(file, "driven") != 0;
  contents.clock = {real("clock_origin"), real("clock_tick"), read_index(file, "clock_ticks"),
                    read_index(file, "steps")};

  const Handle space(H5Gopen2(file, "mesh", H5P_DEFAULT));
  const Index cells = read_index(space, "cells");
  require_range("cells", cells, 3, max_cells);
  contents.spacing = read_text(space, "spacing");
  contents.derivative = read_text(space, "derivative");
  contents.edges = read_dataset<Real>(space, "edges", shape_of(cells + 1));
  contents.field = read_dataset<Real>(file, "field", shape_of(cells));

  for (Index s = 0, species = read_index(file, "species_count"); s < species; ++s) {
    const Handle group(H5Gopen2(file, ("species/" + text(s)).c_str(), H5P_DEFAULT));
    contents.species.push_back(read_species<Real>(group));
    const Index rows = contents.species.back().basis.degree() + 1;
    require_range("cells × (degree + 1)", rows * cells, 9, max_unknowns);
    contents.perturbations.push_back(
        read_dataset<Real>(group, "perturbation", shape_of(rows, cells)));
  }
  return contents;
}

template <class Real>
Contents<Real> read_file(const std::filesystem::path& path) {
  check_seal(path);
  const Silence silence;
  try {
    return read_contents<Real>(Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT)));
  } catch (const Fault& fault) {
    throw FileError(path, fault.what());
  } catch (const std::invalid_argument& invalid) {
    throw FileError(path, std::string("is damaged: ") + invalid.what());
  }
}

}  // namespace debye::detail::hdf5
