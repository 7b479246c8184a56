#pragma once

// What a solver refuses.

#include <string>
#include <vector>

#include <debye/detail/checks.hpp>
#include <debye/models/choice.hpp>
#include <debye/solver/parameter_list.hpp>
#include <debye/space/line.hpp>
#include <debye/state.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// A rotation mixes the modes of two axes, which must therefore be alike.
template <class Real, class Basis>
void require_rotation(const Family& family, const Species<Real, Basis>& species,
                      const std::array<Real, 3>& field) {
  const Basis& basis = species.basis;
  for (Index normal = 0; normal < 3; ++normal) {
    const std::string name = "magnetic_field[" + text(normal) + "]";
    if (nth(field, normal) == Real(0) || !species.magnetised) continue;
    if (Ringed<Basis> && normal == 0) continue;
    if (Ringed<Basis>)
      refuse(name, nth(field, normal),
             "0 on an AxialGrid, whose f is symmetric about x: use a TensorBasis");
    const Index a = (normal + 1) % 3;
    const Index b = (normal + 2) % 3;
    if (std::max(a, b) >= Basis::dimensions) {
      refuse(name, nth(field, normal),
             "0: the basis has no velocity axis " + text(std::max(a, b)) + " to rotate in");
    }
    if constexpr (OnGrid<Basis>) {
      if (!family.kicks)
        refuse(name, nth(field, normal), "0 on a VelocityGrid, unless the scheme is DriftKick");
    } else {
      const auto& first = axis_of(basis, a);
      const auto& second = axis_of(basis, b);
      if (first.temperature() != second.temperature() || first.drift() != Real(0) ||
          second.drift() != Real(0)) {
        refuse(name + " turns the velocity axes " + text(a) + " and " + text(b) +
               ", whose bases must have one temperature and no drift, unless the species is not "
               "magnetised");
      }
      if (is_simplex<Basis> && first.degree() != second.degree()) {
        refuse(name + " turns the velocity axes " + text(a) + " and " + text(b) +
               " of a SimplexBasis, which must have one degree");
      }
    }
  }
}

/// A step squares charges, masses and λ², and sums v³ f. In SI, those leave the range of a `float`.
template <class Real, class Basis>
void require_range_of_scalar(const Plasma<Real, Basis>& plasma) {
  using Limits = std::numeric_limits<decltype(primal(plasma.debye_length))>;
  const auto require = [](const std::string& name, double value) {
    // No logarithm, since -ffast-math would take that of a negative charge for its square's.
    const double least = std::pow(10.0, std::max(Limits::min_exponent10 + Limits::digits10, -300));
    const double most = std::pow(10.0, std::min(Limits::max_exponent10 - Limits::digits10, 300));
    if (value == 0 || Limits::max_exponent10 == 0 || (value > least && value < most)) return;
    refuse("a step needs " + name + ", which is " + rounded_text(value, 2) +
           " and outside the range of the scalar: use double, or scale the units so that charges, "
           "masses, densities and speeds are near 1");
  };
  for (Index s = 0; s < count(plasma.species); ++s) {
    const auto& one = plasma.species[s];
    const std::string owner = " of species " + text(s);
    const double cube = std::pow(
        estimate(axis_of(one.basis, 0).right()) - estimate(axis_of(one.basis, 0).left()), 3);
    require("q²" + owner, std::pow(estimate(one.charge), 2));
    require("m²" + owner, std::pow(estimate(one.mass), 2));
    require("n²" + owner, std::pow(estimate(one.density), 2));
    require("n v³" + owner, estimate(one.density) * cube);
    require("n/v³" + owner, estimate(one.density) / cube);
  }
}

/// Ranks that differ in their problem would each have an answer of their own.
template <class Mesh, class Real, class Basis, class Parameters>
void require_same_problem(const Mesh& mesh, const std::vector<Species<Real, Basis>>& species,
                          const Parameters& parameters) {
  const Ranks ranks = ranks_of(mesh);
  if (ranks.alone()) return;
  const auto same = [&](const std::string& name, const auto& value) {
    ranks.require_same({{name, estimate(value)}});
  };
  for_each_solver_parameter([&](const Parameter& one, const auto& value) { same(one.name, value); },
                            parameters);
  same("the number of external fields", static_cast<bool>(parameters.external_field));
  same("the number of backgrounds", static_cast<bool>(parameters.background));
  for_each_axis(mesh, [&](const auto& line) {
    same("the mesh's left", line.edge(0));
    same("the mesh's filter.strength", line.filter().strength);
    same("the mesh's filter.order", line.filter().order);
  });
  same("the number of species", count(species));
  for (Index s = 0; s < count(species); ++s) {
    const auto own = [&](const Parameter& one, const auto& value) {
      same(one.name + (" of species " + text(s)), value);
    };
    for_each_species_parameter(own, nth(species, s));
    for (Index a = 0; a < Basis::dimensions; ++a)
      for_each_axis_parameter(own, Access::parameters(axis_of(nth(species, s).basis, a)));
  }
}

template <class State>
void require_same_clock(const Ranks& ranks, const State& state) {
  ranks.require_same({{"the state's time", estimate(state.time())},
                      {"the state's count of steps", estimate(state.steps())}});
}

