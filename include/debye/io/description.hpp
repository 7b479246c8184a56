#pragma once

// A solver as plain data, with the names that its numbers have in files.

#include <string>
#include <utility>

#include <debye/solver.hpp>

namespace debye::detail {

/// The binary digits of a scalar's significand.
template <class Real>
constexpr Index binary_digits() {
  using Limits = std::numeric_limits<Real>;
  return Limits::radix == 2 ? Limits::digits : Index{Limits::digits} * 3322 / 1000;
}

/// Makes the visitors of a file take the parameters that its `version` must have, as `use(name,
/// member)`. A file has a flag as an integer.
inline auto required_in(Index version, const auto& use) {
  return [version, &use]<class Value>(const Parameter& parameter, Value& value) {
    if (parameter.since > std::min<Index>(version, 2)) return;
    if constexpr (std::same_as<Value, bool>) {
      Index flag = value ? 1 : 0;
      use(parameter.in_file, flag);
      require_range(parameter.name, flag, 0, 1);
      value = flag != 0;
    } else {
      use(parameter.in_file, value);
    }
  };
}

/// The same for those that came with version 3 or 4, as `use(name, member, value if absent)`.
inline auto optional_in_files(const auto& use) {
  return [&use]<class Value>(const Parameter& parameter, Value& value, const Value& absent) {
    if (parameter.since <= 2) return;
    const auto with_default = [&]<class Stored>(const char* name, Stored& stored) {
      use(name, stored, Stored(absent));
    };
    required_in(2, with_default)({parameter.name, parameter.in_file, 2}, value);
  };
}

/// Each `visit` calls `use(name, member)`.
template <class Real>
struct Description {
  struct Line {
    Index cells = 0;
    std::string spacing;
    std::string derivative;
    SpaceFilter<Real> filter;
    Profile<Real> edges;
    Profile<Real> centers;

    void visit(Index version, const auto& use) {
      use("cells", cells);
      use("spacing", spacing);
      use("derivative", derivative);
      if (version < 2) return;
      use("filter_strength", filter.strength);
      use("filter_order", filter.order);
    }
  };

  struct Axis {
    BasisParameters<Real> hermite;
    GridParameters<Real> grid;
    RingParameters<Real> rings;

    void set(const BasisParameters<Real>& given) { hermite = given; }
    void set(const GridParameters<Real>& given) { grid = given; }

    void visit(const std::string& kind, const auto& use) {
      if (kind == "AxialGrid") for_each_ring_parameter(required_in(2, use), rings);
      if (kind != "HermiteBasis") return for_each_axis_parameter(required_in(2, use), grid);
      for_each_axis_parameter(required_in(2, use), hermite);
    }
  };

  /// A species, with its axes for a basis.
  struct Member : Species<Real, Vector<Axis>> {
    void visit(const auto& use) { for_each_species_parameter(required_in(2, use), *this); }

    void visit_optional(const auto& use) {
      const Member absent{};
      for_each_species_parameter(optional_in_files(use), *this, absent);
    }
  };

  // What version 1 lacks has its value there.
  Index digits = binary_digits<Real>();
  std::string basis = "HermiteBasis";
  Index product = 0;
  Index space_axes = 1;
  Index velocity_axes = 1;
  Index species_count = 1;
  SolverParameters<Real> parameters;  // without its functions
  Index driven = 0;
  Index exact_flow = 0;
  Index drift_kick = 0;
  Index terms = 0;
  std::array<Index, 2> walls{};  // 0 for none, 1 for a mirror and 2 for an absorbing wall
  Index has_voltage = 0;
  Index has_current = 0;
  Index simplex = 0;
  Real largest_background = Real(0);
  Vector<Line> lines;
  Vector<Member> species;

  [[nodiscard]] bool on_grid() const { return basis == "VelocityGrid" || basis == "AxialGrid"; }

  void visit(Index version, const auto& use) {
    use("digits", digits);
    for_each_solver_parameter(required_in(version, use), parameters);
    use("driven", driven);
    use("species_count", species_count);
    if (version < 2) return;
    use("basis", basis);
    use("product", product);
    use("space_axes", space_axes);
    use("velocity_axes", velocity_axes);
    use("exact_flow", exact_flow);
  }

