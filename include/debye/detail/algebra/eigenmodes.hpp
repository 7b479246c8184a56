#pragma once

#include <debye/detail/algebra/eigen_scalar.hpp>
// That header comes first, to silence the intrinsics that Eigen includes.
#include <Eigen/Eigenvalues>

#include <debye/detail/checks.hpp>
#include <debye/detail/fft/dense_transform.hpp>
#include <debye/detail/fft/modes.hpp>

namespace debye::detail {

/// Diagonalises the centred difference on cells of any widths, in O(cells³).
///
/// With W = diag(Δx), the matrix W^½ ∂_h W^−½ is skew, so its Hessenberg form is tridiagonal, with
/// some e below the diagonal and −e above. If v is an eigenvector of the symmetric matrix with e on
/// both sides, of eigenvalue s, then (−i)^j v_j is one of the skew matrix, of eigenvalue i·s.
///
/// No Eigen object leaves this function: its allocator depends on the instruction set.
template <class Real>
DEBYE_NOINLINE Modes<Real, DenseTransform<Real>> eigenmodes(const Profile<Real>& widths) {
  static_assert(
      is_plain<Real>,
      "on a Nonuniform mesh, dual numbers need LinearStep<Stepper, SparseLu>: the "
      "eigenvectors that the other methods use have no derivative where eigenvalues meet");
  // The eigenvectors' rounding errors act at every step, so a float gets them from double.
  using Entry = EigenScalar<AtLeastDouble<Real>>;
  const auto narrow = [](const Entry& x) { return static_cast<Real>(unboxed(x)); };
  using Matrix = Eigen::Matrix<Entry, Eigen::Dynamic, Eigen::Dynamic>;
  using EigenVector = Eigen::Matrix<Entry, Eigen::Dynamic, 1>;
  const Index cells = count(widths);
  if (cells > max_dense_cells) {
    refuse("cells", cells,
           "at most " + text(max_dense_cells) + " for Modal on a Nonuniform mesh; try SparseLu");
  }

  EigenVector root(cells);
  for (Index j = 0; j < cells; ++j) root(j) = sqrt(Entry(widths[j]));
  Matrix skew = Matrix::Zero(cells, cells);
  for (Index j = 0; j < cells; ++j) {
    const Index next = (j + 1) % cells;
    skew(j, next) = Entry(1) / (Entry(2) * root(j) * root(next));
    skew(next, j) = -skew(j, next);
  }
  const Eigen::HessenbergDecomposition<Matrix> reduced(skew);
  const EigenVector diagonal = EigenVector::Zero(cells);
  const EigenVector below = reduced.packedMatrix().diagonal(-1);
  Eigen::SelfAdjointEigenSolver<Matrix> symmetric;
  // The tridiagonal solver's convergence test expects entries of order 1.
  const Entry size = below.cwiseAbs().maxCoeff();
  symmetric.computeFromTridiagonal(diagonal, EigenVector(below / size));
  if (symmetric.info() != Eigen::Success)
    refuse("edges give a derivative that is not diagonalised");

  // Real and imaginary parts of the eigenvectors with s > 0, in columns 2m and 2m + 1.
  const Index pairs = (cells - 1) / 2;
  Modes<Real, DenseTransform<Real>> modes{DenseTransform<Real>(cells), cells,
                                          zero_profiles<Real>(1, 1)};
  modes.mean_scale = narrow(Entry(1) / root.norm());
  Matrix vectors = Matrix::Zero(cells, 2 * pairs);
  for (Index m = 0; m < pairs; ++m) {
    const Index source = cells - pairs + m;
    modes.symbols[0].push_back(narrow(size * symmetric.eigenvalues()(source)));
    for (Index j = 0; j < cells; ++j) {
      const Entry& entry = symmetric.eigenvectors()(j, source);
      vectors(j, 2 * m + j % 2) = j % 4 < 2 ? entry : -entry;
    }
  }
  reduced.matrixQ().applyThisOnTheLeft(vectors);

  // The null modes are known exactly. Keeping the others orthogonal to them keeps the mass.
  Matrix null = Matrix::Zero(cells, 2);
  null.col(0) = root.normalized();
  if (cells % 2 == 0) {
    for (Index j = 0; j < cells; ++j) null(j, 1) = j % 2 == 0 ? root(j) : -root(j);
    null.col(1) -= null.col(0).dot(null.col(1)) * null.col(0);
    null.col(1).normalize();
  }
  for (Index column = 0; column < 2 * (pairs + 1); ++column) {
    EigenVector vector = column < 2 ? null.col(column) : vectors.col(column - 2);
    if (column >= 2) {
      for (Index n = 0; n < 2; ++n) vector -= null.col(n).dot(vector) * null.col(n);
      vector.normalize();
    }
    for (Index j = 0; j < cells; ++j) {
      modes.transform.set(column / 2, column % 2, j, narrow(vector(j) / root(j)),
                          narrow(vector(j) * root(j)));
    }
  }
  modes.symbols[0].resize(static_cast<std::size_t>(modes.slots()), Real(0));
  return modes;
}

/// For `Mesh`, which declares it without Eigen.
template <class Real>
struct Eigenmodes {
  static auto of(const Profile<Real>& widths) { return eigenmodes(widths); }
};

}  // namespace debye::detail
