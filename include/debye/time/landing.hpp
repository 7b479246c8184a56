#pragma once

#include <array>
#include <cmath>

#include <debye/detail/checks.hpp>
#include <debye/time/clock.hpp>

namespace debye::detail {

/// Whole steps from `start`, then the shorter ones that land on `end`.
template <class Real>
std::array<Stretch<Real>, 2> plan_landing(const Real& start, const Real& end,
                                          const Real& time_step) {
  const Real round_off = Real(4) * epsilon<Real>() * larger(magnitude(start), magnitude(end));
  // A time that a host has summed up step by step is off by more than one rounding.
  const Real summed = std::min(Real(Real(1024) * round_off), Real(time_step / Real(1 << 14)));
  if (is_finite(end) && magnitude(Real(end - start)) <= summed)
    return {{{0, time_step, &end}, {0, time_step}}};
  if (!is_finite(end) || end < Real(start - round_off)) {
    refuse("time", end, "finite and not before the state's time, " + text(start));
  }
  const double quotient = estimate(Real((end - start) / time_step));
  if (quotient > 1e15) refuse("time", end, "less than 1e15 steps away");

  Index whole = std::max<Index>(0, std::llround(quotient));
  const auto rest = [&] { return Real(end - start - integer<Real>(whole) * time_step); };
  // A dual number's derivative with respect to the end needs a step that carries it.
  if (magnitude(rest()) <= round_off && (whole == 0 || is_plain<Real>)) {
    return {{{whole, time_step, &end}, {0, time_step}}};
  }
  if (rest() <= round_off) --whole;
  // Where λ is small, a tiny step finds the field from round-off over Δt²: share it with the last.
  const Index shorter = whole > 0 && rest() < Real(time_step / Real(64)) ? 2 : 1;
  whole -= shorter - 1;
  return {{{whole, time_step}, {shorter, Real(rest() / integer<Real>(shorter)), &end}}};
}

}  // namespace debye::detail
