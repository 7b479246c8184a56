#pragma once

#include <functional>

#include <debye/types.hpp>

namespace debye {

template <class Real>
struct SolverParameters {
  /// λ ≥ 0. At 0, the solver runs the quasineutral model.
  Real debye_length = Real(1);
  Real time_step = Real(0);
  /// E_ext(t, x), if any. It acts on every species, on top of the plasma's own field.
  std::function<Real(const Real& t, const Real& x)> external_field{};  // `= {}` crashes g++ 12
};

struct ProjectionOptions {
  /// Scale each distribution to its species' mean density, where otherwise a mean more than 1e-3
  /// away is refused.
  bool normalize = false;
};

/// Where a host's array keeps row k of cell j: at k·mode_stride + j·cell_stride, in scalars.
struct Layout {
  Index mode_stride = 0;
  Index cell_stride = 1;
};

/// One species in the host's memory. `data` points to row 0 of cell 0, past any ghost cells.
template <class Real>
struct HostArray {
  Real* data = nullptr;
  Layout layout = {};
};

}  // namespace debye
