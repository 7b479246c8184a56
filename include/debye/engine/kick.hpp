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

}  // namespace debye::detail
