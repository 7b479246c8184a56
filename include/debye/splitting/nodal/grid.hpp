#pragma once

#include <debye/errors.hpp>
#include <debye/splitting/nodal/grid_push.hpp>
#include <debye/splitting/nodal/kernels.hpp>
#include <debye/time/clock.hpp>

namespace debye::detail {

/// The stepper of a nonlinear step that the library knows.
template <class Step>
struct GridStepper {
  static_assert(sizeof(Step) == 0,
                "a Sweep of one's own works on Hermite rows: on a VelocityGrid, use NonlinearStep");
  using type = ExactShift;
};

template <class Step>
  requires requires { typename Step::stepper_type; }
struct GridStepper<Step> {
  using type = typename Step::stepper_type;
};

template <class Mesh, class Basis, class Scheme>
using GridBase =
    NodalKernels<Mesh, Basis, Scheme,
                 GridPush<typename Mesh::real_type,
                          typename GridStepper<typename Scheme::nonlinear_type>::type>>;

/// A velocity grid, or a product of them.
template <class Mesh, OnGrid Basis, class Scheme>
class Kernels<Mesh, Basis, Scheme> : public GridBase<Mesh, Basis, Scheme> {
  using Base = GridBase<Mesh, Basis, Scheme>;

 public:
  using Base::Base;
};

}  // namespace debye::detail
