#pragma once

#include <cassert>

#include <debye/detail/fft/exchange.hpp>
#include <debye/detail/fft/identity_transform.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// A nonlinear substep for flows that need all rows of a cell at once. The tiles trade their modes
/// for cells in place, go through the flow one by one, and return.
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
      const auto rows = [&](Index b) {
        return work.species[s].rows_from(1 + b * block_rows<Real>);
      };
      exchange.each_to_cells(work.blocks(s), threads, rows,
                             [&](Index b, Real* block) { cells_.to_modes(block, rows(b)); });
      for_each_item<Real>(cells_.tiles(), threads, [&](Index tile, Index thread) {
        flows[s].apply(work.rows(s, tile), tile * tile_width<Real>, scratch_[thread].data());
      });
      exchange.each_to_modes(work.blocks(s), threads, rows,
                             [&](Index b, Real* block) { cells_.to_cells(rows(b), block); });
    }
  }

 private:
  IdentityTransform<Real> cells_;
  Vector<Aligned<Real>> scratch_;
};

}  // namespace debye::detail
