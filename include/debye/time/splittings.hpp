#pragma once

#include <array>
#include <concepts>
#include <tuple>

#include <debye/detail/scalar.hpp>

namespace debye {

/// The two parts of the equations: transport with the equilibrium's response to the field (the
/// paper's L), and the field's action on the perturbation (its B).
enum class Flow { linear, nonlinear };

/// One flow, over a fraction of the time step.
template <class Real>
struct Substep {
  Flow flow;    ///< The flow that acts.
  Real length;  ///< Its duration, as a fraction of the step.
};

/// `substeps<Real>()` returns a `std::array` of `Substep<Real>`. Each flow's lengths sum to 1.
template <class T>
concept SplittingPolicy = requires {
  { T::template substeps<double>().front() } -> std::convertible_to<Substep<double>>;
  std::tuple_size<decltype(T::template substeps<double>())>::value;
};

/// First order.
struct Lie {
  /// Its substeps in their order, with lengths in the scalar `Real`.
  template <class Real>
  static std::array<Substep<Real>, 2> substeps() {
    return {{{Flow::linear, Real(1)}, {Flow::nonlinear, Real(1)}}};
  }
};

/// Second order (Strang, SIAM J. Numer. Anal. 5 (1968) 506).
struct Strang {
  /// Its substeps in their order, with lengths in the scalar `Real`.
  template <class Real>
  static std::array<Substep<Real>, 3> substeps() {
    const Real half = detail::ratio<Real>(1, 2);
    return {{{Flow::linear, half}, {Flow::nonlinear, Real(1)}, {Flow::linear, half}}};
  }
};

/// Fourth order: Strang steps of lengths w, 1 − 2w < 0 and w, with w = 1/(2 − ∛2) (Yoshida, Phys.
/// Lett. A 150 (1990) 262).
struct TripleJump {
  /// Its substeps in their order, with lengths in the scalar `Real`.
  template <class Real>
  static std::array<Substep<Real>, 7> substeps() {
    using std::exp, std::log;
    const Real two(2);
    const Real outer = Real(1) / (two - Real(exp(Real(log(two) / Real(3)))));
    const Real inner = Real(1) - two * outer;
    const Real end = outer / two;
    const Real joint = (outer + inner) / two;
    return {{{Flow::linear, end},
             {Flow::nonlinear, outer},
             {Flow::linear, joint},
             {Flow::nonlinear, inner},
             {Flow::linear, joint},
             {Flow::nonlinear, outer},
             {Flow::linear, end}}};
  }
};

}  // namespace debye
