#pragma once

#include <type_traits>

#include <debye/detail/simd/complex.hpp>

namespace debye::detail {

/// Runs y_k = term(k) − i·multiplier(k)·y_{k − Step} over `length` values of k from `k` on, and
/// hands each to `emit(k, y_k)`. `y` is the value before the first.
///
/// Where a pack is one register, the loop waits for each product in turn. It then takes two values
/// at once, the second straight from the one before the pair, which halves the wait.
template <Index Step, class V, class Term, class Multiplier, class Emit>
DEBYE_INLINE void run_chain(Complex<V> y, Index k, Index length, const Term& term,
                            const Multiplier& multiplier, const Emit& emit) {
  const Index end = k + Step * length;
  if constexpr (xsimd::is_batch<V>::value && std::is_same_v<decltype(multiplier(k)), V>) {
    for (const Index paired = end - Step * (length % 2); k != paired; k += 2 * Step) {
      const Complex<V> first = term(k);
      const V m1 = multiplier(k);
      const V m2 = multiplier(k + Step);
      const Complex<V> second = subtract_i_product(term(k + Step), m2, first);
      const V both = m1 * m2;
      emit(k, subtract_i_product(first, m1, y));
      y = {neg_mul_add<V>(both, y.re, second.re), neg_mul_add<V>(both, y.im, second.im)};
      emit(k + Step, y);
    }
  }
  for (; k != end; k += Step) {
    y = subtract_i_product(term(k), multiplier(k), y);
    emit(k, y);
  }
}

}  // namespace debye::detail
