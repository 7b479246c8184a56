#pragma once

// Maxwellians along one axis whose discrete moments are exact.

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/simd/pack.hpp>
#include <debye/velocity/hermite_basis.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// The a, b and c for which g (a + bw + cw²) has the `wanted` sums with 1, w and w², where m_p = Σ
/// g w^p.
template <class V>
std::array<V, 3> matching_parabola(const std::array<V, 5>& m, const std::array<V, 3>& wanted) {
  // Gaussian elimination in the matrix m_{i+j}, which is positive definite.
  const V l1 = m[1] / m[0];
  const V l2 = m[2] / m[0];
  const V pivot = m[2] - l1 * m[1];
  const V l3 = (m[3] - l2 * m[1]) / pivot;
  const V second = wanted[1] - l1 * wanted[0];
  const V c = (wanted[2] - l2 * wanted[0] - l3 * second) / (m[4] - l2 * m[2] - l3 * l3 * pivot);
  const V b = second / pivot - l3 * c;
  return {V(wanted[0] / m[0] - l1 * b - l2 * c), b, c};
}

/// Scales `size` values g_k by the quadratic in w = (k − centre)/unit that gives them the `wanted`
/// sums of g, gw and gw².
template <class V, class Real>
DEBYE_INLINE void match_moments(Real* values, Index stride, Index size, const V& centre,
                                const V& unit, const std::array<V, 3>& wanted) {
  const V step = splat<V>(Real(1)) / unit;
  const auto for_each_value = [&](const auto& use) DEBYE_INLINE_LAMBDA {
    Real k(0);
    for (Index i = 0; i < size; ++i, k += Real(1))
      use(values + i * stride, V((splat<V>(k) - centre) * step));
  };
  std::array<V, 5> m;
  m.fill(splat<V>(Real(0)));
  for_each_value([&](const Real* value, const V& w) DEBYE_INLINE_LAMBDA {
    const V g = load<V>(value);
    const V square = w * w;
    const V second = g * square;
    m = {V(m[0] + g), mul_add<V>(g, w, m[1]), V(m[2] + second), mul_add<V>(second, w, m[3]),
         mul_add<V>(second, square, m[4])};
  });
  const std::array<V, 3> parabola = matching_parabola(m, wanted);
  for_each_value([&](Real* value, const V& w) DEBYE_INLINE_LAMBDA {
    const V factor = mul_add<V>(w, mul_add<V>(w, parabola[2], parabola[1]), parabola[0]);
    store<V>(value, V(load<V>(value) * factor));
  });
}

/// The velocity and the variance of a Maxwellian.
template <class Real>
struct Bell {
  Real velocity = Real(0);
  Real variance = Real(0);
};

/// Whether an axis can hold anything like it.
template <class Real>
bool holds(const HermiteBasis<Real>& /*basis*/, const Bell<Real>& bell) {
  return bell.variance > Real(0);
}

template <class Real>
bool holds(const VelocityGrid<Real>& grid, const Bell<Real>& bell) {
  const Index n = grid.points();
  const Real centre = (bell.velocity - grid.velocity(0)) / grid.spacing();
  return bell.variance > Real(0) && centre > Real(1) && centre < integer<Real>(n - 2) &&
         bell.variance < Real(power(grid.spacing(), 2) * ratio<Real>(n * n, 16));
}

/// The pack of `value(lane)`.
template <class V, class Real, class Value>
DEBYE_INLINE V pack_of(const Value& value) {
  std::array<Real, std::size_t{width<V>}> all;
  for (Index lane = 0; lane < width<V>; ++lane) nth(all, lane) = value(lane);
  return load<V>(all.data());
}

