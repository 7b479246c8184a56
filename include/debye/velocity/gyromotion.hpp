#pragma once

#include <array>

#include <debye/detail/scalar.hpp>

namespace debye::detail {

template <class Real>
using Vector3 = std::array<Real, 3>;

template <class Real>
using Matrix3 = std::array<Vector3<Real>, 3>;

/// The motion dv/dt = v × Ω + a over a time t, for a constant a: v ← M v + D a.
///
/// With Gv = v × Ω, Rodrigues' formula is M = 1 + c_1 G + c_2 G², and its integral is
/// D = t + c_2 G + c_3 G², where c_n = tⁿ Σ_k (−Ω²t²)^k/(2k + n)!.
template <class Real>
struct Gyromotion {
  Gyromotion() : Gyromotion({Real(0), Real(0), Real(0)}, Real(0)) {}

  /// `frequency` is Ω = qB/m.
  Gyromotion(const Vector3<Real>& frequency, const Real& time) {
    const auto& [x, y, z] = frequency;
    const Real square = x * x + y * y + z * z;
    const Vector3<Real> c = coefficients(square, time);
    const Matrix3<Real> generator{
        {{Real(0), z, Real(-y)}, {Real(-z), Real(0), x}, {y, Real(-x), Real(0)}}};
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = 0; b < 3; ++b) {
        const Real unit(a == b ? 1 : 0);
        const Real twice = frequency[a] * frequency[b] - unit * square;  // G²
        rotation[a][b] = unit + c[0] * generator[a][b] + c[1] * twice;
        response[a][b] = unit * time + c[1] * generator[a][b] + c[2] * twice;
      }
    }
  }

  Matrix3<Real> rotation;  // M
  Matrix3<Real> response;  // D

 private:
  static Vector3<Real> coefficients(const Real& square, const Real& time) {
    const Real angle_squared = square * time * time;
    if (angle_squared > Real(1)) {
      const Real frequency = square_root<Real>(square);
      const Real first = sin(Real(frequency * time)) / frequency;
      return {first, Real((Real(1) - cos(Real(frequency * time))) / square),
              Real((time - first) / square)};
    }
    // The series has no cancellation, and gives a dual number its derivative at Ω = 0.
    Vector3<Real> c;
    Real leading(1);  // tⁿ/n!
    for (Index n = 1; n <= 3; ++n) {
      Real sum(1);
      for (Index k = Index(log_precision<Real>() / 3) + 2; k > 0; --k) {
        sum = Real(Real(1) - sum * angle_squared / integer<Real>((2 * k + n) * (2 * k + n - 1)));
      }
      leading *= time / integer<Real>(n);
      nth(c, n - 1) = leading * sum;
    }
    return c;
  }
};

}  // namespace debye::detail
