#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/algebra/elimination.hpp>
#include <debye/velocity/axial_grid.hpp>

namespace debye::detail {

/// The moments of some particles on an `AxialGrid`. The mean and the variance of v_x are in units
/// of the spacing, from the first point.
template <class Real>
struct AxialMoments {
  Real number = Real(0);
  Real mean = Real(0);
  Real variance = Real(0);
  Real square = Real(0);  // the mean of v_⊥²
};

/// Gives the particles on the rows of an `AxialGrid` the moments that they should have, by the
/// factor exp(a v_x + b v_x² + c v_⊥²). Of all changes that do so, it adds the least information,
/// and it keeps every row above 0.
template <class Real>
class Tilt {
 public:
  Tilt(Index points, Profile<Real> squares)
      : points_(points), squares_(std::move(squares)), along_(points, Real(0)) {}

  /// Of the `masses` of the rows whose points lie from `first` up to `end`.
  [[nodiscard]] AxialMoments<Real> moments_of(const Profile<Real>& masses, Index first,
                                              Index end) const {
    AxialMoments<Real> sums;
    for_each(first, end, [&](Index row, Index k, Index r) {
      sums.number += masses[row];
      sums.mean += masses[row] * integer<Real>(k);
      sums.square += masses[row] * squares_[r];
    });
    if (!(sums.number > Real(0))) return {};
    sums.mean /= sums.number;
    sums.square /= sums.number;
    for_each(first, end, [&](Index row, Index k, Index /*r*/) {
      sums.variance += masses[row] / sums.number * power(Real(integer<Real>(k) - sums.mean), 2);
    });
    return sums;
  }

  /// The nearest moments that particles on the grid can have, with a little room.
  [[nodiscard]] AxialMoments<Real> feasible(AxialMoments<Real> wanted) const {
    const Real room = ratio<Real>(1, 10000);
    wanted.mean = std::clamp(wanted.mean, room, Real(integer<Real>(points_ - 1) - room));
    const Real part = wanted.mean - integer<Real>(Index(estimate(wanted.mean)));
    wanted.variance =
        larger(wanted.variance, Real(ratio<Real>(21, 20) * part * (Real(1) - part) + room * room));
    wanted.square = std::clamp(wanted.square, Real(squares_[0] * (Real(1) + room)),
                               Real(squares_.back() * (Real(1) - room)));
    return wanted;
  }

  /// By Newton's method. The number always comes out right. The caller must look at the other
  /// moments, which the rows that have particles may be unable to give.
  void apply(Profile<Real>& masses, Index first, Index end, const AxialMoments<Real>& wanted) {
    constexpr int most_iterations = 40;
    const double settled = std::sqrt(estimate(epsilon<Real>()));
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      if (improve(masses, first, end, wanted) < settled) break;
    }
    Real number(0);
    for_each(first, end, [&](Index row, Index /*k*/, Index /*r*/) { number += masses[row]; });
    const Real scale = number > Real(0) ? Real(wanted.number / number) : number;
    for_each(first, end, [&](Index row, Index /*k*/, Index /*r*/) { masses[row] *= scale; });
  }

 private:
  template <class Use>
  void for_each(Index first, Index end, const Use& use) const {
    for (Index r = 0; r < count(squares_); ++r) {
      for (Index k = first; k < end; ++k) use(r * points_ + k, k, r);
    }
  }

  /// Sets the covariance of the three functions whose means should be 0, and returns their means.
  Profiles<Real> find_misfits(const Profile<Real>& masses, Index first, Index end,
                              const AxialMoments<Real>& wanted, Profiles<Real>& covariance) const {
    Profiles<Real> means = zero_profiles<Real>(3, 1);
    Real number(0);
    for (Index k = first; k < end; ++k) {
      std::array<Real, 3> across{Real(0), Real(0),
                                 Real(0)};  // the sums of 1, y and y² over the rings
      for (Index r = 0; r < count(squares_); ++r) {
        const Real y = squares_[r] / wanted.square - Real(1);
        const Real& mass = masses[r * points_ + k];
        across = {Real(across[0] + mass), Real(across[1] + mass * y),
                  Real(across[2] + mass * y * y)};
      }
      const std::array<Real, 2> x = functions_at(k, wanted);
      number += across[0];
      means[2][0] += across[1];
      covariance[2][2] += across[2];
      for (Index a = 0; a < 2; ++a) {
        means[a][0] += across[0] * nth(x, a);
        covariance[2][a] = covariance[a][2] += across[1] * nth(x, a);
        for (Index b = 0; b < 2; ++b) covariance[a][b] += across[0] * nth(x, a) * nth(x, b);
      }
    }
    if (!(number > Real(0))) return {};
    for (Profile<Real>& mean : means) mean[0] /= number;
    for (Index a = 0; a < 3; ++a) {
      for (Index b = 0; b < 3; ++b)
        covariance[a][b] = covariance[a][b] / number - means[a][0] * means[b][0];
      covariance[a][a] += Real(100) * epsilon<Real>();
    }
    return means;
  }

  static std::array<Real, 2> functions_at(Index k, const AxialMoments<Real>& wanted) {
    const Real unit = Real(1) + wanted.variance;
    const Real offset = integer<Real>(k) - wanted.mean;
    return {Real(offset / square_root<Real>(unit)),
            Real((offset * offset - wanted.variance) / unit)};
  }

  /// One step, of at most an e-fold where the particles are and three elsewhere. Returns its size.
  double improve(Profile<Real>& masses, Index first, Index end, const AxialMoments<Real>& wanted) {
    Profiles<Real> covariance = zero_profiles<Real>(3, 3);
    Profiles<Real> step = find_misfits(masses, first, end, wanted, covariance);
    if (step.empty() || !eliminate(covariance, step)) return 0;
    const double along = std::abs(estimate(step[0][0])) + 2 * std::abs(estimate(step[1][0]));
    const double across = std::abs(estimate(step[2][0]));
    const auto factor = [](const Real& exponent, double size) {
      return Real(exp(std::clamp(Real(-exponent / Real(std::max(size, 1.0))), Real(-3), Real(3))));
    };
    for (Index k = first; k < end; ++k) {
      const std::array<Real, 2> x = functions_at(k, wanted);
      along_[k] = factor(Real(step[0][0] * x[0] + step[1][0] * x[1]), along);
    }
    for (Index r = 0; r < count(squares_); ++r) {
      const Real of_ring =
          factor(Real(step[2][0] * (squares_[r] / wanted.square - Real(1))), across);
      for (Index k = first; k < end; ++k) masses[r * points_ + k] *= along_[k] * of_ring;
    }
    return along + across;
  }

  Index points_;
  Profile<Real> squares_;  // of the rings' speeds
  Profile<Real> along_;    // the factor of each point
};

}  // namespace debye::detail
