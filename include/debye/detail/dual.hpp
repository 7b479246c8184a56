#pragma once

// Dual numbers, which carry derivatives. Their comparisons see only the value, so work must never
// be skipped on the strength of one. These helpers are all that the library knows of them.

#include <cstddef>

namespace debye::detail {

template <class Real>
concept EigenDual = requires(const Real& x) {
  x.value();
  x.derivatives();
};

template <class Real>
concept BoostDual = requires(const Real& x) {
  typename Real::root_type;
  x.derivative(0);
};

template <class Real>
concept Dual = EigenDual<Real> || BoostDual<Real>;

/// `x` without its derivatives.
template <class Real>
auto primal(const Real& x) {
  if constexpr (EigenDual<Real>) {
    return x.value();
  } else if constexpr (BoostDual<Real>) {
    return static_cast<typename Real::root_type>(x);
  } else {
    return x;
  }
}

/// Calls `use(i, derivative)` for each first derivative of `x` that can be read as a number.
template <class Real, class Use>
void for_each_derivative([[maybe_unused]] const Real& x, [[maybe_unused]] const Use& use) {
  if constexpr (EigenDual<Real>) {
    for (decltype(x.derivatives().size()) i = 0; i < x.derivatives().size(); ++i)
      use(i, static_cast<double>(primal(x.derivatives()[i])));
  } else if constexpr (BoostDual<Real>) {
    if constexpr (Real::order_sum > 0) use(0, static_cast<double>(primal(x.derivative(1))));
  }
}

/// Whether a scalar's value is all of it, so that what is 0 or tiny may be dropped.
template <class Real>
inline constexpr bool is_plain = !Dual<Real>;

template <class Real>
bool vanishes(const Real& x);

template <template <class, std::size_t> class Series, class Term, std::size_t Order>
bool all_terms_vanish(const Series<Term, Order>& x) {
  for (std::size_t i = 0; i <= Order; ++i) {
    if (!vanishes(x[i])) return false;
  }
  return true;
}

/// Whether `x` and all its derivatives are sure to be 0.
template <class Real>
bool vanishes(const Real& x) {
  if constexpr (EigenDual<Real>) {
    bool all = vanishes(x.value());
    for (decltype(x.derivatives().size()) i = 0; all && i < x.derivatives().size(); ++i)
      all = vanishes(x.derivatives()[i]);
    return all;
  } else if constexpr (requires {
                         requires BoostDual<Real>;
                         all_terms_vanish(x);
                       }) {
    return all_terms_vanish(x);
  } else {
    return is_plain<Real> && x == Real(0);
  }
}

/// Whether two numbers and all their derivatives are sure to be equal.
template <class Real>
bool surely_equal(const Real& a, const Real& b) {
  if constexpr (is_plain<Real>) return a == b;
  return vanishes(Real(a - b));
}

}  // namespace debye::detail
