#pragma once

// Discrete Fourier transforms of a few points in registers: x_j ← Σ x_l exp(Sign·2πi·jl/P).

#include <array>

#include <debye/detail/simd/complex.hpp>

namespace debye::detail {

template <class B, Index P>
using Points = std::array<Complex<B>, static_cast<std::size_t>(P)>;

template <int Sign, class B>
DEBYE_INLINE void butterfly4(Complex<B>& a, Complex<B>& b, Complex<B>& c, Complex<B>& d) {
  const Complex<B> even_sum = a + c;
  const Complex<B> even_difference = a - c;
  const Complex<B> odd_sum = b + d;
  const Complex<B> odd_difference = b - d;
  a = even_sum + odd_sum;
  b = add_i<Sign>(even_difference, odd_difference);
  c = even_sum - odd_sum;
  d = add_i<-Sign>(even_difference, odd_difference);
}

template <int Sign, class B>
DEBYE_INLINE void butterfly8(Points<B, 8>& x, const B& root_half) {
  butterfly4<Sign>(x[0], x[2], x[4], x[6]);
  butterfly4<Sign>(x[1], x[3], x[5], x[7]);
  const B minus_root_half = -root_half;
  const Complex<B> eighth = add_i<Sign>(x[3], x[3]);
  const Complex<B> three_eighths = add_i<-Sign>(x[7], x[7]);
  x = {x[0] + x[1],
       add_product(x[2], root_half, eighth),
       add_i<Sign>(x[4], x[5]),
       add_product(x[6], minus_root_half, three_eighths),
       x[0] - x[1],
       add_product(x[2], minus_root_half, eighth),
       add_i<-Sign>(x[4], x[5]),
       add_product(x[6], root_half, three_eighths)};
}

/// An odd number of points, up to `Capacity`, in (points − 1)² real products for each part.
template <int Sign, Index Capacity, class B, class Real>
DEBYE_INLINE void butterfly_odd(Complex<B>* x, Index points, const Complex<Real>* roots) {
  const Index half = points / 2;
  Points<B, Capacity / 2> sums;
  Points<B, Capacity / 2> differences;
  const Complex<B> first = x[0];
  for (Index l = 0; l < half; ++l) {
    nth(sums, l) = x[l + 1] + x[points - 1 - l];
    nth(differences, l) = x[l + 1] - x[points - 1 - l];
    x[0] = x[0] + nth(sums, l);
  }
  for (Index j = 1; j <= half; ++j) {
    Complex<B> even = add_product(first, splat<B>(roots[j].re), sums[0]);
    Complex<B> odd = times(splat<B>(roots[j].im), differences[0]);
    for (Index l = 1, turn = j; l < half; ++l) {
      turn += turn + j < points ? j : j - points;
      even = add_product(even, splat<B>(roots[turn].re), nth(sums, l));
      odd = add_product(odd, splat<B>(roots[turn].im), nth(differences, l));
    }
    x[j] = add_i<Sign>(even, odd);
    x[points - j] = add_i<-Sign>(even, odd);
  }
}

template <int Sign, class B>
DEBYE_INLINE void butterfly5(Complex<B>& a, Complex<B>& b, Complex<B>& c, Complex<B>& d,
                             Complex<B>& e, const Complex<B>& one, const Complex<B>& two) {
  const Complex<B> outer_sum = b + e;
  const Complex<B> inner_sum = c + d;
  const Complex<B> outer_difference = b - e;
  const Complex<B> inner_difference = c - d;
  const Complex<B> even1 = add_product(add_product(a, one.re, outer_sum), two.re, inner_sum);
  const Complex<B> even2 = add_product(add_product(a, two.re, outer_sum), one.re, inner_sum);
  const Complex<B> odd1 = add_product(times(one.im, outer_difference), two.im, inner_difference);
  const Complex<B> odd2 =
      add_product(times(two.im, outer_difference), B(-one.im), inner_difference);
  a = a + (outer_sum + inner_sum);
  b = add_i<Sign>(even1, odd1);
  c = add_i<Sign>(even2, odd2);
  d = add_i<-Sign>(even2, odd2);
  e = add_i<-Sign>(even1, odd1);
}

/// `one` and `two` are exp(2πi/P) and its square; for ten points, those of five.
template <int Sign, Index P, class B>
DEBYE_INLINE void butterfly(Points<B, P>& x, const Complex<B>& one, const Complex<B>& two) {
  if constexpr (P == 2) {
    x = {x[0] + x[1], x[0] - x[1]};
  } else if constexpr (P == 3) {
    const Complex<B> sum = x[1] + x[2];
    const Complex<B> even = add_product(x[0], one.re, sum);
    const Complex<B> odd = times(one.im, x[1] - x[2]);
    x = {x[0] + sum, add_i<Sign>(even, odd), add_i<-Sign>(even, odd)};
  } else if constexpr (P == 4) {
    butterfly4<Sign>(x[0], x[1], x[2], x[3]);
  } else if constexpr (P == 5) {
    butterfly5<Sign>(x[0], x[1], x[2], x[3], x[4], one, two);
  } else if constexpr (P == 8) {
    butterfly8<Sign>(x, one.re);
  } else {
    static_assert(P == 10);
    // 2 and 5 are coprime, so this order of the points needs no twiddles (Good and Thomas).
    butterfly5<Sign>(x[0], x[2], x[4], x[6], x[8], one, two);
    butterfly5<Sign>(x[5], x[7], x[9], x[1], x[3], one, two);
    x = {x[0] + x[5], x[2] - x[7], x[4] + x[9], x[6] - x[1], x[8] + x[3],
         x[0] - x[5], x[2] + x[7], x[4] - x[9], x[6] + x[1], x[8] - x[3]};
  }
}

}  // namespace debye::detail
