#pragma once

#include <algorithm>

#include <debye/collisions/gas/process.hpp>
#include <debye/detail/function_ref.hpp>
#include <debye/velocity/rings.hpp>
#include <debye/velocity/tilt.hpp>

namespace debye::detail {

/// A velocity of the gas, with its chance. The particle that meets it moves in the x–y plane.
template <class T>
struct GasSample {
  std::array<T, 3> velocity;
  T chance;
};

/// Samples a Maxwellian, at distances along x and across it that are given in thermal speeds. Its
/// variance comes out exactly.
template <class T>
Vector<GasSample<T>> sample_gas(const T& variance, double along, double across) {
  constexpr double reach = 4.4;  // in thermal speeds, where f has fallen below 1e-4
  constexpr Index angles = 3;    // on half a turn, since the other half is its mirror image
  if (variance == T(0)) return {1, {{T(0), T(0), T(0)}, T(1)}};
  const auto half = Index(reach / along);
  const auto radii = Index(reach / across) + 1;
  Vector<GasSample<T>> all;
  std::array<T, 3> sums{T(0), T(0), T(0)};  // of 1, v_x² and v_⊥²
  for (Index i = -half; i <= half; ++i) {
    for (Index n = 0; n < radii * angles; ++n) {
      const double x = double(i) * along;
      const double radius = (double(Index(n / angles)) + 0.5) * across;
      const T chance((n < angles ? 11.0 / 12 : 1) * radius *
                     std::exp(-(x * x + radius * radius) / 2));
      const auto [cosine, sine] = turn<T>(2 * (n % angles) + 1, 4 * angles);
      all.push_back({{T(x), T(T(radius) * cosine), T(T(radius) * sine)}, chance});
      sums = {T(sums[0] + chance), T(sums[1] + chance * T(x) * T(x)),
              T(sums[2] + chance * T(radius) * T(radius))};
    }
  }
  const std::array scales{square_root<T>(T(variance * sums[0] / sums[1])),
                          square_root<T>(T(T(2) * variance * sums[0] / sums[2]))};
  for (GasSample<T>& one : all) {
    one.chance /= sums[0];
    for (Index a = 0; a < 3; ++a) nth(one.velocity, a) *= nth(scales, a == 0 ? 0 : 1);
  }
  return all;
}

/// Puts particles of any velocities on the rows of an `AxialGrid`. Each is shared between the
/// nearest points and rings, which heats it, and a `Tilt` then gives all of them their true moments
/// back.
template <class T>
class Deposit {
 public:
  explicit Deposit(const AxialGrid<T>& grid)
      : grid_(grid.axis()),
        squares_(grid.moment_rule().rings.squares),
        tilt_(grid_.points(), squares_),
        masses_(grid.rows(), T(0)) {}

  /// The samples of a gas whose outcomes are `lever` times its velocities: close enough to miss no
  /// row.
  [[nodiscard]] Vector<GasSample<T>> fine_gas(const T& variance, const T& lever) const {
    const double speed = estimate(lever) * std::sqrt(estimate(variance));
    if (!(speed > 0)) return sample_gas(variance, 1, 1);
    return sample_gas(variance, std::clamp(estimate(grid_.spacing()) / speed / 2, 0.125, 1.0),
                      std::clamp(std::sqrt(estimate(squares_[0])) / speed, 0.2, 0.7));
  }

  void clear() {
    std::fill(masses_.begin(), masses_.end(), T(0));
    sums_.fill(T(0));
    first_ = grid_.points();
    end_ = 0;
  }

  /// Particles that lie evenly on a sphere about the velocity {along, across}. Its `radius` may be
  /// 0.
  void add(const T& along, const T& across, const T& radius, const T& mass) {
    const T place = (along - grid_.velocity(0)) / grid_.spacing();
    const T width = radius / grid_.spacing();
    sums_ = {T(sums_[0] + mass), T(sums_[1] + mass * place),
             T(sums_[2] + mass * (place * place + width * width / T(3))),
             T(sums_[3] + mass * (across * across + T(2) * radius * radius / T(3)))};
    if (radius == T(0)) return put(place, T(across * across), mass);
    // A sphere has the same area in each slice along x, and two slices fall on each point.
    const Index slices = std::min(2 + Index(4 * estimate(width)), 4 * grid_.points());
    const T part = mass / integer<T>(2 * slices);
    for (Index i = 0; i < slices; ++i) {
      const T cosine = ratio<T>(2 * i + 1 - slices, slices);
      const T square = radius * radius * (T(1) - cosine * cosine);
      // Two azimuths have the mean and the variance of v_⊥² on that circle.
      const T swing = across * square_root<T>(T(T(2) * square));
      for (const int side : {-1, 1})
        put(T(place + width * cosine), T(across * across + square + T(side) * swing), part);
    }
  }

