#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include <debye/detail/fft/identity_transform.hpp>
#include <debye/detail/fft/modes.hpp>
#include <debye/detail/simd/transpose.hpp>
#include <debye/detail/threads.hpp>

namespace debye::detail {

/// Moves rows between the cells and tiles of modes, through a few blocks.
///
/// A `staged` transform has a stage that all ranks take together, which only the calling thread may
/// run. Among ranks its blocks go in rounds. The messages of one are posted before the threads work
/// on others, but no call of MPI drives them until the wait after that work.
template <class Real, class Transform>
class Exchange {
 public:
  explicit Exchange(std::shared_ptr<const Modes<Real, Transform>> modes)
      : modes_(std::move(modes)) {
    reserve(1);
  }

  [[nodiscard]] const Modes<Real, Transform>& modes() const { return *modes_; }
  [[nodiscard]] const Transform& transform() const { return modes_->transform; }

  void reserve(Index blocks) {
    while (count(blocks_) < blocks) blocks_.emplace_back(transform().block_size(), Real(0));
  }

  [[nodiscard]] Real* block(Index number) { return blocks_[number].data(); }

  /// Sets the first `number` rows from `value(r, j)`, which runs in the caller's own mode.
  template <class Value>
  void write(UnpairedRows<Real>& rows, Index number, const Value& value) {
    for (Index first = 0; first < number; first += lanes<Real>) {
      const Index used = std::min(lanes<Real>, number - first);
      Real* to = block(0);
      for (Index j = 0; j < modes_->cells; ++j, to += block_rows<Real>) {
        std::fill_n(to, block_rows<Real>, Real(0));
        for (Index lane = 0; lane < used; ++lane) to[lane] = value(first + lane, j);
      }
      const FlushSubnormals flush(vectorized<Real>);
      transform().to_modes(block(0), rows.block_of(first));
    }
  }

  /// Brings the blocks `rows(0)` to `rows(number − 1)` to the cells, for `use(b, block)`.
  template <class Rows, class Use>
  void each_to_cells(Index number, Index threads, const Rows& rows, const Use& use) {
    if constexpr (Transform::staged) {
      in_stages(
          true, number, threads,
          [&](Index b, Real* data) { transform().leave_modes(rows(b), data); },
          [&](Index b, Real* data) {
            transform().reach_cells(data);
            use(b, data);
          });
    } else {
      each_block(number, threads, [&](Index b, Real* data) {
        transform().to_cells(rows(b), data);
        use(b, data);
      });
    }
  }

  /// The way back, for the blocks that `fill(b, block)` sets.
  template <class Rows, class Fill>
  void each_to_modes(Index number, Index threads, const Rows& rows, const Fill& fill) {
    if constexpr (Transform::staged) {
      in_stages(
          false, number, threads,
          [&](Index b, Real* data) {
            fill(b, data);
            transform().leave_cells(data);
          },
          [&](Index b, Real* data) { transform().reach_modes(data, rows(b)); });
    } else {
      each_block(number, threads, [&](Index b, Real* data) {
        fill(b, data);
        transform().to_modes(data, rows(b));
      });
    }
  }

  /// Makes tiles of modes into tiles of cells, in place.
  template <class Rows>
  void modes_to_cells(Index number, Index threads, const Rows& rows) {
    if constexpr (Transform::staged) {
      in_stages(
          true, number, threads,
          [&](Index b, Real* data) { transform().leave_modes(rows(b), data); },
          [&](Index b, Real* data) { transform().reach_cells(data, rows(b)); });
    } else {
      const IdentityTransform<Real> layout(modes_->cells);
      each_to_cells(number, threads, rows,
                    [&](Index b, Real* data) { layout.to_modes(data, rows(b)); });
    }
  }

  template <class Rows>
  void cells_to_modes(Index number, Index threads, const Rows& rows) {
    if constexpr (Transform::staged) {
      in_stages(
          false, number, threads,
          [&](Index b, Real* data) { transform().leave_cells(rows(b), data); },
          [&](Index b, Real* data) { transform().reach_modes(data, rows(b)); });
    } else {
      const IdentityTransform<Real> layout(modes_->cells);
      each_to_modes(number, threads, rows,
                    [&](Index b, Real* data) { layout.to_cells(rows(b), data); });
    }
  }

  /// Takes `rows` rows into the tiles, from their row 1 on.
  void load(Strided<const Real> from, Index rows, Tiles<Real>& tiles, Index threads) {
    const auto place = [&](Index b) { return tiles.rows_from(1 + b * block_rows<Real>); };
    each_to_modes(divide_up(rows, block_rows<Real>), threads, place, [&](Index b, Real* data) {
      const Index used = std::min(block_rows<Real>, rows - b * block_rows<Real>);
      if (used < block_rows<Real>) std::fill_n(data, modes_->cells * block_rows<Real>, Real(0));
      copy_transposed<Real>({&from(b * block_rows<Real>, 0), from.row_stride, from.column_stride},
                            {data, block_rows<Real>, 1}, used, modes_->cells);
    });
  }

