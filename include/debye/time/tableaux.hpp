#pragma once

#include <array>
#include <concepts>

#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye {

/// The matrix A of a Runge–Kutta method, row by row.
template <class Real, Index Stages>
using ButcherMatrix = std::array<std::array<Real, static_cast<std::size_t>(Stages)>,
                                 static_cast<std::size_t>(Stages)>;

/// A stiffly accurate SDIRK method: `stages`, and `matrix<Real>()`, which is lower triangular with
/// one positive γ on its diagonal. Its last row is also the weights.
template <class T>
concept TableauPolicy = requires {
  requires T::stages >= 1;
  { T::template matrix<double>() } -> std::same_as<ButcherMatrix<double, T::stages>>;
};

/// First order, L-stable.
struct ImplicitEuler {
  static constexpr Index stages = 1;  ///< The number of stages.

  /// The matrix A of the Butcher tableau, in the scalar `Real`.
  template <class Real>
  static ButcherMatrix<Real, stages> matrix() {
    return {{{Real(1)}}};
  }
};

/// Second order, L-stable, γ = 1 − 1/√2 (Alexander, SIAM J. Numer. Anal. 14 (1977) 1006).
struct Sdirk2 {
  static constexpr Index stages = 2;  ///< The number of stages.

  /// The matrix A of the Butcher tableau, in the scalar `Real`.
  template <class Real>
  static ButcherMatrix<Real, stages> matrix() {
    const Real root_half = detail::square_root<Real>(detail::ratio<Real>(1, 2));
    const Real gamma = Real(1) - root_half;
    return {{{gamma, Real(0)}, {root_half, gamma}}};
  }
};

/// Fourth order, L-stable, γ = ¼ (Hairer and Wanner, Solving Ordinary Differential Equations II,
/// section IV.6).
struct Sdirk4 {
  static constexpr Index stages = 5;  ///< The number of stages.

  /// The matrix A of the Butcher tableau, in the scalar `Real`.
  template <class Real>
  static ButcherMatrix<Real, stages> matrix() {
    const auto r = [](Index numerator, Index denominator) {
      return detail::ratio<Real>(numerator, denominator);
    };
    const Real zero(0);
    return {{{r(1, 4), zero, zero, zero, zero},
             {r(1, 2), r(1, 4), zero, zero, zero},
             {r(17, 50), r(-1, 25), r(1, 4), zero, zero},
             {r(371, 1360), r(-137, 2720), r(15, 544), r(1, 4), zero},
             {r(25, 24), r(-49, 48), r(125, 16), r(-85, 12), r(1, 4)}}};
  }
};

}  // namespace debye
