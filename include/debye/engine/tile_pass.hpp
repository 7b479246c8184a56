#pragma once

#include <cassert>

#include <debye/detail/fft/exchange.hpp>
#include <debye/engine/cell_tiles.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// A nonlinear substep for flows that need all rows of a cell at once. Tiles of cells go
/// through the flow one by one.
template <class Real, TileFlow<Real> Flow>
class TilePass {
 public:
  TilePass(const Shape& /*shape*/, Index cells) : cells_(cells) {}

  template <class Transform>
  void reserve(const Vector<Flow>& flows, Exchange<Real, Transform>& exchange, Index threads) {
    exchange.reserve(threads);
    Index size = 0;
    for (const Flow& flow : flows) size = std::max(size, flow.scratch_size());
    while (count(scratch_) < threads) scratch_.emplace_back(size, Real(0));
  }

  template <class Transform>
  void run(Vector<Flow>& flows, Workspace<Real>& work, Exchange<Real, Transform>& exchange,
           Index threads) {
    assert(count(scratch_) >= threads && count(flows) == work.species_count());
    for (Index s = 0; s < count(flows); ++s) {
      cells_.to_cells(work, s, exchange, threads);
      for_each_item<Real>(cells_.tiles(), threads, [&](Index tile, Index thread) {
        flows[s].apply(work.rows(s, tile), tile * tile_width<Real>, scratch_[thread].data());
      });
      cells_.to_modes(work, s, exchange, threads);
    }
  }

  /// The flows on one tile that holds cells.
  void apply(const Vector<Flow>& flows, Workspace<Real>& work, Index tile, Index thread) {
    for (Index s = 0; s < count(flows); ++s)
      flows[s].apply(work.rows(s, tile), tile * tile_width<Real>, scratch_[thread].data());
  }

 private:
  CellTiles<Real> cells_;
  Vector<Aligned<Real>> scratch_;
};

}  // namespace debye::detail