  void store(Tiles<Real>& tiles, Index rows, Strided<Real> to, Index threads) {
    const auto place = [&](Index b) { return tiles.rows_from(1 + b * block_rows<Real>); };
    each_to_cells(divide_up(rows, block_rows<Real>), threads, place, [&](Index b, Real* data) {
      copy_transposed<Real>({data, block_rows<Real>, 1},
                            {&to(b * block_rows<Real>, 0), to.row_stride, to.column_stride},
                            modes_->cells, std::min(block_rows<Real>, rows - b * block_rows<Real>));
    });
  }

 private:
  template <class Task>
  void each_block(Index number, Index threads, const Task& task) {
    for_each_item<Real>(number, threads, [&](Index b, Index thread) { task(b, block(thread)); });
  }

  using Stage = FunctionRef<void(Index b, Real* data)>;

  /// The blocks of a round: one for each thread, and more while the messages are small. Two rounds
  /// then take at most a quarter of the memory of the rows. All ranks must agree on them, though
  /// they may differ in their threads and cells.
  Index round_size(Index number, Index threads) {
    const Ranks& ranks = modes_->ranks;
    if (agreed_threads_ == 0) {
      agreed_threads_ = ranks.largest(threads);
      const Index bytes = ranks.largest(modes_->cells) * block_rows<Real> * Index{sizeof(Real)};
      for_large_message_ = divide_up(Link::large_message * ranks.size(), bytes);
    }
    return std::max(agreed_threads_, std::min(for_large_message_, divide_up(number, 16)));
  }

  void in_stages(bool to_cells, Index number, Index threads, Stage before, Stage after) {
    if (modes_->ranks.alone()) {
      return each_block(number, threads, [&](Index b, Real* data) {
        before(b, data);
        after(b, data);
      });
    }
    const Index size = round_size(number, threads);
    reserve(std::min(number, 2 * size));
    places_.clear();
    for (Aligned<Real>& data : blocks_) places_.push_back(data.data());
    const auto round = [&](Index first) {
      return std::span(places_).subspan(std::size_t(first % (2 * size)),
                                        std::size_t(std::min(size, number - first)));
    };
    const auto work_on = [&](Index first, Stage stage) {
      const std::span<Real*> data = round(first);
      for_each_item<Real>(count(data), threads,
                          [&](Index i, Index) { stage(first + i, nth(data, i)); });
    };
    for (Index first = 0; first < number + size; first += size) {
      if (first < number) work_on(first, before);
      modes_->ranks.link().finish();
      if (first < number) transform().send(to_cells, round(first), false);
      if (first > 0) work_on(first - size, after);
    }
  }

  std::shared_ptr<const Modes<Real, Transform>> modes_;
  Vector<Aligned<Real>> blocks_;
  Vector<Real*> places_;  // of the blocks
  Index agreed_threads_ = 0;
  Index for_large_message_ = 0;  // blocks
};

/// Brings unpaired rows to the cells. It keeps the last group that it transformed in the exchange's
/// first block, so it is good only until those rows change or the exchange does anything else.
template <class Real, class Transform>
class CellReader {
 public:
  CellReader(Exchange<Real, Transform>& exchange, UnpairedRows<Real>& rows)
      : exchange_(exchange), rows_(rows), cells_(exchange.modes().cells) {}

  /// Row `r` at the cells. The rows of one group cost one transform together.
  void read(Index r, Real* to, Index stride = 1) {
    const Real* const from = group_at_cells(r) + rows_.lane(r);
    for (Index j = 0; j < cells_; ++j) to[j * stride] = from[j * block_rows<Real>];
  }

  /// One row for each profile, from row `first` on.
  void read(Index first, std::span<Profile<Real>> to) {
    constexpr Index cached = 128;  // cells
    for (Index r = 0, end = 0; r < count(to); r = end) {
      end = std::min(count(to), r + lanes<Real> - rows_.lane(first + r));
      const Real* const from = group_at_cells(first + r);
      for (Index start = 0; start < cells_; start += cached) {
        for (Index i = r; i < end; ++i) {
          Real* const row = nth(to, i).data();
          const Index lane = rows_.lane(first + i);
          const Index stop = std::min(cells_, start + cached);
          for (Index j = start; j < stop; ++j) row[j] = from[j * block_rows<Real> + lane];
        }
      }
    }
  }

 private:
  const Real* group_at_cells(Index r) {
    if (held_ != rows_.group(r)) {
      const FlushSubnormals flush(vectorized<Real>);
      exchange_.transform().to_cells(rows_.block_of(r), exchange_.block(0));
      held_ = rows_.group(r);
    }
    return exchange_.block(0);
  }

  Exchange<Real, Transform>& exchange_;
  UnpairedRows<Real>& rows_;
  Index cells_;
  Index held_ = -1;
};

}  // namespace debye::detail
