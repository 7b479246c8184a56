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

template <int Sign, class B, class Get, class Put>
DEBYE_INLINE void butterfly8(const Get& get, const Put& put, const B& root_half) {
  Points<B, 4> odd{get(1), get(3), get(5), get(7)};
  butterfly4<Sign>(odd[0], odd[1], odd[2], odd[3]);
  const Complex<B> eighth = add_i<Sign>(odd[1], odd[1]);
  const Complex<B> three_eighths = add_i<-Sign>(odd[3], odd[3]);
  Points<B, 4> even{get(0), get(2), get(4), get(6)};
  butterfly4<Sign>(even[0], even[1], even[2], even[3]);
  put(0, even[0] + odd[0]);
  put(4, even[0] - odd[0]);
  put(2, add_i<Sign>(even[2], odd[2]));
  put(6, add_i<-Sign>(even[2], odd[2]));
  put(1, add_product(even[1], root_half, eighth));
  put(5, subtract_product(even[1], root_half, eighth));
  put(3, subtract_product(even[3], root_half, three_eighths));
  put(7, add_product(even[3], root_half, three_eighths));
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

template <int Sign, class B, class Get, class Put>
DEBYE_INLINE void butterfly5(const Get& get, const Put& put, const Complex<B>& one,
                             const Complex<B>& two) {
  const auto sum_and_difference = [&](Index l) DEBYE_INLINE_LAMBDA {
    const Points<B, 2> x{get(l), get(5 - l)};
    return Points<B, 2>{x[0] + x[1], x[0] - x[1]};
  };
  const Points<B, 2> outer = sum_and_difference(1);
  const Points<B, 2> inner = sum_and_difference(2);
  const Complex<B> odd1 = add_product(times(one.im, outer[1]), two.im, inner[1]);
  const Complex<B> odd2 = subtract_product(times(two.im, outer[1]), one.im, inner[1]);
  const Complex<B> first = get(0);
  put(0, first + (outer[0] + inner[0]));
  const Complex<B> even1 = add_product(add_product(first, one.re, outer[0]), two.re, inner[0]);
  const Complex<B> even2 = add_product(add_product(first, two.re, outer[0]), one.re, inner[0]);
  put(1, add_i<Sign>(even1, odd1));
  put(4, add_i<-Sign>(even1, odd1));
  put(2, add_i<Sign>(even2, odd2));
  put(3, add_i<-Sign>(even2, odd2));
}

/// Reads each point by `get(l)` as late as it can, and hands each result to `put(j, value)` as soon
/// as it has read them all, since AVX2 has only 16 registers.
///
/// `one` and `two` are exp(2πi/P) and its square; for ten points, those of five.
template <int Sign, Index P, class B, class Get, class Put>
DEBYE_INLINE void butterfly(const Get& get, const Put& put, const Complex<B>& one,
                            const Complex<B>& two) {
  if constexpr (P == 2) {
    const Points<B, 2> x{get(0), get(1)};
    put(0, x[0] + x[1]);
    put(1, x[0] - x[1]);
  } else if constexpr (P == 3) {
    const Points<B, 3> x{get(0), get(1), get(2)};
    const Complex<B> sum = x[1] + x[2];
    const Complex<B> even = add_product(x[0], one.re, sum);
    const Complex<B> odd = times(one.im, x[1] - x[2]);
    put(0, x[0] + sum);
    put(1, add_i<Sign>(even, odd));
    put(2, add_i<-Sign>(even, odd));
  } else if constexpr (P == 4) {
    Points<B, 4> x{get(0), get(1), get(2), get(3)};
    butterfly4<Sign>(x[0], x[1], x[2], x[3]);
    DEBYE_UNROLL
    for (Index l = 0; l < 4; ++l) put(l, nth(x, l));
  } else if constexpr (P == 5) {
    butterfly5<Sign>(get, put, one, two);
  } else if constexpr (P == 8) {
    butterfly8<Sign>(get, put, one.re);
  } else {
    static_assert(P == 10);
    // 2 and 5 are coprime, so this order of the points needs no twiddles (Good and Thomas).
    Points<B, 5> even;
    butterfly5<Sign>([&](Index l) DEBYE_INLINE_LAMBDA { return get(2 * l); },
                     [&](Index j, const Complex<B>& x) DEBYE_INLINE_LAMBDA { nth(even, j) = x; },
                     one, two);
    const auto join = [&](Index j, const Complex<B>& odd) DEBYE_INLINE_LAMBDA {
      put(j + 5 * (j % 2), nth(even, j) + odd);
      put(j + 5 * (1 - j % 2), nth(even, j) - odd);
    };
    butterfly5<Sign>([&](Index l) DEBYE_INLINE_LAMBDA { return get((5 + 2 * l) % 10); }, join, one,
                     two);
  }
}

}  // namespace debye::detail
