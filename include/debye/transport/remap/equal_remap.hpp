#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/simd/prefetch.hpp>
#include <debye/transport/remap/row_moves.hpp>

namespace debye::detail {

/// Moves rows along equal cells with the positive remap. A pack holds adjacent cells of one row.
///
/// A few rows go through each stage together, since a load must wait for stores that it straddles.
template <class Real>
class EqualRemap {
  static constexpr Index w = tile_width<Real>;
  static constexpr Index most_rows = 8;         // in a group
  static constexpr Index cached_scalars = 512;  // of a group, which stay in the first cache

 public:
  EqualRemap(const BoundedMesh<Real>& mesh, Index rows)
      : ghosts_(mesh),
        width_(mesh.width(0)),
        cells_(mesh.cells()),
        padded_(round_up(cells_, w)),
        rows_(rows),
        group_(std::clamp<Index>(cached_scalars / padded_, 1, most_rows)) {}

  [[nodiscard]] Index groups() const { return divide_up(rows_, group_); }

  /// Row r makes the move number r modulo their count.
  void prepare(const Vector<RowMove<Real>>& moves) {
    shifts_.clear();
    margin_ = 0;
    for (const RowMove<Real>& move : moves) {
      const Index sign = outward(move.side);
      const Real fraction = magnitude(move.distance) / width_ - integer<Real>(move.reach - 1);
      auto weights = passing_weights<Real, Real>(std::clamp(fraction, Real(0), Real(1)));
      if (sign < 0) std::reverse(weights.begin(), weights.end());
      shifts_.push_back({weights, sign * (move.reach - 1), sign * move.reach});
      margin_ = std::max(margin_, round_up(std::max<Index>(move.reach, 4), lanes<Real>));
    }
  }

  void fit(RemapLines<Real>& lines) const {
    lines.fit(start(group_) + margin_, start(2 * group_) + margin_);
  }

  /// Moves one group of rows. Calls `report(row, ∫ f dx, moved)` for each, where `moved(j)` is the
  /// new f in a cell of the mirror image.
  template <class B, class Report>
  DEBYE_INLINE void move(Tiles<Real>& tiles, Index group, const Vector<Handover<Real>>& handovers,
                         RemapLines<Real>& lines, const Report& report) const {
    const Index first = group * group_;
    const Index size = std::min(group_, rows_ - first);
    const auto values = [&](Index i) { return &lines.values[start(i)]; };
    const auto part = [&](Index i) { return &lines.moved[start(i)]; };
    std::array<Real, std::size_t{most_rows}> sums;
    std::array<const Shift*, std::size_t{most_rows}> shifts;
    for (Index i = 0, k = first % count(shifts_); i < size; ++i, ++k) {
      if (k == count(shifts_)) k = 0;
      nth(shifts, i) = &shifts_[k];
      nth(sums, i) = fetch<B>(tiles.rows_from(1 + first + i), values(i));
      ghosts_.template complete<Real>(values(i), handovers);
    }
    for (Index i = 0; i < size; ++i)
      split<Twice<B>>(nth(shifts, i)->weights, values(i), part(2 * i), part(2 * i + 1));
    for (Index i = 0; i < size; ++i) {
      const Real* const staying = part(2 * i) - nth(shifts, i)->staying;
      const Real* const passing = part(2 * i + 1) - nth(shifts, i)->passing;
      join<B>(staying, passing, tiles.rows_from(1 + first + i));
      report(first + i, Real(nth(sums, i) * width_),
             [=](Index j) { return Real(staying[j] + passing[j]); });
    }
  }

 private:
  /// A cell's f has two parts, which move by whole cells.
  struct Shift {
    std::array<Real, 5> weights;  // of the cells around it, in the part that passes a further edge
    Index staying;
    Index passing;
  };

  /// Of line i. A margin has room for the ghosts on both sides, and stays 0 between the parts.
  [[nodiscard]] Index start(Index i) const { return margin_ + i * (padded_ + margin_); }

  /// Returns the sum of the row.
  template <class B>
  DEBYE_INLINE Real fetch(TileRows<Real> row, Real* to) const {
    using Row = Twice<Pack<Real, B>>;
    Row sum = splat<Row>(Real(0));
    const Real* from = row.first;
    for (const Real* const end = to + padded_; to != end; to += w, from += row.tile_stride) {
      prefetch(from + group_ * w, w);
      const Row f = load<Row>(from);
      sum = sum + f;
      store<Row>(to, f);
    }
    return PackTraits<Row>::sum(sum);
  }

  template <class V>
  DEBYE_INLINE void split(const std::array<Real, 5>& shares, const Real* f, Real* staying,
                          Real* passing) const {
    const V zero = splat<V>(Real(0));
    const std::array<V, 5> weights{splat<V>(shares[0]), splat<V>(shares[1]), splat<V>(shares[2]),
                                   splat<V>(shares[3]), splat<V>(shares[4])};
    const Index end = round_up(cells_, width<V>);
    for (Index j = 0; j < end; j += width<V>) {
      const V own = load<V>(f + j);
      // Two short chains need not wait for each other.
      const V left = mul_add<V>(weights[0], load<V>(f + j - 2), weights[1] * load<V>(f + j - 1));
      const V right = mul_add<V>(weights[4], load<V>(f + j + 2), weights[3] * load<V>(f + j + 1));
      const V part = clipped<V>(mul_add<V>(weights[2], own, left + right), zero, own);
      store<V>(passing + j, part);
      store<V>(staying + j, own - part);
    }
    for (Index j = cells_; j < std::min(end, cells_ + 2); ++j) staying[j] = passing[j] = Real(0);
  }

  template <class B>
  DEBYE_INLINE void join(const Real* staying, const Real* passing, TileRows<Real> row) const {
    using Row = Twice<Pack<Real, B>>;
    Real* to = row.first;
    for (Index j = 0, end = padded_; j < end; j += w, to += row.tile_stride)
      store<Row>(to, load<Row>(staying + j) + load<Row>(passing + j));
    if (padded_ > cells_) std::fill_n(row.tile(cells_ / w) + cells_ % w, padded_ - cells_, Real(0));
  }

  Ghosts<Real> ghosts_;
  Real width_;
  Index cells_;
  Index padded_;
  Index rows_;
  Index group_;  // its rows
  Index margin_ = 0;
  Vector<Shift> shifts_;
};

}  // namespace debye::detail
