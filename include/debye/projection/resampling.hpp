#pragma once

// The matrices that take one velocity axis of a state to another resolution or basis.
// `matrix[new][old]` is a weight, and an empty one leaves the axis as it is.

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include <debye/collisions/discrete_maxwellian.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/space/line.hpp>

namespace debye::detail {

/// The polynomials h_k that give the coefficients on `basis`, as C_k = ∫ h_k f dv, in any
/// representation: `one` is h_0, and `times_v(h, i)` is entry i of v·h.
template <class Real, class TimesV>
Profiles<Real> dual_polynomials(const HermiteBasis<Real>& basis, const Profile<Real>& one,
                                const TimesV& times_v) {
  Profiles<Real> h(basis.rows(), one);
  for (Index k = 0; k < basis.degree(); ++k) {
    for (Index i = 0; i < count(one); ++i) {
      const Real before = k > 0 ? Real(basis.recurrence(k) * h[k - 1][i]) : Real(0);
      h[k + 1][i] = (times_v(h[k], i) - basis.drift() * h[k][i] - before) / basis.recurrence(k + 1);
    }
  }
  return h;
}

template <class Real>
Profiles<Real> resampling(const HermiteBasis<Real>& from, const HermiteBasis<Real>& to) {
  Profile<Real> one(std::max(from.rows(), to.rows()), Real(0));
  one[0] = Real(1);
  Profile<Real> c;
  for (Index m = 0; m <= count(one); ++m)
    c.push_back(square_root<Real>(integer<Real>(m) * from.temperature()));
  Profiles<Real> matrix = dual_polynomials(to, one, [&](const Profile<Real>& h, Index m) {
    const Real below = m > 0 ? Real(c[m] * h[m - 1]) : Real(0);
    const Real above = m + 1 < count(h) ? Real(c[m + 1] * h[m + 1]) : Real(0);
    return Real(below + above + from.drift() * h[m]);
  });
  for (Profile<Real>& row : matrix) row.erase(row.begin() + from.rows(), row.end());
  return matrix;
}

template <class Real>
Profiles<Real> resampling(const VelocityGrid<Real>& from, const HermiteBasis<Real>& to) {
  return dual_polynomials(
      to, Profile<Real>(from.points(), from.spacing()),
      [&](const Profile<Real>& h, Index i) { return Real(from.velocity(i) * h[i]); });
}

/// To a grid, by the values at its points. From a finer grid, what the new one cannot hold is
/// dropped first.
template <class Axis, class Real>
Profiles<Real> resampling(const Axis& from, const VelocityGrid<Real>& to) {
  Profiles<Real> matrix = zero_profiles<Real>(to.points(), from.rows());
  if constexpr (OnGrid<Axis>) {
    if (from.points() == to.points() && from.left() == to.left() && from.right() == to.right())
      return {};
    if (from.spacing() < to.spacing()) {
      for (Index i = 0; i < from.points(); ++i) {
        const Profile<Real> weights = to.functions(from.velocity(i));
        for (Index k = 0; k < to.points(); ++k)
          matrix[k][i] = weights[k] * from.spacing() / to.spacing();
      }
      return matrix;
    }
  }
  for (Index k = 0; k < to.points(); ++k) matrix[k] = from.functions(to.velocity(k));
  return matrix;
}

/// Adds to each column the multiple of a Maxwellian of this `velocity` and `variance`, times a
/// quadratic, that gives it the density, momentum and energy that it had.
template <class Axis, class Real>
void keep_low_moments(const Axis& from, const VelocityGrid<Real>& to, const Real& velocity,
                      const Real& variance, Profiles<Real>& matrix) {
  const AxisRule<Real> rule = from.moment_rule().axes[0];
  const Real unit = larger(square_root<Real>(larger(variance, Real(0))), to.spacing());
  Profile<Real> w;
  Profile<Real> shape;
  for (Index k = 0; k < to.points(); ++k) {
    w.push_back(Real((to.velocity(k) - velocity) / unit));
    shape.push_back(exp(Real(-w[k] * w[k] / Real(2))));
  }
  const Real a = rule.speed / unit;  // w = a u + b
  const Real b = (rule.drift - velocity) / unit;
  for (Index i = 0; i < from.rows(); ++i) {
    const auto low = [&](Index m) {
      return i < count(rule.weights[m]) ? Real(rule.weights[m][i] / to.spacing()) : Real(0);
    };
    const Real square = low(0) + square_root<Real>(Real(2)) * low(2);
    std::array<Real, 3> lacking{low(0), Real(a * low(1) + b * low(0)),
                                Real(a * a * square + Real(2) * a * b * low(1) + b * b * low(0))};
    for (Index k = 0; k < to.points(); ++k) {
      for (Index p = 0; p < 3; ++p) nth(lacking, p) -= matrix[k][i] * power(w[k], p);
    }
    Profile<Real> added = shape;
    match_moments<Real>(added.data(), 1, to.points(),
                        Real((velocity - to.velocity(0)) / to.spacing()), Real(unit / to.spacing()),
                        lacking);
    for (Index k = 0; k < to.points(); ++k) matrix[k][i] += added[k];
  }
}

/// Refuses a new grid that misses this share of a species.
inline void require_within_new_grid(double lost, const std::string& name) {
  if (!(std::abs(lost) <= 1e-3))
    refuse("the new grid misses " + percent(std::abs(lost)) + " of " + name +
           ": move its ends outwards, or add points");
}

/// Whether two meshes have the same cells. It refuses two of different domains.
template <class From, class To, class Real = typename From::real_type>
bool same_cells(const From& from, const To& to) {
  const auto near = [&](const Real& a, const Real& b) {
    return magnitude(Real(a - b)) <=
           Real(Real(64) * epsilon<Real>() * (from.length() + magnitude(a)));
  };
  if (!near(from.edge(0), to.edge(0)) || !near(from.edge(from.cells()), to.edge(to.cells()))) {
    refuse("transfer needs one domain, but goes from [" + rounded_text(from.edge(0)) + ", " +
           rounded_text(from.edge(from.cells())) + "] to [" + rounded_text(to.edge(0)) + ", " +
           rounded_text(to.edge(to.cells())) + "]");
  }
  bool same = from.cells() == to.cells();
  for (Index j = 0; same && j < to.cells(); ++j) same = near(from.edge(j), to.edge(j));
  return same;
}

/// Applies a matrix to the axis of `values` whose entries are `stride` apart.
template <class Real>
void resample(const Profiles<Real>& matrix, Index stride, Profile<Real>& values) {
  if (matrix.empty()) return;
  const Index old = count(matrix[0]);
  const Index lines = count(values) / (old * stride);
  Profile<Real> result(lines * count(matrix) * stride, Real(0));
  for (Index line = 0; line < lines; ++line) {
    const Real* const from = &values[line * old * stride];
    for (Index k = 0; k < count(matrix); ++k) {
      Real* const to = &result[(line * count(matrix) + k) * stride];
      if (stride == 1) *to = dot_product(matrix[k].data(), from, old);
      for (Index i = 0; stride > 1 && i < old; ++i) {
        if (!vanishes(matrix[k][i])) add_row(to, matrix[k][i], from + i * stride, 1, stride);
      }
    }
  }
  values.swap(result);
}

}  // namespace debye::detail
