#pragma once

#include <malloc.h>
#include <sys/resource.h>

namespace bench {

inline double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * double(usage.ru_maxrss);
}

inline double held_bytes() { return double(mallinfo2().uordblks + mallinfo2().hblkhd); }

/// What the solver from `make()` and its state hold after a step, over the state's bytes.
template <class Make, class Start>
double memory_over_state(const Make& make, const Start& start) {
  const double before = held_bytes();
  auto solver = make();
  auto state = solver.project(start);
  solver.advance(state, 1);
  return (held_bytes() - before) / double(8 * state.cells() * solver.basis().rows());
}

}  // namespace bench
