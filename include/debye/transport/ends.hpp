#pragma once

// Whether f still fits its grid.

#include <algorithm>
#include <span>
#include <string>

#include <debye/transport/lines.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// "left = −6", with its axis on a product.
template <class Basis>
std::string end_name(const Basis& basis, Index axis, bool right) {
  if constexpr (Ringed<Basis>) {
    if (axis == 1) return "radius = " + text(basis.radius());
  }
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
  /// the other end. −1 stands for an end that is none.
  template <class Real>
  void look(const Profile<Real>& mean, const std::array<Index, 2>& wrapped) {
    const Index n = count(mean);
    const auto largest = [&](Index from, Index to) {
      double found = 0;
      for (Index k = from; k < to; ++k) found = std::max(found, std::abs(estimate(mean[k])));
      return found;
    };
    const double left = largest(0, 1 + wrapped[0]);
    const double right = largest(n - 1 - wrapped[1], n);
    const double ends = std::max(left, right);
    level_ = ends > 0 ? ends / largest(0, n) : 0;
    // Once particles have crossed, both ends have them. They come from the one that had more
    // before.
    if (fits() || !seen_) {
      const Index band = std::max({n / 8, 1 + wrapped[0], 1 + wrapped[1]});
      // On a lopsided grid the bulk may lie beside an end that it never reaches.
      const bool one_end = level_ > tolerated / 100 && std::min(left, right) < 1e-6 * ends;
      right_ = one_end ? right > left : largest(n - band, n) > largest(0, band);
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

/// An `EndWatch` for each axis of a grid, and for any rings.
template <class Real>
class EndWatches {
 public:
  explicit EndWatches(MomentRule<Real> rule)
      : rule_(std::move(rule)), all_(count(rule_.axes) + (rule_.has_rings() ? 1 : 0), {}) {
    for (Index a = 0; a < count(all_); ++a) marginals_.emplace_back(rule_.extent(a), Real(0));
  }

  [[nodiscard]] std::span<const EndWatch> all() const { return all_; }

  /// `inside(row)` gives the particles of a row. `passing(row)` gives more that count at the ends
  /// of an axis. Only collisions fill the rings, so those are judged by f itself.
  template <class Inside, class Passing>
  void look(const Inside& inside, const Passing& passing) {
    for (Index a = 0; a < count(all_); ++a) {
      const bool rings = a == count(rule_.axes);
      const Lines lines(rule_, a);
      Profile<Real>& marginal = marginals_[a];
      std::fill(marginal.begin(), marginal.end(), Real(0));
      lines.for_each([&](Index first) {
        for (Index k = 0, row = first; k < lines.length; ++k, row += lines.stride)
          marginal[k] += rings ? Real(inside(row)) : Real(inside(row) + passing(row));
      });
      for (Index r = 0; rings && r < lines.length; ++r) marginal[r] /= rule_.rings.weights[r];
      all_[a].look(marginal, {rings ? -1 : 0, 0});
    }
  }

 private:
  MomentRule<Real> rule_;
  Vector<EndWatch> all_;
  Profiles<Real> marginals_;
};

}  // namespace debye::detail
