#pragma once

#include <algorithm>

#include <debye/detail/fft.hpp>
#include <debye/detail/prefetch.hpp>
#include <debye/detail/tiles.hpp>
#include <debye/detail/transpose.hpp>

namespace debye::detail {

/// Moves real rows between tiles of Fourier modes and a block of cells.
///
/// Two real rows a and b are one complex row z = a + ib, with Z_m = A_m + iB_m and
/// Z_−m = conj A_m + i conj B_m. The tiles hold one mode of each pair ±m, in the order in which
/// the transform leaves them. Slot 0 holds the two real modes: the mean, and as its imaginary part
/// the coefficient of (−1)^j.
template <class Real>
class FourierTransform {
 public:
  explicit FourierTransform(Index cells)
      : cells_(cells), fft_(cells), spare_(round_up(fft_.capacity(), lanes<Real>)) {
    const Index slots = round_up(divide_up(cells, 2), lanes<Real>);
    waves_.push_back(0);
    for (Index m = 1; 2 * m < cells; ++m) {
      waves_.push_back(fft_.position(m) < fft_.position(cells - m) ? m : -m);
    }
    const auto position = [&](Index wave) { return fft_.position((wave + cells) % cells); };
    std::sort(waves_.begin(), waves_.end(),
              [&](Index a, Index b) { return position(a) < position(b); });
    plus_ = minus_ = Vector<Index>(slots, spare_ * point);
    for (Index slot = 0; slot < count(waves_); ++slot) {
      plus_[slot] = position(waves_[slot]) * point;
      minus_[slot] = position(-waves_[slot]) * point;
    }
    minus_[0] = (cells % 2 == 0 ? position(cells / 2) : spare_ + 1) * point;
  }

  /// The signed number of periods of the mode in each slot.
  [[nodiscard]] const Vector<Index>& waves() const { return waves_; }
  /// The scalars that a block must have room for.
  [[nodiscard]] Index block_size() const { return (spare_ + 2) * point; }

  void to_cells(TileRows<Real> rows, Real* block) const {
    merge(rows, block);
    fft_.inverse(block);
  }

  /// Overwrites the block.
  void to_modes(Real* block, TileRows<Real> rows) const {
    fft_.forward(block);
    split(block, rows);
  }

 private:
  static constexpr Index point = block_rows<Real>;
  static constexpr Index half = lanes<Real>;

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void merge(TileRows<Real> rows, Real* block) const {
    const Index tiles = count(plus_) / half;
    for (Index t = 0; t < tiles; ++t) {
      if (t + 2 < tiles) prefetch(rows.tile(t + 2), point * point);
      for (Index row = 0; row < half; row += width<B>) {
        for (Index lane = 0; lane < half; lane += width<B>) {
          const Real* const a = rows.tile(t) + row * point + lane;
          const Real* const b = a + half * point;
          const Index* const plus = &plus_[t * half + lane];
          const Index* const minus = &minus_[t * half + lane];
          scatter<B>(a, b + half, block + row, minus, plus);
          scatter<B>(b, a + half, block + row + half, plus, minus);
        }
      }
    }
    untangle_real_modes<Pack<Real, B>>(block);
  }

  /// Writes the transposed sums and differences of two squares to the given points.
  template <class B>
  static DEBYE_INLINE void scatter(const Real* x, const Real* y, Real* block,
                                   const Index* sum_points, const Index* difference_points) {
    const auto write = [&](const Index* points, auto combine) DEBYE_INLINE_LAMBDA {
      Square<B> square;
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) {
        at(square, i) = combine(load<B>(x + i * point), load<B>(y + i * point));
      }
      transpose<B>(square);
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) store<B>(block + points[i], at(square, i));
    };
    write(sum_points, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p + q); });
    write(difference_points, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p - q); });
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void split(Real* block, TileRows<Real> rows) const {
    std::fill_n(block + spare_ * point, 2 * point, Real(0));
    tangle_real_modes<Pack<Real, B>>(block);
    const B scale = splat<B>(ratio<Real>(1, 2 * cells_));
    const Index tiles = count(plus_) / half;
    for (Index t = 0; t < tiles; ++t) {
      if (t + 1 < tiles) prefetch(rows.tile(t + 1), point * point);
      for (Index row = 0; row < half; row += width<B>) {
        for (Index lane = 0; lane < half; lane += width<B>) {
          Real* const a = rows.tile(t) + row * point + lane;
          Real* const b = a + half * point;
          const Index* const plus = &plus_[t * half + lane];
          const Index* const minus = &minus_[t * half + lane];
          gather<B>(block + row, minus, plus, scale, a, b + half);
          gather<B>(block + row + half, plus, minus, scale, b, a + half);
        }
      }
    }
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
        at(square, i) =
            scale * combine(load<B>(block + sum_points[i]), load<B>(block + difference_points[i]));
      }
      transpose<B>(square);
      store_square<B>(to, point, square);
    };
    read(x, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p + q); });
    read(y, [](const B& p, const B& q) DEBYE_INLINE_LAMBDA { return B(p - q); });
  }

  /// Slot 0 went through `scatter` like a pair ±m, and gave Z_0 ± i·Z_{n/2}.
  template <class V>
  void untangle_real_modes(Real* block) const {
    const Complex<V> plus = load_complex<V>(block + plus_[0]);
    const Complex<V> minus = load_complex<V>(block + minus_[0]);
    const V one_half = splat<V>(ratio<Real>(1, 2));
    store_complex(block + plus_[0], product(one_half, plus + minus));
    store_complex(block + minus_[0], product(one_half, times_i(minus - plus)));
  }

  template <class V>
  void tangle_real_modes(Real* block) const {
    const Complex<V> mean = load_complex<V>(block + plus_[0]);
    const Complex<V> alternating = load_complex<V>(block + minus_[0]);
    store_complex(block + plus_[0], add_i<+1>(mean, alternating));
    store_complex(block + minus_[0], add_i<-1>(mean, alternating));
  }

  Index cells_;
  Fft<Real> fft_;
  Index spare_;  // Two points past the cells: for the unused slots, and for a missing (−1)^j.
  Vector<Index> waves_;
  Vector<Index> plus_;
  Vector<Index> minus_;
};

}  // namespace debye::detail
