#pragma once

#include <debye/detail/function_ref.hpp>
#include <debye/time/clock.hpp>

namespace debye::detail {

/// Brings the field and each species' low rows to the cells, as they are at one time.
template <class Real>
struct StepReader {
  FunctionRef<void(Profiles<Real>& field)> field;
  FunctionRef<void(Index species, Profiles<Real>& low_rows)> moments;
};

template <class Real>
struct StepHooks {
  /// Called at the end of each step. It must throw if that was not `finite`, and the reader is good
  /// only during the call.
  FunctionRef<void(const Clock<Real>& clock, bool finite, const StepReader<Real>& reader)> end;
  /// Called, if it is set, once in each step while the work space holds modes.
  FunctionRef<void(Index step)> at_modes = {};
  /// Whether the moments are read for more than their signs.
  bool exact_moments = false;
};

}  // namespace debye::detail
