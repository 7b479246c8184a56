#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include <debye/detail/ranks.hpp>
#include <debye/transport/ends.hpp>
#include <debye/transport/fourier/equilibrium.hpp>
#include <debye/transport/impulses.hpp>
#include <debye/transport/lines.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Follows the mean over x of one species on a grid: whether it stays clear of the ends, and the
/// Maxwellian that fits it along each axis.
template <class Real>
class GridMean {
 public:
  template <class Basis>
  explicit GridMean(const Species<Real, Basis>& species)
      : rule_(species.basis.moment_rule()),
        density_(species.density),
        wrapped_(Basis::dimensions, {0, 0}),
        watches_(Basis::dimensions, {}) {
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const VelocityGrid<Real>& grid = axis_of(species.basis, a);
      maxwellians_.emplace_back(grid);
      means_.emplace_back(grid.points(), Real(0));
    }
    shapes_ = slopes_ = means_;
  }

  [[nodiscard]] const GridMaxwellian<Real>& maxwellian(Index a) const { return maxwellians_[a]; }
  /// The Maxwellian's factor along each axis, and its derivative. The first has the density.
  [[nodiscard]] const Profiles<Real>& shapes() const { return shapes_; }
  [[nodiscard]] const Profiles<Real>& slopes() const { return slopes_; }

  /// One for each axis. There are none if f did not fit when it was loaded.
  [[nodiscard]] std::span<const EndWatch> watches() const {
    return watching_ ? std::span<const EndWatch>(watches_) : std::span<const EndWatch>();
  }

  /// Notes how far the shifts along each axis carry particles round from one end to the other.
  void note_shifts(const Profiles<Real>& shifts) {
    for (Index a = 0; a < count(shifts); ++a) {
      const auto [least, most] = std::minmax_element(shifts[a].begin(), shifts[a].end());
      const auto points = [&](const Real& shift) {
        const double crossed = estimate(Real(shift / rule_.axes[a].weights[0][0]));
        const Index margin = rule_.axes[a].extent / 8;
        return crossed > 0 ? static_cast<Index>(std::min(crossed, double(margin))) : 0;
      };
      wrapped_[a] = {std::max(wrapped_[a][0], points(*most)),
                     std::max(wrapped_[a][1], points(Real(-*least)))};
    }
  }

  /// The mean of row k is the sum over the ranks of `scale`·rows[k·tile_width].
  void renew(const Real* rows, const Real& scale, const Ranks& ranks, Renewal renewal) {
    if (renewal.loaded) std::fill(watches_.begin(), watches_.end(), EndWatch());
    for (Index a = 0; a < count(means_); ++a) {
      find_mean(rows, scale, a);
      ranks.sum(std::span<Real>(means_[a]));
      for (Index& points : wrapped_[a]) points = renewal.loaded ? 0 : ranks.largest(points);
      watches_[a].look(means_[a], std::exchange(wrapped_[a], {0, 0}));
      if (!renewal.fitted) continue;
      const Real found = maxwellians_[a].density_of(means_[a]);
      const bool usable = found > Real(density_ / Real(1000));
      const Real density = usable && !renewal.pinned ? found : density_;
      maxwellians_[a].fit(usable ? &means_[a] : nullptr, a == 0 ? density : Real(1), shapes_[a],
                          slopes_[a]);
    }
    if (renewal.loaded) {
      watching_ = std::all_of(watches_.begin(), watches_.end(),
                              [](const EndWatch& one) { return one.fits(); });
    }
  }

 private:
  /// The mean of f over x, integrated over the other axes.
  void find_mean(const Real* rows, Real scale, Index axis) {
    const Lines lines(rule_, axis);
    for (Index a = 0; a < count(means_); ++a) {
      if (a != axis) scale *= rule_.axes[a].weights[0][0];
    }
    std::fill(means_[axis].begin(), means_[axis].end(), Real(0));
    for (Index i = 0; i < lines.number; ++i) {
      add_row(means_[axis].data(), scale, rows + lines.first(i) * tile_width<Real>,
              lines.stride * tile_width<Real>, lines.length);
    }
  }

  MomentRule<Real> rule_;
  Real density_;
  Vector<GridMaxwellian<Real>> maxwellians_;
  Profiles<Real> means_;
  Profiles<Real> shapes_;
  Profiles<Real> slopes_;
  Vector<std::array<Index, 2>> wrapped_;
  Vector<EndWatch> watches_;
  bool watching_ = false;
};

}  // namespace debye::detail