/// The plasma of these inputs, if a solver can take them.
template <class Scheme, class Mesh, class Real, class Basis, class Parameters>
DEBYE_SET_UP Plasma<Real, Basis> checked_plasma(const Mesh& mesh,
                                                const std::vector<Species<Real, Basis>>& species,
                                                const Parameters& parameters) {
  for_each_solver_parameter(require_in_range, parameters);
  if (!is_finite(Real(parameters.debye_length * parameters.debye_length))) {
    refuse("debye_length", parameters.debye_length, "small enough to be squared");
  }
  require_range("the number of species", count(species), 1, 1024);
  for (const auto& one : species) {
    for_each_species_parameter(require_in_range, one);
    require_rotation(ModelFor<Mesh, Basis, Scheme>::family, one, parameters.magnetic_field);
  }
  if constexpr (Tensor<Mesh>) require_same_problem(mesh, species, parameters);
  Plasma<Real, Basis> plasma{{species.begin(), species.end()},
                             parameters.debye_length,
                             static_cast<bool>(parameters.external_field),
                             parameters.magnetic_field};
  if constexpr (Ringed<Basis>) {
    // A field along x only turns each ring into itself.
    plasma.magnetic_field.fill(Real(0));
    require_range_of_scalar(plasma);
  }
  const double unknowns =
      static_cast<double>(ranks_of(mesh).total(mesh.cells())) * static_cast<double>(plasma.rows());
  const Index limit = Tensor<Mesh> ? max_product_unknowns : max_unknowns;
  if (unknowns > static_cast<double>(limit)) {
    refuse(Tensor<Mesh>    ? "cells × rows"
           : OnGrid<Basis> ? "cells × points"
                           : "cells × (degree + 1)",
           unknowns, "at most " + text(limit));
  }
  DomainOf<Mesh>::template complete<Scheme>(mesh, parameters, plasma);
  return plasma;
}

template <class Mesh, class Real, class Basis>
DEBYE_COLD std::shared_ptr<const Frame> frame_of(const Mesh& mesh,
                                                 const Plasma<Real, Basis>& plasma) {
  Frame frame;
  for_each_axis(mesh, [&](const auto& line) {
    Profile<double> edges;
    for (Index j = 0; j <= line.cells(); ++j) edges.push_back(estimate(line.edge(j)));
    frame.parts.push_back({"another mesh", edges, std::abs(edges[0]) + estimate(line.length())});
  });
  if constexpr (Tensor<Mesh>)
    frame.parts.push_back({"another share of the mesh", {double(mesh.first_cell())}, 0});
  DomainOf<Mesh>::add_to_frame(mesh, frame);
  for (Index s = 0; s < count(plasma.species); ++s) {
    const std::string name =
        (OnGrid<Basis> ? "another grid for species " : "another basis for species ") + text(s);
    const MomentRule<Real> rule = plasma.species[s].basis.moment_rule();
    for (const AxisRule<Real>& axis : rule.axes) {
      const double drift = estimate(axis.drift);
      const double speed = estimate(axis.speed);
      frame.parts.push_back({name,
                             {drift, speed, speed * double(axis.extent)},
                             std::abs(drift) + speed * double(axis.extent)});
    }
    if constexpr (Ringed<Basis>) {
      const auto& rings = Access::parameters(plasma.species[s].basis);
      frame.parts.push_back(
          {name, {double(rings.points), estimate(rings.stretch)}, estimate(rings.stretch)});
      frame.parts.push_back({name, {estimate(rings.radius)}, estimate(rings.radius)});
    }
  }
  return std::make_shared<const Frame>(std::move(frame));
}

/// Refuses a state or an observation that has another shape than the solver's, and a state whose
/// rows mean something else.
template <class Solver, class Now>
void require_shape(const Solver& solver, const Now& now) {
  const auto require_equal = [](const char* name, Index found, Index wanted) {
    if (found != wanted) {
      refuse(std::string("the state's ") + name, found, "the solver's, " + text(wanted));
    }
  };
  require_equal("number of cells", now.cells(), solver.mesh().cells());
  require_equal("number of species", now.species_count(), solver.species_count());
  require_equal("number of walls", count(Access::walls(now)),
                DomainOf<typename Solver::mesh_type>::walls);
  if constexpr (requires { now.species(0).rows(); }) {
    using Basis = typename Solver::basis_type;
    static_assert(std::same_as<typename Now::content_type, typename Basis::content_type>,
                  "a state on a VelocityGrid and one on a HermiteBasis need a solver each");
    require_equal("number of axes", count(Access::field(now)), Solver::mesh_type::dimensions);
    constexpr Index degree = std::same_as<Basis, HermiteBasis<typename Basis::real_type>> ? 1 : 0;
    for (Index s = 0; s < now.species_count(); ++s) {
      require_equal(degree == 1 ? "degree" : "number of rows", now.species(s).rows() - degree,
                    solver.basis(s).rows() - degree);
    }
    Access::frame(solver)->require(
        *Access::frame(now), 64 * larger(estimate(epsilon<typename Basis::real_type>()), 2e-16));
  }
}

}  // namespace debye::detail
