#pragma once

// The positive remap: the cumulative mass is interpolated through six edges, and clipped to stay
// monotone. It conserves mass, and is of order 5 where f is smooth and above 0. After Filbet,
// Sonnendrücker and Bertrand, J. Comput. Phys. 172 (2001) 166.

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// On equal cells, the part of cell 0 that a shift by α ∈ [0, 1] cells takes to cell 1 is Σ w_i
/// m_i, over the cells i from −2 to 2. These are the w_i, from Newton's form of the cumulative mass
/// through the edges 1, 0, −1, 2, −2 and 3.
template <class Real, class V>
DEBYE_INLINE std::array<V, 5> passing_weights(const V& alpha) {
  const auto number = [](Index n, Index d = 1) { return splat<V>(ratio<Real>(n, d)); };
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

/// Shifts one line of a tile by a number of rows that differs from cell to cell. What would leave
/// the line stays in its last row.
template <class Real>
class LineShift {
  static constexpr Index w = tile_width<Real>;

 public:
  /// The line's rows are `stride` scalars apart.
  LineShift(Real* line, Index length, Index stride)
      : line_(line), length_(length), stride_(stride) {}

  /// `shift(j)` is that of cell j.
  template <class Shift, class B = Batch<Real>>
  DEBYE_INLINE void apply(const Shift& shift) {
    std::array<Index, std::size_t{w}> whole{};
    for (Index j = 0; j < w; ++j) {
      Real rest = shift(j);
      if (const double rows = estimate(rest); !(std::abs(rows) < 1)) {
        const auto limit = static_cast<double>(length_);
        nth(whole, j) = is_finite(rows) ? static_cast<Index>(std::clamp(rows, -limit, limit)) : 0;
        rest = std::clamp(Real(rest - integer<Real>(nth(whole, j))), Real(-1), Real(1));
      }
      const bool up = rest >= Real(0);
      nth(upwards_, j) = Real(up ? 1 : 0);
      nth(sizes_, j) = up ? rest : Real(-rest);
    }
    for (Index j = 0; j < w; j += width<B>) {
      const auto first = whole.begin() + j;
      if (std::equal(first + 1, first + width<B>, first)) {
        by_rows<B>(j, *first);
      } else {
        for (Index lane = 0; lane < width<B>; ++lane) by_rows<Real>(j + lane, first[lane]);
      }
      by_fraction<B>(j);
    }
  }

 private:
  template <class V>
  void by_rows(Index j, Index rows) const {
    if (rows == 0) return;
    // From the end that the rows move to.
    Real* const end = line_ + j + (rows > 0 ? (length_ - 1) * stride_ : 0);
    const Index step = rows > 0 ? -stride_ : stride_;
    const Index moved = std::min(std::abs(rows), length_ - 1);
    V piled = load<V>(end);
    for (Index k = 1; k <= moved; ++k) piled = piled + load<V>(end + k * step);
    store<V>(end, piled);
    for (Index k = 1; k < length_ - moved; ++k)
      store<V>(end + k * step, load<V>(end + (k + moved) * step));
    for (Index k = length_ - moved; k < length_; ++k) store<V>(end + k * step, splat<V>(Real(0)));
  }

  /// The flux from row k to row k + 1 is a sum over the rows k − 2 to k + 3, for either sign.
  template <class B>
  DEBYE_NOINLINE void by_fraction(Index j) const {
    const B zero = splat<B>(Real(0));
    const B up = load<B>(upwards_.data() + j);
    const B down = up - splat<B>(Real(1));
    const auto passing = passing_weights<Real>(load<B>(sizes_.data() + j));
    std::array<B, 6> weights;
    DEBYE_UNROLL
    for (Index i = 0; i < 6; ++i)
      nth(weights, i) =
          (i < 5 ? B(up * nth(passing, i)) : zero) + (i > 0 ? B(down * nth(passing, 5 - i)) : zero);
    Real* row = line_ + j;
    const Index stride = stride_;
    std::array<B, 6> near{
        zero, zero, zero, load<B>(row), load<B>(row + stride), load<B>(row + 2 * stride)};
    B gained = zero;
    const auto pass = [&](const B& next) DEBYE_INLINE_LAMBDA {
      near = {near[1], near[2], near[3], near[4], near[5], next};
      B flux = weights[0] * near[0];
      DEBYE_UNROLL
      for (Index i = 1; i < 6; ++i) flux = mul_add<B>(nth(weights, i), nth(near, i), flux);
      flux = clipped<B>(flux, B(down * near[3]), B(up * near[2]));
      store<B>(row, B(B(near[2] - flux) + gained));
      gained = flux;
      row += stride;
    };
    DEBYE_UNROLL
    for (Index k = length_ - 3; k > 0; --k) pass(load<B>(row + 3 * stride));
    pass(zero);
    pass(zero);
    store<B>(row, B(near[3] + gained));
  }

  Real* line_;
  Index length_;
  Index stride_;
  std::array<Real, std::size_t{w}> upwards_;  // 1 or 0
  std::array<Real, std::size_t{w}> sizes_;    // of the fraction
};

}  // namespace debye::detail
