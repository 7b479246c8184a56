#pragma once

#include <algorithm>

#include <debye/detail/simd/prefetch.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/detail/simd/transpose.hpp>

namespace debye::detail {

/// Moves rows between a block and tiles that hold the cells themselves, `block_rows` to a tile.
template <class Real>
class IdentityTransform {
 public:
  static constexpr bool staged = false;

  explicit IdentityTransform(Index cells)
      : cells_(cells), tiles_(divide_up(cells, block_rows<Real>)) {}

  [[nodiscard]] Index tiles() const { return tiles_; }
  [[nodiscard]] Index block_size() const { return tiles_ * block_rows<Real> * block_rows<Real>; }

  void to_cells(TileRows<Real> rows, Real* block) const {
    for (Index t = 0; t < tiles_; ++t) {
      if (t + 2 < tiles_) prefetch(rows.tile(t + 2), block_rows<Real> * block_rows<Real>);
      copy(rows.tile(t), block + t * block_rows<Real> * block_rows<Real>);
    }
  }

  void to_modes(Real* block, TileRows<Real> rows) const {
    std::fill(block + cells_ * block_rows<Real>, block + block_size(), Real(0));
    for (Index t = 0; t < tiles_; ++t)
      copy(block + t * block_rows<Real> * block_rows<Real>, rows.tile(t));
  }

  /// Where the tiles keep row k of cell j.
  static Real& value(Tiles<Real>& tiles, Index k, Index j) {
    return tiles.row(j / block_rows<Real>, k)[j % block_rows<Real>];
  }

  /// One square of a tile to a block, or back.
  template <class B = Batch<Real>>
  static void copy(const Real* from, Real* to) {
    for (Index r = 0; r < block_rows<Real>; r += width<B>) {
      for (Index c = 0; c < block_rows<Real>; c += width<B>) {
        store_square<B>(to + c * block_rows<Real> + r, block_rows<Real>,
                        load_transposed<B>(from + r * block_rows<Real> + c, block_rows<Real>));
      }
    }
  }

 private:
  Index cells_;
  Index tiles_;
};

}  // namespace debye::detail
