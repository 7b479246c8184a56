#pragma once

// The two layouts of the work space.
//
// *Tiles* hold complex modes. A tile is `lanes` modes of every row, one row after the other, so a
// recurrence down the rows streams through memory. In place of its modes, a tile can hold
// `tile_width` cells.
//
// A *block* holds `block_rows` rows at every cell, one cell after the other. Read as complex
// numbers, its first `lanes` rows are real parts and the others imaginary parts, so one complex
// transform handles all of them at once.

#include <algorithm>
#include <new>

#include <debye/detail/simd/pack.hpp>
#include <debye/types.hpp>

namespace debye::detail {

template <class T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t alignment{cache_line};

  CacheAligned() = default;
  template <class Other>
  explicit CacheAligned(const CacheAligned<Other>& /*other*/) {}

  T* allocate(std::size_t size) {
    return static_cast<T*>(::operator new(size * sizeof(T), alignment));
  }
  void deallocate(T* data, std::size_t /*size*/) { ::operator delete(data, alignment); }
  friend bool operator==(const CacheAligned&, const CacheAligned&) = default;
};

template <class Real>
using Aligned = Vector<Real, CacheAligned<Real>>;

/// The scalars in one row of a tile, and so the stride between its rows.
template <class Real>
inline constexpr Index tile_width = 2 * lanes<Real>;

/// The rows of a block, and so the stride between its cells. They are as many, so that a square of
/// a tile is a square of a block, transposed.
template <class Real>
inline constexpr Index block_rows = tile_width<Real>;

/// The same `block_rows` rows of every tile.
template <class Real>
struct TileRows {
  Real* first;
  Index tile_stride;

  [[nodiscard]] Real* tile(Index t) const { return first + t * tile_stride; }
};

template <class Real>
class Tiles {
 public:
  Tiles() = default;
  Tiles(Index tiles, Index rows)
      : tiles_(tiles), stride_(rows * tile_width<Real>), values_(tiles_ * stride_, Real(0)) {}

  [[nodiscard]] Index tiles() const { return tiles_; }
  [[nodiscard]] Index rows() const { return stride_ / tile_width<Real>; }
  [[nodiscard]] Real* row(Index tile, Index k) {
    return values_.data() + tile * stride_ + k * tile_width<Real>;
  }
  [[nodiscard]] const Real* row(Index tile, Index k) const {
    return values_.data() + tile * stride_ + k * tile_width<Real>;
  }
  [[nodiscard]] TileRows<Real> rows_from(Index k) { return {row(0, k), stride_}; }

 private:
  Index tiles_ = 0;
  Index stride_ = 0;
  Aligned<Real> values_;
};

/// Rows that are transformed with zeros as partners. A partner's round-off would drown a row that
/// is far smaller, and would let the reading of one row touch another.
template <class Real>
class UnpairedRows {
 public:
  UnpairedRows(Index tiles, Index rows) : tiles_(tiles, 2 * round_up(rows, lanes<Real>)) {}

  [[nodiscard]] Real* row(Index tile, Index r) {
    return tiles_.row(tile, group(r) * block_rows<Real> + lane(r));
  }
  /// The real part of a mode of row `r`; the imaginary part is `lanes` further.
  [[nodiscard]] Real* mode(Index r, Index slot) {
    return row(slot / lanes<Real>, r) + slot % lanes<Real>;
  }
  /// The block of rows that `r` is transformed with, and its place there.
  [[nodiscard]] TileRows<Real> block_of(Index r) {
    return tiles_.rows_from(group(r) * block_rows<Real>);
  }
  static Index group(Index r) { return r / lanes<Real>; }
  static Index lane(Index r) { return r % lanes<Real>; }

 private:
  Tiles<Real> tiles_;
};

template <class Real>
void copy_row(const Real* from, Real* to) {
  std::copy_n(from, tile_width<Real>, to);
}

}  // namespace debye::detail
