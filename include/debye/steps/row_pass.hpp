#pragma once

#include <algorithm>

#include <debye/steps/exchange.hpp>
#include <debye/steps/nonlinear_flow.hpp>
#include <debye/steps/schedule.hpp>

namespace debye::detail {

/// A nonlinear substep in one pass over memory: each block of rows goes to the cells, through the
/// flow and back while it is in cache.
///
/// A block needs the one above it only in the flow, and only cell by cell. Threads therefore follow
/// each other through the cells a short stretch apart, and transform side by side.
template <class Real, class Sweep>
class RowPass {
 public:
  RowPass(Index cells, const Plasma<Real>& plasma, const Schedule<Real>& schedule) {
    for (const Species<Real>& one : plasma.species) {
      for (Index first = 1; first <= one.basis.degree(); first += block_rows<Real>) {
        blocks_.push_back({count(flows_), first, {}});
      }
      flows_.emplace_back(cells, one, schedule.nonlinear_substeps);
    }
  }

  void prepare(const typename Schedule<Real>::Entry& substep, const Real& time_step) {
    for (auto& flow : flows_) {
      flow.prepare(substep.number, Real(substep.collision_share * time_step));
    }
  }

  template <class Transform>
  void run(Workspace<Real>& work, Exchange<Real, Transform>& exchange, const Forces<Real>& forces,
           const typename Schedule<Real>::Entry& substep, const Real& duration, Index threads) {
    for (Index s = 0; s < count(flows_); ++s) {
      flows_[s].begin(forces, s, substep, duration);
    }
    exchange.forget();
    for (Block& block : blocks_) block.progress.reset();
    for_each_item<Real>(count(blocks_), threads, [&](Index item, Index thread) {
      const Block& block = blocks_[item];
      const TileRows<Real> rows = work.species[block.species].rows_from(block.first_row);
      exchange.transform().to_cells(rows, exchange.block(thread));
      flow_through(item, exchange.block(thread), threads > 1);
      exchange.transform().to_modes(exchange.block(thread), rows);
    });
  }

 private:
  struct Block {
    Index species;
    Index first_row;
    Progress progress;
  };

  void flow_through(Index item, Real* values, bool shared) {
    Block& block = blocks_[item];
    NonlinearFlow<Real, Sweep>& flow = flows_[block.species];
    const Index cells = flow.padded_cells();
    const Index stretch = shared ? 16 * lanes<Real> : cells;
    Index ready = shared && block.first_row > 1 ? 0 : cells;
    for (Index from = 0; from < cells; from += stretch) {
      const Index to = std::min(cells, from + stretch);
      if (ready < to) {
        ready = blocks_[item - 1].progress.wait_past(from);
        flow.prefetch_carry(from, to);
      }
      if (shared) flow.prefetch_carry(to, std::min(ready, to + stretch));
      flow.apply(values, block.first_row, from, to);
      if (shared) block.progress.reach(to);
    }
  }

  Vector<NonlinearFlow<Real, Sweep>> flows_;
  Vector<Block> blocks_;
};

}  // namespace debye::detail
