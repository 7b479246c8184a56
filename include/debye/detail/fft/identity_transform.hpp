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

  explicit IdentityTransform(Index cells) : cells_(cells), tiles_(divide_up(cells, point)) {}

  [[nodiscard]] Index tiles() const { return tiles_; }
  [[nodiscard]] Index block_size() const { return tiles_ * point * point; }

  void to_cells(TileRows<Real> rows, Real* block) const {
    for (Index t = 0; t < tiles_; ++t) {
      if (t + 2 < tiles_) prefetch(rows.tile(t + 2), point * point);
      copy(rows.tile(t), block + t * point * point);
    }
  }

  void to_modes(Real* block, TileRows<Real> rows) const {
    std::fill(block + cells_ * point, block + block_size(), Real(0));
    for (Index t = 0; t < tiles_; ++t) copy(block + t * point * point, rows.tile(t));
  }

  /// Where the tiles keep row k of cell j.
  static Real& value(Tiles<Real>& tiles, Index k, Index j) {
    return tiles.row(j / point, k)[j % point];
  }

 private:
  static constexpr Index point = block_rows<Real>;

  template <class B = Batch<Real>>
  static void copy(const Real* from, Real* to) {
    for (Index r = 0; r < point; r += width<B>) {
      for (Index c = 0; c < point; c += width<B>) {
        store_square<B>(to + c * point + r, point, load_transposed<B>(from + r * point + c, point));
      }
    }
  }

  Index cells_;
  Index tiles_;
};

}  // namespace debye::detail
