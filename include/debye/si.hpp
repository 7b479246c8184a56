#pragma once

/// Constants for a problem in SI. The values are those of CODATA 2018.
namespace debye::si {

inline constexpr double elementary_charge = 1.602176634e-19;  ///< The proton's charge, in coulombs.
inline constexpr double electron_mass = 9.1093837015e-31;  ///< The electron's mass, in kilograms.
inline constexpr double atomic_mass = 1.66053906660e-27;   ///< The atomic mass unit, in kilograms.
inline constexpr double electronvolt = elementary_charge;  ///< An energy of 1 eV, in joules.
inline constexpr double kelvin = 1.380649e-23;  ///< A temperature of 1 K as an energy, in joules.
/// √ε0. As a solver's `debye_length`, it makes Gauss's law that of SI.
inline constexpr double debye_length = 2.9755987318185228e-06;

}  // namespace debye::si
