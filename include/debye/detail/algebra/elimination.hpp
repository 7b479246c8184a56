#pragma once

#include <algorithm>

#include <debye/detail/checks.hpp>

namespace debye::detail {

/// Replaces the rows of `right` by those of `matrix`⁻¹ `right`, and tells whether it is regular.
/// The systems are small, and Eigen's LU would take longer to compile for each scalar than they to
/// solve.
template <class Real>
[[nodiscard]] DEBYE_NOINLINE bool eliminate(Profiles<Real>& matrix, Profiles<Real>& right) {
  const Index n = count(matrix);
  const auto subtract = [](Profile<Real>& from, const Real factor, const Profile<Real>& row) {
    for (Index i = 0; i < count(row); ++i) from[i] -= factor * row[i];
  };
  for (Index k = 0; k < n; ++k) {
    Index best = k;
    for (Index i = k + 1; i < n; ++i)
      best = magnitude(matrix[i][k]) > magnitude(matrix[best][k]) ? i : best;
    matrix[k].swap(matrix[best]);
    right[k].swap(right[best]);
    if (matrix[k][k] == Real(0) || !is_finite(matrix[k][k])) return false;
    for (Index i = k + 1; i < n; ++i) {
      if (vanishes(matrix[i][k])) continue;
      const Real factor = matrix[i][k] / matrix[k][k];
      subtract(matrix[i], factor, matrix[k]);
      subtract(right[i], factor, right[k]);
    }
  }
  for (Index k = n; k-- > 0;) {
    for (Index i = k + 1; i < n; ++i) {
      if (!vanishes(matrix[k][i])) subtract(right[k], matrix[k][i], right[i]);
    }
    for (Real& value : right[k]) value /= matrix[k][k];
  }
  return true;
}

template <class Real>
DEBYE_NOINLINE Profiles<Real> matrix_product(const Profiles<Real>& a, const Profiles<Real>& b) {
  Profiles<Real> product = zero_profiles<Real>(count(a), count(b[0]));
  for (Index i = 0; i < count(a); ++i) {
    for (Index k = 0; k < count(b); ++k) {
      for (Index j = 0; !vanishes(a[i][k]) && j < count(b[k]); ++j)
        product[i][j] += a[i][k] * b[k][j];
    }
  }
  return product;
}

template <class Real>
Profiles<Real> identity_matrix(Index size) {
  Profiles<Real> matrix = zero_profiles<Real>(size, size);
  for (Index i = 0; i < size; ++i) matrix[i][i] = Real(1);
  return matrix;
}

}  // namespace debye::detail
