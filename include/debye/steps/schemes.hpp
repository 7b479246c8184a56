#pragma once

#include <string>

#include <debye/detail/checks.hpp>
#include <debye/space/line.hpp>
#include <debye/steps/drift_kick.hpp>
#include <debye/steps/linear_step.hpp>
#include <debye/steps/nonlinear_step.hpp>
#include <debye/time/rk_stepper.hpp>
#include <debye/time/splittings.hpp>
#include <debye/velocity/moments.hpp>

namespace debye {

/// A whole time step: which flows, in which order, and how each is solved.
template <SplittingPolicy Splitting, LinearStepPolicy Linear, NonlinearStepPolicy Nonlinear>
struct SplittingScheme {
  /// The order and lengths of its substeps.
  using splitting_type = Splitting;
  /// The method of its linear substeps.
  using linear_type = Linear;
  /// The method of its nonlinear substeps.
  using nonlinear_type = Nonlinear;
};

namespace detail {

template <class Splitting, class Tableau>
using SchemeOf =
    SplittingScheme<Splitting, LinearStep<RKStepper<Tableau>>, NonlinearStep<RKStepper<Tableau>>>;

}  // namespace detail

/// A scheme is `DriftKick`, or names its three parts as `SplittingScheme` does.
template <class T>
concept SchemePolicy =
    detail::is_drift_kick<T> ||
    (SplittingPolicy<typename T::splitting_type> && LinearStepPolicy<typename T::linear_type> &&
     NonlinearStepPolicy<typename T::nonlinear_type>);

/// The paper's first scheme.
using FirstOrder = detail::SchemeOf<Lie, ImplicitEuler>;
/// The paper's second scheme, and the default on one Hermite axis.
using SecondOrder = detail::SchemeOf<Strang, Sdirk2>;
/// For small errors, with a step well below or far above λ.
using FourthOrder = detail::SchemeOf<TripleJump, Sdirk4>;
/// Follows the plasma oscillation at any λ, where the others damp it. For one Hermite axis.
using UniformlyAccurate =
    SplittingScheme<Strang, LinearStep<Exponential>, NonlinearStep<ExactShift>>;

namespace detail {

template <class Scheme>
concept HasExactFlow = std::same_as<typename Scheme::linear_type::stepper_type, Exponential>;

template <class Scheme>
concept HasSparseLu = requires { requires !Scheme::linear_type::method_type::by_modes; };

/// Refuses physics beyond the species where the linear step has no place for it.
template <class Scheme>
void require_open_scheme(const std::string& what) {
  if constexpr (HasExactFlow<Scheme>) {
    refuse("UniformlyAccurate and other Exponential steps cannot take " + what +
           ": use the default scheme");
  } else if constexpr (HasSparseLu<Scheme>) {
    refuse("SparseLu cannot take " + what + ": use Modal");
  }
}

/// Whether a scheme is of first order because its splitting is not symmetric.
template <class Scheme>
concept HasTwoSubsteps =
    std::tuple_size_v<decltype(Scheme::splitting_type::template substeps<double>())> <= 2;

}  // namespace detail

/// The scheme of a solver that names none: `SecondOrder` on one `HermiteBasis`, on a grid or a
/// product the same with `ExactShift`, and `DriftKick` on a `BoundedMesh`, a `SimplexBasis` or an
/// `AxialGrid`.
template <class Basis, class Mesh = void>
using DefaultScheme = std::conditional_t<
    detail::Bounded<Mesh> || detail::is_simplex<Basis> || detail::Ringed<Basis>, DriftKick,
    std::conditional_t<
        std::same_as<typename Basis::content_type, detail::Perturbation> && !detail::Tensor<Basis>,
        SecondOrder,
        SplittingScheme<Strang, LinearStep<RKStepper<Sdirk2>>, NonlinearStep<ExactShift>>>>;

}  // namespace debye
