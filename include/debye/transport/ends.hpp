#pragma once

// Whether f still fits its grid.

#include <algorithm>
#include <string>

#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// "left = −6", with its axis on a product.
template <class Basis>
std::string end_name(const Basis& basis, Index axis, bool right) {
  const auto& grid = axis_of(basis, axis);
  return (right ? "right = " + text(grid.right()) : "left = " + text(grid.left())) +
         (Basis::dimensions > 1 ? " of axis " + text(axis) : "");
}

/// How near the mean of f over x has come to the ends of one axis.
class EndWatch {
 public:
  /// The share of the peak that a sound run may have at its ends. Noise there averages out.
  static constexpr double tolerated = 3e-3;

  /// `wrapped` is how many points at the left and at the right the last shift may have filled from
  /// the other end.
  template <class Real>
  void look(const Profile<Real>& mean, const std::array<Index, 2>& wrapped) {
    const Index n = count(mean);
    const auto largest = [&](Index from, Index to) {
      double found = 0;
      for (Index k = from; k < to; ++k) found = std::max(found, std::abs(estimate(mean[k])));
      return found;
    };
    const double ends = std::max(largest(0, 1 + wrapped[0]), largest(n - 1 - wrapped[1], n));
    level_ = ends > 0 ? ends / largest(0, n) : 0;
    // Once particles have crossed, both ends have them. They come from the one that had more
    // before.
    if (fits() || !seen_) {
      const Index band = std::max({n / 8, 1 + wrapped[0], 1 + wrapped[1]});
      right_ = largest(n - band, n) > largest(0, band);
    }
    seen_ = true;
  }

  [[nodiscard]] bool fits() const { return level_ <= tolerated; }
  [[nodiscard]] double level() const { return level_; }
  [[nodiscard]] bool right() const { return right_; }

 private:
  double level_ = 0;
  bool right_ = false;
  bool seen_ = false;
};

}  // namespace debye::detail
