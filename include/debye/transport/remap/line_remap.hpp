#pragma once

// The positive remap: the cumulative mass is interpolated through six edges, and clipped to stay
// monotone. It conserves mass, and is of order 5 where f is smooth and above 0. After Filbet,
// Sonnendrücker and Bertrand, J. Comput. Phys. 172 (2001) 166.

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/simd/jet.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// On equal cells, the part of cell 0 that a shift by α ∈ [0, 1] cells takes to cell 1 is Σ w_i
/// m_i, over the cells i from −2 to 2. These are the w_i, from Newton's form of the cumulative mass
/// through the edges 1, 0, −1, 2, −2 and 3.
template <class Real, class V>
DEBYE_INLINE std::array<V, 5> passing_weights(const V& alpha) {
  const auto number = [](int n, int d = 1)
                          DEBYE_INLINE_LAMBDA { return splat<V>(Real(Real(n) / Real(d))); };
  const V foot = number(1) - alpha;
  const V second = alpha * foot * number(1, 2);
  const V third = second * (foot + number(1)) * number(1, 3);
  const V fourth = third * (foot - number(2)) * number(1, 4);
  const V fifth = fourth * (foot + number(2)) * number(1, 5);
  return {V(fifth - fourth), V(third - second + number(3) * fourth - number(4) * fifth),
          V(alpha + second - number(2) * third - number(3) * fourth + number(6) * fifth),
          V(third + fourth - number(4) * fifth), fifth};
}

template <class V>
DEBYE_INLINE V clipped(const V& x, const V& low, const V& high) {
  return minimum<V>(maximum<V>(x, low), high);
}

/// Shifts lines of a tile by a number of rows that differs from cell to cell. What would leave a
/// line stays in its last row.
template <class Real, class B>
class LineShift {
  static constexpr Index w = tile_width<Real>;

 public:
  /// A line's rows are `stride` scalars apart, and `shift(j)` is that of cell j.
  template <class Shift>
  DEBYE_INLINE LineShift(Index length, Index stride, const Shift& shift)
      : length_(length), stride_(stride) {
    for (Index p = 0; p < count(packs_); ++p)
      nth(packs_, p).plan(length, [&](Index lane) { return shift(p * width<B> + lane); });
  }

  DEBYE_NOINLINE void apply(Real* line) const {
    for (const Part& pack : packs_) {
      if (pack.least != 0 || pack.most != 0) by_rows(pack, line);
      if (pack.rising == width<B>) {
        by_fraction<1>(pack, line);
      } else if constexpr (width<B> == 1) {
        by_fraction<-1>(pack, line);
      } else {
        pack.rising == 0 ? by_fraction<-1>(pack, line) : by_fraction<0>(pack, line);
      }
      line += width<B>;
    }
  }

 private:
  using Lanes = std::array<Real, std::size_t{width<B>}>;

  /// The shifts of a pack of cells, as whole rows and a fraction of either sign.
  struct Part {
    std::array<Index, std::size_t{width<B>}> whole;
    Index least;
    Index most;
    Index rising;              // the cells whose fraction is not below 0
    B up;                      // 1 for those, and otherwise 0
    std::array<B, 6> weights;  // of the rows k − 2 to k + 3, in the flux from k to k + 1

    template <class Shift>
    DEBYE_INLINE void plan(Index length, const Shift& shift) {
      Lanes upwards;
      Lanes sizes;
      rising = 0;
      for (Index j = 0; j < width<B>; ++j) {
        Real rest = shift(j);
        nth(whole, j) = 0;
        if (const double rows = estimate(rest); !(std::abs(rows) < 1)) {
          const auto limit = static_cast<double>(length);
          if (is_finite(rows)) nth(whole, j) = static_cast<Index>(std::clamp(rows, -limit, limit));
          rest = std::clamp(Real(rest - integer<Real>(nth(whole, j))), Real(-1), Real(1));
        }
        const bool rises = rest >= Real(0);
        rising += rises ? 1 : 0;
        nth(upwards, j) = Real(rises ? 1 : 0);
        nth(sizes, j) = rises ? rest : Real(-rest);
      }
      least = *std::min_element(whole.begin(), whole.end());
      most = *std::max_element(whole.begin(), whole.end());
      up = load<B>(upwards.data());
      const B down = up - splat<B>(Real(1));
      const auto passing = passing_weights<Real>(load<B>(sizes.data()));
      weights[0] = up * passing[0];
      DEBYE_UNROLL
      for (Index i = 1; i < 5; ++i)
        nth(weights, i) = up * nth(passing, i) + down * nth(passing, 5 - i);
      weights[5] = down * passing[0];
    }
  };

