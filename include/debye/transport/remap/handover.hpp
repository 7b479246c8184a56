#pragma once

#include <debye/types.hpp>

namespace debye::detail {

/// Ions that an edge passes from one cell to the next, at every velocity.
template <class Real>
struct Handover {
  Index from;
  Index to;
  Real lost;    // the share of its f that the one loses
  Real gained;  // and what the other gains of that f
};

}  // namespace debye::detail
