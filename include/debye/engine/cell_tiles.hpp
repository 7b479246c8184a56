#pragma once

#include <algorithm>

#include <debye/detail/fft/exchange.hpp>

#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// Lets the tiles of the work space trade their modes for cells in place, for work that needs all
/// rows of a cell at once. An unpaired row is left as it is.
template <class Real>
class CellTiles {
 public:
  explicit CellTiles(Index cells) : cells_(cells) {}

  [[nodiscard]] Index tiles() const { return divide_up(cells_, tile_width<Real>); }

  template <class Transform>
  void to_cells(Workspace<Real>& work, Index s, Exchange<Real, Transform>& exchange,
                Index threads) const {
    exchange.modes_to_cells(work.blocks(s), threads, blocks_of(work, s));
  }

  template <class Transform>
  void to_modes(Workspace<Real>& work, Index s, Exchange<Real, Transform>& exchange,
                Index threads) const {
    exchange.cells_to_modes(work.blocks(s), threads, blocks_of(work, s));
  }

  /// Copies the rows of a state to tiles of cells. The cells that fill up the last tile are 0.
  void load(Strided<const Real> from, Workspace<Real>& work, Index s, Index threads) const {
    for_each_part(work, s, threads, [&](Real* row, Index k, Index first, Index size) {
      for (Index j = 0; j < size; ++j) row[j] = from(k, first + j);
      std::fill(row + size, row + tile_width<Real>, Real(0));
    });
    // The rows that fill up the last block share its transform, and an earlier call has left
    // round-off in them.
    const Index unused = work.species[s].rows() - (1 - work.shape.unpaired) - work.shape.rows[s];
    for (Index tile = 0; tile < tiles(); ++tile)
      std::fill_n(work.rows(s, tile) + work.shape.rows[s] * tile_width<Real>,
                  unused * tile_width<Real>, Real(0));
  }

  void store(Workspace<Real>& work, Index s, Strided<Real> to, Index threads) const {
    for_each_part(work, s, threads, [&](const Real* row, Index k, Index first, Index size) {
      for (Index j = 0; j < size; ++j) to(k, first + j) = row[j];
    });
  }

 private:
  static auto blocks_of(Workspace<Real>& work, Index s) {
    return
        [&tiles = work.species[s]](Index b) { return tiles.rows_from(1 + b * block_rows<Real>); };
  }

  /// Calls `use(row of a tile, k, first cell, cells)`, a block of rows at a time.
  template <class Use>
  void for_each_part(Workspace<Real>& work, Index s, Index threads, const Use& use) const {
    const Index rows = work.shape.rows[s];
    for_each_item<Real>(divide_up(rows, block_rows<Real>), threads, [&](Index b, Index /*thread*/) {
      for (Index tile = 0; tile < tiles(); ++tile) {
        const Index first = tile * tile_width<Real>;
        for (Index k = b * block_rows<Real>; k < std::min(rows, (b + 1) * block_rows<Real>); ++k) {
          use(work.rows(s, tile) + k * tile_width<Real>, k, first,
              std::min(tile_width<Real>, cells_ - first));
        }
      }
    });
  }

  Index cells_;
};

}  // namespace debye::detail
