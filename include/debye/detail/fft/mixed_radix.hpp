#pragma once

#include <algorithm>
#include <vector>

#include <debye/detail/fft/butterflies.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// The Cooley–Tukey transform (Math. Comput. 19 (1965) 297) of a block, in place, for a length with
/// small prime factors. `forward` decimates in frequency and `inverse` in time, so neither
/// reorders: the mode m is at `position(m)`. Neither scales.
template <class Real>
class MixedRadix {
 public:
  static constexpr Index largest_radix = 31;

  /// The factors of `length`, outermost first, or none if it has a prime past `largest_radix`.
  static std::vector<Index> radices(Index length) {
    std::vector<Index> found;
    const auto take = [&](Index radix) {
      const bool divides = length % radix == 0;
      if (divides) {
        found.push_back(radix);
        length /= radix;
      }
      return divides;
    };
    if constexpr (std::is_floating_point_v<Real>) {
      while (take(10)) continue;
      // 16 is better split as 4·4 than as 8·2.
      while ((length % 32 == 0 || length % 16 != 0) && take(8)) continue;
      while (take(4)) continue;
    }
    for (Index radix = 2; radix <= largest_radix; ++radix) {
      while (take(radix)) continue;
    }
    if (length > 1) found.clear();
    return found;
  }

  explicit MixedRadix(Index length) : length_(length) {
    Index span = length;
    for (const Index radix : radices(length)) {
      Pass pass{radix, span, {}, {}};
      const Index order = radix == 10 ? 5 : radix;
      for (Index l = 0; l < std::max<Index>(order, 3); ++l) {
        pass.roots.push_back(unit_root<Real>(l, order));
      }
      for (Index i = 1; i < span / radix; ++i) {
        for (Index l = 1; l < radix; ++l) pass.twiddles.push_back(unit_root<Real>(i * l, span));
      }
      passes_.push_back(std::move(pass));
      span /= radix;
    }
  }

  [[nodiscard]] Index length() const { return length_; }

  [[nodiscard]] Index position(Index mode) const {
    Index result = 0;
    for (const Pass& pass : passes_) {
      result += mode % pass.radix * (pass.span / pass.radix);
      mode /= pass.radix;
    }
    return result;
  }

  /// X_m = Σ x_j exp(−2πi·jm/n)
  void forward(Real* block) const { descend<-1, Batch<Real>>(block, 0); }
  /// x_j = Σ X_m exp(2πi·jm/n)
  void inverse(Real* block) const { descend<+1, Batch<Real>>(block, 0); }

 private:
  static constexpr Index points_in_cache = 256;  // 32 KiB

  struct Pass {
    Index radix;
    Index span;
    std::vector<Complex<Real>> roots;
    std::vector<Complex<Real>> twiddles;
  };

  /// Depth first until a part fits the first cache, then pass by pass.
  template <int Sign, class B>
  void descend(Real* data, Index level) const {
    const Pass& pass = passes_[level];
    const Index levels = count(passes_);
    if (pass.span <= points_in_cache) {
      for (Index l = level; l < levels; ++l) {
        run<Sign, B>(passes_[Sign < 0 ? l : levels - 1 + level - l], data, pass.span);
      }
      return;
    }
    if (Sign < 0) run<Sign, B>(pass, data, pass.span);
    const Index part = pass.span / pass.radix;
    for (Index l = 0; l < pass.radix; ++l)
      descend<Sign, B>(data + l * part * block_rows<Real>, level + 1);
    if (Sign > 0) run<Sign, B>(pass, data, pass.span);
  }