  /// Raises the mean v_⊥² that `finish` aims at.
  void warm(const T& square) { sums_[3] += sums_[0] * square; }

  /// The particles of each row, in a Maxwellian at rest of the density 1.
  const Profile<T>& maxwellian(const T& variance) {
    clear();
    for (const auto& [v, chance] : fine_gas(variance, T(1)))
      add(v[0], square_root<T>(T(v[1] * v[1] + v[2] * v[2])), T(0), chance);
    return finish(-1);
  }

  /// The particles of each row. A `source` is the row that they come from, or −1.
  const Profile<T>& finish(Index source) {
    misplaced_ = 0;
    if (!(sums_[0] > T(0))) return masses_;
    const T mean = sums_[1] / sums_[0];
    const AxialMoments<T> exact{sums_[0], mean, T(sums_[2] / sums_[0] - mean * mean),
                                T(sums_[3] / sums_[0])};
    const AxialMoments<T> wanted = attainable(exact);
    seed(wanted);
    tilt_.apply(masses_, first_, end_, wanted);
    if (source >= 0) narrow(exact, source);
    const AxialMoments<T> found = tilt_.moments_of(masses_, first_, end_);
    misplaced_ = estimate(T(sums_[0] * (squares_of(found) - squares_of(exact))));
    return masses_;
  }

  /// After `finish`: by how much the rows' Σ |v|² exceeds the true one.
  [[nodiscard]] double misplaced() const { return misplaced_; }

 private:
  void put(const T& place, const T& square, const T& mass) {
    const Index points = grid_.points();
    const T within = std::clamp(place, T(0), integer<T>(points - 1));
    const Index k = std::min(Index(estimate(within)), points - 2);
    const T upper = within - integer<T>(k);
    const Between<T> ring(squares_, square);
    T* const inner = &masses_[ring.lower * points + k];
    const std::array parts{T(mass * (T(1) - ring.share)), T(mass * ring.share)};
    for (Index r = 0; r < 2; ++r) {
      inner[r * points] += nth(parts, r) * (T(1) - upper);
      inner[r * points + 1] += nth(parts, r) * upper;
    }
    first_ = std::min(first_, k);
    end_ = std::max(end_, k + 2);
  }

  [[nodiscard]] T squares_of(const AxialMoments<T>& one) const {
    return T(power(T(grid_.velocity(0) + one.mean * grid_.spacing()), 2) +
             one.variance * power(grid_.spacing(), 2) + one.square);
  }

  /// What lies beyond the grid has piled up at its ends, and no tilt should make up for that.
  [[nodiscard]] AxialMoments<T> attainable(AxialMoments<T> wanted) const {
    const AxialMoments<T> placed = tilt_.moments_of(masses_, first_, end_);
    wanted.mean = placed.mean;
    wanted.variance = std::min(wanted.variance, T(placed.variance * ratio<T>(3, 2)));
    wanted.square = std::min(
        wanted.square,
        T(placed.square + std::min(placed.square, T(squares_.back() - placed.square)) / T(4)));
    return tilt_.feasible(wanted);
  }

  /// A trace on the rows around the mean lets the tilt reach any feasible moments.
  void seed(const AxialMoments<T>& wanted) {
    const T trace = wanted.number / T(1000000);
    const T across = wanted.square;
    for (const int side : {-1, 0, 1}) put(T(wanted.mean + T(side)), across, trace);
  }

  /// A particle far heavier than the gas moves so little that two points already spread it too
  /// much. The second difference then takes that back, as in a central scheme for its Fokker–Planck
  /// equation.
  void narrow(const AxialMoments<T>& exact, Index source) {
    const Index k = source % grid_.points();
    if (k == 0 || k + 1 == grid_.points() ||
        !(magnitude(T(exact.mean - integer<T>(k))) < ratio<T>(1, 4)))
      return;
    const T excess =
        larger(T(tilt_.moments_of(masses_, first_, end_).variance - exact.variance), T(0)) *
        exact.number / T(2);
    if (!(excess > T(exact.number * exact.variance / T(1000)))) return;
    masses_[source - 1] -= excess;
    masses_[source] += T(2) * excess;
    masses_[source + 1] -= excess;
    first_ = std::min(first_, k - 1);
    end_ = std::max(end_, k + 2);
  }

  VelocityGrid<T> grid_;
  Profile<T> squares_;
  Tilt<T> tilt_;
  Profile<T> masses_;
  std::array<T, 4> sums_{T(0), T(0), T(0), T(0)};  // of 1, the place, its square and v_⊥²
  Index first_ = 0;                                // the points that have any
  Index end_ = 0;
  double misplaced_ = 0;
};

/// The processes of heavy particles in one gas, as the rates from each row to each other.
template <class T>
struct IonRates {
  /// Of one process, for a particle in each row.
  struct Tally {
    Profile<T> events;
    Profile<double> energy;  // that it takes
  };

