#pragma once

#include <algorithm>

#include <debye/detail/simd/prefetch.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/detail/simd/transpose.hpp>

namespace debye::detail {

/// Moves Fourier modes between the tiles of real rows and a block of complex ones.
///
/// Two real rows a and b are one complex row z = a + ib, with Z_m = A_m + iB_m and
/// Z_−m = conj A_m + i conj B_m. Each slot of the tiles holds one mode of a pair ±m.
template <class Real>
class Pairing {
 public:
  Pairing() = default;

  /// `points` has each slot's places of +m and −m in the block, whose point `spare` is
  /// for the unused slots. `split` divides by `cells`.
  Pairing(const Vector<std::pair<Index, Index>>& points, Index spare, Index cells)
      : spare_(spare),
        scale_(ratio<Real>(1, 2 * cells)),
        plus_(round_up(count(points), half), spare * block_rows<Real>),
        minus_(plus_) {
    for (Index slot = 0; slot < count(points); ++slot) {
      plus_[slot] = points[slot].first * block_rows<Real>;
      minus_[slot] = points[slot].second * block_rows<Real>;
    }
  }

  [[nodiscard]] Index tiles() const { return count(plus_) / half; }

  /// From the tiles `first` to `end` − 1 to the block.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void merge(TileRows<Real> rows, Real* block, Index first, Index end) const {
    const Index tiles = count(plus_) / half;
    for (Index t = first; t < end; ++t) {
      if (t + 2 < tiles) prefetch(rows.tile(t + 2), block_rows<Real> * block_rows<Real>);
      for (Index row = 0; row < half; row += width<B>) {
        for (Index lane = 0; lane < half; lane += width<B>) {
          const Real* const a = rows.tile(t) + row * block_rows<Real> + lane;
          const Real* const b = a + half * block_rows<Real>;
          const Index* const plus = &plus_[t * half + lane];
          const Index* const minus = &minus_[t * half + lane];
          scatter<B>(a, b + half, block + row, minus, plus);
          scatter<B>(b, a + half, block + row + half, plus, minus);
        }
      }
    }
  }

  /// The way back.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void split(Real* block, TileRows<Real> rows, Index first, Index end) const {
    std::fill_n(block + spare_ * block_rows<Real>, block_rows<Real>, Real(0));
    const B scale = splat<B>(scale_);
    const Index tiles = count(plus_) / half;
    for (Index t = first; t < end; ++t) {
      if (t + 1 < tiles) prefetch(rows.tile(t + 1), block_rows<Real> * block_rows<Real>);
      for (Index row = 0; row < half; row += width<B>) {
        for (Index lane = 0; lane < half; lane += width<B>) {
          Real* const a = rows.tile(t) + row * block_rows<Real> + lane;
          Real* const b = a + half * block_rows<Real>;
          const Index* const plus = &plus_[t * half + lane];
          const Index* const minus = &minus_[t * half + lane];
          gather<B>(block + row, minus, plus, scale, a, b + half);
          gather<B>(block + row + half, plus, minus, scale, b, a + half);
        }
      }
    }
  }

 private:
  static constexpr Index half = lanes<Real>;

  /// Writes the transposed sums and differences of two squares to the given points.
  template <class B>
  static DEBYE_INLINE void scatter(const Real* x, const Real* y, Real* block,
                                   const Index* sum_points, const Index* difference_points) {
    const auto write = [&](const Index* points, auto combine) DEBYE_INLINE_LAMBDA {
      Square<B> square;
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) {
        nth(square, i) =
            combine(load<B>(x + i * block_rows<Real>), load<B>(y + i * block_rows<Real>));
      }
      transpose<B>(square);
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) store<B>(block + points[i], nth(square, i));
    };
    write(sum_points, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p + q); });
    write(difference_points, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p - q); });
  }

  /// The inverse of `scatter`, times 2·scale.
  template <class B>
  static DEBYE_INLINE void gather(const Real* block, const Index* sum_points,
                                  const Index* difference_points, const B& scale, Real* x,
                                  Real* y) {
    const auto read = [&](Real* to, auto combine) DEBYE_INLINE_LAMBDA {
      Square<B> square;
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) {
        nth(square, i) =
            scale * combine(load<B>(block + sum_points[i]), load<B>(block + difference_points[i]));
      }
      transpose<B>(square);
      store_square<B>(to, block_rows<Real>, square);
    };
    read(x, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p + q); });
    read(y, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p - q); });
  }

  Index spare_ = 0;
  Real scale_ = Real(0);
  Vector<Index> plus_;
  Vector<Index> minus_;
};

}  // namespace debye::detail
