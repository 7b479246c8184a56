#pragma once

// Complex numbers over any pack or scalar, which `std::complex` does not promise.

#include <debye/detail/simd/pack.hpp>

namespace debye::detail {

template <class V>
struct Complex {
  V re;
  V im;

  friend DEBYE_INLINE Complex operator+(const Complex& a, const Complex& b) {
    return {V(a.re + b.re), V(a.im + b.im)};
  }
  friend DEBYE_INLINE Complex operator-(const Complex& a, const Complex& b) {
    return {V(a.re - b.re), V(a.im - b.im)};
  }
  friend DEBYE_INLINE Complex operator*(const Complex& a, const Complex& b) {
    return {neg_mul_add<V>(a.im, b.im, a.re * b.re), mul_add<V>(a.im, b.re, a.re * b.im)};
  }
};

template <class V>
DEBYE_INLINE Complex<V> times(const V& a, const Complex<V>& b) {
  return {V(a * b.re), V(a * b.im)};
}

template <class V>
DEBYE_INLINE Complex<V> times(const Complex<V>& a, const Complex<V>& b) {
  return a * b;
}

template <class V>
DEBYE_INLINE V times(const V& a, const V& b) {
  return V(a * b);
}

template <class V>
DEBYE_INLINE Complex<V> conjugate(const Complex<V>& a) {
  return {a.re, V(-a.im)};
}

template <class V>
DEBYE_INLINE Complex<V> times_i(const Complex<V>& a) {
  return {V(-a.im), a.re};
}

/// a + i·b, or a − i·b if `Sign` is negative.
template <int Sign, class V>
DEBYE_INLINE Complex<V> add_i(const Complex<V>& a, const Complex<V>& b) {
  if constexpr (Sign > 0) {
    return {V(a.re - b.im), V(a.im + b.re)};
  } else {
    return {V(a.re + b.im), V(a.im - b.re)};
  }
}

/// a + w·b
template <class V>
DEBYE_INLINE Complex<V> add_product(const Complex<V>& a, const V& w, const Complex<V>& b) {
  return {mul_add<V>(w, b.re, a.re), mul_add<V>(w, b.im, a.im)};
}

template <class V>
DEBYE_INLINE Complex<V> add_product(const Complex<V>& a, const Complex<V>& w, const Complex<V>& b) {
  return {mul_add<V>(w.re, b.re, neg_mul_add<V>(w.im, b.im, a.re)),
          mul_add<V>(w.re, b.im, mul_add<V>(w.im, b.re, a.im))};
}

/// a − w·b
template <class V>
DEBYE_INLINE Complex<V> subtract_product(const Complex<V>& a, const V& w, const Complex<V>& b) {
  return {neg_mul_add<V>(w, b.re, a.re), neg_mul_add<V>(w, b.im, a.im)};
}

/// a − i·w·b
template <class V>
DEBYE_INLINE Complex<V> subtract_i_product(const Complex<V>& a, const V& w, const Complex<V>& b) {
  return {mul_add<V>(w, b.im, a.re), neg_mul_add<V>(w, b.re, a.im)};
}

template <class V>
DEBYE_INLINE Complex<V> subtract_i_product(const Complex<V>& a, const Complex<V>& w,
                                           const Complex<V>& b) {
  return subtract_i_product(add_product(a, w.im, b), w.re, b);
}

/// a / b, scaled so that |b|² cannot overflow or vanish.
template <class V>
DEBYE_INLINE Complex<V> quotient(const Complex<V>& a, const Complex<V>& b) {
  const V size = PackTraits<V>::absolute(b.re) + PackTraits<V>::absolute(b.im);
  const Complex<V> unit{V(b.re / size), V(-b.im / size)};
  const V norm = unit.re * b.re - unit.im * b.im;
  const Complex<V> turned = a * unit;
  return {V(turned.re / norm), V(turned.im / norm)};
}

template <class V, class Real>
DEBYE_INLINE Complex<V> splat(const Complex<Real>& a) {
  return {splat<V>(a.re), splat<V>(a.im)};
}

/// In memory, `lanes` real parts are followed by their imaginary parts.
template <class V, class Real>
DEBYE_INLINE Complex<V> load_complex(const Real* from) {
  return {load<V>(from), load<V>(from + lanes<Real>)};
}

template <class V, class Real>
DEBYE_INLINE void store_complex(Real* to, const Complex<V>& a) {
  store<V>(to, a.re);
  store<V>(to + lanes<Real>, a.im);
}

/// exp(2πi·k/n)
template <class Real>
Complex<Real> unit_root(Index k, Index n) {
  const auto [cosine, sine] = turn<Real>(k, n);
  return {cosine, sine};
}

/// The rows of one tile or the points of one block, `stride` scalars apart.
template <class V, class Real>
struct PackedRows {
  Real* first;
  Index stride = 2 * lanes<Real>;

  DEBYE_INLINE Complex<V> operator[](Index k) const { return load_complex<V>(first + k * stride); }
  DEBYE_INLINE void set(Index k, const Complex<V>& value) const {
    store_complex(first + k * stride, value);
  }
};

}  // namespace debye::detail