  template <class Real>
  IonRates(const AxialGrid<T>& grid, const Vector<Channel<Real>>& channels)
      : passages(zero_profiles<T>(grid.rows(), grid.rows())),
        drag(grid.rows(), T(0)),
        misplaced(grid.rows(), 0) {
    Deposit<T> deposit(grid);
    for (const Channel<Real>& channel : channels) {
      Tally& tally = tallies.emplace_back(Tally{{grid.rows(), T(0)}, {grid.rows(), 0}});
      const T variance = channel.gas_variance();
      const bool back = channel.kind == Impact::charge_exchange;
      // A sphere smooths the samples of the gas, and the more so the faster the particle.
      const auto slow = back ? deposit.fine_gas(variance, T(T(2) * channel.gas_share))
                             : sample_gas(variance, 1.05, 1.2);
      const auto fast = back ? slow : sample_gas(variance, 1.5, 2.3);
      const auto collide_all = [&](Index row) {
        const std::array<T, 2> v = grid.velocity(row);
        deposit.clear();
        std::array<T, 2> sums{T(0), T(0)};
        for (const GasSample<T>& atom : v[0] * v[0] + v[1] * v[1] > T(36) * variance ? fast : slow)
          collide(channel, v, atom, deposit, sums);
        return sums;
      };
      const T warming =
          channel.loss == T(0)
              ? balance(deposit, T(channel.temperature / channel.own_mass), collide_all)
              : T(0);
      for (Index row = 0; row < grid.rows(); ++row) {
        const std::array<T, 2> sums = collide_all(row);
        deposit.warm(warming);
        tally.events[row] = sums[0];
        tally.energy[row] = estimate(T(channel.own_mass * (sums[1] - sums[0] * warming))) / 2;
        const Profile<T>& masses = deposit.finish(row);
        for (Index to = 0; to < grid.rows(); ++to)
          passages[row][to] += to == row ? T(0) : masses[to];
        drag[row] += tally.events[row] * channel.gas_share * T(back ? 2 : 1);
        misplaced[row] += deposit.misplaced() * estimate(channel.own_mass) / 2;
      }
    }
  }

  Profiles<T> passages;  // [from][to], without what stays in its row
  Profile<T> drag;       // the rate at which each row loses its momentum
  Profile<double>
      misplaced;  // the energy that the grid adds to the true outcomes of each, in a unit of time
  Vector<Tally> tallies;

 private:
  /// A few rings give a Maxwellian the right energy, but not its right rate of collisions, and so
  /// it would settle some per cent too cold. Returns what each outcome's v_⊥² needs for it to lose
  /// no energy.
  static T balance(Deposit<T>& deposit, const T& variance,
                   FunctionRef<std::array<T, 2>(Index row)> collide_all) {
    const Profile<T> masses = deposit.maxwellian(variance);
    if (!(std::abs(deposit.misplaced()) < estimate(variance) / 100)) return T(0);
    std::array<T, 2> all{T(0), T(0)};
    for (Index row = 0; row < count(masses); ++row) {
      if (vanishes(masses[row])) continue;
      const std::array<T, 2> sums = collide_all(row);
      all = {T(all[0] + masses[row] * sums[0]), T(all[1] + masses[row] * sums[1])};
    }
    return all[0] > T(0) ? T(all[1] / all[0]) : T(0);
  }

  /// Adds to the `sums` the rate of the collisions with one sample, and that at which they take
  /// |v|².
  template <class Real>
  static void collide(const Channel<Real>& channel, const std::array<T, 2>& v,
                      const GasSample<T>& atom, Deposit<T>& deposit, std::array<T, 2>& sums) {
    const std::array<T, 3> relative{T(v[0] - atom.velocity[0]), T(v[1] - atom.velocity[1]),
                                    T(-atom.velocity[2])};
    const T speed = square_root<T>(
        T(relative[0] * relative[0] + relative[1] * relative[1] + relative[2] * relative[2]));
    const T rate = atom.chance * channel.frequency(speed);
    if (vanishes(rate)) return;
    // The centre of mass, or its mirror image.
    const bool back = channel.kind == Impact::charge_exchange;
    const T lever = channel.gas_share * T(back ? 2 : 1);
    const T along = v[0] - lever * relative[0];
    const T across = square_root<T>(
        T(power(T(v[1] - lever * relative[1]), 2) + power(T(lever * relative[2]), 2)));
    const T radius =
        back ? T(0)
             : T(lever * speed * square_root<T>(T(T(1) - channel.loss / channel.energy(speed))));
    deposit.add(along, across, radius, rate);
    sums[0] += rate;
    sums[1] +=
        rate * (v[0] * v[0] + v[1] * v[1] - along * along - across * across - radius * radius);
  }
};

}  // namespace debye::detail