/// Writes Maxwellians of density 1 that the axis `holds`, one in each lane of a V.
template <class V, class Real>
DEBYE_NOINLINE void discrete_maxwellians(const HermiteBasis<Real>& basis, const Bell<Real>* bells,
                                         Real* to, Index stride) {
  const V shift =
      pack_of<V, Real>([&](Index i) { return Real(bells[i].velocity - basis.drift()); });
  const V excess = pack_of<V, Real>(
      [&](Index i) { return Real(bells[i].variance / basis.temperature() - Real(1)); });
  V before = splat<V>(Real(0));
  V value = splat<V>(Real(1));
  store<V>(to, value);
  for (Index k = 0; k < basis.degree(); ++k) {
    const V sum = mul_add<V>(shift, value, V(excess * before));
    before = splat<V>(basis.recurrence(k + 1)) * value;
    value = sum * splat<V>(Real(Real(1) / basis.recurrence(k + 1)));
    store<V>(to + (k + 1) * stride, value);
  }
}

/// On a grid, two products lead from each point to the next, outwards from one near all the peaks.
template <class V, class Real>
DEBYE_NOINLINE void discrete_maxwellians(const VelocityGrid<Real>& grid, const Bell<Real>* bells,
                                         Real* to, Index stride) {
  constexpr double farthest = 6;  // the thermal speeds from that point to a peak, in any range
  // In units of the spacing:
  const auto centre = [&](Index i) {
    return Real((bells[i].velocity - grid.velocity(0)) / grid.spacing());
  };
  const auto spread = [&](Index i) { return Real(bells[i].variance / power(grid.spacing(), 2)); };
  const auto shown = [&](Index i) { return larger(spread(i), ratio<Real>(1, 2)); };
  const Index start = std::lround(estimate(centre(width<V> / 2)));
  const double reach = 2 * std::sqrt(log_precision<Real>());  // where f is ε² of its peak
  std::array<Index, 2> steps{};                               // to the left and to the right
  for (Index i = 0; i < width<V>; ++i) {
    const double offset = estimate(centre(i)) - double(start);
    const double speed = std::sqrt(estimate(shown(i)));
    if (width<V> > 1 && std::abs(offset) > farthest * speed) {
      for (Index lane = 0; lane < width<V>; ++lane)
        discrete_maxwellians<Real>(grid, bells + lane, to + lane, stride);
      return;
    }
    steps = {std::clamp(Index(reach * speed - offset) + 1, steps[0], start),
             std::clamp(Index(reach * speed + offset) + 1, steps[1], grid.points() - 1 - start)};
  }
  const V offsets =
      pack_of<V, Real>([&](Index i) { return Real(centre(i) - integer<Real>(start)); });
  const V curvature =
      pack_of<V, Real>([&](Index i) { return Real(exp(Real(Real(-1) / shown(i)))); });
  const V rise = pack_of<V, Real>([&](Index i) {
    return Real(exp(Real((centre(i) - integer<Real>(start) - ratio<Real>(1, 2)) / shown(i))));
  });
  store<V>(to + start * stride, splat<V>(Real(1)));
  for (const Index side : {-1, 1}) {
    V factor = side > 0 ? rise : V(curvature / rise);
    V value = splat<V>(Real(1));
    Index k = start + side;
    for (Index left = nth(steps, side > 0 ? 1 : 0); left > 0; --left, k += side) {
      value = value * factor;
      factor = factor * curvature;
      store<V>(to + k * stride, value);
    }
    for (; k >= 0 && k < grid.points(); k += side) store<V>(to + k * stride, splat<V>(Real(0)));
  }
  const V density = splat<V>(Real(Real(1) / grid.spacing()));
  match_moments<V>(
      to + (start - steps[0]) * stride, stride, steps[0] + steps[1] + 1,
      V(offsets + splat<V>(integer<Real>(steps[0]))),
      pack_of<V, Real>([&](Index i) { return square_root<Real>(shown(i)); }),
      {density, splat<V>(Real(0)),
       V(density * pack_of<V, Real>([&](Index i) { return Real(spread(i) / shown(i)); }))});
}

}  // namespace debye::detail
