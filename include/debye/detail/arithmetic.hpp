#pragma once

// Arithmetic on a value `V` that is one scalar or several side by side, so that a formula is
// written once for both.

#include <type_traits>

#include <debye/detail/attributes.hpp>
#include <debye/detail/scalar.hpp>

namespace debye::detail {

/// The operations on a scalar. simd/pack.hpp specialises them.
template <class V>
struct PackTraits {
  static constexpr Index width = 1;
  static DEBYE_INLINE V splat(const V& x) { return x; }
  static DEBYE_INLINE V load(const V* from) { return *from; }
  static DEBYE_INLINE void store(V* to, const V& x) { *to = x; }
  static DEBYE_INLINE V mul_add(const V& a, const V& b, const V& c) { return V(c + a * b); }
  static DEBYE_INLINE V neg_mul_add(const V& a, const V& b, const V& c) { return V(c - a * b); }
  static DEBYE_INLINE V absolute(const V& x) { return magnitude(x); }
  static DEBYE_INLINE V maximum(const V& a, const V& b) { return larger(a, b); }
  static DEBYE_INLINE V minimum(const V& a, const V& b) { return b < a ? b : a; }
  /// x, or 0 if |x| ≤ floor and the scalar is plain.
  static DEBYE_INLINE V drop_below(const V& x, const V& floor) {
    return is_plain<V> && magnitude(x) <= floor ? V(0) : x;
  }
  static DEBYE_INLINE V sum(const V& x) { return x; }
};

template <class V, class Real>
DEBYE_INLINE V splat(const Real& x) {
  return PackTraits<V>::splat(x);
}

/// c + a·b
template <class V>
DEBYE_INLINE V mul_add(const std::type_identity_t<V>& a, const std::type_identity_t<V>& b,
                       const std::type_identity_t<V>& c) {
  return PackTraits<V>::mul_add(a, b, c);
}

/// c − a·b
template <class V>
DEBYE_INLINE V neg_mul_add(const std::type_identity_t<V>& a, const std::type_identity_t<V>& b,
                           const std::type_identity_t<V>& c) {
  return PackTraits<V>::neg_mul_add(a, b, c);
}

/// a + w·b
template <class V>
DEBYE_INLINE V add_product(const V& a, const V& w, const std::type_identity_t<V>& b) {
  return mul_add<V>(w, b, a);
}

template <class V>
DEBYE_INLINE V maximum(const V& a, const std::type_identity_t<V>& b) {
  return PackTraits<V>::maximum(a, b);
}

template <class V>
DEBYE_INLINE V minimum(const V& a, const std::type_identity_t<V>& b) {
  return PackTraits<V>::minimum(a, b);
}

/// 1/x where x is well above `floor`, and 0 where x ≤ 0.
template <class V>
DEBYE_INLINE V positive_inverse(const V& x, const V& floor) {
  const V part = maximum<V>(x, V(floor - floor));  // NOLINT(misc-redundant-expression)
  const V safe = maximum<V>(x, floor);
  return V(part / safe / safe);
}

}  // namespace debye::detail
