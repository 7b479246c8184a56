#pragma once

#include <algorithm>

#include <debye/collisions/chirp.hpp>
#include <debye/collisions/local_frame.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/low_rows.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The collisions of one species on a grid, along each axis in turn. Without any, it is `empty`. It
/// keeps a duration for each of so many substeps.
template <class Real>
class GridCollider {
 public:
  template <class Basis>
  explicit GridCollider(const Species<Real, Basis>& species, Index substeps = 1)
      : rule_(species.basis.moment_rule()),
        density_(species.density),
        frequency_(species.collision_frequency) {
    for (Index a = 0; a < Basis::dimensions && collides(species); ++a)
      axes_.emplace_back(axis_of(species.basis, a), substeps);
  }

  [[nodiscard]] bool empty() const { return axes_.empty(); }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& axis : axes_) size = std::max(size, axis.scratch_size());
    return rule_.size() * tile_width<Real> + size;
  }

  void prepare(const Real& time, Index substep = 0) {
    for (auto& axis : axes_) axis.prepare(substep, Real(frequency_ * time));
  }

  /// `shapes` are those of a Maxwellian along each axis.
  void renew(const Profiles<Real>& shapes) {
    for (Index a = 0; a < count(axes_); ++a) axes_[a].renew(shapes[a]);
  }

  void apply(Real* rows, Real* scratch, Index substep = 0) const {
    const auto low_row = [&](Index m) { return scratch + m * tile_width<Real>; };
    sum_low_rows<Real>(rule_, rows, low_row);
    find_local_frames(rule_, density_, scratch);
    for (Index a = 0; a < count(axes_); ++a) {
      const Lines lines(rule_, a);
      lines.for_each([&](Index first) {
        axes_[a].apply(rows + first * tile_width<Real>, lines.stride * tile_width<Real>,
                       low_row(1 + a), low_row(rule_.second(a, a)), substep, low_row(rule_.size()));
      });
    }
  }

 private:
  MomentRule<Real> rule_;
  Real density_;
  Real frequency_;
  Vector<GridCollisions<Real>> axes_;
};

}  // namespace debye::detail
