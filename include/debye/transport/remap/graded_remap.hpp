#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include <debye/detail/simd/prefetch.hpp>
#include <debye/detail/simd/transpose.hpp>
#include <debye/transport/remap/row_moves.hpp>

namespace debye::detail {

/// Moves rows along unequal cells with the positive remap. A pack holds one cell of several rows
/// with nearly the same velocity.
///
/// Each cell is cut where the edges come from, and hands its pieces on. An edge that only other
/// rows of the pack have in the cell cuts off nothing, so all take the same way.
template <class Real>
class GradedRemap {
  static constexpr Index w = tile_width<Real>;
  static constexpr Index lead = 4;  // cells over which the differences build up, before the first

 public:
  /// The rows are lines of so many `points`.
  GradedRemap(const BoundedMesh<Real>& mesh, Index rows, Index points)
      : ghosts_(mesh), cells_(mesh.cells()), padded_(round_up(cells_, w)), rows_(rows) {
    const Index lines = rows / points;
    for (Index i = 0; i < round_up(rows, lanes<Real>); ++i) {
      const Index place = std::min(i, rows - 1);
      order_.push_back(place % lines * points + place / lines);
    }
    for (Index e = -cells_; e <= 2 * cells_; ++e) {
      edges_.push_back(e < 0        ? Real(Real(2) * mesh.edge(0) - mesh.edge(-e))
                       : e > cells_ ? Real(Real(2) * mesh.edge(cells_) - mesh.edge(2 * cells_ - e))
                                    : mesh.edge(e));
    }
    for (Index j = -lead; j < cells_; ++j) {
      const auto inverse = [&](Index from, Index to) {
        return Real(Real(1) / (edge(j + to) - edge(std::max(j + from, -cells_))));
      };
      const auto node = [&](Index e) { return Real(edge(std::max(j + e, -cells_)) - edge(j)); };
      stencils_.push_back({edge(j),
                           j < 0 ? Real(0) : mesh.width(j),
                           {node(-1), node(2), node(-2)},
                           {inverse(1, 3), inverse(0, 3), inverse(-1, 3), inverse(-2, 3)}});
    }
    for (Index j = 0; j < padded_; ++j)
      inverse_widths_.push_back(j < cells_ ? Real(Real(1) / mesh.width(j)) : Real(0));
  }

  [[nodiscard]] Index groups() const { return count(order_) / lanes<Real>; }

  /// Row r makes the move number r modulo their count.
  void prepare(const Vector<RowMove<Real>>& moves) {
    distances_.clear();
    for (const Index row : order_) distances_.push_back(moves[row % count(moves)].distance);
    margin_ = 0;
    for (const RowMove<Real>& move : moves) margin_ = std::max(margin_, move.reach);
    cuts_.clear();
    cuts_.reserve(std::size_t(groups() * cells_));
    for (Index group = 0; group < groups(); ++group) find_cuts(group);
  }

  void fit(RemapLines<Real>& lines) const {
    lines.fit((padded_ + 4) * lanes<Real>, (padded_ + 2 * margin_) * lanes<Real>);
  }

  /// As `EqualRemap::move`.
  template <class B, class Report>
  DEBYE_INLINE void move(Tiles<Real>& tiles, Index group, const Vector<Handover<Real>>& handovers,
                         RemapLines<Real>& lines, const Report& report) const {
    Real* const values = &lines.values[2 * width<B>];
    Real* const moved = &lines.moved[margin_ * width<B>];
    const Index end = std::min(rows_, (group + 1) * lanes<Real>);
    for (Index first = group * lanes<Real>; first < end; first += width<B>) {
      fetch<B>(tiles, first, values);
      ghosts_.template complete<B>(values, handovers);
      std::array<Real, std::size_t{width<B>}> totals;
      store<B>(totals.data(), cut<B>(first, values, moved));
      put_back<B>(moved, tiles, first);
      for (Index lane = 0; lane < std::min(width<B>, end - first); ++lane) {
        report(order_[first + lane], nth(totals, lane), [&](Index j) {
          return Real(moved[j * width<B> + lane] *
                      inverse_widths_[j < 0 ? -1 - j : 2 * cells_ - 1 - j]);
        });
      }
    }
  }

 private:
  /// With the divided differences d of the cumulative mass, the mass of a cell up to t from its
  /// left edge is t (f + (t − Δx)(d₂ + (t − n₀)(d₃ + (t − n₁)(d₄ + (t − n₂) d₅)))).
  struct Stencil {
    Real edge;
    Real width;
    std::array<Real, 3> nodes;          // n
    std::array<Real, 4> inverse_spans;  // of the d that end at the third edge after it
  };

  /// The edges that come from within a cell, for any row of a group.
  struct Cuts {
    std::int32_t first;
    std::int32_t end;
  };

  [[nodiscard]] const Real& edge(Index e) const { return edges_[cells_ + e]; }

  void find_cuts(Index group) {
    const auto first_row = distances_.begin() + group * lanes<Real>;
    const auto [least, most] = std::minmax_element(first_row, first_row + lanes<Real>);
    const Index last = cells_ + margin_;
    Index first = 1 - margin_;
    for (Index j = 0, end = first; j < cells_; ++j) {
      while (first < last && Real(edge(first) - edge(j)) <= *least) ++first;
      end = std::max(end, first);
      while (end < last && Real(edge(end) - edge(j + 1)) < *most) ++end;
      cuts_.push_back({std::int32_t(first), std::int32_t(end)});
    }
  }

