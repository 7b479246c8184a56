#pragma once

#include <debye/types.hpp>

namespace debye::detail {

/// The kicks of a leapfrog step. Two half kicks between steps of one call merge into a whole one.
enum class Kick { opening, whole, closing };

template <class Real>
Real duration_of(Kick kind, const Real& time_step) {
  return kind == Kick::whole ? time_step : Real(time_step / Real(2));
}

/// A kick, and the drift after it.
template <class Real>
struct KickTime {
  Real time;
  Real step;
  Kick kind;
};

/// What collisions in the middle of a kick take from the flux of one species along x, in each cell:
/// `flux`, and of what the kick adds, the part that goes with `density`. Both are padded to whole
/// tiles, or empty.
template <class Real>
struct Drag {
  Profile<Real> flux;
  Profile<Real> density;
};

}  // namespace debye::detail
