#pragma once

// What the library needs to know about the user's scalar type. Scalars with expression templates
// must never be held in `auto`, so results are always named as `Real`.

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include <debye/detail/dual.hpp>
#include <debye/types.hpp>

namespace debye::detail {

// Unqualified calls find these for built-in types, and the scalar's own functions by lookup.
using std::abs;   // NOLINT(misc-unused-using-decls)
using std::acos;  // NOLINT(misc-unused-using-decls)
using std::cos;   // NOLINT(misc-unused-using-decls)
using std::exp;   // NOLINT(misc-unused-using-decls)
using std::log;   // NOLINT(misc-unused-using-decls)
using std::sin;   // NOLINT(misc-unused-using-decls)
using std::sqrt;  // NOLINT(misc-unused-using-decls)

/// An approximation of `x` for decisions and messages. It never enters a result.
template <class Real>
double estimate(const Real& x) {
  return static_cast<double>(primal(x));
}

/// For tables that must be right to the last bit: `long double` in place of a built-in scalar.
template <class Real>
using LongDouble = std::conditional_t<std::is_floating_point_v<Real>, long double, Real>;

/// For set-up that loses a few digits: `double` in place of `float`.
template <class Real>
using AtLeastDouble = std::conditional_t<std::is_same_v<Real, float>, double, Real>;

/// Reads the exponent's bits, because -ffast-math folds `std::isfinite` to true.
template <class Real>
bool is_finite(const Real& x) {
  constexpr std::uint64_t exponent = 0x7ff0000000000000;
  const volatile auto bits = std::bit_cast<std::uint64_t>(estimate(x));
  return (bits & exponent) != exponent;
}

/// The integer `n`, exactly if `Real` has the digits. A scalar need only convert from `int`.
template <class Real>
Real integer(Index n) {
  constexpr int unit = 1 << 30;
  Real low = Real(static_cast<int>(n % unit));
  if (n / unit == 0) return low;
  return Real(integer<Real>(n / unit) * Real(unit) + low);
}

template <class Real>
Real ratio(Index numerator, Index denominator) {
  return Real(integer<Real>(numerator) / integer<Real>(denominator));
}

template <class Real>
Real square_root(const std::type_identity_t<Real>& x) {
  // At 0 the root has no derivative, and a dual number would make it NaN.
  return x == Real(0) ? Real(0) : Real(sqrt(x));
}

template <class Real>
Real pi() {
  return Real(Real(2) * Real(acos(Real(0))));
}

template <class Real>
Real epsilon() {
  return Real(std::numeric_limits<decltype(primal(std::declval<Real>()))>::epsilon());
}

/// The cosine and sine of 2π·k/n, to the last bit: the angle is reduced to an octant in integers.
template <class Real>
std::pair<Real, Real> turn(Index k, Index n) {
  using Extended = LongDouble<Real>;
  const Index eighths = 8 * ((k % n + n) % n);
  const Index quadrant = (eighths + n) / (2 * n);
  const Extended angle = pi<Extended>() * ratio<Extended>(eighths - 2 * n * quadrant, 4 * n);
  std::pair<Real, Real> point{static_cast<Real>(cos(angle)), static_cast<Real>(sin(angle))};
  for (Index i = 0; i < quadrant; ++i) point = {Real(-point.second), point.first};
  return point;
}

/// ln(1/ε): 36 for a double.
template <class Real>
double log_precision() {
  return -estimate(Real(log(epsilon<Real>())));
}

/// 0 up to x = 0, 1 from x = 1, and smooth between.
template <class Real>
Real smoothstep(const Real& x) {
  if (x <= Real(0)) return Real(0);
  return x < Real(1) ? Real(x * x * (Real(3) - Real(2) * x)) : Real(1);
}

/// `x` to the power `n` ≥ 0.
template <class Real>
Real power(Real x, Index n) {
  Real result(1);
  for (; n > 0; n /= 2) {
    if (n % 2 == 1) result = Real(result * x);
    x = Real(x * x);
  }
  return result;
}

template <class Real>
Real larger(const Real& a, const std::type_identity_t<Real>& b) {
  return a < b ? b : a;
}

template <class Real>
Real magnitude(const Real& x) {
  return x < Real(0) ? Real(-x) : x;
}

}  // namespace debye::detail
