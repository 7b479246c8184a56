#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/scalar.hpp>

namespace debye::detail {

/// Takes the means over some cells to those over others, by the positive remap: the cumulative
/// mass is interpolated through the six nearest edges, and clipped to stay monotone. What lies
/// beyond the new cells goes into the last ones.
template <class Real>
class Rebinning {
  static constexpr Index order = 5;

 public:
  /// From the edges of the old cells and of the new ones.
  Rebinning(const Profile<Real>& from, const Profile<Real>& to) {
    const Index cells = count(from) - 1;
    for (Index j = 0; j < cells; ++j) old_widths_.push_back(Real(from[j + 1] - from[j]));
    for (Index i = 1; i < count(to); ++i) new_widths_.push_back(Real(to[i] - to[i - 1]));
    for (const Real& edge : to) {
      const Index cell =
          std::upper_bound(from.begin() + 1, from.end() - 1, edge) - from.begin() - 1;
      cuts_.push_back(cut_at(from, cell, std::clamp(edge, from.front(), from.back())));
    }
  }

  /// Applies it to the axis of `values` whose entries are `stride` apart. Returns the mass that lay
  /// beyond the new cells, summed over all lines.
  Real apply(Index stride, Profile<Real>& values) const {
    const Index old = count(old_widths_);
    const Index lines = count(values) / old;
    Profile<Real> result(lines * count(new_widths_), Real(0));
    Profile<Real> masses = old_widths_;
    Real beyond(0);
    for (Index line = 0; line < lines; ++line) {
      const auto first = [&](Index length) {
        return line / stride * stride * length + line % stride;
      };
      for (Index j = 0; j < old; ++j) masses[j] = values[first(old) + j * stride] * old_widths_[j];
      beyond += rebin(masses, &result[first(count(new_widths_))], stride);
    }
    values.swap(result);
    return beyond;
  }

 private:
  /// A new edge in an old cell. The cell's mass up to it is the sum of those from `first` on, with
  /// the `weights`.
  struct Cut {
    Index cell;
    Index first;
    std::array<Real, order> weights;
  };

  static Cut cut_at(const Profile<Real>& edges, Index cell, const Real& place) {
    const Index size = std::min(order, count(edges) - 1);
    Cut cut{cell, std::clamp<Index>(cell - order / 2, 0, count(edges) - 1 - size), {}};
    cut.weights.fill(Real(0));
    for (Index node = cut.first; node <= cut.first + size; ++node) {
      Real lagrange(1);
      for (Index other = cut.first; other <= cut.first + size; ++other) {
        if (other != node) lagrange *= (place - edges[other]) / (edges[node] - edges[other]);
      }
      // The cumulative mass counts from the cell's own left edge.
      for (Index j = std::min(node, cell); j < std::max(node, cell); ++j)
        nth(cut.weights, j - cut.first) += node > cell ? lagrange : Real(-lagrange);
    }
    return cut;
  }

  Real rebin(const Profile<Real>& masses, Real* to, Index stride) const {
    Index cell = 0;
    Real taken(0);  // of that cell
    const auto take_up_to = [&](const Cut& cut) {
      Real mass(0);
      for (; cell < cut.cell; ++cell) mass += masses[cell] - std::exchange(taken, Real(0));
      Real part(0);
      for (Index i = 0; i < order && cut.first + i < count(masses); ++i)
        part += nth(cut.weights, i) * masses[cut.first + i];
      part = larger(std::min(part, masses[cell]), taken);
      return Real(mass + (part - std::exchange(taken, part)));
    };
    const Index last = count(new_widths_) - 1;
    const Real below = take_up_to(cuts_[0]);
    for (Index i = 0; i <= last; ++i) to[i * stride] = take_up_to(cuts_[i + 1]);
    Real above(0);
    for (; cell < count(masses); ++cell) above += masses[cell] - std::exchange(taken, Real(0));
    to[0] += below;
    to[last * stride] += above;
    for (Index i = 0; i <= last; ++i) to[i * stride] /= new_widths_[i];
    return Real(below + above);
  }

  Profile<Real> old_widths_;
  Profile<Real> new_widths_;
  Vector<Cut> cuts_;
};

}  // namespace debye::detail
