#pragma once

// Packs of scalars. Memory is laid out in groups of `lanes` whatever the instruction set, and every
// function that holds a pack has its type as a template argument. Translation units built for
// different processors thus agree on the data, and the linker never merges their kernels.

#if defined(__GNUC__) && !defined(__clang__) && defined(__AVX512F__)
// g++ 12 warns falsely inside its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#include <array>
#include <type_traits>
#include <utility>
#include <xsimd/xsimd.hpp>

#include <debye/detail/arithmetic.hpp>
#include <debye/types.hpp>

namespace debye::detail {

inline constexpr Index cache_line = 64;

template <class Real>
inline constexpr bool vectorized =
    std::is_same_v<const Real, const float> || std::is_same_v<const Real, const double>;

/// How many scalars lie side by side in the work space.
template <class Real>
inline constexpr Index lanes = vectorized<Real> ? cache_line / Index{sizeof(Real)} : 1;

/// Two packs that act as one.
template <class Half>
struct Twice {
  Half low;
  Half high;

  friend DEBYE_INLINE Twice operator+(const Twice& a, const Twice& b) {
    return {a.low + b.low, a.high + b.high};
  }
  friend DEBYE_INLINE Twice operator-(const Twice& a, const Twice& b) {
    return {a.low - b.low, a.high - b.high};
  }
  friend DEBYE_INLINE Twice operator*(const Twice& a, const Twice& b) {
    return {a.low * b.low, a.high * b.high};
  }
  friend DEBYE_INLINE Twice operator/(const Twice& a, const Twice& b) {
    return {a.low / b.low, a.high / b.high};
  }
  friend DEBYE_INLINE Twice operator-(const Twice& a) { return {-a.low, -a.high}; }
};

template <class Real, class Arch>
struct PackTraits<xsimd::batch<Real, Arch>> {
  using V = xsimd::batch<Real, Arch>;
  static constexpr Index width = V::size;
  static DEBYE_INLINE V splat(Real x) { return V(x); }
  static DEBYE_INLINE V load(const Real* from) {
    V value = V::load_unaligned(from);
// g++ would read the memory again for each use, which makes the kernels wait for their loads.
#if defined(__GNUC__) && !defined(__clang__) && defined(__AVX__)
    __asm__("" : "+v"(value.data));
#endif
    return value;
  }
  static DEBYE_INLINE void store(Real* to, const V& x) { x.store_unaligned(to); }
  static DEBYE_INLINE V mul_add(const V& a, const V& b, const V& c) { return xsimd::fma(a, b, c); }
  static DEBYE_INLINE V neg_mul_add(const V& a, const V& b, const V& c) {
// Written with a minus, this costs a negation and a register wherever a is a scalar's copy.
#ifdef __FMA__
    if constexpr (sizeof(V) == 32 && sizeof(Real) == 8) return _mm256_fnmadd_pd(a, b, c);
    if constexpr (sizeof(V) == 32 && sizeof(Real) == 4) return _mm256_fnmadd_ps(a, b, c);
#endif
#ifdef __AVX512F__
    if constexpr (sizeof(V) == 64 && sizeof(Real) == 8) return _mm512_fnmadd_pd(a, b, c);
    if constexpr (sizeof(V) == 64 && sizeof(Real) == 4) return _mm512_fnmadd_ps(a, b, c);
#endif
    return c - a * b;
  }
  static DEBYE_INLINE V absolute(const V& x) { return xsimd::abs(x); }
  static DEBYE_INLINE V maximum(const V& a, const V& b) { return xsimd::max(a, b); }
  static DEBYE_INLINE V minimum(const V& a, const V& b) { return xsimd::min(a, b); }
  static DEBYE_INLINE V drop_below(const V& x, const V& floor) {
    return xsimd::select(xsimd::abs(x) <= floor, V(Real(0)), x);
  }
  static DEBYE_INLINE Real sum(const V& x) { return xsimd::hadd(x); }
};

template <class Half>
struct PackTraits<Twice<Half>> {
  using V = Twice<Half>;
  using H = PackTraits<Half>;
  static constexpr Index width = 2 * H::width;
  static DEBYE_INLINE V splat(const auto& x) { return {H::splat(x), H::splat(x)}; }
  static DEBYE_INLINE V load(const auto* from) { return {H::load(from), H::load(from + H::width)}; }
  static DEBYE_INLINE void store(auto* to, const V& x) {
    H::store(to, x.low);
    H::store(to + H::width, x.high);
  }
  static DEBYE_INLINE V mul_add(const V& a, const V& b, const V& c) {
    return {H::mul_add(a.low, b.low, c.low), H::mul_add(a.high, b.high, c.high)};
  }
  static DEBYE_INLINE V neg_mul_add(const V& a, const V& b, const V& c) {
    return {H::neg_mul_add(a.low, b.low, c.low), H::neg_mul_add(a.high, b.high, c.high)};
  }
  static DEBYE_INLINE V absolute(const V& x) { return {H::absolute(x.low), H::absolute(x.high)}; }
  static DEBYE_INLINE V maximum(const V& a, const V& b) {
    return {H::maximum(a.low, b.low), H::maximum(a.high, b.high)};
  }
  static DEBYE_INLINE V minimum(const V& a, const V& b) {
    return {H::minimum(a.low, b.low), H::minimum(a.high, b.high)};
  }
  static DEBYE_INLINE auto sum(const V& x) { return H::sum(x.low + x.high); }
};

template <class V>
inline constexpr Index width = PackTraits<V>::width;

template <class Real, bool = vectorized<Real>>
struct NativeBatch {
  using type = Real;
};

#if defined(__SSE2__) || (defined(__aarch64__) && defined(__ARM_NEON))
template <class Real>
struct NativeBatch<Real, true> {
  using type = xsimd::batch<Real>;
};
#endif

/// One register of `Real`.
template <class Real>
using Batch = typename NativeBatch<Real>::type;

template <class V, Index Width, bool = (width<V> >= Width)>
struct Widened {
  using type = V;
};

template <class V, Index Width>
struct Widened<V, Width, false> : Widened<Twice<V>, Width> {};

/// As many registers as hold `lanes` scalars. It names `B`, so it differs between processors.
template <class Real, class B = Batch<Real>>
using Pack = typename Widened<B, lanes<Real>>::type;

template <class V, class Real>
DEBYE_INLINE V load(const Real* from) {
  return PackTraits<V>::load(from);
}

template <class V, class Real>
DEBYE_INLINE void store(Real* to, const std::type_identity_t<V>& x) {
  PackTraits<V>::store(to, x);
}

/// Σ |values|, which is finite only if they all are. `size` is a multiple of 2·lanes.
template <class Real, class V = Pack<Real>>
Real absolute_sum(const Real* values, Index size) {
  using Both = Twice<V>;
  Both total = splat<Both>(Real(0));
  for (Index i = 0; i < size; i += width<Both>) {
    total = total + PackTraits<Both>::absolute(load<Both>(values + i));
  }
  return PackTraits<Both>::sum(total);
}

}  // namespace debye::detail
