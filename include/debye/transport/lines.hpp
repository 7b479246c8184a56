#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// The rows of a product that differ only along one axis.
struct Lines {
  template <class Real>
  Lines(const MomentRule<Real>& rule, Index axis) : length(rule.extent(axis)) {
    for (Index a = 0; a < 3; ++a) {
      if (a < axis) stride *= rule.extent(a);
      if (a != axis) number *= rule.extent(a);
    }
  }

  Index length;
  Index stride = 1;
  Index number = 1;

  /// The first row of line i.
  [[nodiscard]] Index first(Index i) const { return i / stride * stride * length + i % stride; }

  /// Calls `use(first row)` for each line.
  template <class Use>
  void for_each(const Use& use) const {
    for (Index outer = 0; outer < number * length; outer += stride * length) {
      for (Index first = outer; first < outer + stride; ++first) use(first);
    }
  }
};

/// The same on a simplex, whose lines differ in length and have no one stride.
struct RaggedLines {
  template <class Real>
  RaggedLines(const MomentRule<Real>& rule, Index axis) : length(rule.extent(axis)) {
    for (Index k = 0; k < rule.rows(); ++k) {
      std::array<Index, 3> mode = rule.indices(k);
      if (nth(mode, axis) > 0) continue;
      Vector<Index>& line = all.emplace_back();
      for (Index& along = nth(mode, axis); along < length && rule.row(mode) >= 0; ++along)
        line.push_back(rule.row(mode) * tile_width<Real>);
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const auto& a, const auto& b) { return a.size() > b.size(); });
  }

  Index length;               // of the longest
  Vector<Vector<Index>> all;  // the places of each line's rows in a tile, from the longest line on
};

}  // namespace debye::detail
