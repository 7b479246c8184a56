#pragma once

#include <bit>

#include <debye/detail/fft/fft.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/transport/fourier/paired_cells.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// The Dougherty operator along one axis of a grid, exactly. It keeps u and T, so it is an
/// Ornstein–Uhlenbeck process: with κ = exp(−νt), the transform of f in v becomes
///
///     f̂(κη) exp(−iη (1 − κ) u − η² (1 − κ²) T/2).
///
/// f̂(κη) is a chirp transform. What the grid's truncation takes from the first three moments is put
/// back in the shape of the equilibrium, so they hold to round-off for any νt.
template <class Real>
class GridCollisions {
 public:
  GridCollisions(const VelocityGrid<Real>& grid, Index substeps)
      : points_(grid.points()),
        top_(points_ / 2),
        rule_(grid.moment_rule().axes[0]),
        fft_(points_),
        wide_(static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(2 * points_)))),
        chirps_(substeps, {}),
        moment_shapes_(zero_profiles<Real>(3, points_)) {
    for (Index m = -top_; m <= top_; ++m) places_.push_back(fft_.position((m + points_) % points_));
  }

  [[nodiscard]] Index scratch_size() const {
    return (wide_.capacity() + fft_.capacity()) * tile_width<Real>;
  }

  /// Sets νt ≥ 0.
  void prepare(Index substep, const Real& exposure) {
    using Extended = LongDouble<Real>;
    Chirps& chirps = chirps_[substep];
    chirps.kappa = exp(Real(-exposure));
    const Extended unit = pi<Extended>() / integer<Extended>(points_);
    // exp(iπ(κ·(twice/2)² + extra)/n)
    const auto chirp = [&](Index twice, Index extra) {
      const Extended angle = unit * (Extended(chirps.kappa) * ratio<Extended>(twice * twice, 4) +
                                     integer<Extended>(extra));
      return Complex<Real>{static_cast<Real>(cos(angle)), static_cast<Real>(sin(angle))};
    };
    const Index padded = wide_.capacity();
    chirps.before.resize(static_cast<std::size_t>(points_));
    chirps.after.resize(places_.size());
    chirps.kernel.resize(static_cast<std::size_t>(padded));
    buffer_.assign(static_cast<std::size_t>(padded * tile_width<Real>), Real(0));
    for (Index k = 0; k < points_; ++k) chirps.before[k] = conjugate(chirp(2 * k + 1 - points_, 0));
    for (Index m = -top_; m <= top_; ++m) {
      chirps.after[m + top_] =
          times(ratio<Real>(1, 2 * points_), conjugate(chirp(2 * m, m * (points_ - 1))));
    }
    for (Index d = 1 - points_; d <= 2 * top_; ++d) {
      store_complex(&buffer_[(d + padded) % padded * tile_width<Real>],
                    chirp(2 * (d - top_) + points_ - 1, 0));
    }
    wide_.forward(buffer_.data());
    for (Index i = 0; i < padded; ++i) {
      chirps.kernel[i] =
          times(ratio<Real>(1, padded), load_complex<Real>(&buffer_[i * tile_width<Real>]));
    }
  }

  /// Finds the three multiples of `shape` by a parabola that each change one moment by 1.
  void renew(const Profile<Real>& shape) {
    for (Index p = 0; p < 3; ++p) {
      for (Index k = 0; k < points_; ++k) moment_shapes_[p][k] = shape[k] * rule_.weights[p][k];
    }
    const auto moment = [&](Index of, Index p) {
      return dot_product(moment_shapes_[of].data(), rule_.weights[p].data(), points_);
    };
    for (Index p = 0; p < 3; ++p) {
      const Real pivot = moment(p, p);
      for (Real& value : moment_shapes_[p]) value /= pivot;
      for (Index other = 0; other < 3; ++other) {
        if (other != p)
          add_row<Real>(moment_shapes_[other].data(), Real(-moment(other, p)),
                        moment_shapes_[p].data(), 1, points_);
      }
    }
  }

  /// `velocities` and `excesses` are the w and e of `find_local_frames`. The line's rows are
  /// `stride` scalars apart.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void apply(Real* line, Index stride, const Real* velocities, const Real* excesses,
                            Index substep, Real* scratch) const {
    const Chirps& chirps = chirps_[substep];
    Real* const result = scratch + wide_.capacity() * tile_width<Real>;
    const auto for_lanes = [](const auto& use) {
      for (Index lane = 0; lane < lanes<Real>; lane += width<B>) use(lane);
    };
    const auto multiply = [&](PackedRows<B, Real> from, const Vector<Complex<Real>>& factors,
                              Real* to) {
      for_lanes([&](Index lane) {
        for (Index k = 0; k < count(factors); ++k) {
          store_complex(
              to + k * tile_width<Real> + lane,
              load_complex<B>(from.first + k * from.stride + lane) * splat<B>(factors[k]));
        }
      });
    };
    multiply({line, stride}, chirps.before, scratch);
    std::fill(scratch + points_ * tile_width<Real>, result, Real(0));
    wide_.forward(scratch);
    multiply({scratch}, chirps.kernel, scratch);
    wide_.inverse(scratch);
    multiply({scratch}, chirps.after, scratch);
    for_lanes([&](Index lane) {
      relax<B>({scratch + top_ * tile_width<Real> + lane}, {result + lane},
               load_complex<B>(velocities + lane), load_complex<B>(excesses + lane), chirps.kappa);
    });
    fft_.inverse(result);
    for (Index j = 0; j < tile_width<Real>; j += width<B>) {
      restore_moments<B>(line + j, stride, result + j, load<B>(velocities + j),
                         load<B>(excesses + j), chirps.kappa);
    }
  }

 private:
  struct Chirps {
    Real kappa = Real(1);
    Vector<Complex<Real>> before;
    Vector<Complex<Real>> kernel;
    Vector<Complex<Real>> after;
  };

  /// Multiplies the modes, which lie around `from`, by the Gaussian, and puts them in place.
  template <class B>
  void relax(PackedRows<B, Real> from, PackedRows<B, Real> to, const Complex<B>& w,
             const Complex<B>& e, const Real& kappa) const {
    const Real wavenumber = half_turn_ / Real(8);  // the grid is 16 wide in its frame
    const B one = splat<B>(Real(1));
    const B drift = splat<B>(Real(wavenumber * (kappa - Real(1))));
    const B spread = splat<B>(Real(wavenumber * wavenumber * (kappa * kappa - Real(1)) / Real(2)));
    const auto decay_of = [&](const B& excess) {
      return each_lane<Real>(B(spread * (excess + one)),
                             [](const Real& x) { return Real(exp(x)); });
    };
    const std::array<B, 2> decay{decay_of(e.re), decay_of(e.im)};
    std::array step{times(decay[0], unit_phase<Real>(B(drift * w.re))),
                    times(decay[1], unit_phase<Real>(B(drift * w.im)))};
    std::array factor = step;
    to.set(0, from[0] + from[0]);
    for (Index m = 1; m <= top_; ++m) {
      Complex<B> plus = from[m];
      Complex<B> minus = from[-m];
      multiply_pair(plus, minus, factor[0], factor[1]);
      if (2 * m == points_) plus = minus = times(splat<B>(ratio<Real>(1, 2)), plus + minus);
      to.set(places_[top_ + m], plus);
      to.set(places_[top_ - m], minus);
      for (std::size_t i = 0; i < 2; ++i) {
        step[i] = times(B(decay[i] * decay[i]), step[i]);
        factor[i] = factor[i] * step[i];
      }
    }
  }

  /// Copies the result to the line, with the moments that the process gives the line's.
  template <class B>
  void restore_moments(Real* line, Index stride, const Real* result, const B& w, const B& e,
                       const Real& kappa) const {
    const auto moment = [&](const Real* rows, Index step, Index p) {
      B sum = splat<B>(Real(0));
      for (Index k = 0; k < points_; ++k)
        sum = mul_add<B>(splat<B>(rule_.weights[p][k]), load<B>(rows + k * step), sum);
      return sum;
    };
    const std::array<B, 3> old{moment(line, stride, 0), moment(line, stride, 1),
                               moment(line, stride, 2)};
    const B keep = splat<B>(kappa);
    const B shift = splat<B>(Real(Real(1) - kappa)) * w;
    const B heat = shift * shift + splat<B>(Real(Real(1) - kappa * kappa)) * e;
    const B root = splat<B>(root_two_);
    const std::array<B, 3> lacking{
        B(old[0] - moment(result, tile_width<Real>, 0)),
        B(keep * old[1] + shift * old[0] - moment(result, tile_width<Real>, 1)),
        B(keep * (keep * old[2] + root * shift * old[1]) + heat * old[0] / root -
          moment(result, tile_width<Real>, 2))};
    for (Index k = 0; k < points_; ++k) {
      B value = load<B>(result + k * tile_width<Real>);
      for (Index p = 0; p < 3; ++p)
        value = mul_add<B>(splat<B>(moment_shapes_[p][k]), nth(lacking, p), value);
      store<B>(line + k * stride, value);
    }
  }

  Index points_;
  Index top_;  // the last mode
  AxisRule<Real> rule_;
  Fft<Real> fft_;
  Fft<Real> wide_;
  Vector<Index> places_;  // of the modes from −top on
  Vector<Chirps> chirps_;
  Profiles<Real> moment_shapes_;
  Aligned<Real> buffer_;
  Real half_turn_ = pi<Real>();
  Real root_two_ = square_root<Real>(Real(2));
};

}  // namespace debye::detail
