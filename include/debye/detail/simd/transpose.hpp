#pragma once

#include <array>
#include <utility>

#include <debye/detail/simd/pack.hpp>

namespace debye::detail {

/// As many registers as a register has lanes.
template <class B>
using Square = std::array<B, static_cast<std::size_t>(width<B>)>;

#if defined(__has_builtin)
#if __has_builtin(__builtin_shufflevector)
#define DEBYE_HAS_SHUFFLE
#endif
#endif

/// Swaps the off-diagonal blocks of every 2·Half × 2·Half block on the diagonal.
template <std::size_t Half, class B, std::size_t... Lane>
DEBYE_INLINE void swap_blocks(Square<B>& rows, std::index_sequence<Lane...> sequence) {
  constexpr std::size_t size = sizeof...(Lane);
  if constexpr (Half < size) {
    DEBYE_UNROLL
    for (std::size_t pair = 0; pair < size / 2; ++pair) {
      const std::size_t i = pair / Half * 2 * Half + pair % Half;
#ifdef DEBYE_HAS_SHUFFLE
      const typename B::register_type a = rows[i];
      const typename B::register_type b = rows[i + Half];
      rows[i] = B(__builtin_shufflevector(a, b, ((Lane & Half) ? size + Lane - Half : Lane)...));
      rows[i + Half] =
          B(__builtin_shufflevector(a, b, ((Lane & Half) ? size + Lane : Lane + Half)...));
#else
      std::array<typename B::value_type, 2 * size> both;
      store<B>(both.data(), rows[i]);
      store<B>(both.data() + size, rows[i + Half]);
      rows[i] = B(both[(Lane & Half) ? size + Lane - Half : Lane]...);
      rows[i + Half] = B(both[(Lane & Half) ? size + Lane : Lane + Half]...);
#endif
    }
    swap_blocks<2 * Half, B>(rows, sequence);
  }
}

#undef DEBYE_HAS_SHUFFLE

template <class B>
DEBYE_INLINE void transpose(Square<B>& rows) {
  swap_blocks<1, B>(rows, std::make_index_sequence<static_cast<std::size_t>(width<B>)>());
}

/// Loads a square whose rows are `stride` apart, and transposes it.
template <class B, class Real>
DEBYE_INLINE Square<B> load_transposed(const Real* from, Index stride) {
  Square<B> rows;
  DEBYE_UNROLL
  for (Index i = 0; i < width<B>; ++i) nth(rows, i) = load<B>(from + i * stride);
  transpose<B>(rows);
  return rows;
}

template <class B, class Real>
DEBYE_INLINE void store_square(Real* to, Index stride, const Square<B>& rows) {
  DEBYE_UNROLL
  for (Index i = 0; i < width<B>; ++i) store<B>(to + i * stride, nth(rows, i));
}

/// to(c, r) = from(r, c) for a matrix of `rows` × `columns`.
template <class Real, class B = Batch<Real>>
void copy_transposed(Strided<const Real> from, Strided<Real> to, Index rows, Index columns) {
  const bool contiguous = from.column_stride == 1 && to.column_stride == 1;
  const Index packed_rows = contiguous ? rows - rows % width<B> : 0;
  const Index packed_columns = columns - columns % width<B>;
  const auto copy_square = [&](Index r, Index c) DEBYE_INLINE_LAMBDA {
    store_square<B>(&to(c, r), to.row_stride, load_transposed<B>(&from(r, c), from.row_stride));
  };
  for (Index r = 0; r < packed_rows; r += width<B>) {
    for (Index c = 0; c < packed_columns; c += width<B>) copy_square(r, c);
    // A last square that overlaps the one before is faster than a ragged edge.
    if (packed_columns > 0 && packed_columns < columns) copy_square(r, columns - width<B>);
  }
  const bool squares = packed_rows > 0 && packed_columns > 0;
  if (squares && packed_rows < rows) {
    const Index r = rows - width<B>;
    for (Index c = 0; c < packed_columns; c += width<B>) copy_square(r, c);
    copy_square(r, columns - width<B>);
  }
  if (squares) return;
  for (Index r = 0; r < rows; ++r) {
    for (Index c = 0; c < columns; ++c) to(c, r) = from(r, c);
  }
}

}  // namespace debye::detail
