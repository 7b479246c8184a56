#pragma once

#include <concepts>

#include <debye/time/rk_stepper.hpp>

namespace debye {

/// Solves each stage mode by mode, in O(cells × rows).
struct Modal {
  static constexpr bool by_modes = true;  ///< Whether it solves each mode alone.
};

/// Solves each stage with stored sparse LU factors of the whole system, as the paper does.
struct SparseLu {
  static constexpr bool by_modes = false;  ///< Whether it solves each mode alone.
};

/// A method says whether it works on the modes of ∂_h, or on the cells.
template <class T>
concept MethodPolicy = std::convertible_to<decltype(T::by_modes), bool>;

/// In place of a stepper: the exact linear flow, which keeps the plasma oscillation at any λ.
struct Exponential {};

/// The flow of transport and of the equilibrium's response to the field. With g the equilibrium of
/// a species and X the external field:
///
///     ∂_t f + v·∂_h f + (q/m)(E + X)·∂_v g = 0,    λ² ∂_h·E = Σ q (∫ f dv − n).
///
/// For the perturbation C_k on one Hermite axis, that is
///
///     dC_k/dt + drift ∂_h C_k + c_k ∂_h C_{k−1} + c_{k+1} ∂_h C_{k+1} = δ_k1 q n (E + X)/(m c_1).
template <class Stepper, MethodPolicy Method = Modal>
  requires std::same_as<Stepper, Exponential> || StepperPolicy<Stepper>
struct LinearStep {
  /// The method in time.
  using stepper_type = Stepper;
  /// The way in which it solves a stage.
  using method_type = Method;
};

/// A linear step names its stepper and its method, as `LinearStep` does.
template <class T>
concept LinearStepPolicy =
    MethodPolicy<typename T::method_type> && (std::same_as<typename T::stepper_type, Exponential> ||
                                              StepperPolicy<typename T::stepper_type>);

}  // namespace debye
