#pragma once

// From the description in a file to a solver: one that the user has, or a new one.

#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

#include <debye/io/description.hpp>
#include <debye/io/file_error.hpp>

namespace debye::detail {

template <class Real>
void require_kind(const std::filesystem::path& path, const Description<Real>& file,
                  const Description<Real>& wanted) {
  if (file.kind() != wanted.kind())
    throw FileError(path, "is " + file.kind() + ", but the solver is " + wanted.kind());
}

/// Refuses rows that would mean something else to this solver.
template <class Real>
void require_fit(const std::filesystem::path& path, const Description<Real>& file,
                 const Description<Real>& solver) {
  const auto require = [&](bool fits, const std::string& name, const auto& found,
                           const auto& wanted) {
    if (!fits)
      throw FileError(path,
                      "has " + name + " = " + text(found) + ", but the solver has " + text(wanted));
  };
  const auto same = [&](const std::string& name, Index found, Index wanted) {
    require(found == wanted, name, found, wanted);
  };
  // The file may have fewer digits than the solver.
  const Real round_off = Real(16) * power(ratio<Real>(1, 2), file.digits);
  const auto near = [&](const std::string& name, const Real& found, const Real& wanted,
                        const Real& extent = Real(0)) {
    require(magnitude(Real(found - wanted)) <= Real(round_off * larger(magnitude(wanted), extent)),
            name, found, wanted);
  };

  require_kind(path, file, solver);
  for (Index a = 0; a < file.space_axes; ++a) {
    const Profile<Real>& edges = solver.lines[a].edges;
    same("cells", file.lines[a].cells, solver.lines[a].cells);
    const Real extent = magnitude(edges.front()) + edges.back() - edges.front();
    for (Index j = 0; j < count(edges); ++j)
      near("edges[" + text(j) + "]", file.lines[a].edges[j], edges[j], extent);
  }
  same("left_wall", file.walls[0], solver.walls[0]);
  same("right_wall", file.walls[1], solver.walls[1]);
  same("species", file.species_count, solver.species_count);
  const auto alike = [&]<class Value>(const Parameter& parameter, const Value& found,
                                      const Value& wanted) {
    if constexpr (std::integral<Value>) {
      if (parameter.shapes_rows) same(parameter.name, found, wanted);
    } else {
      if (parameter.shapes_rows) near(parameter.name, found, wanted);
    }
  };
  for (Index s = 0; s < file.species_count; ++s) {
    const auto& found = file.species[s];
    const auto& wanted = solver.species[s];
    for (Index a = 0; a < file.velocity_axes; ++a) {
      for_each_axis_parameter(alike, found.basis[a].hermite, wanted.basis[a].hermite);
      for_each_axis_parameter(alike, found.basis[a].grid, wanted.basis[a].grid);
      for_each_ring_parameter(alike, found.basis[a].rings, wanted.basis[a].rings);
    }
    for_each_species_parameter(alike, found, wanted);
  }
}

template <class Line, class Real = typename Line::real_type>
Line make_line(const std::filesystem::path& path, const typename Description<Real>::Line& line) {
  const std::string found = line.spacing + ", " + line.derivative;
  const std::string wanted =
      spacing_name<Line>() + ", " + derivative_name<typename Line::derivative_type>();
  if (found != wanted)
    throw FileError(path, "has a mesh that is " + found + ", but the solver's is " + wanted);
  if constexpr (std::same_as<typename Line::spacing_type, Uniform>) {
    return Line({line.edges.front(), line.edges.back(), line.cells, line.filter});
  } else {
    return Line(line.edges);
  }
}

template <class Mesh, class Real>
Mesh make_mesh(const std::filesystem::path& path, const Description<Real>& file) {
  if constexpr (Tensor<Mesh>) {
    return [&]<std::size_t... A>(std::index_sequence<A...>) {
      return Mesh(
          make_line<std::tuple_element_t<A, typename Mesh::axes_type>>(path, file.lines[A])...);
    }(std::make_index_sequence<std::size_t{Mesh::dimensions}>());
  } else if constexpr (std::same_as<Mesh, BoundedMesh<Real>>) {
    const auto& line = file.lines[0];
    const auto kind = [&](std::size_t i) {
      return file.walls[i] == 1 ? Wall::mirror : Wall::absorbing;
    };
    if (line.spacing != "Uniform") return Mesh(line.edges, {kind(0), kind(1)});
    return Mesh({line.edges.front(), line.edges.back(), line.cells}, {kind(0), kind(1)});
  } else {
    return make_line<Mesh>(path, file.lines[0]);
  }
}

template <class Basis, class Axis>
Basis make_basis(const Axis* axes) {
  if constexpr (Tensor<Basis>) {
    return [&]<std::size_t... A>(std::index_sequence<A...>) {
      return Basis(make_basis<typename Basis::axis_type>(axes + A)...);
    }(std::make_index_sequence<std::size_t{Basis::dimensions}>());
  } else if constexpr (Ringed<Basis>) {
    return Basis(axes->grid, axes->rings);
  } else if constexpr (OnGrid<Basis>) {
    return Basis(axes->grid);
  } else {
    return Basis(axes->hermite);
  }
}

template <class Solver, class Real, class Drive, class Background>
Solver make_solver(const std::filesystem::path& path, const Description<Real>& file,
                   Drive external_field, Background background,
                   std::function<Real(const Real&)> voltage,
                   std::function<Real(const Real&)> current) {
  using Basis = typename Solver::basis_type;
  require_kind(path, file, describe_type<Solver>());
  const auto mesh = make_mesh<typename Solver::mesh_type>(path, file);
  if (file.driven != 0 && !external_field) {
    throw FileError(path, "is of a run with an external_field, which restore must be given");
  }
  if (file.largest_background != Real(0) && !background) {
    throw FileError(
        path, "is of a run with a background, which restore must be given as its third argument");
  }
  if (file.has_voltage != 0 && !voltage) {
    throw FileError(
        path, "is of a run with a voltage, which restore must be given as its fourth argument");
  }
  if (file.has_current != 0 && !current) {
    throw FileError(
        path, "is of a run with a current, which restore must be given as its fifth argument");
  }
  std::vector<Species<Real, Basis>> species;
  for (const auto& one : file.species) {
    species.push_back({make_basis<Basis>(one.basis.data())});
    for_each_species_parameter(copy_parameter, species.back(), one);
  }
  typename Solver::parameters_type parameters{.external_field = std::move(external_field),
                                              .background = std::move(background),
                                              .voltage = std::move(voltage),
                                              .current = std::move(current)};
  for_each_solver_parameter(copy_parameter, parameters, file.parameters);
  Solver solver(mesh, species, parameters);
  Access::terms(solver).expected = file.terms;
  return solver;
}

}  // namespace debye::detail
