#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// One species in variables in which each row has one velocity: the points of a grid, or the
/// Gauss–Hermite nodes.
template <class Real>
class Nodes {
 public:
  /// `axes` is the number of dimensions in space. `velocities` are those of each axis's nodes.
  Nodes(MomentRule<Real> moments, Index axes, const Profiles<Real>& velocities)
      : rule(std::move(moments)), axes_(axes) {
    for (const AxisRule<Real>& axis : rule.axes) rows_ *= axis.extent;
    table_ = {rows_ * pitch(), Real(0)};
    Profiles<Real> weights;
    for (const AxisRule<Real>& axis : rule.axes) {
      weights.push_back(axis.weights[0]);
      weights.back().resize(static_cast<std::size_t>(axis.extent), Real(0));
    }
    set_product(0, [&](Index b) -> const Profile<Real>& { return weights[b]; });
    for (Index a = 0, stride = 1; a < axes; stride *= rule.axes[a++].extent) {
      for (Index k = 0; k < rows_; ++k) {
        table_[k * pitch() + 1 + a] = velocities[a][k / stride % rule.axes[a].extent];
      }
    }
  }

  MomentRule<Real> rule;

  [[nodiscard]] Index rows() const { return rows_; }
  /// For each row: its weight in the density, v along each axis, and ∂g/∂v along each.
  [[nodiscard]] const Real* table() const { return table_.data(); }
  /// The same before the last `renew_equilibrium`.
  [[nodiscard]] const Real* last_table() const { return last_table_.data(); }
  [[nodiscard]] Index pitch() const { return 1 + 2 * axes_; }

  /// Sets the equilibrium g, which is a product of one of the `shapes` for each velocity axis.
  void set_equilibrium(const Profiles<Real>& shapes, const Profiles<Real>& slopes) {
    for (Index a = 0; a < axes_; ++a) {
      set_product(1 + axes_ + a,
                  [&](Index b) -> const Profile<Real>& { return b == a ? slopes[b] : shapes[b]; });
    }
  }

  void renew_equilibrium(const Profiles<Real>& shapes, const Profiles<Real>& slopes) {
    if (last_table_.empty()) last_table_ = table_;
    table_.swap(last_table_);
    set_equilibrium(shapes, slopes);
  }

 private:
  template <class Factor>
  void set_product(Index column, const Factor& factor) {
    outer_product(count(rule.axes), factor, &table_[column], pitch());
  }

  Index axes_;
  Index rows_ = 1;
  Profile<Real> table_;
  Profile<Real> last_table_;
};

/// The sums over the first two axes of plane z of the rows, for the orders p and q ≤ 2 − p along
/// them.
template <class B, class Real>
DEBYE_INLINE auto plane_sums(const MomentRule<Real>& rule, const Real* rows, Index z) {
  const Complex<B> zero{splat<B>(Real(0)), splat<B>(Real(0))};
  const Profiles<Real>& along = rule.axes[0].weights;
  const std::array<const Real*, 3> weights{along[0].data(), along[1].data(), along[2].data()};

  std::array<std::array<Complex<B>, 3>, 3> sums;
  for (auto& row : sums) row.fill(zero);
  for (Index l = 0, lines = rule.reach(1); l < lines; ++l) {
    const Index number = z * rule.extent(1) + l;
    const Index length = std::min(count(along[0]), rule.length(number));
    const PackedRows<B, const Real> line{rows + rule.first(number) * tile_width<Real>};
    std::array<Complex<B>, 3> part{zero, zero, zero};
    for (Index k = 0; k < length; ++k) {
      DEBYE_UNROLL
      for (Index p = 0; p < 3; ++p)
        nth(part, p) = add_product(nth(part, p), splat<B>(nth(weights, p)[k]), line[k]);
    }
    DEBYE_UNROLL
    for (Index q = 0; q < 3; ++q) {
      const B weight = splat<B>(rule.weight(1, q, l));
      DEBYE_UNROLL
      for (Index p = 0; p + q < 3; ++p)
        nth(nth(sums, p), q) = add_product(nth(nth(sums, p), q), weight, nth(part, p));
    }
  }
  return sums;
}

/// The low rows of one tile, into `moments(m)`.
template <class Real, class Destination, class B = Batch<Real>>
DEBYE_NOINLINE void sum_low_rows(const MomentRule<Real>& rule, const Real* rows,
                                 const Destination& moments) {
  const Index size = rule.size();

  const auto orders = rule.orders();
  for (Index m = 0; m < size; ++m) std::fill_n(moments(m), tile_width<Real>, Real(0));
  for (Index k = 0; k < rule.reach(2); ++k) {
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const auto sums = plane_sums<B>(rule, rows + lane, k);

      for (Index m = 0; m < size; ++m) {
        const auto& [p, q, r] = nth(orders, m);
        Real* const sum = moments(m) + lane;
        store_complex(sum, add_product(load_complex<B>(sum), splat<B>(rule.weight(2, r, k)),
                                       nth(nth(sums, p), q)));
      }
    }
  }
}

/// The rows of a product that differ only along one axis.
struct Lines {
  template <class Real>
  Lines(const MomentRule<Real>& rule, Index axis) : length(rule.axes[axis].extent) {
    for (Index a = 0; a < count(rule.axes); ++a) {
      if (a < axis) stride *= rule.axes[a].extent;
      if (a != axis) number *= rule.axes[a].extent;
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
