#pragma once

#include <debye/detail/checks.hpp>
#include <debye/types.hpp>

namespace debye {

/// The filter of Hou and Li (J. Comput. Phys. 226 (2007) 379). Once a step, C_k is multiplied by
/// exp(−strength·(k/N)^order) where k/N > cutoff and k > 2, with N the degree. A strength of 0
/// turns it off; 36 is usual.
template <class Real>
struct Filter {
  Real strength = Real(0);  ///< The last mode decays by exp(−strength) in each step.
  Index order = 36;         ///< A lower one reaches lower modes.
  Real cutoff =
      detail::ratio<Real>(2, 3);  ///< The share of the modes, from 0 to 1, that it leaves alone.
};

namespace detail {

template <class Real>
void validate(const Filter<Real>& filter) {
  require_not_negative("filter.strength", filter.strength);
  require_range("filter.order", filter.order, 1, 1024);
  if (!is_finite(filter.cutoff) || filter.cutoff < Real(0) || filter.cutoff > Real(1)) {
    refuse("filter.cutoff", filter.cutoff, "from 0 to 1");
  }
}

template <class Real>
Real filter_factor(const Filter<Real>& filter, Index k, Index degree) {
  const Real fraction = ratio<Real>(k, degree);
  if (k <= 2 || fraction <= filter.cutoff) return Real(1);
  return Real(exp(Real(-filter.strength * power(fraction, filter.order))));
}

}  // namespace detail
}  // namespace debye
