#pragma once

// One species' part of a stage (1 + tL) Y = R, for modes on which ∂_h is i·s. With z = i·t·s:
//
//     (1 + z·drift) Y_k + z c_k Y_{k−1} + z c_{k+1} Y_{k+1} = R_k + δ_k1 F.
//
// It is eliminated from the last row up, so that the force F is needed only at the very end. The
// pivots have a real part of at least 1, and are real where there is no drift.

#include <debye/detail/simd/chain.hpp>
#include <debye/detail/simd/prefetch.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

template <class V, class Real, bool Drifting>
struct Tridiagonal {
  static constexpr Index pivot_size = (Drifting ? 2 : 1) * lanes<Real>;

  V ts;
  const Real* c;
  Index degree;
  Real* pivots;

  /// 1/p_k
  [[nodiscard]] DEBYE_INLINE auto inverse_pivot(Index k) const {
    if constexpr (Drifting) {
      return load_complex<V>(pivots + k * pivot_size);
    } else {
      return load<V>(pivots + k * pivot_size);
    }
  }

  /// t s c_k / p_k
  [[nodiscard]] DEBYE_INLINE auto multiplier(Index k) const {
    return times(V(ts * splat<V>(c[k])), inverse_pivot(k));
  }

  /// p_N = 1 + z·drift,  p_k = p_N + (t s c_{k+1})² / p_{k+1}
  void factor(const Real& drift) const {
    const V one = splat<V>(Real(1));
    const V zero = splat<V>(Real(0));
    for (Index k = degree; k >= 0; --k) {
      const V coupling = k < degree ? V(ts * splat<V>(c[k + 1])) : zero;
      if constexpr (Drifting) {
        Complex<V> pivot{one, V(ts * splat<V>(drift))};
        if (k < degree) pivot = add_product(pivot, coupling, multiplier(k + 1));
        store_complex(pivots + k * pivot_size, quotient(Complex<V>{one, zero}, pivot));
      } else {
        const V pivot = k < degree ? mul_add<V>(coupling, multiplier(k + 1), one) : one;
        store<V>(pivots + k * pivot_size, one / pivot);
      }
    }
  }

  /// y_k = R_k − z c_{k+1} y_{k+1} / p_{k+1}, from the last row up.
  template <class RightHandSide>
  DEBYE_INLINE void eliminate(const RightHandSide& rhs, PackedRows<V, Real> y,
                              Lookahead<Real> ahead) const {
    const Complex<V> last = rhs(degree);
    y.set(degree, last);
    run_chain<-1>(
        last, degree - 1, degree, rhs,
        [this](Index k) DEBYE_INLINE_LAMBDA { return multiplier(k + 1); },
        [y, ahead](Index k, const Complex<V>& value) DEBYE_INLINE_LAMBDA {
          y.set(k, value);
          ahead.template fetch<false>(k);
        });
  }

  /// Y_0 = (y_0 − z c_1 F / p_1) / p_0
  [[nodiscard]] DEBYE_INLINE Complex<V> density(PackedRows<V, Real> y,
                                                const Complex<V>& force) const {
    return times(inverse_pivot(0), subtract_i_product(y[0], multiplier(1), force));
  }

  /// Y_k = (y_k + δ_k1 F − z c_k Y_{k−1}) / p_k, from Y_0 down.
  DEBYE_INLINE void substitute(PackedRows<V, Real> y, const Complex<V>& first,
                               const Complex<V>& force, Lookahead<Real> ahead) const {
    y.set(0, first);
    y.set(1, y[1] + force);
    run_chain<+1>(
        first, 1, degree,
        [this, y](Index k) DEBYE_INLINE_LAMBDA { return times(inverse_pivot(k), y[k]); },
        [this](Index k) DEBYE_INLINE_LAMBDA { return multiplier(k); },
        [y, ahead](Index k, const Complex<V>& value) DEBYE_INLINE_LAMBDA {
          y.set(k, value);
          ahead.template fetch<true>(k);
        });
  }
};

}  // namespace debye::detail
