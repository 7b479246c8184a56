#pragma once

#include <debye/detail/simd/pack.hpp>
// pack.hpp comes first, to silence the intrinsics that Eigen includes.
#include <Eigen/Core>
#include <limits>
#include <type_traits>

namespace debye::detail {

/// The user's scalar as Eigen's factorisations see it. It hides expression templates, operators
/// that also match matrices, and incomplete `NumTraits`, so that a scalar needs no support for
/// Eigen.
template <class Real>
struct Boxed {
  Real content = Real(0);

  Boxed() = default;
  explicit Boxed(Real value) : content(std::move(value)) {}
  Boxed(int literal) : content(literal) {}     // NOLINT(google-explicit-constructor)
  Boxed(double literal) : content(literal) {}  // NOLINT(google-explicit-constructor)

  friend Boxed operator+(const Boxed& a, const Boxed& b) {
    return Boxed(Real(a.content + b.content));
  }
  friend Boxed operator-(const Boxed& a, const Boxed& b) {
    return Boxed(Real(a.content - b.content));
  }
  friend Boxed operator*(const Boxed& a, const Boxed& b) {
    return Boxed(Real(a.content * b.content));
  }
  friend Boxed operator/(const Boxed& a, const Boxed& b) {
    return Boxed(Real(a.content / b.content));
  }
  friend Boxed operator-(const Boxed& a) { return Boxed(Real(-a.content)); }
  Boxed& operator+=(const Boxed& b) { return *this = *this + b; }
  Boxed& operator-=(const Boxed& b) { return *this = *this - b; }
  Boxed& operator*=(const Boxed& b) { return *this = *this * b; }
  Boxed& operator/=(const Boxed& b) { return *this = *this / b; }

  /// Eigen skips what equals 0, which would lose the derivative of a dual number.
  friend bool operator==(const Boxed& a, const Boxed& b) {
    return surely_equal(a.content, b.content);
  }
  friend bool operator<(const Boxed& a, const Boxed& b) { return a.content < b.content; }
  friend bool operator>(const Boxed& a, const Boxed& b) { return b < a; }
  friend bool operator<=(const Boxed& a, const Boxed& b) { return a.content <= b.content; }
  friend bool operator>=(const Boxed& a, const Boxed& b) { return b <= a; }

  friend bool isinf(const Boxed& a) { return !is_finite(a.content); }
  friend bool isnan(const Boxed& a) { return !is_finite(a.content); }
  friend Boxed abs(const Boxed& a) { return Boxed(magnitude(a.content)); }
  friend Boxed sqrt(const Boxed& a) { return Boxed(square_root<Real>(a.content)); }
};

template <class Real>
using EigenScalar = std::conditional_t<std::is_floating_point_v<Real>, Real, Boxed<Real>>;

template <class Scalar>
const auto& unboxed(const Scalar& x) {
  if constexpr (std::is_floating_point_v<Scalar>) {
    return x;
  } else {
    return x.content;
  }
}

}  // namespace debye::detail

template <class Real>
struct std::numeric_limits<debye::detail::Boxed<Real>> : std::numeric_limits<Real> {
 private:
  using Boxed = debye::detail::Boxed<Real>;
  using Plain = std::numeric_limits<Real>;

 public:
  static Boxed min() { return Boxed(Real(Plain::min())); }
  static Boxed max() { return Boxed(Real(Plain::max())); }
  static Boxed epsilon() { return Boxed(Real(Plain::epsilon())); }
  static Boxed infinity() { return Boxed(Real(Plain::infinity())); }
  // NOLINTNEXTLINE(readability-identifier-naming)
  static Boxed quiet_NaN() { return Boxed(Real(Plain::quiet_NaN())); }
};
