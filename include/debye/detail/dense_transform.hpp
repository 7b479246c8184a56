#pragma once

#include <array>

#include <debye/detail/complex.hpp>
#include <debye/detail/identity_transform.hpp>

namespace debye::detail {

/// Moves rows between a block of cells and tiles of coordinates in any basis, by a matrix product.
template <class Real>
class DenseTransform {
 public:
  explicit DenseTransform(Index cells)
      : cells_(cells),
        size_(round_up(cells, point)),
        layout_(size_),
        synthesis_(size_ * size_, Real(0)),
        analysis_(size_ * size_, Real(0)) {}

  /// Sets entry j of the basis vector that a slot's real (`part` 0) or imaginary part multiplies,
  /// and of the dual vector that finds that coordinate.
  void set(Index slot, Index part, Index j, const Real& vector, const Real& dual) {
    const Index coordinate = slot / lanes<Real> * point + part * lanes<Real> + slot % lanes<Real>;
    synthesis_[place(j, coordinate)] = vector;
    analysis_[place(coordinate, j)] = dual;
  }

  [[nodiscard]] Index block_size() const { return 2 * size_ * point; }

  void to_cells(TileRows<Real> rows, Real* block) const {
    Real* const coordinates = block + size_ * point;
    layout_.to_cells(rows, coordinates);
    multiply(synthesis_.data(), coordinates, size_, block);
  }

  void to_modes(Real* block, TileRows<Real> rows) const {
    Real* const coordinates = block + size_ * point;
    multiply(analysis_.data(), block, cells_, coordinates);
    layout_.to_modes(coordinates, rows);
  }

 private:
  static constexpr Index point = block_rows<Real>;
  static constexpr Index band = vectorized<Real> ? 4 : 1;  // matrix rows summed at once

  /// Each band of rows is stored column by column, in the order in which `multiply` reads it.
  [[nodiscard]] Index place(Index row, Index column) const {
    return (row / band * size_ + column) * band + row % band;
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void multiply(const Real* matrix, const Real* from, Index columns,
                               Real* to) const {
    for (Index row = 0; row < size_; row += band) {
      for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
        std::array<Complex<B>, band> sums;
        sums.fill({splat<B>(Real(0)), splat<B>(Real(0))});
        const Real* entries = matrix + row * size_;
        for (Index column = 0; column < columns; ++column, entries += band) {
          const Complex<B> x = load_complex<B>(from + column * point + lane);
          DEBYE_UNROLL
          for (Index i = 0; i < band; ++i) {
            at(sums, i) = add_product(at(sums, i), splat<B>(entries[i]), x);
          }
        }
        DEBYE_UNROLL
        for (Index i = 0; i < band; ++i) store_complex(to + (row + i) * point + lane, at(sums, i));
      }
    }
  }

  Index cells_;
  Index size_;
  IdentityTransform<Real> layout_;
  Aligned<Real> synthesis_;
  Aligned<Real> analysis_;
};

}  // namespace debye::detail
