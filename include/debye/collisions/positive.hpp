#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <debye/collisions/discrete_maxwellian.hpp>
#include <debye/collisions/ring_diffusion.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/remap/line_remap.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The Dougherty operator for an f that has jumps, and must not fall below 0.
///
/// Along each axis, particles hop to the next point at the rates of Scharfetter and Gummel (IEEE
/// Trans. Electron Devices 16 (1969) 64), whose steady state is the Maxwellian. The step is the
/// trapezoid rule where that is positive, and otherwise more implicit. A factor near 1, quadratic
/// in v, then gives the momentum and the energy their exact values.
///
/// In units of the spacing, let d be the distance of an edge above the mean velocity, σ² the
/// variance T/m, and x = |d|/σ². Over the time νt, the flux up through the edge above point k is
///
///     F_k = up·f_k − (up + d)·f_{k+1},    up = σ² x/(exp x − 1) + max(−d, 0).
///
/// With δ for the difference between a point's two edges, a step solves
///
///     (1 + b δF) f_new = (1 − a δF) f,    a = min(νt/2, 1/(2σ² + n + 1)),    1 + b = (1 − a)
///     exp(νt).
///
/// That a keeps the right-hand side positive on n points, and that b lets a flow decay exactly.
template <class Real, bool WithRings = false>
class PositiveCollisions {
  static constexpr Index w = tile_width<Real>;
  static constexpr int longest_exposure = 20;  // the νt past which nothing is left to relax

 public:
  template <class Basis>
  explicit PositiveCollisions(const Species<Real, Basis>& species)
      : frequency_(species.collision_frequency),
        rows_(species.basis.rows()),
        least_(species.density * power(epsilon<Real>(), 2)) {
    if constexpr (WithRings) {
      rings_.emplace(species.basis);
      least_ /= species.basis.axis().spacing();
    }
    for (Index a = 0; a < Basis::dimensions && collides(species); ++a) {
      lines_.emplace_back(species.basis.moment_rule(), a);
      squares_.push_back(power(axis_of(species.basis, a).spacing(), 2));
    }
  }

  [[nodiscard]] bool empty() const { return lines_.empty(); }

  [[nodiscard]] Index scratch_size() const {
    Index longest = lines_.empty() || !WithRings ? 0 : lines_[0].number;
    for (const Lines& lines : lines_) longest = std::max(longest, lines.length);
    return 3 * longest * w;
  }

