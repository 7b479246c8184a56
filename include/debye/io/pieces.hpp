#pragma once

// Tables pass between memory and a file piece by piece, so that no second copy of them is needed.

#include <algorithm>

#include <debye/detail/ranks.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// Some rows and columns of a table.
struct Piece {
  Index row;
  Index rows;
  Index column;
  Index columns;

  [[nodiscard]] Index size() const { return rows * columns; }

  /// Its part among the columns of `other`, which may be empty.
  [[nodiscard]] Piece within(const Piece& other) const {
    const Index from = std::max(column, other.column);
    const Index to = std::min(column + columns, other.column + other.columns);
    return {row, rows, from, std::max<Index>(0, to - from)};
  }
};

/// The first of equal pieces of about a megabyte: whole rows, if they are that short.
inline Piece first_piece(const Piece& table, Index scalar_bytes) {
  const Index wanted = (Index{1} << 20) / scalar_bytes;
  const Index columns = divide_up(table.columns, divide_up(table.columns, wanted));
  return {0, divide_up(table.rows, divide_up(table.rows, wanted / columns)), 0, columns};
}

template <class Use>
void for_each_piece(const Piece& table, const Piece& first, const Use& use) {
  for (Index row = 0; row < table.rows; row += first.rows) {
    for (Index column = 0; column < table.columns; column += first.columns) {
      use(Piece{row, std::min(first.rows, table.rows - row), column,
                std::min(first.columns, table.columns - column)});
    }
  }
}

/// The number of columns of each rank.
inline Vector<Index> widths_of(const Ranks& ranks, Index mine) {
  Vector<Index> widths(ranks.size(), 0);
  widths[ranks.rank()] = mine;
  ranks.sum(std::span<Index>(widths));
  return widths;
}

/// The parcels of an exchange between rank 0 and all, either way. That of rank r has `bytes(r)`.
struct RootParcels {
  RootParcels(const Ranks& ranks, FunctionRef<Index(Index r)> bytes)
      : at_root{{ranks.size(), 0}, {ranks.size(), 0}}, at_owner(at_root) {
    at_owner.sizes[0] = bytes(ranks.rank());
    for (Index r = 0; ranks.rank() == 0 && r < ranks.size(); ++r) {
      at_root.sizes[r] = bytes(r);
      if (r > 0) at_root.offsets[r] = at_root.offsets[r - 1] + at_root.sizes[r - 1];
    }
  }

  Parcels at_root;
  Parcels at_owner;
};

/// Brings the pieces of a table to rank 0, where each rank holds the columns after the last one's.
template <class Number>
class Collector {
 public:
  Collector(Ranks ranks, Index columns) : ranks_(std::move(ranks)) {
    for (const Index width : widths_of(ranks_, columns)) {
      shares_.push_back({0, 0, columns_, width});
      columns_ += width;
    }
  }

  [[nodiscard]] Index columns() const { return columns_; }

  /// The piece's values row by row, on rank 0, until the next call. `mine` has this rank's columns.
  const Number* collect(const Piece& piece, Strided<const Number> mine) {
    const Piece& share = shares_[ranks_.rank()];
    const Piece part = piece.within(share);
    if (ranks_.alone() && mine.column_stride == 1 &&
        (part.rows == 1 || mine.row_stride == part.columns)) {
      return &mine(part.row, part.column);
    }
    packed_.resize(std::size_t(part.size()), Number(0));
    for (Index k = 0, i = 0; k < part.rows; ++k) {
      for (Index j = 0; j < part.columns; ++j)
        packed_[i++] = mine(part.row + k, part.column - share.column + j);
    }
    if (ranks_.alone()) return packed_.data();

    constexpr Index bytes = sizeof(Number);
    const auto [received, sent] =
        RootParcels(ranks_, [&](Index r) { return piece.within(shares_[r]).size() * bytes; });
    const Index senders = ranks_.rank() == 0 ? ranks_.size() : 0;
    arrived_.resize(std::size_t(senders > 0 ? piece.size() : 0), Number(0));
    ranks_.link().exchange(packed_.data(), sent, arrived_.data(), received);
    packed_.resize(arrived_.size(), Number(0));
    for (Index r = 0; r < senders; ++r) {
      const Piece theirs = piece.within(shares_[r]);
      for (Index k = 0; theirs.columns > 0 && k < piece.rows; ++k) {
        std::copy_n(&arrived_[received.offsets[r] / bytes + k * theirs.columns], theirs.columns,
                    &packed_[k * piece.columns + theirs.column - piece.column]);
      }
    }
    return packed_.data();
  }

 private:
  Ranks ranks_;
  Vector<Piece> shares_;
  Index columns_ = 0;
  Vector<Number> packed_;
  Vector<Number> arrived_;
};

}  // namespace debye::detail
