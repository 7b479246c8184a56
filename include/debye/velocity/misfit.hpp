#pragma once

// Why a distribution has no convergent Hermite series, and what helps.

#include <array>
#include <cmath>
#include <string>

#include <debye/detail/checks.hpp>

namespace debye::detail {

/// A low degree tells nothing: (1 + 5v²)·Ψ_0 has C_2 > C_0 and is exact there.
inline constexpr Index least_probed_degree = 32;

inline constexpr const char* unlike_basis =
    "It is colder than the basis, wider, or drifts away from it: match its temperature and drift, "
    "raise the degree, or use a VelocityGrid";

template <class Real>
std::string too_hot(const Real& basis_temperature, double temperature) {
  return "Raise the basis's temperature, now " + text(basis_temperature) +
         ", above half of the distribution's, about " + rounded_text(temperature, 3);
}

[[noreturn]] inline void refuse_misfit(const std::string& symptom, const std::string& cause) {
  refuse("distribution does not fit the basis: its Hermite coefficients " + symptom + ". " + cause);
}

/// The cause, from ln |f| at 1 to 4 times `spacing` thermal speeds from the basis's drift. A
/// Maxwellian's has one curvature throughout, which is T0/T.
template <class Real>
std::string tail_cause(const std::array<double, 4>& logs, double spacing, const Real& temperature) {
  const double inner = (2 * logs[1] - logs[0] - logs[2]) / (spacing * spacing);
  const double outer = (2 * logs[2] - logs[1] - logs[3]) / (spacing * spacing);
  if (std::abs(logs[3] - logs[2]) < 1e-3) {
    return "It does not fall to 0, but stays at about " + rounded_text(std::exp(logs[3]), 2) +
           " far from the basis's drift: remove that floor";
  }
  if (!(outer > 1e-9) || (outer < 0.7 * inner && outer < 1e-2)) {
    return "Its tail falls more slowly than any Maxwellian's, which no basis temperature mends: "
           "use a VelocityGrid";
  }
  return outer < 0.55 ? too_hot(temperature, estimate(temperature) / outer) : unlike_basis;
}

}  // namespace debye::detail
