#pragma once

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

/// The low rows of one tile, into `moments(m)`.
template <class Real, class Destination, class B = Batch<Real>>
DEBYE_NOINLINE void sum_low_rows(const MomentRule<Real>& rule, const Real* rows,
                                 const Destination& moments) {
  const Profiles<Real>& weights = rule.axes[0].weights;
  const Index size = rule.size();
  std::array<Index, 10> orders{};
  for (Index m = 0; m < size; ++m) {
    at(orders, m) = rule.order(m, 0);
    std::fill_n(moments(m), block_rows<Real>, Real(0));
  }
  const Complex<B> zero{splat<B>(Real(0)), splat<B>(Real(0))};
  rule.for_each_line([&](Index first, const std::array<Real, 10>& factors) {
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const Column<B, const Real> line{rows + first * block_rows<Real> + lane};
      std::array<Complex<B>, 3> sums{zero, zero, zero};
      for (Index k = 0, end = count(weights[0]); k < end; ++k) {
        DEBYE_UNROLL
        for (Index p = 0; p < 3; ++p)
          at(sums, p) = add_product(at(sums, p), splat<B>(weights[p][k]), line[k]);
      }
      const std::array<Complex<B>, 3> along = sums;
      for (Index m = 0; m < size; ++m) {
        Real* const sum = moments(m) + lane;
        store_complex(sum, add_product(load_complex<B>(sum), splat<B>(at(factors, m)),
                                       at(along, at(orders, m))));
      }
    }
  });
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

}  // namespace debye::detail
