#pragma once

#include <array>
#include <concepts>

#include <debye/detail/complex.hpp>
#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye {

/// The centred difference of order 2, 4 or 6: ∂_h u_j = Σ_l w_l (u_{j+l} − u_{j−l}) / Δx_j.
template <int Order>
struct Centered {
  static_assert(Order == 2 || Order == 4 || Order == 6, "Centered has the orders 2, 4 and 6");
};

/// The derivative of the trigonometric interpolant.
struct Spectral {};

namespace detail {

template <class Derivative>
inline constexpr int stencil_order = 0;
template <int Order>
inline constexpr int stencil_order<Centered<Order>> = Order;

template <class Derivative>
concept Stencil = (stencil_order<Derivative> != 0);

/// Every ∂_h annihilates the constant and, on an even number of cells, (−1)^j: in other words, what
/// is constant on each chain of every second cell.
constexpr Index null_modes(Index cells) { return cells % 2 == 0 ? 2 : 1; }

/// w_1, w_2, …
template <class Real, int Order>
auto stencil_weights(Centered<Order> /*derivative*/) {
  if constexpr (Order == 2) {
    return std::array{ratio<Real>(1, 2)};
  } else if constexpr (Order == 4) {
    return std::array{ratio<Real>(2, 3), ratio<Real>(-1, 12)};
  } else {
    return std::array{ratio<Real>(3, 4), ratio<Real>(-3, 20), ratio<Real>(1, 60)};
  }
}

/// s·Δx, where i·s is the eigenvalue of ∂_h for a mode with `wave` periods on `cells` cells.
template <class Real, class Derivative>
Real symbol(Derivative derivative, Index wave, Index cells) {
  if constexpr (Stencil<Derivative>) {
    Real sum(0);
    Index l = 0;
    for (const Real& weight : stencil_weights<Real>(derivative)) {
      sum += Real(2) * weight * unit_root<Real>(++l * wave, cells).im;
    }
    return sum;
  } else {
    return Real(pi<Real>() * ratio<Real>(2 * wave, cells));
  }
}

}  // namespace detail
}  // namespace debye
