#pragma once

#include <string>

#include <debye/types.hpp>

namespace debye {

/// What `settle` seeks.
template <class Real>
struct SettleOptions {
  /// The period of the drive, which must be a whole number of steps. At 0, a steady state is
  /// sought.
  Real period = Real(0);
  /// The relative error that may be left in the profiles of each species' density and energy.
  double tolerance = 1e-3;
  /// The steps after which it gives up. At 0 they are 8000 periods, or 400 crossings of sound.
  Index most_steps = 0;
};

/// How far `settle` has come.
struct Settling {
  /// Whether the state is the one that was sought, to the tolerance.
  bool settled = false;
  /// An estimate of the relative error that is left. It is at most 1, which means unknown.
  double error = 1;
  /// The spans of steps that it has taken.
  Index rounds = 0;
  /// Why it has ended without settling, and what to do, or "".
  std::string reason = {};
};

}  // namespace debye
