#pragma once

#include <debye/detail/algebra/eigen_scalar.hpp>
// That header comes first, to silence the intrinsics that Eigen includes.
#include <Eigen/SparseLU>
#include <stdexcept>
#include <vector>

#include <debye/types.hpp>

namespace debye::detail {

/// Eigen's sparse LU factors, copied into plain arrays. Eigen's own solve allocates, skips the dual
/// numbers whose value is 0, and ties its memory to the instruction set of one translation unit.
template <class Real>
class SparseFactors {
 public:
  using Entry = Eigen::Triplet<EigenScalar<Real>, int>;

  SparseFactors() = default;

  /// Factors the square matrix with these entries; repeated ones add up.
  DEBYE_NOINLINE SparseFactors(Index size, const std::vector<Entry>& entries)
      : inverse_diagonal_(size, Real(0)) {
    using Matrix = Eigen::SparseMatrix<EigenScalar<Real>>;
    Matrix matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SparseLU<Matrix> lu(matrix);
    if (lu.info() != Eigen::Success) {
      throw std::runtime_error("the sparse LU factorisation failed: " + lu.lastErrorMessage());
    }
    // Eigen keeps L in supernodes, whose diagonal blocks hold a part of U as well.
    const auto& supernodes = lu.matrixU().m_mapL;
    const auto& rest = lu.matrixU().m_mapU;
    for (Index j = 0; j < size; ++j) {
      row_order_.push_back(lu.rowsPermutation().indices()(j));
      column_order_.push_back(lu.colsPermutation().indices()(j));
      using Supernodes = typename std::decay_t<decltype(supernodes)>::InnerIterator;
      for (Supernodes entry(supernodes, j); entry; ++entry) {
        if (entry.row() == j) {
          inverse_diagonal_[j] = Real(1) / unboxed(entry.value());
        } else {
          (entry.row() > j ? lower_ : upper_).add(entry.row(), unboxed(entry.value()));
        }
      }
      for (typename std::decay_t<decltype(rest)>::InnerIterator entry(rest, j); entry; ++entry) {
        upper_.add(entry.index(), unboxed(entry.value()));
      }
      lower_.end_column();
      upper_.end_column();
    }
  }

  /// Replaces the right-hand side by the solution. `scratch` is as long.
  DEBYE_NOINLINE void solve(Real* values, Real* scratch) const {
    const Index size = count(inverse_diagonal_);
    for (Index i = 0; i < size; ++i) scratch[row_order_[i]] = values[i];
    for (Index j = 0; j < size; ++j) lower_.subtract_column(j, scratch);
    for (Index j = size; j-- > 0;) {
      scratch[j] *= inverse_diagonal_[j];
      upper_.subtract_column(j, scratch);
    }
    for (Index i = 0; i < size; ++i) values[i] = scratch[column_order_[i]];
  }

 private:
  struct Triangle {
    Vector<Index> starts{1, 0};
    Vector<int> rows;
    Vector<Real> values;

    void add(Index row, const Real& value) {
      if (vanishes(value)) return;  // padding of a supernode
      rows.push_back(static_cast<int>(row));
      values.push_back(value);
    }
    void end_column() { starts.push_back(count(rows)); }
    void subtract_column(Index j, Real* x) const {
      const Real known = x[j];
      for (Index i = starts[j]; i < starts[j + 1]; ++i) x[rows[i]] -= values[i] * known;
    }
  };

  Vector<Real> inverse_diagonal_;
  Vector<int> row_order_;
  Vector<int> column_order_;
  Triangle lower_;
  Triangle upper_;
};

}  // namespace debye::detail
