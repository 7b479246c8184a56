#pragma once

#include <concepts>

#include <debye/steps/schemes.hpp>

namespace debye::detail {

/// Whether a mesh, a basis and a scheme go together.
template <class Mesh, class Basis, class Scheme>
struct Suits {
  static constexpr bool one_scalar =
      std::same_as<typename Mesh::real_type, typename Basis::real_type>;
  static constexpr bool one_kind = Bounded<Mesh> || Ringed<Basis> || Tensor<Mesh> == Tensor<Basis>;
  static constexpr bool enough_axes = Mesh::dimensions <= Basis::dimensions;
  static constexpr bool has_nodes = OnGrid<Basis> || Tensor<Basis>;
  static constexpr bool kicks = Bounded<Mesh> || !is_drift_kick<Scheme> || has_nodes;
  static constexpr bool exact_flow = !HasExactFlow<Scheme> || !has_nodes;
  static constexpr bool walls = !Bounded<Mesh> || (OnGrid<Basis> && is_drift_kick<Scheme>);
  static constexpr bool simplex = !is_simplex<Basis> || is_drift_kick<Scheme>;
  static constexpr bool rings = !Ringed<Basis> || (!Tensor<Mesh> && is_drift_kick<Scheme>);
  static constexpr bool value =
      one_scalar && one_kind && enough_axes && kicks && exact_flow && walls && simplex && rings;
};

/// The same, with the reason if they do not.
template <class Mesh, class Basis, class Scheme, class All = Suits<Mesh, Basis, Scheme>>
struct Fit : All {
  static_assert(All::one_scalar, "the mesh and the basis of a Solver need the same scalar type");
  static_assert(All::rings, "an AxialGrid needs DriftKick, on a Mesh or a BoundedMesh");
  static_assert(All::one_kind,
                "a TensorBasis needs a TensorMesh, and the reverse: wrap a single axis in braces, "
                "as TensorMesh{line} or TensorBasis{axis}");
  static_assert(All::enough_axes, "a basis needs at least as many axes as its mesh");
  static_assert(All::kicks,
                "DriftKick needs a VelocityGrid or a TensorBasis: for one Hermite axis, use "
                "TensorMesh{line} and TensorBasis{axis}");
  static_assert(All::exact_flow,
                "UniformlyAccurate and other Exponential steps need one HermiteBasis");
  static_assert(All::walls,
                "a BoundedMesh needs a VelocityGrid, or a TensorBasis of them, and DriftKick: "
                "Hermite functions cannot hold the jump in f at a wall");
  static_assert(
      All::simplex,
      "a SimplexBasis needs DriftKick: the splittings work at the nodes of a TensorBasis");
};

/// Whether ranks can share a mesh.
template <class Mesh>
concept Distributable = (Mesh::dimensions > 1);

}  // namespace debye::detail
