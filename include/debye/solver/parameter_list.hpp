#pragma once

// The numbers of a problem, listed once for validation, for the comparison of ranks, and for files.

#include <debye/parameters.hpp>
#include <debye/velocity/species.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// One number that a solver is built from.
struct Parameter {
  enum Range { any, finite, not_negative, positive };

  const char* name;  // in a message
  const char* in_file;
  Index since;               // the version of the format that brought it
  Range range = any;         // which is left to the constructor for that of a basis
  bool shapes_rows = false;  // whether a state's rows would mean something else with another value

  template <class Value>
  void require(const Value& value) const {
    if constexpr (!std::integral<Value>) {
      if (range == finite) require_finite(name, value);
      if (range == not_negative) require_not_negative(name, value);
      if (range == positive) require_positive(name, value);
    }
  }
};

// Each of these calls `use(parameter, members...)` with the same member of all its arguments.

template <class... Each>
void for_each_solver_parameter(const auto& use, Each&... all) {
  use(Parameter{"debye_length", "debye_length", 1, Parameter::not_negative}, all.debye_length...);
  use(Parameter{"time_step", "time_step", 1, Parameter::positive}, all.time_step...);
  use(Parameter{"guard", "guard", 2}, all.guard...);
  use(Parameter{"magnetic_field[0]", "magnetic_field_x", 2, Parameter::finite},
      all.magnetic_field[0]...);
  use(Parameter{"magnetic_field[1]", "magnetic_field_y", 2, Parameter::finite},
      all.magnetic_field[1]...);
  use(Parameter{"magnetic_field[2]", "magnetic_field_z", 2, Parameter::finite},
      all.magnetic_field[2]...);
  use(Parameter{"electrons.temperature", "electron_temperature", 3, Parameter::not_negative},
      all.electrons.temperature...);
  use(Parameter{"electrons.mass", "electron_mass", 3, Parameter::not_negative},
      all.electrons.mass...);
  use(Parameter{"electrons.density", "electron_density", 4, Parameter::not_negative},
      all.electrons.density...);
  use(Parameter{"circuit.resistance", "resistance", 4, Parameter::not_negative},
      all.circuit.resistance...);
  use(Parameter{"circuit.inductance", "inductance", 4, Parameter::not_negative},
      all.circuit.inductance...);
  use(Parameter{"circuit.capacitance", "capacitance", 4, Parameter::not_negative},
      all.circuit.capacitance...);
}

template <class... Each>
void for_each_species_parameter(const auto& use, Each&... all) {
  use(Parameter{"charge", "charge", 1, Parameter::finite, true}, all.charge...);
  use(Parameter{"mass", "mass", 1, Parameter::positive, true}, all.mass...);
  use(Parameter{"density", "density", 1, Parameter::positive, true}, all.density...);
  use(Parameter{"collision_frequency", "collision_frequency", 1, Parameter::not_negative},
      all.collision_frequency...);
  use(Parameter{"magnetised", "magnetised", 3}, all.magnetised...);
}

/// For the `GridParameters` or the `BasisParameters` of an axis.
template <class... Each>
void for_each_axis_parameter(const auto& use, Each&... all) {
  if constexpr (requires { (all.points, ...); }) {
    use(Parameter{"points", "points", 2, Parameter::any, true}, all.points...);
    use(Parameter{"the grid's left", "left", 2, Parameter::any, true}, all.left...);
    use(Parameter{"the grid's right", "right", 2, Parameter::any, true}, all.right...);
    use(Parameter{"smoothing", "smoothing", 2}, all.smoothing...);
  } else {
    use(Parameter{"degree", "degree", 1, Parameter::any, true}, all.degree...);
    use(Parameter{"temperature", "temperature", 1, Parameter::any, true}, all.temperature...);
    use(Parameter{"drift", "drift", 1, Parameter::any, true}, all.drift...);
    use(Parameter{"filter.strength", "filter_strength", 1}, all.filter.strength...);
    use(Parameter{"filter.order", "filter_order", 1}, all.filter.order...);
    use(Parameter{"filter.cutoff", "filter_cutoff", 1}, all.filter.cutoff...);
  }
}

/// A file that has rings has all of these.
template <class... Each>
void for_each_ring_parameter(const auto& use, Each&... all) {
  use(Parameter{"radius", "radius", 2, Parameter::any, true}, all.radius...);
  use(Parameter{"the number of rings", "rings", 2, Parameter::any, true}, all.points...);
  use(Parameter{"stretch", "stretch", 2, Parameter::any, true}, all.stretch...);
}

inline constexpr auto require_in_range = [](const Parameter& parameter, const auto& value) {
  parameter.require(value);
};
inline constexpr auto copy_parameter = [](const Parameter& /*parameter*/, auto& to,
                                          const auto& from) { to = from; };

/// The parameters of a line, for a product.
template <class Point, class Real>
SolverParameters<Real, Point> with_points(const SolverParameters<Real>& parameters) {
  if (parameters.external_field) {
    refuse(
        "external_field takes and returns a number, but on a TensorMesh it needs arrays: use the "
        "solver's parameters_type");
  }
  if (parameters.background) {
    refuse(
        "background takes a number, but on a TensorMesh it needs an array: use the solver's "
        "parameters_type");
  }
  SolverParameters<Real, Point> same{.voltage = parameters.voltage, .current = parameters.current};
  for_each_solver_parameter(copy_parameter, same, parameters);
  return same;
}

}  // namespace debye::detail
