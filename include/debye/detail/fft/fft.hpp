#pragma once

#include <algorithm>
#include <cstdint>

#include <debye/detail/fft/mixed_radix.hpp>

namespace debye::detail {

/// The complex Fourier transform of a block, for any length, with the conventions of `MixedRadix`.
/// A length with a large prime factor becomes a convolution of a smooth length (Bluestein, IEEE
/// Trans. Audio Electroacoust. 18 (1970) 451).
template <class Real>
class Fft {
 public:
  explicit Fft(Index length) : length_(length), smooth_(smooth_length(length)) {
    if (direct()) return;
    const Index padded = smooth_.length();
    Aligned<Real> block(padded * block_rows<Real>, Real(0));
    for (Index j = 0; j < length; ++j) {
      const auto turn = static_cast<Index>(std::int64_t{j} * j % (2 * length));
      chirp_.push_back(unit_root<Real>(-turn, 2 * length));
      for (const Index place : {j, (padded - j) % padded}) {
        block[place * block_rows<Real>] = chirp_[j].re;
        block[place * block_rows<Real> + lanes<Real>] = -chirp_[j].im;
      }
    }
    smooth_.forward(block.data());
    for (Index m = 0; m < padded; ++m) {
      kernel_.push_back(
          times(ratio<Real>(1, padded), load_complex<Real>(&block[m * block_rows<Real>])));
    }
  }

  /// The points that a block must have room for.
  [[nodiscard]] Index capacity() const { return smooth_.length(); }
  [[nodiscard]] Index position(Index mode) const {
    return direct() ? smooth_.position(mode) : mode;
  }

  void forward(Real* block) const {
    if (direct()) return smooth_.forward(block);
    convolve(block, false);
  }

  void inverse(Real* block) const {
    if (direct()) return smooth_.inverse(block);
    convolve(block, true);
  }

 private:
  static Index smooth_length(Index length) {
    if (!MixedRadix<Real>::radices(length).empty()) return length;
    for (Index padded = 2 * length - 1;; ++padded) {
      Index rest = padded;
      for (const Index prime : {2, 5}) {
        while (rest % prime == 0) rest /= prime;
      }
      if (rest <= 3) return padded;
    }
  }

  [[nodiscard]] bool direct() const { return smooth_.length() == length_; }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE static void multiply(Real* block, const Vector<Complex<Real>>& factors,
                                      bool conjugated) {
    for (const Complex<Real>& factor : factors) {
      const Complex<V> w = splat<V>(conjugated ? conjugate(factor) : factor);
      store_complex(block, load_complex<V>(block) * w);
      block += block_rows<Real>;
    }
  }

  /// The kernel is even, so conjugating it and the chirp gives the inverse.
  void convolve(Real* block, bool conjugated) const {
    multiply(block, chirp_, conjugated);
    std::fill(block + length_ * block_rows<Real>, block + capacity() * block_rows<Real>, Real(0));
    smooth_.forward(block);
    multiply(block, kernel_, conjugated);
    smooth_.inverse(block);
    multiply(block, chirp_, conjugated);
  }

  Index length_;
  MixedRadix<Real> smooth_;
  Vector<Complex<Real>> chirp_;
  Vector<Complex<Real>> kernel_;
};

}  // namespace debye::detail
