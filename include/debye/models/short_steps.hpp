#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include <debye/space/line.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The thermal speed of a Hermite basis. A grid is taken to span 16 of them.
template <class Axis>
double thermal_speed_of(const Axis& axis) {
  if constexpr (OnGrid<Axis>) {
    return (estimate(axis.right()) - estimate(axis.left())) / 16;
  } else {
    return estimate(axis.recurrence(1));
  }
}

/// One species on a Hermite axis keeps its charge apart from its density, without round-off.
template <class Real, class Basis>
bool has_exact_charge(const Plasma<Real, Basis>& plasma) {
  return std::same_as<Basis, HermiteBasis<Real>> && count(plasma.species) == 1 &&
         !plasma.others.any();
}

/// Where λ is too small to matter, a step of length h finds the field from the charge over h², and
/// so from its round-off over h². This is the step that stands in for any far shorter one, or 0 if
/// none needs it.
///
/// With T the time in which the stiffest species crosses a radian of the box, that noise is about
/// √ε of a usual field at h = ε^¼ T. The stand-in is no longer than the solver's own step, unless
/// it is still a thousandth of the time in which a cell is crossed.
template <class Mesh, class Real, class Basis>
Real shortest_step(const Mesh& mesh, const Plasma<Real, Basis>& plasma, const Real& time_step) {
  if (has_exact_charge(plasma)) return Real(0);
  const double speed = thermal_speed_of(axis_of(plasma.species[plasma.stiffest()].basis, 0));
  double length = 0;
  double width = std::numeric_limits<double>::max();
  for_each_axis(mesh, [&](const auto& line) {
    length = std::max(length, estimate(line.length()));
    width = std::min(width, estimate(line.length()) / static_cast<double>(line.cells()));
  });
  const double quiet = std::exp(-log_precision<Real>() / 4) * length / (2 * pi<double>() * speed);
  // The stages of a step are about an eighth of it. Below the plasma period, λ² bounds the noise.
  if (plasma.plasma_phase(Real(1)) * quiet < 8) return Real(0);
  const double shortest = std::min(quiet, std::max(estimate(time_step), 1e-3 * width / speed));
  // A power of two is the same number in every scalar.
  const int exponent = std::ilogb(shortest);
  return exponent < 0 ? power(ratio<Real>(1, 2), -exponent) : power(Real(2), exponent);
}

}  // namespace debye::detail
