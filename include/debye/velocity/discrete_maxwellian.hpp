#pragma once

// Maxwellians along one axis whose discrete moments are exact.

#include <array>
#include <cmath>

#include <debye/detail/attributes.hpp>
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
template <class Real>
void match_moments(Real* values, Index stride, Index size, const Real& centre, const Real& unit,
                   const std::array<Real, 3>& wanted) {
  const Real step = Real(1) / unit;
  const auto place = [&](Index k) { return Real((integer<Real>(k) - centre) * step); };
  std::array<Real, 5> m;
  m.fill(Real(0));
  for (Index k = 0; k < size; ++k) {
    const Real w = place(k);
    Real term = values[k * stride];
    DEBYE_UNROLL
    for (Real& sum : m) {
      sum += term;
      term *= w;
    }
  }
  const auto [a, b, c] = matching_parabola(m, wanted);
  for (Index k = 0; k < size; ++k) {
    const Real w = place(k);
    values[k * stride] *= a + w * (b + w * c);
  }
}

/// Writes the Maxwellian of density 1 with this velocity and variance, and tells whether the basis
/// can hold anything like it.
template <class Real>
bool discrete_maxwellian(const HermiteBasis<Real>& basis, const Real& velocity,
                         const Real& variance, Real* to, Index stride) {
  const Real shift = velocity - basis.drift();
  const Real excess = variance / basis.temperature() - Real(1);
  to[0] = Real(1);
  to[stride] = shift / basis.recurrence(1);
  for (Index k = 1; k < basis.degree(); ++k) {
    to[(k + 1) * stride] =
        (shift * to[k * stride] + basis.recurrence(k) * excess * to[(k - 1) * stride]) /
        basis.recurrence(k + 1);
  }
  return true;
}

template <class Real>
bool discrete_maxwellian(const VelocityGrid<Real>& grid, const Real& velocity, const Real& variance,
                         Real* to, Index stride) {
  const Index n = grid.points();
  // In units of the spacing:
  const Real centre = (velocity - grid.velocity(0)) / grid.spacing();
  const Real spread = variance / (grid.spacing() * grid.spacing());
  if (!(centre > Real(1) && centre < integer<Real>(n - 2) && spread < ratio<Real>(n * n, 16)))
    return false;
  const Real shown = larger(spread, ratio<Real>(1, 2));
  const Real curvature = exp(Real(Real(-1) / shown));
  const Index peak = std::lround(estimate(centre));
  const Real negligible = power(epsilon<Real>(), 2);
  for (Index k = 0; k < n; ++k) to[k * stride] = Real(k == peak ? 1 : 0);
  std::array<Index, 2> ends{peak, peak};
  for (const Index side : {-1, 1}) {
    Real factor = exp(Real((integer<Real>(2 * side) * (centre - integer<Real>(peak)) - Real(1)) /
                           (Real(2) * shown)));
    Real value(1);
    Index& k = nth(ends, side > 0 ? 1 : 0);
    while (k + side >= 0 && k + side < n && value > negligible) {
      k += side;
      to[k * stride] = value *= factor;
      factor *= curvature;
    }
  }
  const Real density = Real(1) / grid.spacing();
  match_moments<Real>(to + ends[0] * stride, stride, ends[1] - ends[0] + 1,
                      Real(centre - integer<Real>(ends[0])), square_root<Real>(shown),
                      {density, Real(0), Real(density * spread / shown)});
  return true;
}

}  // namespace debye::detail
