#pragma once

#include <algorithm>
#include <memory>

#include <debye/detail/threads.hpp>
#include <debye/detail/transpose.hpp>
#include <debye/steps/workspace.hpp>

namespace debye::detail {

/// Moves rows between the cells and the tiles of the work space, through a few blocks.
template <class Real, class Transform>
class Exchange {
 public:
  Exchange(std::shared_ptr<const Transform> transform, Index cells)
      : transform_(std::move(transform)), cells_(cells) {}

  [[nodiscard]] const Transform& transform() const { return *transform_; }

  void reserve(Index blocks) {
    while (count(blocks_) < blocks) blocks_.emplace_back(transform_->block_size(), Real(0));
  }

  [[nodiscard]] Real* block(Index number) { return blocks_[number].data(); }

  /// To be called when the lone rows or the blocks change by other means.
  void forget() { held_ = nullptr; }

  /// Row `r` at the cells. The rows of one group cost one transform together.
  void read(LoneRows<Real>& rows, Index r, Real* to, Index stride = 1) {
    const TileRows<Real> group = rows.block_of(r);
    if (held_ != group.first) {
      const FlushSubnormals flush(vectorized<Real>);
      transform_->to_cells(group, block(0));
      held_ = group.first;
    }
    const Real* const from = block(0) + rows.lane(r);
    for (Index j = 0; j < cells_; ++j) to[j * stride] = from[j * point];
  }

  /// Sets the first `number` rows from `value(r, j)`, which runs in the caller's own mode.
  template <class Value>
  void write(LoneRows<Real>& rows, Index number, const Value& value) {
    forget();
    Real* const to = block(0);
    for (Index first = 0; first < number; first += lanes<Real>) {
      std::fill_n(to, cells_ * point, Real(0));
      for (Index r = first; r < std::min(number, first + lanes<Real>); ++r) {
        for (Index j = 0; j < cells_; ++j) to[j * point + rows.lane(r)] = value(r, j);
      }
      const FlushSubnormals flush(vectorized<Real>);
      transform_->to_modes(to, rows.block_of(first));
    }
  }

  /// Takes in rows 1 to `degree` of a state.
  void load(Strided<const Real> state, Index degree, Tiles<Real>& tiles, Index threads) {
    for_each_block(degree, threads, [&](Index first, Index rows, Real* buffer) {
      if (rows < point) std::fill_n(buffer, cells_ * point, Real(0));
      copy_transposed<Real>({&state(first, 0), state.row_stride, state.column_stride},
                            {buffer, point, 1}, rows, cells_);
      transform_->to_modes(buffer, tiles.rows_from(first));
    });
  }

  void store(Tiles<Real>& tiles, Index degree, Strided<Real> state, Index threads) {
    for_each_block(degree, threads, [&](Index first, Index rows, Real* buffer) {
      transform_->to_cells(tiles.rows_from(first), buffer);
      copy_transposed<Real>({buffer, point, 1},
                            {&state(first, 0), state.row_stride, state.column_stride}, cells_,
                            rows);
    });
  }

 private:
  static constexpr Index point = block_rows<Real>;

  template <class Task>
  void for_each_block(Index degree, Index threads, const Task& task) {
    forget();
    for_each_item<Real>(divide_up(degree, point), threads, [&](Index item, Index thread) {
      task(1 + item * point, std::min(point, degree - item * point), block(thread));
    });
  }

  std::shared_ptr<const Transform> transform_;
  Index cells_;
  Vector<Aligned<Real>> blocks_;
  const Real* held_ = nullptr;  // the group that block 0 holds at the cells
};

}  // namespace debye::detail
