#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include <debye/detail/arithmetic.hpp>
#include <debye/types.hpp>

namespace debye {

/// For `NonlinearStep`: the exact flow, which shifts the perturbation in velocity by t (q/m) E.
struct ExactShift {};

namespace detail {

/// exp(A) C by Horner's rule, where (AC)_k = a_k C_{k−1}: H_m = C + A H_{m+1} / m, and H_1 is the
/// result. Row k of H_m needs only row k − 1 of H_{m+1}, so one sweep does all terms.
template <class Real>
class ShiftSweep {
 public:
  /// The number of terms is found at run time, by `terms`.
  static constexpr Index carried = -1;

  explicit ShiftSweep(Index degree) {
    for (Index m = 1; m <= degree + 1; ++m) reciprocals_.push_back(ratio<Real>(1, m));
  }

  /// How many terms reach round-off if no |a_k| exceeds `bound`. A^m is 0 past the degree.
  [[nodiscard]] Index terms(const Real& bound, Index degree) const {
    Index m = 1;
    // Ending one term late keeps the derivatives of dual numbers at round-off too.
    for (Real term(1); m <= degree && (m < 3 || term > epsilon<Real>()); ++m) {
      term *= bound * reciprocals_[m - 1];
    }
    return m;
  }

  template <class V>
  [[nodiscard]] DEBYE_INLINE V next(std::span<V> horner, const V& coupling, const V& row) const {
    const Index last = count(horner) - 1;
    const Real* const reciprocals = reciprocals_.data();
    for (Index m = 0; m < last; ++m) {
      nth(horner, m) = mul_add<V>(coupling * splat<V>(reciprocals[m]), nth(horner, m + 1), row);
    }
    nth(horner, last) = row;
    return horner[0];
  }

 private:
  Profile<Real> reciprocals_;
};

}  // namespace detail
}  // namespace debye
