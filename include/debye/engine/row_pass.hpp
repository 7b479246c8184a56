#pragma once

#include <algorithm>
#include <cassert>

#include <debye/detail/fft/exchange.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// A nonlinear substep in one pass over memory: each block of rows goes to the cells, through the
/// flow and back while it is in cache.
///
/// A block needs the one above it only in the flow, and only cell by cell. Threads therefore follow
/// each other through the cells a short stretch apart, and transform side by side.
template <class Real, RowFlow<Real> Flow>
class RowPass {
 public:
  RowPass(const Shape& shape, Index /*cells*/) {
    for (Index s = 0; s < count(shape.rows); ++s) {
      for (Index first = 1; first < shape.rows[s]; first += block_rows<Real>) {
        blocks_.push_back({s, first, {}});
      }
    }
  }

  /// A core's prefetcher runs on into the next block, and takes it from a core that is writing it.
  /// So threads take bands of blocks: as wide as stays in cache and leaves each of them several.
  template <class Transform>
  void reserve(const Vector<Flow>& /*flows*/, Exchange<Real, Transform>& exchange, Index threads) {
    constexpr Index cached = (Index{1} << 19) / Index{sizeof(Real)};
    const Index widest =
        std::min(cached / exchange.transform().block_size(), count(blocks_) / (8 * threads));
    band_ = threads > 1 ? std::max<Index>(1, widest) : 1;
    exchange.reserve(threads * band_);
  }

  template <class Transform>
  void run(Vector<Flow>& flows, Workspace<Real>& work, Exchange<Real, Transform>& exchange,
           Index threads) {
    assert(work.shape.unpaired == 1);
    for (Block& block : blocks_) block.progress.reset();
    for_each_item<Real>(divide_up(count(blocks_), band_), threads, [&](Index item, Index thread) {
      const Index first = item * band_;
      const Index end = std::min(count(blocks_), first + band_);
      const auto rows = [&](Index b) {
        return work.species[blocks_[b].species].rows_from(blocks_[b].first_row);
      };
      const auto values = [&](Index b) { return exchange.block(thread * band_ + b - first); };
      for (Index b = first; b < end; ++b) exchange.transform().to_cells(rows(b), values(b));
      flow_through(flows, first, end, values, threads > 1);
      for (Index b = end; b-- > first;) exchange.transform().to_modes(values(b), rows(b));
    });
  }

 private:
  struct Block {
    Index species;
    Index first_row;
    Progress progress;
  };

  template <class Values>
  void flow_through(Vector<Flow>& flows, Index first, Index end, const Values& values,
                    bool shared) {
    const Flow& entering = flows[blocks_[first].species];
    const Index cells = entering.padded_cells();
    const Index stretch = shared ? 16 * lanes<Real> : cells;
    Index ready = shared && blocks_[first].first_row > 1 ? 0 : cells;
    for (Index from = 0; from < cells; from += stretch) {
      const Index to = std::min(cells, from + stretch);
      if (ready < to) {
        ready = blocks_[first - 1].progress.wait_past(from);
        entering.prefetch_carry(from, to);
      }
      if (shared) entering.prefetch_carry(to, std::min(ready, to + stretch));
      for (Index b = first; b < end; ++b) {
        flows[blocks_[b].species].apply(values(b), blocks_[b].first_row, from, to);
      }
      if (shared) blocks_[end - 1].progress.reach(to);
    }
  }

  Vector<Block> blocks_;
  Index band_ = 1;  // the adjacent blocks that a thread takes at once
};

}  // namespace debye::detail
