#pragma once

#include <algorithm>

#include <debye/detail/simd/flush_subnormals.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// The sums over many nodes u of w·p_k(u), where p_0 = 1 and p_{k+1} = a_k u p_k − b_k p_{k−1}.
/// The recurrence starts from w, not from 1, so it stays in range where p_k alone does not.
template <class Real>
class PolynomialSums {
 public:
  PolynomialSums(Profile<Real> a, Profile<Real> b)
      : a_(std::move(a)), b_(std::move(b)), lanes_(count(a_) * lanes<Real>, Real(0)), sums_(a_) {}

  /// `nodes` and `weights` are read a little past `size`, where the weights must be negligible.
  const Profile<Real>& operator()(const Real* nodes, const Real* weights, Index size) {
    const FlushSubnormals flush(vectorized<Real>);
    accumulate(nodes, weights, size);
    return sums_;
  }

  static constexpr Index group = vectorized<Real> ? 4 * lanes<Real> : 2;

 private:
  /// Runs the recurrence for `group` nodes at a time, which hides its latency.
  template <class V = Pack<Real>>
  DEBYE_NOINLINE void accumulate(const Real* nodes, const Real* weights, Index size) {
    using Group = typename Widened<V, group>::type;
    std::fill(lanes_.begin(), lanes_.end(), Real(0));
    const Index terms = count(a_);
    for (Index i = 0; i < size; i += group) {
      const auto u = load<Group>(nodes + i);
      auto current = load<Group>(weights + i);
      auto previous = splat<Group>(Real(0));
      for (Index k = 0; k < terms; ++k) {
        Real* const sum = &lanes_[k * lanes<Real>];
        store<V>(sum, load<V>(sum) + folded<V>(current));
        const Group next =
            neg_mul_add<Group>(splat<Group>(b_[k]), previous, (splat<Group>(a_[k]) * u) * current);
        previous = current;
        current = next;
      }
    }
    for (Index k = 0; k < terms; ++k) {
      sums_[k] = PackTraits<V>::sum(load<V>(&lanes_[k * lanes<Real>]));
    }
  }

  template <class V, class Group>
  static DEBYE_INLINE V folded(const Group& x) {
    if constexpr (std::is_same_v<V, Group>) {
      return x;
    } else {
      return V(folded<V>(x.low) + folded<V>(x.high));
    }
  }

  Profile<Real> a_;
  Profile<Real> b_;
  Aligned<Real> lanes_;
  Profile<Real> sums_;
};

}  // namespace debye::detail
