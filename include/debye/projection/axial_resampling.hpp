#pragma once

#include <algorithm>
#include <string>

#include <debye/projection/resampling.hpp>
#include <debye/velocity/rings.hpp>
#include <debye/velocity/tilt.hpp>

namespace debye::detail {

/// Takes f from one `AxialGrid` to another, cell by cell. Each new point has the mean of the old
/// `LocalShape`s around it, and a `Tilt` then gives the cell its density, flux and both energies
/// back.
template <class Real>
class AxialResampling {
 public:
  AxialResampling(const AxialGrid<Real>& from, const AxialGrid<Real>& to)
      : from_(from),
        to_(to),
        old_(from.moment_rule()),
        new_(to.moment_rule()),
        before_(old_.extent(0), old_.rings.squares),
        after_(new_.extent(0), new_.rings.squares) {
    for (Index r = 0; r <= from.rings(); ++r) old_edges_.push_back(from.speed_at(integer<Real>(r)));
  }

  /// Replaces `values`, which has so many `cells` in each row. With a `name`, it refuses a grid
  /// that cannot hold them.
  void apply(Index cells, Profile<Real>& values, const std::string& name) {
    if (from_.rows() == to_.rows() && from_.velocity(0) == to_.velocity(0) &&
        from_.velocity(from_.rows() - 1) == to_.velocity(to_.rows() - 1))
      return;
    Profile<Real> result(to_.rows() * cells, Real(0));
    std::array<double, 4>
        totals{};  // the particles and those beyond the new grid; the energy and its change
    for (Index j = 0; j < cells; ++j) {
      Profile<Real> masses;
      for (Index row = 0; row < from_.rows(); ++row) {
        masses.push_back(Real(larger(values[row * cells + j], Real(0)) * from_.weight(row)));
        const auto [along, across] = from_.velocity(row);
        if (along < to_.axis().left() || along > to_.axis().right() || across > to_.radius())
          totals[1] += estimate(masses[row]);
      }
      const AxialMoments<Real> wanted = in_new_units(before_.moments_of(masses, 0, old_.extent(0)));
      if (!(wanted.number > Real(0))) continue;
      masses = interpolated(
          [&](Index k, Index r) { return values[(r * old_.extent(0) + k) * cells + j]; });
      after_.apply(masses, 0, new_.extent(0), after_.feasible(wanted));
      const AxialMoments<Real> found = after_.moments_of(masses, 0, new_.extent(0));
      totals[0] += estimate(wanted.number);
      totals[2] += thermal(wanted);
      totals[3] += std::abs(thermal(found) - thermal(wanted));
      for (Index row = 0; row < to_.rows(); ++row)
        result[row * cells + j] = masses[row] / to_.weight(row);
    }
    values.swap(result);
    if (name.empty() || totals[0] == 0) return;
    require_within_new_grid(totals[1] / totals[0], name);
    if (totals[3] > tolerated_change * totals[2])
      refuse(name + " is too cold for the new grid, which would change its pressure by " +
             percent(totals[3] / totals[2]) + ": add points");
  }

 private:
  static constexpr double tolerated_change = 0.01;

  [[nodiscard]] double thermal(const AxialMoments<Real>& one) const {
    return estimate(
        Real(one.number * (one.variance * power(to_.axis().spacing(), 2) + one.square)));
  }

  [[nodiscard]] AxialMoments<Real> in_new_units(AxialMoments<Real> one) const {
    const Real scale = from_.axis().spacing() / to_.axis().spacing();
    one.mean = one.mean * scale +
               (from_.axis().velocity(0) - to_.axis().velocity(0)) / to_.axis().spacing();
    one.variance *= scale * scale;
    return one;
  }

  /// The particles of each new row. A wider point takes several samples, so that it misses no beam.
  [[nodiscard]] Profile<Real> interpolated(FunctionRef<Real(Index k, Index r)> value) const {
    const VelocityGrid<Real>& old = from_.axis();
    const Index samples =
        std::max<Index>(1, Index(estimate(Real(to_.axis().spacing() / old.spacing())) / 2));
    Profile<Real> masses(to_.rows(), Real(0));
    for (Index row = 0; row < to_.rows(); ++row) {
      const auto [along, across] = to_.velocity(row);
      for (Index i = 0; i < samples && across < from_.radius(); ++i) {
        const Real place =
            (along + ratio<Real>(2 * i + 1 - samples, 2 * samples) * to_.axis().spacing() -
             old.left()) /
            old.spacing();
        if (place < Real(0) || place >= integer<Real>(old.points())) continue;
        const auto k = std::min(Index(estimate(place)), old.points() - 1);
        const LocalShape<Real> shape(value, old.points(), old_.rings.squares, k,
                                     Between<Real>(old_edges_, across).lower);
        masses[row] +=
            to_.weight(row) * shape(Real(place - ratio<Real>(2 * k + 1, 2)), Real(across * across));
      }
    }
    return masses;
  }

  AxialGrid<Real> from_;
  AxialGrid<Real> to_;
  MomentRule<Real> old_;
  MomentRule<Real> new_;
  Tilt<Real> before_;
  Tilt<Real> after_;
  Profile<Real> old_edges_;  // of the rings
};

}  // namespace debye::detail
