#pragma once

#include <concepts>

#include <debye/steps/modal.hpp>
#include <debye/steps/sparse_lu.hpp>
#include <debye/time/rk_stepper.hpp>

namespace debye {

/// Solves each stage mode by mode, in O(cells × degree).
struct Modal {};
/// Solves each stage with stored sparse LU factors of the whole system, as the paper does.
struct SparseLu {};

template <class T>
concept MethodPolicy = std::same_as<T, Modal> || std::same_as<T, SparseLu>;

/// The flow of transport and of the equilibrium's response to the field. For the perturbation C_k
/// of each species, with X the external field:
///
///     dC_k/dt + drift ∂_h C_k + c_k ∂_h C_{k−1} + c_{k+1} ∂_h C_{k+1} = δ_k1 q n (E + X)/(m c_1)
///     λ² ∂_h E = Σ q C_0
template <StepperPolicy Stepper, MethodPolicy Method = Modal>
struct LinearStep {
  using stepper_type = Stepper;
  using method_type = Method;
};

/// What a `SplittingScheme` takes as its linear step: any `LinearStep`.
template <class T>
concept LinearStepPolicy =
    std::same_as<T, LinearStep<typename T::stepper_type, typename T::method_type>>;

namespace detail {

template <class Real, class Linear>
using LinearFlow = std::conditional_t<std::same_as<typename Linear::method_type, Modal>,
                                      ModalFlow<Real, typename Linear::stepper_type>,
                                      SparseLuFlow<Real, typename Linear::stepper_type>>;

}  // namespace detail
}  // namespace debye
