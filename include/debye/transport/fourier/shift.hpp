#pragma once

#include <debye/detail/fft/fft.hpp>
#include <debye/steps/nonlinear_step.hpp>
#include <debye/transport/fourier/paired_cells.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// Shifts each cell along one axis of a grid, and smooths it: the mode of wavenumber η is
/// multiplied by exp(−iη·shift − rate·h·sin⁸(ηΔv/2)). A Runge–Kutta `Stepper` puts its stability
/// function in place of the phase.
template <class Real, class Stepper>
class GridShift {
 public:
  /// `length` is that of the mesh along the same axis.
  GridShift(const VelocityGrid<Real>& grid, const Real& length, Index substeps)
      : points_(grid.points()),
        fft_(points_),
        wavenumber_(Real(2) * pi<Real>() / (grid.right() - grid.left())),
        rate_(Real(2) * grid.smoothing() * (grid.right() - grid.left()) / length),
        factors_(zero_profiles<Real>(substeps, points_ / 2 + 1)) {
    for (Index m = 0; 2 * m <= points_; ++m) {
      places_.push_back({fft_.position(m), fft_.position((points_ - m) % points_)});
      roughness_.push_back(power(turn<Real>(m, 2 * points_).second, 8));
    }
  }

  /// The points that a line must have room for.
  [[nodiscard]] Index capacity() const { return fft_.capacity(); }

  void prepare(Index substep, const Real& smoothing_time) {
    for (Index m = 0; 2 * m <= points_; ++m) {
      factors_[substep][m] =
          exp(Real(-rate_ * smoothing_time * roughness_[m])) / integer<Real>(2 * points_);
    }
  }

  /// The phase of one mode for a shift.
  [[nodiscard]] Complex<Real> turn_of(const Real& shift) const {
    return {Real(cos(Real(wavenumber_ * shift))), Real(-sin(Real(wavenumber_ * shift)))};
  }

  /// The phases of one mode for the cells of a tile, for `apply`.
  template <class B = Batch<Real>>
  void find_turns(const Real* shifts, Real* turns) const {
    for (Index j = 0; j < tile_width<Real>; j += width<B>) {
      const B angle = splat<B>(Real(-wavenumber_)) * load<B>(shifts + j);
      store_complex(turns + j / lanes<Real> * tile_width<Real> + j % lanes<Real>,
                    exact ? unit_phase<Real>(angle) : Complex<B>{angle, angle});
    }
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void apply(Real* line, const Real* turns, Index substep) const {
    fft_.forward(line);
    const Real* const factors = factors_[substep].data();
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const PackedRows<B, Real> modes{line + lane};
      const PackedRows<B, const Real> turn{turns + lane};
      const Complex<B> first_turn = turn[0];
      const Complex<B> second_turn = turn[1];
      Complex<B> first{splat<B>(Real(1)), splat<B>(Real(0))};
      Complex<B> second = first;
      modes.set(0, times(splat<B>(Real(Real(2) * factors[0])), modes[0]));
      for (Index m = 1, last = points_ / 2; m <= last; ++m) {
        first = next_phase(first, first_turn, m);
        second = next_phase(second, second_turn, m);
        const auto [up, down] = places_[m];
        const B factor = splat<B>(factors[m]);
        Complex<B> plus = modes[up];
        Complex<B> minus = modes[down];
        multiply_pair(plus, minus, times(factor, first), times(factor, second));
        // The mode (−1)^k is its own opposite, and stays real.
        if (up == down) plus = minus = times(splat<B>(ratio<Real>(1, 2)), plus + minus);
        modes.set(up, plus);
        modes.set(down, minus);
      }
    }
    fft_.inverse(line);
  }

 private:
  static constexpr bool exact = std::same_as<Stepper, ExactShift>;
  struct None {};

  template <class B>
  [[nodiscard]] DEBYE_INLINE Complex<B> next_phase(const Complex<B>& last, const Complex<B>& turn,
                                                   Index m) const {
    if constexpr (exact) {
      return last * turn;
    } else {
      const Complex<B> one{splat<B>(Real(1)), splat<B>(Real(0))};
      const B x = splat<B>(Real(stages_.gamma() * integer<Real>(m))) * turn.re;
      const B size = one.re / mul_add<B>(x, x, one.re);
      std::array<Complex<B>, static_cast<std::size_t>(decltype(stages_)::size)> stage;
      for (Index i = 0; i < count(stage); ++i) {
        nth(stage, i) =
            Complex<B>{size, B(size * x)} *
            stages_.template right_hand_side<B>(i, one, [&](Index j) { return nth(stage, j); });
      }
      return stage.back();
    }
  }

  Index points_;
  Fft<Real> fft_;
  Real wavenumber_;
  Real rate_;
  Vector<std::array<Index, 2>> places_;  // of the modes ±m
  Profile<Real> roughness_;
  Profiles<Real> factors_;  // by substep and mode
  std::conditional_t<exact, None, Stages<Real, Stepper>> stages_;
};

}  // namespace debye::detail
