#pragma once

// Eigen's dual numbers in registers. Their own operators are deep expression templates, which g++
// gives up putting in line in a large program. A kernel then takes several times as long.

#include <array>
#include <type_traits>
#include <utility>

#include <debye/detail/simd/pack.hpp>

namespace debye::detail {

/// One with a few derivatives in a built-in scalar, whose number is part of its type.
template <class Real>
concept SmallDual = EigenDual<Real> && std::is_floating_point_v<typename Real::Scalar> &&
                    Real::DerType::SizeAtCompileTime > 0 && Real::DerType::SizeAtCompileTime <= 16;

/// The value and the derivatives of a `SmallDual`.
template <class Real>
struct Jet {
  using Number = typename Real::Scalar;
  static constexpr auto size = std::size_t{Real::DerType::SizeAtCompileTime};

  Number value;
  std::array<Number, size> slopes;

  /// With the derivatives `slope(i)`.
  template <class Slope>
  static DEBYE_INLINE Jet of(Number value, const Slope& slope) {
    Jet made{value, {}};
    DEBYE_UNROLL
    for (std::size_t i = 0; i < size; ++i) made.slopes[i] = slope(i);
    return made;
  }

  friend DEBYE_INLINE Jet operator+(const Jet& a, const Jet& b) {
    return of(a.value + b.value,
              [&](std::size_t i) DEBYE_INLINE_LAMBDA { return a.slopes[i] + b.slopes[i]; });
  }
  friend DEBYE_INLINE Jet operator-(const Jet& a) {
    return of(-a.value, [&](std::size_t i) DEBYE_INLINE_LAMBDA { return -a.slopes[i]; });
  }
  friend DEBYE_INLINE Jet operator-(const Jet& a, const Jet& b) { return a + -b; }
  friend DEBYE_INLINE Jet operator*(const Jet& a, const Jet& b) {
    return of(a.value * b.value, [&](std::size_t i) DEBYE_INLINE_LAMBDA {
      return a.slopes[i] * b.value + a.value * b.slopes[i];
    });
  }
};

template <class Real>
struct PackTraits<Jet<Real>> {
  using V = Jet<Real>;
  static constexpr Index width = 1;
  static DEBYE_INLINE V splat(const Real& x) {
    const auto* const slopes = x.derivatives().data();
    return V::of(x.value(), [slopes](std::size_t i) DEBYE_INLINE_LAMBDA { return slopes[i]; });
  }
  static DEBYE_INLINE V load(const Real* from) { return splat(*from); }
  static DEBYE_INLINE void store(Real* to, const V& x) {
    to->value() = x.value;
    DEBYE_UNROLL
    for (std::size_t i = 0; i < V::size; ++i) to->derivatives().data()[i] = x.slopes[i];
  }
  static DEBYE_INLINE V mul_add(const V& a, const V& b, const V& c) { return c + a * b; }
  static DEBYE_INLINE V neg_mul_add(const V& a, const V& b, const V& c) { return c - a * b; }
  static DEBYE_INLINE V maximum(const V& a, const V& b) { return a.value < b.value ? b : a; }
  static DEBYE_INLINE V minimum(const V& a, const V& b) { return b.value < a.value ? b : a; }
  static DEBYE_INLINE Real sum(const V& x) {
    Real whole;
    store(&whole, x);
    return whole;
  }
};

/// A `Batch`, for a kernel that only adds, multiplies and clips.
template <class Real>
using LeanBatch = std::conditional_t<SmallDual<Real>, Jet<Real>, Batch<Real>>;

}  // namespace debye::detail
