#pragma once

// Gases whose cross sections are formulas, in SI.

#include <cmath>
#include <vector>

#include <debye/collisions/gas/process.hpp>
#include <debye/si.hpp>

namespace gases {

namespace si = debye::si;
using debye::Impact;
using Processes = std::vector<debye::Process<double>>;

/// Makes a cross section in SI of one in 1e-20 m² for an energy in eV.
inline auto in_si(double (*formula)(double)) {
  return [formula](const double& energy) { return 1e-20 * formula(energy / si::electronvolt); };
}

inline constexpr double argon_mass = 6.63352e-26;

/// The fits of Phelps and Petrović, Plasma Sources Sci. Technol. 8 (1999) R21.
inline Processes argon_electrons() {
  using std::pow;
  const auto elastic = [](double e) {
    const double slow = 6 / pow(1 + e / 0.1 + pow(e / 0.6, 2), 3.3);
    const double fast = 1.1 * pow(e, 1.4) / (1 + pow(e / 15, 1.2)) /
                        std::sqrt(1 + pow(e / 5.5, 2.5) + pow(e / 60, 4.1));
    return std::abs(slow - fast) + 0.05 / pow(1 + e / 10, 2) +
           0.01 * pow(e, 3) / (1 + pow(e / 12, 6));
  };
  const auto exciting = [](double e) {
    const double above = std::fmax(e - 11.5, 0);
    return 0.034 * pow(above, 1.1) * (1 + pow(e / 15, 2.8)) / (1 + pow(e / 23, 5.5)) +
           0.023 * above / pow(1 + e / 80, 1.9);
  };
  const auto ionising = [](double e) {
    const double above = std::fmax(e - 15.8, 0);
    return 970 * above / pow(70 + e, 2) + 0.06 * above * above * std::exp(-e / 9);
  };
  return {{.kind = Impact::elastic, .cross_section = in_si(elastic), .name = "elastic"},
          {.kind = Impact::excitation,
           .cross_section = in_si(exciting),
           .loss = 11.5 * si::electronvolt,
           .name = "excitation"},
          {.kind = Impact::ionisation,
           .cross_section = in_si(ionising),
           .loss = 15.8 * si::electronvolt,
           .sharing = 10 * si::electronvolt,
           .name = "ionisation"}};
}

/// The fits of Phelps, J. Appl. Phys. 76 (1994) 747, which are in twice the energy of the centre of
/// mass.
inline Processes argon_ions() {
  static constexpr auto isotropic = [](double half) {
    const double e = 2 * half;
    return 20 / (std::sqrt(e) * (1 + e)) + 30 * e / std::pow(1 + e / 3, 2);
  };
  const auto exchange = [](double half) {
    const double e = 2 * half;
    return std::fmax(115 * std::pow(e, -0.1) * std::pow(1 + 0.015 / e, 0.6) - isotropic(half), 0) /
           2;
  };
  return {{.kind = Impact::elastic, .cross_section = in_si(isotropic), .name = "elastic"},
          {.kind = Impact::charge_exchange,
           .cross_section = in_si(exchange),
           .name = "charge exchange"}};
}

inline constexpr double helium_mass = 6.67e-27;

/// Phelps's fits, as the benchmark of Turner and others has them: Phys. Plasmas 20 (2013) 013507.
inline Processes helium_ions() {
  const auto isotropic = [](double e) { return 7.63 / std::sqrt(e); };
  const auto exchange = [](double e) {
    return 10 * std::pow(e / 1000, -0.15) * std::pow(1 + e / 1000, -0.25) *
           std::pow(1 + 5 / e, -0.15);
  };
  return {{.kind = Impact::elastic, .cross_section = in_si(isotropic), .name = "elastic"},
          {.kind = Impact::charge_exchange,
           .cross_section = in_si(exchange),
           .name = "charge exchange"}};
}

}  // namespace gases
