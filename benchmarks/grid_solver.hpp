#pragma once

#include <complex>

#include "fftw.hpp"
#include "smooth_case.hpp"

namespace bench {

/// The usual fast Vlasov–Poisson solver: f on a periodic x–v grid, Strang splitting, and each shift
/// an exact phase in Fourier space. Adjacent half shifts in x are merged, their phases are
/// tabulated, and those in v come from a recurrence. It is explicit in the field, so it needs Δt <
/// 2λ.
class GridSolver {
  using Complex = std::complex<double>;
  template <class T>
  using Array = debye::detail::Aligned<T>;

 public:
  /// On [−10, 10] × [−speed, speed].
  GridSolver(int cells, int velocities, double speed, double debye_length)
      : cells_(cells),
        velocities_(velocities),
        modes_(cells / 2 + 1),
        speed_(speed),
        debye_length_(debye_length),
        f_(Index{cells} * velocities, 0),
        in_x_(Index{modes_} * velocities, 0),
        in_v_(Index{cells} * (velocities / 2 + 1), 0),
        field_(cells, 0),
        field_modes_(modes_, 0),
        turn_(cells, 0),
        phase_(cells, 0),
        along_x_(cells, velocities, FftwPair::Layout::rows, f_.data(), in_x_.data()),
        along_v_(velocities, cells, FftwPair::Layout::columns, f_.data(), in_v_.data()),
        of_field_(cells, 1, FftwPair::Layout::rows, field_.data(), field_modes_.data()) {}

  /// Sets a Maxwellian of density 1, on the cell centres of debye's mesh.
  void start(double time_step, double (*temperature)(double) = smooth_temperature) {
    time_step_ = time_step;
    half_shift_.clear();
    whole_shift_.clear();
    for (int i = 0; i < velocities_; ++i) {
      for (int j = 0; j < cells_; ++j)
        f_[i * cells_ + j] = maxwellian(velocity(i), temperature(-10 + 20 * (j + 0.5) / cells_));
      for (int m = 0; m < modes_; ++m) {
        const double angle = -wavenumber(m) * velocity(i) * time_step;
        half_shift_.push_back(std::polar(1.0 / cells_, angle / 2));
        whole_shift_.push_back(std::polar(1.0 / cells_, angle));
      }
    }
    // The grid's own error in the density would be an initial field, magnified by 1/λ².
    for (int j = 0; j < cells_; ++j) {
      double density = 0;
      for (int i = 0; i < velocities_; ++i) density += f_[i * cells_ + j] * spacing();
      for (int i = 0; i < velocities_; ++i) f_[i * cells_ + j] /= density;
    }
  }

  void advance(Index steps) {
    for (Index step = 0; step < steps; ++step) {
      stream(step == 0 ? half_shift_ : whole_shift_);
      accelerate();
    }
    stream(half_shift_);
  }

  /// E, after `advance`.
  [[nodiscard]] debye::Profile<double> field() {
    of_field_.backward();
    return {field_.begin(), field_.end()};
  }

  /// ∫ (v² − 1) f dv, whose derivative is the slow field.
  [[nodiscard]] debye::Profile<double> stress() const {
    debye::Profile<double> values(cells_, 0);
    for (int i = 0; i < velocities_; ++i) {
      for (int j = 0; j < cells_; ++j) {
        values[j] += (velocity(i) * velocity(i) - 1) * f_[i * cells_ + j] * spacing();
      }
    }
    return values;
  }

 private:
  [[nodiscard]] double spacing() const { return 2 * speed_ / velocities_; }
  [[nodiscard]] double velocity(int i) const { return -speed_ + (i + 0.5) * spacing(); }
  [[nodiscard]] double wavenumber(int m) const { return 2 * m == cells_ ? 0 : pi * m / 10; }

  /// Without the checks for infinities of `operator*`, which keep it from being vectorised.
  static Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

  /// Shifts in x, and takes the density's modes on the way.
  void stream(const Array<Complex>& shift) {
    along_x_.forward();
    for (std::size_t n = 0; n < in_x_.size(); ++n) in_x_[n] = times(in_x_[n], shift[n]);
    for (int m = 0; m < modes_; ++m) {
      Complex density;
      for (int i = 0; i < velocities_; ++i) density += in_x_[i * modes_ + m];
      const double k = wavenumber(m);
      field_modes_[m] =
          times(density, {0, k == 0 ? 0 : -spacing() / (k * debye_length_ * debye_length_)});
    }
    along_x_.backward();
  }

  void accelerate() {
    of_field_.backward();
    along_v_.forward();
    for (int j = 0; j < cells_; ++j) {
      turn_[j] = std::polar(1.0, -pi / speed_ * field_[j] * time_step_);
      phase_[j] = 1.0 / velocities_;
    }
    for (int n = 0; n <= velocities_ / 2; ++n) {
      Complex* const row = &in_v_[n * cells_];
      for (int j = 0; j < cells_; ++j) {
        row[j] = times(row[j], phase_[j]);
        phase_[j] = times(phase_[j], turn_[j]);
      }
    }
    along_v_.backward();
  }

  int cells_;
  int velocities_;
  int modes_;
  double speed_;
  double debye_length_;
  double time_step_ = 0;
  Array<double> f_;
  Array<Complex> in_x_;
  Array<Complex> in_v_;
  Array<double> field_;
  Array<Complex> field_modes_;
  Array<Complex> turn_;
  Array<Complex> phase_;
  Array<Complex> half_shift_;
  Array<Complex> whole_shift_;
  FftwPair along_x_;
  FftwPair along_v_;
  FftwPair of_field_;
};

}  // namespace bench