  template <int Sign, class B>
  static void run(const Pass& pass, Real* data, Index size) {
    // Unrolled butterflies buy nothing for a scalar whose arithmetic is a function call.
    if constexpr (std::is_floating_point_v<Real>) {
      if (pass.radix == 3) return run_fixed<Sign, 3, B>(pass, data, size);
      if (pass.radix == 4) return run_fixed<Sign, 4, B>(pass, data, size);
      if (pass.radix == 5) return run_fixed<Sign, 5, B>(pass, data, size);
      if (pass.radix == 8) return run_fixed<Sign, 8, B>(pass, data, size);
      if (pass.radix == 10) return run_fixed<Sign, 10, B>(pass, data, size);
    }
    if (pass.radix == 2) return run_fixed<Sign, 2, B>(pass, data, size);
    run_odd<Sign, B>(pass, data, size);
  }

  /// Twiddles follow the butterfly going forward, and precede it going back.
  template <int Sign, class B>
  static DEBYE_INLINE Complex<B> twiddled(const Complex<B>& x, const Complex<Real>& twiddle) {
    const Complex<B> w = splat<B>(twiddle);
    if constexpr (Sign > 0) {
      return x * w;
    } else {
      return {mul_add<B>(x.im, w.im, x.re * w.re), neg_mul_add<B>(x.re, w.im, x.im * w.re)};
    }
  }

  template <int Sign, Index P, class B>
  DEBYE_NOINLINE static void run_fixed(const Pass& pass, Real* data, Index size) {
    const Index span = pass.span * block_rows<Real>;
    const Index stride = span / P;
    const Complex<B> one = splat<B>(pass.roots[1]);
    const Complex<B> two = splat<B>(pass.roots[2]);
    const auto transform = [&](Real* first, const Complex<Real>* twiddles,
                               auto twist) DEBYE_INLINE_LAMBDA {
      for (Real* lane = first; lane != first + lanes<Real>; lane += width<B>) {
        const auto get = [&](Index l) DEBYE_INLINE_LAMBDA {
          const Complex<B> x = load_complex<B>(lane + l * stride);
          return twist && Sign > 0 && l > 0 ? twiddled<Sign>(x, twiddles[l - 1]) : x;
        };
        const auto put = [&](Index l, const Complex<B>& x) DEBYE_INLINE_LAMBDA {
          store_complex(lane + l * stride,
                        twist && Sign < 0 && l > 0 ? twiddled<Sign>(x, twiddles[l - 1]) : x);
        };
        butterfly<Sign, P, B>(get, put, one, two);
      }
    };
    const Complex<Real>* const table = pass.twiddles.data();
    for (Real* part = data; part != data + size * block_rows<Real>; part += span) {
      transform(part, table, std::false_type());
      const Complex<Real>* twiddles = table;
      for (Real* first = part + block_rows<Real>; first != part + stride;
           first += block_rows<Real>, twiddles += P - 1) {
        transform(first, twiddles, std::true_type());
      }
    }
  }

  template <int Sign, class B>
  DEBYE_NOINLINE static void run_odd(const Pass& pass, Real* data, Index size) {
    const Index radix = pass.radix;
    const Index stride = pass.span / radix;
    Points<B, largest_radix> x;
    const auto twist = [&](Index i) {
      for (Index l = 1; i > 0 && l < radix; ++l) {
        nth(x, l) = twiddled<Sign>(nth(x, l), nth(pass.twiddles, (i - 1) * (radix - 1) + l - 1));
      }
    };
    for (Index part = 0; part < size; part += pass.span) {
      for (Index i = 0; i < stride; ++i) {
        for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
          Real* const first = data + (part + i) * block_rows<Real> + lane;
          for (Index l = 0; l < radix; ++l)
            nth(x, l) = load_complex<B>(first + l * stride * block_rows<Real>);
          if (Sign > 0) twist(i);
          butterfly_odd<Sign, largest_radix>(x.data(), radix, pass.roots.data());
          if (Sign < 0) twist(i);
          for (Index l = 0; l < radix; ++l)
            store_complex(first + l * stride * block_rows<Real>, nth(x, l));
        }
      }
    }
  }

  Index length_;
  Vector<Pass> passes_;
};

}  // namespace debye::detail