  void prepare(const Real& time) {
    exposure_ = std::min(Real(frequency_ * time), Real(longest_exposure));
    growth_ = exp(exposure_);
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void apply(Real* rows, Real* scratch) const {
    const B zero = splat<B>(Real(0));
    for (Index j = 0; j < w; j += width<B>) {
      // Velocities are in units of the spacing, from the first point.
      std::array<B, 3> means{zero, zero, zero};
      std::array<B, 3> variances = means;
      B density = zero;
      B temperature = zero;
      for (Index a = 0; a < count(lines_); ++a) {
        const auto raw = sums(lines_[a], rows + j, zero);
        density = raw[0];
        const B inverse = splat<B>(Real(1)) / maximum<B>(density, splat<B>(least_));
        nth(means, a) = raw[1] * inverse;
        nth(variances, a) = sums(lines_[a], rows + j, nth(means, a))[2] * inverse;
        temperature = mul_add<B>(splat<B>(Real(squares_[a] / integer<Real>(count(lines_)))),
                                 nth(variances, a), temperature);
      }
      if constexpr (WithRings) {
        const B across =
            rings_->template sums<B>(rows + j)[1] / maximum<B>(density, splat<B>(least_));
        temperature = (temperature + across) / splat<B>(Real(3));
        rings_->template apply<B>(rows + j, temperature, growth_, least_, scratch);
      }
      for (Index a = 0; a < count(lines_); ++a) {
        const B goal = temperature / splat<B>(squares_[a]);
        const B shown = maximum<B>(goal, splat<B>(ratio<Real>(1, 16)));
        hop(lines_[a], rows + j, nth(means, a), shown, scratch);
        const B variance = goal + (nth(variances, a) - goal) / splat<B>(Real(growth_ * growth_));
        tilt(lines_[a], rows + j, density, nth(means, a), variance, shown);
      }
    }
  }

 private:
  /// The points of a product have one volume, which cancels.
  template <class B>
  [[nodiscard]] DEBYE_INLINE B weighted([[maybe_unused]] const Lines& lines,
                                        [[maybe_unused]] Index first, const B& f) const {
    if constexpr (WithRings) return B(f * splat<B>(rings_->weights()[first / lines.length]));
    return f;
  }

  /// Σ f (k − centre)^p, for p up to 4.
  template <class B>
  std::array<B, 5> sums(const Lines& lines, const Real* rows, const B& centre) const {
    std::array<B, 5> all;
    all.fill(splat<B>(Real(0)));
    lines.for_each([&](Index first) {
      for (Index k = 0; k < lines.length; ++k) {
        const B offset = splat<B>(integer<Real>(k)) - centre;
        B term = weighted(lines, first, load<B>(rows + (first + k * lines.stride) * w));
        DEBYE_UNROLL
        for (B& sum : all) {
          sum = sum + term;
          term = term * offset;
        }
      }
    });
    return all;
  }

  template <class B>
  void hop(const Lines& lines, Real* rows, const B& mean, const B& variance, Real* scratch) const {
    const auto number = [](Index n, Index d = 1) { return splat<B>(ratio<Real>(n, d)); };
    const Index n = lines.length;
    // Of the edge above each point: the rates up and down, and the inverse pivot.
    const auto table = [&](Index k, Index column) { return scratch + (3 * k + column) * width<B>; };
    const B early = minimum<B>(splat<B>(Real(exposure_ / Real(2))),
                               B(number(1) / (number(2) * variance + number(n + 1))));
    const B late =
        (number(1) - early) * splat<B>(growth_) - number(1);  // so that a flow decays exactly
    B held = number(1);
    for (Index k = 0; k < n; ++k) {
      const B offset = number(2 * k + 1, 2) - mean;
      const B x = PackTraits<B>::absolute(offset) / variance;
      const B series = relative_growth<Real>(x);
      const B open = number(k + 1 < n ? 1 : 0);
      const B up = open * (variance / series + maximum<B>(B(-offset), number(0)));
      const B down = up + open * offset;
      const B inverse = number(1) / mul_add<B>(late, up, held);
      held = number(1) + late * down * held * inverse;
      store<B>(table(k, 0), up);
      store<B>(table(k, 1), maximum<B>(down, number(0)));
      store<B>(table(k, 2), inverse);
    }
    lines.for_each([&](Index first) {
      const auto row = [&](Index k) {
        return rows + (first + std::min(k, n - 1) * lines.stride) * w;
      };
      B gained = number(0);   // from below, in the explicit part
      B carried = number(0);  // and in the elimination
      for (Index k = 0; k < n; ++k) {
        const B own = load<B>(row(k));
        const B flux =
            early * (load<B>(table(k, 0)) * own - load<B>(table(k, 1)) * load<B>(row(k + 1)));
        const B value =
            (maximum<B>(B(own - flux + gained), number(0)) + carried) * load<B>(table(k, 2));
        gained = flux;
        carried = late * load<B>(table(k, 0)) * value;
        store<B>(row(k), value);
      }
      for (Index k = n - 1; k-- > 0;)
        store<B>(row(k), mul_add<B>(B(late * load<B>(table(k, 1)) * load<B>(table(k, 2))),
                                    load<B>(row(k + 1)), load<B>(row(k))));
    });
  }

  /// Multiplies f by the parabola in v, within ¼ and 4, that gives it this `mean` and `variance`.
  /// A trace of a Maxwellian of the variance `shown` keeps the equations regular in a vacuum.
  template <class B>
  void tilt(const Lines& lines, Real* rows, const B& density, const B& mean, const B& variance,
            const B& shown) const {
    const B zero = splat<B>(Real(0));
    const B inverse = splat<B>(Real(1)) / maximum<B>(density, splat<B>(least_));
    const B trace = splat<B>(Real(Real(1000) * epsilon<Real>()));
    std::array<B, 5> m = sums(lines, rows, mean);
    for (B& sum : m) sum = sum * inverse;
    m[0] = m[0] + trace;
    m[2] = mul_add<B>(trace, shown, m[2]);
    m[4] = mul_add<B>(trace, B(splat<B>(Real(3)) * (m[4] + shown * shown)), m[4]);
    const std::array<B, 3> parabola = matching_parabola<B>(
        m, {m[0], zero, mul_add<B>(trace, shown, B(variance * density * inverse))});
    B sum = zero;
    lines.for_each([&](Index first) {
      for (Index k = 0; k < lines.length; ++k) {
        const B offset = splat<B>(integer<Real>(k)) - mean;
        const B factor =
            mul_add<B>(offset, mul_add<B>(offset, parabola[2], parabola[1]), parabola[0]);
        Real* const row = rows + (first + k * lines.stride) * w;
        const B value =
            load<B>(row) * clipped<B>(factor, splat<B>(ratio<Real>(1, 4)), splat<B>(Real(4)));
        sum = sum + weighted(lines, first, value);
        store<B>(row, value);
      }
    });
    const B scale = (density + splat<B>(least_)) / (sum + splat<B>(least_));
    for (Index k = 0; k < rows_; ++k) store<B>(rows + k * w, B(scale * load<B>(rows + k * w)));
  }

  Real frequency_;
  Index rows_;
  Real least_;  // a sum of f that counts as a vacuum
  Vector<Lines> lines_;
  std::optional<std::conditional_t<WithRings, RingDiffusion<Real>, Rings<Real>>> rings_;
  Profile<Real> squares_;    // of the spacings
  Real exposure_ = Real(0);  // νt
  Real growth_ = Real(1);    // exp(νt)
};

}  // namespace debye::detail
