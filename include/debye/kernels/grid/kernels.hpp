#pragma once

#include <debye/errors.hpp>
#include <debye/kernels/grid/push.hpp>
#include <debye/kernels/nodal/kernels.hpp>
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
  using Number = typename Mesh::real_type;
  using Base = GridBase<Mesh, Basis, Scheme>;

 public:
  using Base::Base;

  /// Stops a run whose particles reach an end of their grid, and would come back at the other.
  void require_within_grids(const Plasma<Number, Basis>& plasma, const Clock<Number>& now) const {
    for (Index s = 0; s < count(this->flows); ++s) {
      Index axis = 0;
      for (const EndWatch& watch : this->flows[s].watches()) {
        if (watch.fits()) {
          ++axis;
          continue;
        }
        std::string advice = "move that end outwards, and add points to keep the spacing";
        if (plasma.plasma_phase(now.tick) > 1) {
          advice +=
              ". If no particle should be that fast, the step is too long for the field: use a "
              "smaller time_step";
        }
        throw NumericalBlowUp(now.steps, estimate(now.time()),
                              "species " + text(s) + " outgrew its grid at " +
                                  end_name(plasma.species[s].basis, axis, watch.right()) +
                                  " (f is " + rounded_text(watch.level(), 2) +
                                  " of its peak there)",
                              advice);
      }
    }
  }
};

}  // namespace debye::detail
