#pragma once

// The family of a solver. Nothing beyond this folder asks which it is.

#include <debye/models/fit.hpp>
#include <debye/models/splitting.hpp>
#include <debye/splitting/hermite/kernels.hpp>

namespace debye::detail {

// <debye/core.hpp> does without these.
template <class Real>
struct Gap;
template <class Real, class Basis>
class WallModel;
template <class Mesh, class Basis>
class PeriodicLeapfrogModel;

template <class Mesh>
using DomainOf = std::conditional_t<Bounded<Mesh>, Gap<typename Mesh::real_type>, Box<Mesh>>;

template <class Mesh, class Basis, class Scheme>
using ModelFor =
    std::conditional_t<Bounded<Mesh>, WallModel<typename Mesh::real_type, Basis>,
                       std::conditional_t<is_drift_kick<Scheme>, PeriodicLeapfrogModel<Mesh, Basis>,
                                          SplittingModel<Mesh, Basis, Scheme>>>;

template <class Solver>
inline constexpr Family family_of =
    ModelFor<typename Solver::mesh_type, typename Solver::basis_type,
             typename Solver::scheme_type>::family;

}  // namespace debye::detail
