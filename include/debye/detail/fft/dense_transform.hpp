#pragma once

#include <debye/detail/fft/identity_transform.hpp>
#include <debye/detail/simd/dense_matrix.hpp>

namespace debye::detail {

/// Moves rows between a block of cells and tiles of coordinates in any basis, by a matrix product.
template <class Real>
class DenseTransform {
 public:
  static constexpr bool staged = false;

  explicit DenseTransform(Index cells)
      : size_(round_up(cells, block_rows<Real>)),
        layout_(size_),
        synthesis_(size_, size_),
        analysis_(size_, cells) {}

  /// Sets entry j of the basis vector that a slot's real (`part` 0) or imaginary part multiplies,
  /// and of the dual vector that finds that coordinate.
  void set(Index slot, Index part, Index j, const Real& vector, const Real& dual) {
    const Index coordinate =
        slot / lanes<Real> * block_rows<Real> + part * lanes<Real> + slot % lanes<Real>;
    synthesis_(j, coordinate) = vector;
    analysis_(coordinate, j) = dual;
  }

  [[nodiscard]] Index tiles() const { return layout_.tiles(); }
  [[nodiscard]] Index block_size() const { return 2 * size_ * block_rows<Real>; }

  void to_cells(TileRows<Real> rows, Real* block) const {
    Real* const coordinates = block + size_ * block_rows<Real>;
    layout_.to_cells(rows, coordinates);
    synthesis_.multiply(coordinates, block_rows<Real>, block, block_rows<Real>);
  }

  void to_modes(Real* block, TileRows<Real> rows) const {
    Real* const coordinates = block + size_ * block_rows<Real>;
    analysis_.multiply(block, block_rows<Real>, coordinates, block_rows<Real>);
    layout_.to_modes(coordinates, rows);
  }

 private:
  Index size_;
  IdentityTransform<Real> layout_;
  DenseMatrix<Real> synthesis_;
  DenseMatrix<Real> analysis_;
};

}  // namespace debye::detail
