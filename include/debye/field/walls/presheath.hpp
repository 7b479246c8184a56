#pragma once

#include <algorithm>

#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// The last cell before a wall, when a kick begins.
template <class Real>
struct LastCell {
  Index number;
  Real width;
  Real permittivity;      // λ²
  int outward;            // the sign of a velocity towards the wall
  Real field;             // E + E_ext
  Real jump;              // U
  Real electron_density;  // of any Boltzmann electrons,
  Real electron_temperature;
};

/// The part of a sheath's jump that acts within the last cell, on the species that it attracts.
///
/// A true sheath draws a rarefaction, which brings them to the speed of sound c (Bohm's criterion).
/// A jump pulls nothing, so while their mean velocity u towards the wall is less, they fall through
///
///     δφ = T (1 − u/c) (1 − λ_D²/Δx²),    c² = T Σ (q² n/m)/Σ |q| n,
///
/// within the cell, or through the whole jump if that is less. T = Σ |q| n/Σ (q² n²/p) is the
/// temperature over the charge of the others, whose pressures are p. u is that at the end of the
/// last `step`, and the `kick` takes it no further than c. A cell that resolves their Debye length
/// λ_D needs none. The result has the sign of U.
template <class Real>
Real inner_jump(const Vector<Moments<Real>>& species, const LastCell<Real>& cell, const Real& kick,
                const Real& step) {
  const Index j = cell.number;
  const Real sign(cell.jump < Real(0) ? -1 : 1);
  // Of the attracted species:
  Real charge(0);
  Real current(0);
  Real stiffness(0);
  // and of the others:
  Real opposed(0);
  Real screening(0);
  if (sign < Real(0) && cell.electron_temperature > Real(0)) {
    opposed = cell.electron_density;
    screening = opposed / cell.electron_temperature;
  }
  for (const Moments<Real>& one : species) {
    const Real& n = one.rows[0][j];
    if (one.charge == Real(0) || !(n > Real(one.mean_density * epsilon<Real>()))) continue;
    const Real size = magnitude(one.charge);
    if (Real(sign * one.charge) < Real(0)) {
      charge += size * n;
      current += size * Real(cell.outward) * one.flux(0, j);
      stiffness += size * size * n / one.mass;
    } else if (const Real variance =
                   one.second(0, 0, j, n) / n - power(Real(one.first(0, j) / n), 2);
               variance > Real(0)) {
      opposed += size * n;
      screening += size * size * n / (one.mass * variance);
    }
  }
  if (!(charge > Real(0)) || !(screening > Real(0))) return Real(0);
  const Real temperature = opposed / screening;
  const Real acceleration = stiffness / charge;
  const Real lead = kick - step / Real(2);
  const Real sound = square_root<Real>(Real(temperature * acceleration));
  const Real velocity =
      current / charge - sign * Real(cell.outward) * lead * acceleration * cell.field;
  const Real hidden =
      larger(Real(Real(1) - cell.permittivity / (screening * cell.width * cell.width)), Real(0));
  const Real gain =
      hidden * temperature * acceleration / cell.width;  // of u in a unit of time, for δφ = T
  const Real fall = hidden * temperature * (sound - velocity) /
                    larger(Real(sound + lead * gain), Real(kick * gain));
  return Real(sign * std::clamp(fall, Real(0), magnitude(cell.jump)));
}

}  // namespace debye::detail
