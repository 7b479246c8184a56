#pragma once

#include <concepts>
#include <span>

#include <debye/steps/exact_shift.hpp>
#include <debye/time/rk_stepper.hpp>

namespace debye {

/// A method for the field's action on the perturbation. With the field frozen, each cell has
///
///     dC_k/dτ = a_k C_{k−1},    a_k = t (q/m) E √(k/T0),    τ from 0 to 1,
///
/// which is solved in one sweep down the rows. `Sweep<Real>::next(carry, a_k, C_k)` returns the new
/// C_k. It may leave `carried` values in `carry` for the next row; they are 0 before row 0. The
/// values are `Real`, or a type with its arithmetic that holds several cells.
template <class T>
concept NonlinearStepPolicy = requires(const typename T::template Sweep<double>& sweep,
                                       std::span<double> carry, const double& value) {
  { T::template Sweep<double>::carried } -> std::convertible_to<Index>;
  { sweep.next(carry, value, value) } -> std::convertible_to<double>;
};

namespace detail {

/// Stage i of row k is Y_ik = R_ik + γ a_k Y_i,k−1: the implicit solve is one substitution.
template <class Real, class Stepper>
class RungeKuttaSweep {
 public:
  static constexpr Index carried = Stages<Real, Stepper>::size;

  template <class V>
  [[nodiscard]] DEBYE_INLINE V next(std::span<V> stage, const V& coupling, const V& row) const {
    const V implicit = splat<V>(stages_.gamma()) * coupling;
    const auto earlier = [&](Index j) DEBYE_INLINE_LAMBDA -> const V& { return nth(stage, j); };
    DEBYE_UNROLL
    for (Index i = 0; i < carried; ++i) {
      nth(stage, i) =
          mul_add<V>(implicit, nth(stage, i), stages_.template right_hand_side<V>(i, row, earlier));
    }
    return nth(stage, carried - 1);
  }

 private:
  Stages<Real, Stepper> stages_;
};

}  // namespace detail

/// The library's nonlinear steps: `Stepper` is an `RKStepper` or `ExactShift`.
template <class Stepper>
  requires StepperPolicy<Stepper> || std::same_as<Stepper, ExactShift>
struct NonlinearStep {
  using stepper_type = Stepper;  ///< The method that takes its substeps.

  /// The sweep down the rows, as `NonlinearStepPolicy` asks for it.
  template <class Real>
  using Sweep = std::conditional_t<StepperPolicy<Stepper>, detail::RungeKuttaSweep<Real, Stepper>,
                                   detail::ShiftSweep<Real>>;
};

}  // namespace debye