  /// What came with version 3 or 4, and a file may lack: `use(name, member, value if absent)`.
  void visit_optional(const auto& use) {
    use("drift_kick", drift_kick, Index{0});
    use("terms", terms, Index{0});
    use("largest_background", largest_background, Real(0));
    use("left_wall", walls[0], Index{0});
    use("right_wall", walls[1], Index{0});
    use("has_voltage", has_voltage, Index{0});
    use("has_current", has_current, Index{0});
    use("simplex", simplex, Index{0});
    const SolverParameters<Real> absent;
    for_each_solver_parameter(optional_in_files(use), parameters, absent);
  }

  [[nodiscard]] double signature() const {
    return signature_of(parameters.debye_length, parameters.electrons.temperature,
                        largest_background);
  }

  /// Such as "2D3V on a product of HermiteBasis".
  [[nodiscard]] std::string kind() const {
    const std::string between = walls[0] != 0 ? " between walls" : "";
    if (basis == "AxialGrid") return "on an AxialGrid" + between;
    return text(space_axes) + "D" + text(velocity_axes) + "V on " +
           std::string(product == 0   ? "a "
                       : simplex != 0 ? "a simplex of "
                                      : "a product of ") +
           basis + between;
  }
};

/// A user's derivative is known by one value of its symbol.
template <class Derivative>
std::string derivative_name() {
  if constexpr (Stencil<Derivative>) return "Centered<" + text(stencil_order<Derivative>) + ">";
  if constexpr (std::same_as<Derivative, Spectral>) return "Spectral";
  return "Symbol(2) = " + rounded_text(double(Derivative::symbol(2.0)), 10);
}

template <class Line>
std::string spacing_name() {
  return std::same_as<typename Line::spacing_type, Uniform> ? "Uniform" : "Nonuniform";
}

template <class Real>
void add_line(const BoundedMesh<Real>& mesh, Description<Real>& all) {
  all.walls = {absorbs(mesh, Side::left) ? 2 : 1, absorbs(mesh, Side::right) ? 2 : 1};
  all.lines.push_back(
      {mesh.cells(), mesh.uniform() ? "Uniform" : "Nonuniform", "Remap", {}, {}, {}});
}

template <class Line, class Real>
void add_line(const Line& mesh, Description<Real>& all) {
  all.lines.push_back({mesh.cells(),
                       spacing_name<Line>(),
                       derivative_name<typename Line::derivative_type>(),
                       mesh.filter(),
                       {},
                       {}});
}

/// What the type of a solver says.
template <class Solver, class Real = typename Solver::real_type>
Description<Real> describe_type() {
  Description<Real> all;
  if (OnGrid<typename Solver::basis_type>)
    all.basis = Ringed<typename Solver::basis_type> ? "AxialGrid" : "VelocityGrid";
  all.product = Tensor<typename Solver::basis_type> ? 1 : 0;
  if (family_of<Solver>.walls) all.walls = {2, 2};
  all.exact_flow = family_of<Solver>.exact_flow ? 1 : 0;
  all.drift_kick = family_of<Solver>.kicks ? 1 : 0;
  all.simplex = is_simplex<typename Solver::basis_type> ? 1 : 0;
  all.space_axes = Solver::mesh_type::dimensions;
  all.velocity_axes = Solver::basis_type::dimensions;
  return all;
}

template <class Solver, class Real = typename Solver::real_type>
Description<Real> describe(const Solver& solver) {
  Description<Real> all = describe_type<Solver>();
  const auto& parameters = solver.parameters();
  all.species_count = solver.species_count();
  for_each_solver_parameter(copy_parameter, all.parameters, parameters);
  all.driven = parameters.external_field ? 1 : 0;
  all.terms = std::max(count(Access::terms(solver).added), Access::terms(solver).expected);
  all.largest_background = plasma_of(solver).others.largest_background;
  all.has_current = parameters.current ? 1 : 0;
  all.has_voltage = parameters.voltage ? 1 : 0;
  for_each_axis(solver.mesh(), [&](const auto& mesh) {
    add_line(mesh, all);
    for (Index j = 0; j <= mesh.cells(); ++j) all.lines.back().edges.push_back(mesh.edge(j));
    for (Index j = 0; j < mesh.cells(); ++j) all.lines.back().centers.push_back(mesh.center(j));
  });
  for (Index s = 0; s < all.species_count; ++s) {
    const auto& one = solver.species(s);
    auto& member = all.species.emplace_back();
    for_each_species_parameter(copy_parameter, member, one);
    for (Index a = 0; a < all.velocity_axes; ++a)
      member.basis.emplace_back().set(Access::parameters(axis_of(one.basis, a)));
    if constexpr (Ringed<typename Solver::basis_type>)
      member.basis[0].rings = Access::parameters(one.basis);
  }
  return all;
}

}  // namespace debye::detail
