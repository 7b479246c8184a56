#pragma once

#include <debye/steps/linear_step.hpp>
#include <debye/steps/nonlinear_step.hpp>
#include <debye/time/rk_stepper.hpp>
#include <debye/time/splittings.hpp>

namespace debye {

/// A whole time step: which flows, in which order, and how each is solved.
template <SplittingPolicy Splitting, LinearStepPolicy Linear, NonlinearStepPolicy Nonlinear>
struct SplittingScheme {
  using splitting_type = Splitting;
  using linear_type = Linear;
  using nonlinear_type = Nonlinear;
};

namespace detail {

template <class T>
inline constexpr bool is_scheme = false;
template <class Splitting, class Linear, class Nonlinear>
inline constexpr bool is_scheme<SplittingScheme<Splitting, Linear, Nonlinear>> = true;

template <class Splitting, class Tableau>
using SchemeOf =
    SplittingScheme<Splitting, LinearStep<RKStepper<Tableau>>, NonlinearStep<RKStepper<Tableau>>>;

}  // namespace detail

/// What a `Solver` takes as its scheme: any `SplittingScheme`.
template <class T>
concept SchemePolicy = detail::is_scheme<T>;

/// The paper's first scheme.
using FirstOrder = detail::SchemeOf<Lie, ImplicitEuler>;
/// The paper's second scheme, and the default.
using SecondOrder = detail::SchemeOf<Strang, Sdirk2>;
using FourthOrder = detail::SchemeOf<TripleJump, Sdirk4>;

}  // namespace debye
