#pragma once

// Between the two passes of a step, the work space moves from far caches and from other cores. It
// is asked for early and for writing, so that the wait hides behind the arithmetic and is paid
// once.

#include <debye/detail/simd/pack.hpp>

namespace debye::detail {

template <class Real>
DEBYE_INLINE void prefetch([[maybe_unused]] const Real* from, [[maybe_unused]] Index size) {
#if defined(__GNUC__)
  if constexpr (vectorized<Real>) {
    DEBYE_UNROLL
    for (Index i = 0; i < size; i += lanes<Real>) __builtin_prefetch(from + i, 1);
  }
#endif
}

/// One of `parts` shares of the next tile, to be fetched little by little during a sweep.
template <class Real>
struct Lookahead {
  const Real* first;
  Index stride;

  Lookahead(const Real* tile, Index rows, Index row_size, Index part, Index parts)
      : first(tile + part * rows * (row_size / parts)), stride(row_size / parts) {}

  template <bool Write>
  DEBYE_INLINE void fetch([[maybe_unused]] Index k) const {
#if defined(__GNUC__)
    if constexpr (vectorized<Real>) __builtin_prefetch(first + k * stride, Write ? 1 : 0, 2);
#endif
  }
};

}  // namespace debye::detail