  /// Each number of rows moves the cells that have it.
  DEBYE_NOINLINE void by_rows(const Part& pack, Real* line) const {
    for (Index rows = pack.least; rows <= pack.most; ++rows) {
      if (rows == 0 || std::find(pack.whole.begin(), pack.whole.end(), rows) == pack.whole.end())
        continue;
      Lanes chosen;
      for (Index j = 0; j < width<B>; ++j)
        nth(chosen, j) = Real(nth(pack.whole, j) == rows ? 1 : 0);
      const B moves = load<B>(chosen.data());
      const B stays = splat<B>(Real(1)) - moves;
      // From the end that the rows move to.
      Real* const end = line + (rows > 0 ? (length_ - 1) * stride_ : 0);
      const Index step = rows > 0 ? -stride_ : stride_;
      const Index moved = std::min(std::abs(rows), length_ - 1);
      const auto set = [&](Index k, const B& value) DEBYE_INLINE_LAMBDA {
        store<B>(end + k * step, mul_add<B>(moves, value, B(stays * load<B>(end + k * step))));
      };
      B piled = load<B>(end);
      for (Index k = 1; k <= moved; ++k) piled = piled + load<B>(end + k * step);
      set(0, piled);
      const Index length = length_;
      for (Index k = 1; k < length - moved; ++k) set(k, load<B>(end + (k + moved) * step));
      for (Index k = length - moved; k < length; ++k) set(k, splat<B>(Real(0)));
    }
  }

  /// `Sign` is that of all the fractions, or 0 if they differ. The result is the same.
  template <int Sign>
  DEBYE_INLINE void by_fraction(const Part& pack, Real* row) const {
    const B zero = splat<B>(Real(0));
    const B up = pack.up;
    const B down = up - splat<B>(Real(1));
    const std::array<B, 6> weights = pack.weights;
    const Index stride = stride_;
    std::array<B, 6> near{
        zero, zero, zero, load<B>(row), load<B>(row + stride), load<B>(row + 2 * stride)};
    B gained = zero;
    const auto pass = [&](const B& next) DEBYE_INLINE_LAMBDA {
      near = {near[1], near[2], near[3], near[4], near[5], next};
      B flux = weights[1] * near[1];
      if constexpr (Sign >= 0) flux = mul_add<B>(weights[0], near[0], flux);
      DEBYE_UNROLL
      for (Index i = 2; i < (Sign > 0 ? 5 : 6); ++i)
        flux = mul_add<B>(nth(weights, i), nth(near, i), flux);
      if constexpr (Sign == 0) flux = clipped<B>(flux, B(down * near[3]), B(up * near[2]));
      if constexpr (Sign > 0) flux = clipped<B>(flux, zero, near[2]);
      if constexpr (Sign < 0) flux = clipped<B>(flux, B(-near[3]), zero);
      store<B>(row, B(B(near[2] - flux) + gained));
      gained = flux;
      row += stride;
    };
    for (Index k = length_ - 3; k > 0; --k) pass(load<B>(row + 3 * stride));
    pass(zero);
    pass(zero);
    store<B>(row, B(near[3] + gained));
  }

  Index length_;
  Index stride_;
  std::array<Part, std::size_t(w / width<B>)> packs_;
};

}  // namespace debye::detail
