#pragma once

#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// A real matrix that multiplies the points of a block or the rows of a tile.
template <class Real>
class DenseMatrix {
 public:
  DenseMatrix() = default;
  DenseMatrix(Index rows, Index columns)
      : rows_(rows), columns_(columns), entries_(round_up(rows, band) * columns, Real(0)) {}

  [[nodiscard]] Index rows() const { return rows_; }

  /// Each band of rows is stored column by column, in the order in which `multiply` reads it.
  Real& operator()(Index row, Index column) {
    return entries_[(row / band * columns_ + column) * band + row % band];
  }

  /// to[r] = Σ_c entry(r, c)·from[c], for points that are the given numbers of scalars apart.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void multiply(const Real* from, Index from_stride, Real* to,
                               Index to_stride) const {
    for (Index row = 0; row < rows_; row += band) {
      for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
        const Real* entries = entries_.data() + row * columns_;
        const Real* source = from + lane;
        std::array<Complex<B>, band> sums;
        DEBYE_UNROLL
        for (Index i = 0; i < band; ++i) {
          nth(sums, i) = times(splat<B>(entries[i]), load_complex<B>(source));
        }
        for (Index column = 1; column < columns_; ++column) {
          entries += band;
          source += from_stride;
          const Complex<B> x = load_complex<B>(source);
          DEBYE_UNROLL
          for (Index i = 0; i < band; ++i) {
            nth(sums, i) = add_product(nth(sums, i), splat<B>(entries[i]), x);
          }
        }
        DEBYE_UNROLL
        for (Index i = 0; i < band; ++i) {
          if (row + i < rows_) store_complex(to + (row + i) * to_stride + lane, nth(sums, i));
        }
      }
    }
  }

 private:
  static constexpr Index band = vectorized<Real> ? 4 : 1;  // rows summed at once

  Index rows_ = 0;
  Index columns_ = 0;
  Aligned<Real> entries_;
};

}  // namespace debye::detail
