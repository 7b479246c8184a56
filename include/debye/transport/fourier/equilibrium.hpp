#pragma once

#include <algorithm>

#include <debye/detail/fft/fft.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// A Maxwellian along one axis of a grid, as a Fourier series, so that its derivative is exactly
/// the one that the shift has.
template <class Real>
class GridMaxwellian {
 public:
  explicit GridMaxwellian(const VelocityGrid<Real>& grid)
      : grid_(grid),
        rule_(grid.moment_rule().axes[0]),
        fft_(grid.points()),
        block_(fft_.capacity() * tile_width<Real>, Real(0)),
        velocity_(rule_.drift) {
    for (Index m = 0; m < grid.points(); ++m)
      places_.push_back(fft_.position(m) * tile_width<Real>);
  }

  [[nodiscard]] const Real& velocity() const { return velocity_; }

  /// The second derivative of the last fit, from its `shape` and `slope`.
  void find_curvature(const Profile<Real>& shape, const Profile<Real>& slope,
                      Profile<Real>& curvature) const {
    const Real scale = Real(-1) / variance_;
    for (Index k = 0; k < grid_.points(); ++k) {
      curvature[k] = scale * (shape[k] + (grid_.velocity(k) - velocity_) * slope[k]);
    }
  }

  /// ∫ f dv of a profile along the axis.
  [[nodiscard]] Real density_of(const Profile<Real>& profile) const { return moment(profile, 0); }

  /// Sets `shape`, of this `density`, and its derivative. It has the velocity and the variance of
  /// `profile`, as far as it then fits the grid: wider than its spacing, and well within its ends.
  void fit(const Profile<Real>* profile, const Real& density, Profile<Real>& shape,
           Profile<Real>& slope) {
    Real u(0);
    Real variance(1);
    if (profile != nullptr) {
      const Real n = moment(*profile, 0);
      u = moment(*profile, 1) / n;
      variance = Real(1) + root_two_ * moment(*profile, 2) / n - u * u;
      // The grid is 16 wide in these units.
      if (!(magnitude(u) < Real(8))) u = Real(0);
    }
    const Real widest = (Real(8) - magnitude(u)) * ratio<Real>(2, 11);
    const Real narrowest = ratio<Real>(96, 5 * grid_.points());
    if (!(variance < Real(widest * widest))) variance = widest * widest;
    variance = larger(variance, Real(narrowest * narrowest));
    velocity_ = rule_.drift + rule_.speed * u;
    variance_ = variance * rule_.speed * rule_.speed;
    synthesise(Real(u + Real(8) - ratio<Real>(8, grid_.points())), variance, density);
    const Real unit = Real(1) / grid_.spacing();
    for (Index k = 0; k < grid_.points(); ++k) {
      shape[k] = block_[k * tile_width<Real>];
      slope[k] = unit * block_[k * tile_width<Real> + lanes<Real>];
    }
  }

 private:
  [[nodiscard]] Real moment(const Profile<Real>& profile, Index order) const {
    return dot_product(profile.data(), rule_.weights[order].data(), count(profile));
  }

  /// Leaves the function in the block's real parts, and Δv times its derivative in the imaginary.
  void synthesise(const Real& centre, const Real& variance, const Real& density) {
    const Index n = grid_.points();
    const Real wavenumber = half_turn_ / Real(8);
    const Real decay = exp(Real(-wavenumber * wavenumber * variance / Real(2)));
    const Real angle = -wavenumber * centre;
    const Real step = Real(2) * half_turn_ / integer<Real>(n);
    Complex<Real> factor{Real(decay * cos(angle)), Real(decay * sin(angle))};
    Complex<Real> mode{Real(density / (grid_.right() - grid_.left())), Real(0)};
    const Real negligible = magnitude(mode.re) * epsilon<Real>() / Real(1024);
    std::fill(block_.begin(), block_.end(), Real(0));
    store_complex(block_.data(), mode);
    for (Index m = 1; 2 * m < n && Real(magnitude(mode.re) + magnitude(mode.im)) > negligible;
         ++m) {
      mode = mode * factor;
      factor = times(Real(decay * decay), factor);
      const Real slope = step * integer<Real>(m);
      store_complex(&block_[places_[m]], times(Real(Real(1) - slope), mode));
      store_complex(&block_[places_[n - m]], times(Real(Real(1) + slope), conjugate(mode)));
    }
    fft_.inverse(block_.data());
  }

  VelocityGrid<Real> grid_;
  AxisRule<Real> rule_;
  Fft<Real> fft_;
  Aligned<Real> block_;
  Vector<Index> places_;
  Real velocity_;
  Real variance_ = Real(1);
  Real half_turn_ = pi<Real>();
  Real root_two_ = square_root<Real>(Real(2));
};

}  // namespace debye::detail
