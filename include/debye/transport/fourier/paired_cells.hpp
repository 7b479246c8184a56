#pragma once

#include <debye/detail/simd/complex.hpp>

namespace debye::detail {

/// A tile's cells go through a transform in v in pairs, one as the real part and one as the
/// imaginary. This multiplies the mode m > 0 of the first by `first`, and of the second by
/// `second`, and both by 2. `plus` and `minus` are the modes ±m of the pair.
template <class B>
DEBYE_INLINE void multiply_pair(Complex<B>& plus, Complex<B>& minus, const Complex<B>& first,
                                const Complex<B>& second) {
  const Complex<B> a = Complex<B>{B(plus.re + minus.re), B(plus.im - minus.im)} * first;
  const Complex<B> b = Complex<B>{B(plus.re - minus.re), B(plus.im + minus.im)} * second;
  plus = a + b;
  minus = {B(a.re - b.re), B(b.im - a.im)};
}

/// `function` of each lane.
template <class Real, class B, class Function>
B each_lane(const B& values, const Function& function) {
  std::array<Real, static_cast<std::size_t>(width<B>)> parts;
  store<B>(parts.data(), values);
  for (Real& part : parts) part = function(part);
  return load<B>(parts.data());
}

/// exp(i·angle)
template <class Real, class B>
Complex<B> unit_phase(const B& angle) {
  return {each_lane<Real>(angle, [](const Real& x) { return Real(cos(x)); }),
          each_lane<Real>(angle, [](const Real& x) { return Real(sin(x)); })};
}

}  // namespace debye::detail
