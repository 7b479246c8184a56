#pragma once

// The family of a solver. Nothing beyond this folder asks which it is.

#include <debye/models/fit.hpp>
#include <debye/models/periodic_leapfrog.hpp>
#include <debye/models/splitting.hpp>
#include <debye/models/walls.hpp>
#include <debye/splitting/exponential/flow.hpp>
#include <debye/splitting/hermite/kernels.hpp>
#include <debye/splitting/nodal/grid.hpp>
#include <debye/splitting/nodal/product.hpp>

namespace debye::detail {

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