  /// The places in the first tile of the rows from number `first` on.
  template <class B>
  DEBYE_INLINE std::array<Real*, std::size_t{width<B>}> places(Tiles<Real>& tiles,
                                                               Index first) const {
    std::array<Real*, std::size_t{width<B>}> all;
    for (Index i = 0; i < width<B>; ++i) nth(all, i) = tiles.row(0, 1 + order_[first + i]);
    return all;
  }

  template <class B>
  DEBYE_NOINLINE void fetch(Tiles<Real>& tiles, Index first, Real* values) const {
    const auto rows = places<B>(tiles, first);
    for (Index j = 0, end = padded_, stride = tiles.rows() * w; j < end; j += width<B>) {
      Square<B> square;
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i)
        nth(square, i) = load<B>(nth(rows, i) + j / w * stride + j % w);
      transpose<B>(square);
      store_square<B>(values + j * width<B>, width<B>, square);
    }
  }

  /// Adds the pieces to the masses in `moved`. Returns their sum.
  template <class B>
  DEBYE_NOINLINE B cut(Index first, const Real* values, Real* moved) const {
    const B zero = splat<B>(Real(0));
    const B distance = load<B>(&distances_[first]);
    const Real* const edges = &edge(0);
    const Cuts* const cuts = &cuts_[first / lanes<Real> * cells_];
    const Stencil* const all = &stencils_[lead];
    std::fill(moved - margin_ * width<B>, moved + (cells_ + margin_) * width<B>, Real(0));
    const auto add = [moved](Index j, const B& mass) DEBYE_INLINE_LAMBDA {
      store<B>(moved + j * width<B>, B(load<B>(moved + j * width<B>) + mass));
    };
    // Each order is known some cells ahead of where it is needed.
    std::array<B, 3> f{zero, zero, zero};
    std::array<B, 3> second = f;
    std::array<B, 2> third{zero, zero};
    std::array<B, 2> fourth = third;
    B total = zero;
    for (Index j = -lead, end = cells_; j < end; ++j) {
      const Stencil& cell = all[j];
      f = {f[1], f[2], load<B>(values + (j + 2) * width<B>)};
      second = {second[1], second[2], B((f[2] - f[1]) * splat<B>(cell.inverse_spans[0]))};
      third = {third[1], B((second[2] - second[1]) * splat<B>(cell.inverse_spans[1]))};
      fourth = {fourth[1], B((third[1] - third[0]) * splat<B>(cell.inverse_spans[2]))};
      if (j < 0) continue;
      const B fifth = (fourth[1] - fourth[0]) * splat<B>(cell.inverse_spans[3]);
      const B size = splat<B>(cell.width);
      const B mass = f[0] * size;
      const Cuts own = cuts[j];
      B taken = zero;
      for (Index e = own.first; e < own.end; ++e) {
        const B t = clipped<B>(B(splat<B>(Real(edges[e] - cell.edge)) - distance), zero, size);
        B q = mul_add<B>(B(t - splat<B>(cell.nodes[2])), fifth, fourth[0]);
        q = mul_add<B>(B(t - splat<B>(cell.nodes[1])), q, third[0]);
        q = mul_add<B>(B(t - splat<B>(cell.nodes[0])), q, second[0]);
        const B reached = clipped<B>(B(t * mul_add<B>(B(t - size), q, f[0])), taken, mass);
        add(e - 1, B(reached - taken));
        taken = reached;
      }
      add(own.end - 1, B(mass - taken));
      total = total + mass;
    }
    return total;
  }

  template <class B>
  DEBYE_NOINLINE void put_back(const Real* moved, Tiles<Real>& tiles, Index first) const {
    const auto rows = places<B>(tiles, first);
    const auto next = places<B>(tiles, std::min(first + width<B>, count(order_) - width<B>));
    const Real* const inverse_widths = inverse_widths_.data();
    for (Index j = 0, end = padded_, stride = tiles.rows() * w; j < end; j += width<B>) {
      const Square<B> square = load_transposed<B>(moved + j * width<B>, width<B>);
      const B scale = load<B>(inverse_widths + j);
      const Index place = j / w * stride + j % w;
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) {
        prefetch(nth(next, i) + place, 1);
        store<B>(nth(rows, i) + place, B(nth(square, i) * scale));
      }
    }
  }

  Ghosts<Real> ghosts_;
  Index cells_;
  Index padded_;
  Index rows_;
  Index margin_ = 0;              // the cells of each mirror image that any row gets to
  Vector<Index> order_;           // the rows by their velocity; the last one fills up its group
  Profile<Real> edges_;           // with those of both mirror images
  Vector<Stencil> stencils_;      // from the number −lead on
  Profile<Real> inverse_widths_;  // 0 for the cells that fill up the last tile
  Profile<Real> distances_;       // in the `order_`
  Vector<Cuts> cuts_;             // by group and cell
};

}  // namespace debye::detail
