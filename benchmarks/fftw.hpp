#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>
#include <type_traits>
#include <vector>

namespace bench {

/// FFTW's real transforms of `count` sequences, there and back, planned with FFTW_MEASURE.
class FftwPair {
 public:
  enum class Layout { rows, rows_in_place, columns };

  /// The spectrum is laid out as the values are, with length/2 + 1 modes in a sequence.
  FftwPair(int length, int count, Layout layout, double* values, std::complex<double>* spectrum) {
    const int modes = length / 2 + 1;
    const bool columns = layout == Layout::columns;
    const int stride = columns ? count : 1;
    const int row = layout == Layout::rows_in_place ? 2 * modes : length;
    const int value_gap = columns ? 1 : row;
    const int mode_gap = columns ? 1 : modes;
    auto* const complex = reinterpret_cast<fftw_complex*>(spectrum);
    forward_.reset(fftw_plan_many_dft_r2c(1, &length, count, values, nullptr, stride, value_gap,
                                          complex, nullptr, stride, mode_gap, FFTW_MEASURE));
    backward_.reset(fftw_plan_many_dft_c2r(1, &length, count, complex, nullptr, stride, mode_gap,
                                           values, nullptr, stride, value_gap, FFTW_MEASURE));
  }

  /// The same in place, for arrays of several dimensions.
  FftwPair(const std::vector<int>& extents, int count, double* values) {
    int modes = extents.back() / 2 + 1;
    for (std::size_t a = 0; a + 1 < extents.size(); ++a) modes *= extents[a];
    const auto axes = static_cast<int>(extents.size());
    auto* const complex = reinterpret_cast<fftw_complex*>(values);
    forward_.reset(fftw_plan_many_dft_r2c(axes, extents.data(), count, values, nullptr, 1,
                                          2 * modes, complex, nullptr, 1, modes, FFTW_MEASURE));
    backward_.reset(fftw_plan_many_dft_c2r(axes, extents.data(), count, complex, nullptr, 1, modes,
                                           values, nullptr, 1, 2 * modes, FFTW_MEASURE));
  }

  void forward() const { fftw_execute(forward_.get()); }
  void backward() const { fftw_execute(backward_.get()); }

  /// For a pair in place, on another array with the same alignment.
  void there_and_back(double* values) const {
    auto* const complex = reinterpret_cast<fftw_complex*>(values);
    fftw_execute_dft_r2c(forward_.get(), values, complex);
    fftw_execute_dft_c2r(backward_.get(), complex, values);
  }

 private:
  struct Destroy {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  };

  std::unique_ptr<std::remove_pointer_t<fftw_plan>, Destroy> forward_;
  std::unique_ptr<std::remove_pointer_t<fftw_plan>, Destroy> backward_;
};

}  // namespace bench
