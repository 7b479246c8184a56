#pragma once

// A mirror stands for a plasma that is symmetric about it. Beyond it, x and v_x are reversed. The
// magnetic force has that symmetry only if the velocities that B turns into v_x are reversed too.

#include <debye/velocity/gyromotion.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// Whether a mirror reverses the velocity along the axis 1 or 2, for a gyrofrequency.
template <class Real>
bool mirror_reverses(const Vector3<Real>& frequency, Index axis) {
  const auto has = [&](Index a) { return nth(frequency, a) != Real(0); };
  return has(3 - axis) || (has(0) && has(axis));
}

/// The line along the normal that a mirror sends each one to.
template <class Basis, class Real>
Vector<Index> mirrored_lines(const Basis& basis, const Vector3<Real>& frequency) {
  const MomentRule<Real> rule = basis.moment_rule();
  Vector<Index> lines;
  for (Index line = 0; line < rule.lines(); ++line) {
    const auto image = [&](Index axis, Index k) {
      return mirror_reverses(frequency, axis) ? rule.extent(axis) - 1 - k : k;
    };
    lines.push_back(image(1, line % rule.extent(1)) +
                    rule.extent(1) * image(2, line / rule.extent(1)));
  }
  return lines;
}

}  // namespace debye::detail
