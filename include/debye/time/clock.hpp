#pragma once

#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// Time as origin + ticks·tick, so that it is rounded once however many steps or calls led to it.
template <class Real>
struct Clock {
  Real origin = Real(0);
  Real tick = Real(0);
  Index ticks = 0;
  Index steps = 0;  // all steps taken, of any length

  [[nodiscard]] Real time() const { return Real(origin + integer<Real>(ticks) * tick); }

  void set(const Real& time) {
    origin = time;
    ticks = 0;
  }

  [[nodiscard]] Clock after(Index more, const Real& time_step) const {
    Clock later = *this;
    if (more == 0) return later;
    if (time_step != tick) later.set(time());
    later.tick = time_step;
    later.ticks += more;
    later.steps += more;
    return later;
  }
};

/// Steps of one length.
template <class Real>
struct Stretch {
  Index steps;
  Real time_step;
  const Real* end = nullptr;  // the exact time after the last of them, if one was asked for

  /// The clock after the first `taken` of them.
  [[nodiscard]] Clock<Real> clock_after(const Clock<Real>& start, Index taken) const {
    Clock<Real> clock = start.after(taken, time_step);
    if (taken == steps && end != nullptr) clock.set(*end);
    return clock;
  }
};

}  // namespace debye::detail
