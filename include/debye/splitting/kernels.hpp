#pragma once

#include <debye/engine/workspace.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The flows of a scheme on a basis, for the `Integrator`. Each basis has its own.
template <class Mesh, class Basis, class Scheme>
class Kernels;

/// The linear flow of a step on one Hermite axis. Each method has its own.
template <class Real, class Stepper, class Method>
struct HermiteMethod {
  static_assert(sizeof(Real) == 0, "UniformlyAccurate needs <debye/debye.hpp>");
};

template <class Real, class Basis>
Shape shape_of(const Plasma<Real, Basis>& plasma, Index axes, Index unpaired) {
  Shape shape{axes, (Basis::dimensions + 1) * (Basis::dimensions + 2) / 2, unpaired, {}};
  for (const auto& one : plasma.species) shape.rows.push_back(one.basis.rows());
  return shape;
}

}  // namespace debye::detail
