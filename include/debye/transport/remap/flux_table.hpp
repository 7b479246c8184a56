#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include <debye/space/bounded_mesh.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// An amount that crosses a wall, by the square of the normal speed: for each of some increasing
/// squares, how much is faster. Between them it is linear, as it is for a constant f.
template <class Real>
class FluxTable {
 public:
  /// A square, as a share of the way from one of the table's to the next.
  struct Place {
    Index bin;
    Real share;
  };

  FluxTable() = default;
  FluxTable(Profile<Real> squares, Index columns)
      : squares_(std::move(squares)), faster_(zero_profiles<Real>(columns, count(squares_))) {}

  [[nodiscard]] Index bins() const { return count(squares_) - 1; }
  [[nodiscard]] const Real& square(Index i) const { return squares_[i]; }

  /// Sets one column from the amount in each bin.
  template <class Amount>
  void fill(Index column, const Amount& amount) {
    for (Index i = bins(); i-- > 0;) faster_[column][i] = faster_[column][i + 1] + amount(i);
  }

  [[nodiscard]] Place place(const Real& square) const {
    if (bins() == 0 || square <= squares_.front()) return {0, Real(0)};
    if (square >= squares_.back()) return {bins(), Real(0)};
    const Index bin =
        std::upper_bound(squares_.begin(), squares_.end() - 1, square) - squares_.begin() - 1;
    return {bin, Real((square - squares_[bin]) / (squares_[bin + 1] - squares_[bin]))};
  }

  [[nodiscard]] Real faster(const Place& place, Index column = 0) const {
    const Profile<Real>& sums = faster_[column];
    if (place.bin == bins()) return Real(0);
    return Real(sums[place.bin + 1] +
                (Real(1) - place.share) * (sums[place.bin] - sums[place.bin + 1]));
  }

  /// The share of a bin that is faster.
  [[nodiscard]] static Real share_faster(Index bin, const Place& place) {
    if (bin == place.bin) return Real(Real(1) - place.share);
    return Real(bin > place.bin ? 1 : 0);
  }

 private:
  Profile<Real> squares_;
  Profiles<Real> faster_;
};

/// The points of a grid that move one way, from the slowest on.
template <class Real>
struct OneWay {
  OneWay(const VelocityGrid<Real>& grid, int sign) : squares(1, Real(0)) {
    for (Index i = 0; i < grid.points(); ++i) {
      const Index k = sign > 0 ? i : grid.points() - 1 - i;
      const Real speed = Real(sign) * grid.velocity(k);
      // A point at 0 may be off by its round-off.
      if (speed <= Real(grid.spacing() / Real(1024))) continue;
      if (i == 0) squares[0] = power(larger(Real(speed - grid.spacing() / Real(2)), Real(0)), 2);
      points.push_back(k);
      speeds.push_back(speed);
      squares.push_back(Real(squares.back() + Real(2) * speed * grid.spacing()));
    }
  }

  /// The mean square of those particles of point i whose squares are above a `barrier`.
  [[nodiscard]] Real mean_square(Index i, const Real& barrier) const {
    return barrier > squares[i] ? Real((barrier + squares[i + 1]) / Real(2)) : power(speeds[i], 2);
  }

  Vector<Index> points;
  Profile<Real> speeds;
  /// Of the speeds at their edges. Where 0 is no edge of the grid, these move a little, so that
  /// each point keeps the flux v f Δv.
  Profile<Real> squares;
};

/// Particles that leave a wall: an `Inflow`, or an `Emission`.
template <class Real>
struct Emitter {
  /// The columns of the flux. That of each line along the normal axis follows them.
  enum Column : Index { all, energy, first_line };

  Index species;
  Side side;
  FluxTable<Real> flux;
  /// The mean factor of the flux over a duration from a time on. It may renew the table.
  std::function<Real(const Real& time, const Real& duration, FluxTable<Real>& flux)> strength;
  /// If this is a species, the factor is for each particle of it that the wall takes.
  Index cause = -1;
  /// If it is set, it gives that factor for each energy of impact, in place of `strength`.
  std::function<Real(const Real& energy)> yield{};
  Real energy_of_return = Real(0);  // the mean one of its particles that the jump turns back
  /// If this is set, it emits nothing, and stands for the share of its species that the wall
  /// reflects.
  std::optional<Real> reflected = {};
};

}  // namespace debye::detail
