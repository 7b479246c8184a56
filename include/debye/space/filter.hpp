#pragma once

#include <debye/detail/checks.hpp>
#include <debye/types.hpp>

namespace debye {

/// A filter in space. Once a step, the wave of m periods in f and in the field is multiplied by
/// exp(−strength·(m/(cells/2))^order). A strength of 0 turns it off; 36 is usual. A shock needs a
/// lower order, such as 16.
template <class Real>
struct SpaceFilter {
  Real strength = Real(0);  ///< The shortest wave decays by exp(−strength) in each step.
  Index order = 36;         ///< A lower one reaches longer waves.
};

namespace detail {

template <class Real>
void validate(const SpaceFilter<Real>& filter) {
  require_not_negative("the mesh's filter.strength", filter.strength);
  require_range("the mesh's filter.order", filter.order, 1, 1024);
}

template <class Real>
Real filter_factor(const SpaceFilter<Real>& filter, Index wave, Index cells) {
  return Real(exp(Real(-filter.strength * power(ratio<Real>(2 * wave, cells), filter.order))));
}

}  // namespace detail
}  // namespace debye
