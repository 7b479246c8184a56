#pragma once

#include <array>
#include <concepts>
#include <span>

#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye {

/// A derivative on equal cells, by its symbol: ∂_h exp(iθj) = i·symbol(θ)/Δx·exp(iθj). It is asked
/// for 0 < θ < π only, and must be above 0 there. The constant and (−1)^j have no derivative.
template <class T>
concept DerivativePolicy = requires(const double& angle) {
  { T::symbol(angle) } -> std::convertible_to<double>;
};

/// The centred difference of order 2, 4 or 6: ∂_h u_j = Σ_l w_l (u_{j+l} − u_{j−l}) / Δx_j.
template <int Order>
struct Centered {
  static_assert(Order == 2 || Order == 4 || Order == 6, "Centered has the orders 2, 4 and 6");

  /// What it makes of the wavenumber of a wave with this angle between two cells.
  template <class Real>
  static Real symbol(const Real& angle);
};

/// The derivative of the trigonometric interpolant.
struct Spectral {
  /// What it makes of the wavenumber of a wave with this angle between two cells.
  template <class Real>
  static Real symbol(const Real& angle) {
    return angle;
  }
};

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

/// Σ 2 w_l sin(lθ), from `sine(l)`.
template <class Real, class Derivative, class Sine>
Real stencil_symbol(const Sine& sine) {
  Real sum(0);
  Index l = 0;
  for (const Real& weight : stencil_weights<Real>(Derivative())) {
    sum += Real(2) * weight * sine(++l);
  }
  return sum;
}

/// The symbol for a mode with `wave` periods on `cells` cells. A stencil's keeps its digits near π.
template <class Real, class Derivative>
Real symbol(Index wave, Index cells) {
  if constexpr (Stencil<Derivative>) {
    return stencil_symbol<Real, Derivative>(
        [&](Index l) { return turn<Real>(l * wave, cells).second; });
  } else {
    return Real(Derivative::symbol(Real(pi<Real>() * ratio<Real>(2 * wave, cells))));
  }
}

/// ∂_h on a mesh whose derivative is a stencil.
template <class Mesh, class Real = typename Mesh::real_type>
void apply_stencil(const Mesh& mesh, std::span<const typename Mesh::real_type> values,
                   Profile<Real>& result) {
  const Index n = mesh.cells();
  const auto weights = stencil_weights<Real>(typename Mesh::derivative_type());
  for (Index j = 0; j < n; ++j) {
    Real sum(0);
    for (Index l = 1; l <= count(weights); ++l) {
      sum += nth(weights, l - 1) *
             (nth(values, j + l < n ? j + l : j + l - n) - nth(values, j < l ? j - l + n : j - l));
    }
    result[j] = sum / mesh.width(j);
  }
}

}  // namespace detail

template <int Order>
template <class Real>
Real Centered<Order>::symbol(const Real& angle) {
  using std::sin;
  return detail::stencil_symbol<Real, Centered>(
      [&](Index l) { return Real(sin(Real(detail::integer<Real>(l) * angle))); });
}

}  // namespace debye
