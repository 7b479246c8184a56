#pragma once

#include <string>
#include <utility>

#include <debye/detail/function_ref.hpp>
#include <debye/errors.hpp>

namespace debye::detail {

/// The x at which a falling function is 0. The search starts at 0, with steps of the size `scale`,
/// and goes on by the Illinois method (Dowell and Jarratt, BIT 11 (1971) 168). A dual number gets
/// its derivatives from one step of Newton's.
template <class Real>
Real falling_root(std::type_identity_t<FunctionRef<Real(const Real&)>> function, const Real& scale,
                  const char* name) {
  const auto value = [&](const Real& x) { return Real(primal(function(x))); };
  const auto finish = [&](const Real& x) {
    if constexpr (Dual<Real>) {
      const Real step = Real(primal(larger(scale, magnitude(x)))) / Real(1 << 15);
      const Real slope = (value(Real(x + step)) - value(Real(x - step))) / (Real(2) * step);
      if (slope < Real(0)) return Real(x - function(x) / slope);
    }
    return x;
  };
  Real a(0);
  Real at_a = value(a);
  if (at_a == Real(0) || !is_finite(at_a)) return finish(at_a);
  Real b = Real(at_a > Real(0) ? 1 : -1) * Real(primal(scale));
  Real at_b = value(b);
  const auto alike = [](const Real& x, const Real& y) { return (x > Real(0)) == (y > Real(0)); };
  for (int growth = 0; growth < 100 && at_b != Real(0) && alike(at_a, at_b); ++growth) {
    a = std::exchange(b, Real(Real(4) * b));
    at_a = std::exchange(at_b, value(b));
  }
  const Real tolerance = Real(8) * epsilon<Real>() * Real(primal(magnitude(b)));
  for (int iteration = 1; iteration < 2000 && is_finite(at_b); ++iteration) {
    if (at_b == Real(0) || magnitude(Real(b - a)) <= tolerance) return finish(b);
    if (alike(at_a, at_b)) break;
    // Bisection in between bounds the work where the function has a corner.
    const Real share = iteration % 6 == 0 ? ratio<Real>(1, 2) : Real(at_b / (at_b - at_a));
    const Real step = larger(Real(share * magnitude(Real(a - b))), Real(tolerance / Real(2)));
    const Real x = a > b ? Real(b + step) : Real(b - step);
    const Real at_x = value(x);
    if (alike(at_x, at_b)) {
      at_a /= Real(2);
    } else {
      a = b;
      at_a = at_b;
    }
    b = x;
    at_b = at_x;
  }
  throw Unconverged(std::string(name) + " cannot be found");
}

}  // namespace debye::detail
