#pragma once

// What a netCDF file of a run holds, and under which names.

#include <string>

#include <debye/diagnostics/fields.hpp>
#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/totals.hpp>
#include <debye/io/description.hpp>
#include <debye/io/netcdf_format.hpp>

namespace debye::detail::netcdf {

/// One variable at one time. A total has one value, and a field those of this rank's cells.
struct Quantity {
  std::string name;
  std::string meaning;
  bool field;
  Profile<double> values;
};

inline std::string axis_name(Index a) { return {nth(std::string_view("xyz"), a)}; }

/// Component a of a diagnostic, which is an array on a product.
template <class Solver, class Value>
const auto& part(const Value& value, [[maybe_unused]] Index a) {
  if constexpr (Tensor<typename Solver::basis_type>) {
    return nth(value, a);
  } else {
    return value;
  }
}

template <class Solver, class Now, class Real = typename Solver::real_type>
Vector<Quantity> record_of(const Solver& solver, const Now& now) {
  Vector<Quantity> record;
  const auto field = [&](const std::string& name, const std::string& meaning,
                         const Profile<Real>& values) {
    record.push_back({name, meaning, true, at_cells<double>(count(values), [&](Index j) {
                        return estimate(values[j]);
                      })});
  };
  const auto total = [&](const std::string& name, const std::string& meaning, double value) {
    record.push_back({name, meaning, false, Profile<double>(1, value)});
  };
  for (Index s = 0; s < solver.species_count(); ++s) {
    const std::string suffix = solver.species_count() > 1 ? "_" + text(s) : "";
    const std::string owner = solver.species_count() > 1 ? " of species " + text(s) : "";
    field("density" + suffix, "number density" + owner, density(solver, now, s));
    const auto flow = current(solver, now, s);
    for (Index a = 0; a < Solver::basis_type::dimensions; ++a) {
      field("current_" + axis_name(a).append(suffix), "current along " + axis_name(a).append(owner),
            part<Solver>(flow, a));
    }
    field("temperature" + suffix, "temperature" + owner, temperature(solver, now, s));
  }
  for (Index a = 0; a < Solver::mesh_type::dimensions; ++a) {
    field("E_" + axis_name(a), "the plasma's electric field along " + axis_name(a), now.field(a));
  }
  field("potential", "electric potential", potential(solver, now));
  if (plasma_of(solver).others.boltzmann())
    field("electron_density", "number density of the Boltzmann electrons",
          electron_density(solver, now));

  total("time", "time", estimate(now.time()));
  total("step", "steps taken", static_cast<double>(now.steps()));
  total("time_step", "time step", estimate(solver.parameters().time_step));
  total("mass", "total mass", estimate(total_mass(solver, now)));
  const auto momentum = total_momentum(solver, now);
  for (Index a = 0; a < Solver::basis_type::dimensions; ++a) {
    total("momentum_" + axis_name(a), "total momentum along " + axis_name(a),
          estimate(part<Solver>(momentum, a)));
  }
  const double kinetic = estimate(kinetic_energy(solver, now));
  const double electric = estimate(field_energy(solver, now));
  total("kinetic_energy", "kinetic energy", kinetic);
  total("field_energy", "field energy", electric);
  total("total_energy", "total energy",
        kinetic + electric + estimate(electron_energy(solver, now)));
  if constexpr (family_of<Solver>.walls) {
    if (plasma_of(solver).circuit_has_memory())
      total("circuit_current", "current to the right wall", estimate(circuit_current(solver, now)));
    for (const Side side : sides) {
      const std::string wall = name_of(side);
      const auto of_wall = [&](std::string name, std::string meaning, const Real& value) {
        total(name.append("_").append(wall),
              meaning.append(" at the ").append(wall).append(" wall"), estimate(value));
      };
      of_wall("potential", "potential", wall_potential(solver, now, side));
      of_wall("charge", "charge", wall_charge(solver, now, side));
      for (Index s = 0; s < solver.species_count(); ++s) {
        of_wall("outflow_" + text(s), "net flux of species " + text(s),
                outflow(solver, now, side, s));
        of_wall("energy_outflow_" + text(s), "net energy flux of species " + text(s),
                energy_outflow(solver, now, side, s));
      }
    }
  }
  return record;
}

/// A file is continued only if its header has the same bytes, so the attributes of the whole run
/// keep the order of release 1.0. Newer ones follow.
inline void put_in_released_order(Attributes& all) {
  constexpr std::string_view order =
      " source digits debye_length driven species_count basis product space_axes velocity_axes "
      "guard"
      " exact_flow magnetic_field_x magnetic_field_y magnetic_field_z drift_kick terms"
      " largest_background electron_temperature electron_mass left_wall right_wall has_voltage "
      "simplex ";
  std::stable_sort(all.begin(), all.end(), [&](const auto& a, const auto& b) {
    return order.find(" " + a.first + " ") < order.find(" " + b.first + " ");
  });
}

/// The parameters have their names of a checkpoint, with the group in front.
template <class Real>
Attributes attributes_of(Description<Real> run) {
  Attributes all{{"source", "debye"}};
  const auto in = [&](const std::string& group) {
    return [&all, group]<class Value>(std::string_view name, const Value& value) {
      if (name == "time_step") return;  // It may change, so it is a variable.
      if constexpr (std::same_as<Value, std::string>) {
        all.emplace_back(std::string(group).append(name), value);
      } else {
        all.emplace_back(std::string(group).append(name), estimate(value));
      }
    };
  };
  // What a file of an earlier release lacks is left out if it is not used, so that it can be
  // continued.
  const auto if_used = [&](const std::string& group) {
    return [use = in(group)](std::string_view name, const auto& value, const auto& absent) {
      if (value != absent) use(name, value);
    };
  };
  run.visit(2, in(""));
  run.visit_optional(if_used(""));
  put_in_released_order(all);
  for (Index a = 0; a < run.space_axes; ++a) run.lines[a].visit(2, in(axis_name(a) + "_"));
  for (Index s = 0; s < run.species_count; ++s) {
    const std::string name = "species_" + text(s) + "_";
    run.species[s].visit(in(name));
    run.species[s].visit_optional(if_used(name));
    for (Index a = 0; a < run.velocity_axes; ++a)
      run.species[s].basis[a].visit(run.basis, in(name + "v" + axis_name(a) + "_"));
  }
  return all;
}

/// The values of the variables that do not change. Unequal cells have their bounds and widths too,
/// if those are wanted.
template <class Real>
std::string coordinates_of(const Description<Real>& run, bool with_bounds) {
  Profile<double> all;
  for (const auto& line : run.lines) {
    for (const Real& center : line.centers) all.push_back(estimate(center));
    if (!with_bounds || line.spacing == "Uniform") continue;
    for (Index i = 0; i < 2 * line.cells; ++i) all.push_back(estimate(line.edges[(i + 1) / 2]));
    for (Index j = 0; j < line.cells; ++j)
      all.push_back(estimate(Real(line.edges[j + 1] - line.edges[j])));
  }
  return encode(all.data(), count(all));
}

/// Its variables are those of `coordinates_of`, and then those of a record.
template <class Real>
Header header_of(const Description<Real>& run, const Vector<Quantity>& record, bool with_bounds) {
  Header header;
  header.dimensions.emplace_back("time", 0);
  header.attributes = attributes_of(run);
  Vector<Index> of_field(1, 0);
  for (Index a = 0; a < run.space_axes; ++a) {
    header.dimensions.emplace_back(axis_name(a), run.lines[a].cells);
    // An attribute `axis` here would make VTK take x and y for longitude and latitude.
    header.variables.push_back({axis_name(a), {1, 1 + a}, {{"long_name", axis_name(a)}}});
    of_field.push_back(run.space_axes - a);
    if (!with_bounds || run.lines[a].spacing == "Uniform") continue;
    header.variables.back().attributes.emplace_back("bounds", axis_name(a) + "_bounds");
    Vector<Index> of_bounds(1, 1 + a);
    of_bounds.push_back(1 + run.space_axes);
    header.variables.push_back({axis_name(a) + "_bounds", of_bounds, {}});
    header.variables.push_back(
        {axis_name(a) + "_width", {1, 1 + a}, {{"long_name", "width of the cells"}}});
  }
  if (count(header.variables) > run.space_axes) header.dimensions.emplace_back("side", 2);
  for (const Quantity& one : record) {
    header.variables.push_back(
        {one.name, one.field ? of_field : Vector<Index>(1, 0), {{"long_name", one.meaning}}});
    if (one.name == "time") header.variables.back().attributes.emplace_back("axis", "T");
  }
  header.lay_out();
  return header;
}

}  // namespace debye::detail::netcdf
