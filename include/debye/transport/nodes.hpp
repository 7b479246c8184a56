#pragma once

#include <algorithm>
#include <array>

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

}  // namespace debye::detail
