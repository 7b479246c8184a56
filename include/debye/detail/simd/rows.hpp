#pragma once

// Sums of whole rows at the cells.

#include <algorithm>
#include <array>

#include <debye/detail/simd/pack.hpp>

namespace debye::detail {

/// to[j] += weight·from[j·stride]
template <class Real, class B = Batch<Real>>
void add_row(Real* to, const Real& weight, const Real* from, Index stride, Index size) {
  const Index packed = stride == 1 ? size - size % width<B> : 0;
  const B factor = splat<B>(weight);
  for (Index j = 0; j < packed; j += width<B>) {
    store<B>(to + j, B(load<B>(to + j) + factor * load<B>(from + j)));
  }
  for (Index j = packed; j < size; ++j) to[j] += weight * from[j * stride];
}

/// Adds each of the `parts` to its own profile.
template <class Real>
void add_profiles(Profiles<Real>& to, const Profiles<Real>& parts) {
  for (Index a = 0; a < count(parts); ++a)
    add_row(to[a].data(), Real(1), parts[a].data(), 1, count(parts[a]));
}

template <class Real>
void clear(Profiles<Real>& rows) {
  for (Profile<Real>& row : rows) std::fill(row.begin(), row.end(), Real(0));
}

template <class Real, class B = Batch<Real>>
Real sum_of(const Real* values, Index size) {
  B packed = splat<B>(Real(0));
  const Index whole = size - size % width<B>;
  for (Index j = 0; j < whole; j += width<B>) packed = packed + load<B>(values + j);
  Real sum = PackTraits<B>::sum(packed);
  for (Index j = whole; j < size; ++j) sum += values[j];
  return sum;
}

template <class Real, class B = Batch<Real>>
Real dot_product(const Real* a, const Real* b, Index size) {
  B packed = splat<B>(Real(0));
  const Index whole = size - size % width<B>;
  for (Index j = 0; j < whole; j += width<B>)
    packed = mul_add<B>(load<B>(a + j), load<B>(b + j), packed);
  Real sum = PackTraits<B>::sum(packed);
  for (Index j = whole; j < size; ++j) sum += a[j] * b[j];
  return sum;
}

/// Σ weights·(a − b)
template <class Real, class B = Batch<Real>>
Real dot_of_difference(const Real* weights, const Real* a, const Real* b, Index size) {
  B packed = splat<B>(Real(0));
  const Index whole = size - size % width<B>;
  for (Index j = 0; j < whole; j += width<B>)
    packed = mul_add<B>(load<B>(weights + j), B(load<B>(a + j) - load<B>(b + j)), packed);
  Real sum = PackTraits<B>::sum(packed);
  for (Index j = whole; j < size; ++j) sum += weights[j] * (a[j] - b[j]);
  return sum;
}

/// Stores a pack, or its first values if there is only `space` for those.
template <class V, class Real>
DEBYE_INLINE void store_first(Real* to, const V& pack, Index space) {
  if (space >= width<V>) return store<V>(to, pack);
  std::array<Real, std::size_t{width<V>}> parts;
  store<V>(parts.data(), pack);
  std::copy_n(parts.data(), space, to);
}

/// The place of the first value that is not finite, or `size`.
template <class Real>
Index first_not_finite(const Real* values, Index size) {
  constexpr Index run = 128 * lanes<Real>;
  Index i = 0;
  if constexpr (vectorized<Real>) {
    while (i + run <= size && is_finite(absolute_sum(values + i, run))) i += run;
  }
  while (i < size && is_finite(values[i])) ++i;
  return i;
}

/// Adds Σ max(−u, 0) and Σ |u| to `sums`, where `value(j, zero)` is u from j on, in the type of
/// `zero`.
template <class Real, class Value, class B = Batch<Real>>
void add_signed_sums(Index size, const Value& value, double* sums) {
  const auto add = [&]<class V>(V zero, Index from, Index to) {
    V negative = zero;
    V all = zero;
    for (Index j = from; j < to; j += width<V>) {
      const V u = value(j, zero);
      negative = negative + maximum<V>(V(-u), zero);
      all = all + PackTraits<V>::absolute(u);
    }
    sums[0] += estimate(PackTraits<V>::sum(negative));
    sums[1] += estimate(PackTraits<V>::sum(all));
  };
  const Index packed = size - size % width<B>;
  add(splat<B>(Real(0)), 0, packed);
  add(Real(0), packed, size);
}

}  // namespace debye::detail
