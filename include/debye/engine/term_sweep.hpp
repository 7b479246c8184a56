#pragma once

#include <debye/detail/function_ref.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// One passage of a host's terms over tiles of cells. `before` and `after` get each tile and the
/// number of the thread, so that other work finds the tile in cache.
template <class Real>
struct TermSweep {
  using Work = FunctionRef<void(Index tile, Index thread)>;

  Real time;
  Real duration;
  bool reversed;  // the second half of a step takes the terms in the opposite order
  Index threads;
  Work before = {};
  Work after = {};
  bool measured = false;  // whether to note the moments on both sides of the terms
};

}  // namespace debye::detail
