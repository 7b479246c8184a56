#pragma once

#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// A real or complex matrix for each lane of a tile.
template <class Real>
class LaneMatrix {
 public:
  static constexpr Index band = vectorized<Real> ? 4 : 1;  // rows summed at once

  LaneMatrix() = default;
  LaneMatrix(Index rows, Index columns, bool complex)
      : rows_(round_up(rows, band)),
        columns_(columns),
        complex_(complex),
        entries_((complex ? 2 : 1) * part_size(), Real(0)) {}

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }

  /// A real matrix drops the imaginary part.
  void add(Index lane, Index row, Index column, const Complex<Real>& value) {
    const Index place = ((row / band * columns_ + column) * band + row % band) * lanes<Real> + lane;
    entries_[place] += value.re;
    if (complex_) entries_[part_size() + place] += value.im;
  }

  /// Sets the first `rows` rows of `to`, and up to the end of their band. Both are rows of a tile.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void multiply(Real* from, Index rows, Real* to) const {
    for (Index row = 0; row < rows; row += band) {
      for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
        const Real* const entries = entries_.data() + row * columns_ * lanes<Real> + lane;
        const PackedRows<B, Real> x{from + lane};
        const PackedRows<B, Real> y{to + row * block_rows<Real> + lane};
        std::array<Complex<B>, band> sums;
        DEBYE_UNROLL
        for (Index i = 0; i < band; ++i) nth(sums, i) = {splat<B>(Real(0)), splat<B>(Real(0))};
        if (complex_) {
          accumulate(entries + part_size(), x, sums);
          DEBYE_UNROLL
          for (Index i = 0; i < band; ++i) nth(sums, i) = times_i(nth(sums, i));
        }
        accumulate(entries, x, sums);
        DEBYE_UNROLL
        for (Index i = 0; i < band; ++i) y.set(i, nth(sums, i));
      }
    }
  }

 private:
  [[nodiscard]] Index part_size() const { return rows_ * columns_ * lanes<Real>; }

  template <class B>
  DEBYE_INLINE void accumulate(const Real* entries, PackedRows<B, Real> x,
                               std::array<Complex<B>, band>& sums) const {
    for (Index column = 0; column < columns_; ++column, entries += band * lanes<Real>) {
      const Complex<B> value = x[column];
      DEBYE_UNROLL
      for (Index i = 0; i < band; ++i)
        nth(sums, i) = add_product(nth(sums, i), load<B>(entries + i * lanes<Real>), value);
    }
  }

  Index rows_ = 0;
  Index columns_ = 0;
  bool complex_ = false;
  Aligned<Real> entries_;
};

}  // namespace debye::detail
