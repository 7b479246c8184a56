#include <debye/io/hdf5_reader.hpp>

#include "settings.hpp"

namespace driver {

void adopt_resumed(Settings& settings) {
  namespace hdf5 = debye::detail::hdf5;
  const auto file = hdf5::with_file(settings.resume, {}, [&](hid_t root) {
    auto header = hdf5::read_header<double>(root);
    settings.resumed_has_line = hdf5::read_attribute<Index>(root, "format_version") >= 3;
    return header;
  });
  const auto& line = file.lines.back();
  if (file.walls[0] == 0 && line.derivative != "Spectral" && line.derivative != "Centered<2>") {
    throw debye::FileError(settings.resume,
                           "has the derivative " + line.derivative + ", which no driver offers");
  }
  settings.debye_length = settings.resumed_debye_length = file.parameters.debye_length;
  settings.time_step = file.parameters.time_step;
  settings.scheme = file.exact_flow != 0 ? Scheme::uniformly_accurate : Scheme::second_order;
  if (file.drift_kick != 0) settings.scheme = Scheme::drift_kick;
  settings.derivative = line.derivative == "Spectral" ? Derivative::spectral : Derivative::centered;
  settings.cells = line.cells;
  settings.space_filter = line.filter.strength;
  settings.space_filter_order = line.filter.order;
  settings.basis = file.on_grid() ? Basis::grid : Basis::hermite;
  if (const auto field = settings.extras.find("magnetic-field");
      field != settings.extras.end() && settings.geometry == Geometry::plane) {
    field->second.value = file.parameters.magnetic_field[2];
  }
  const auto& hermite = file.species[0].basis[0].hermite;
  if (!file.on_grid()) {
    settings.degree = hermite.degree;
    settings.basis_temperature = hermite.temperature;
    settings.filter = hermite.filter.strength;
    return;
  }
  settings.points = file.species[0].basis[0].grid.points;
  settings.velocity_range.clear();
  for (const auto& one : file.species) {
    settings.velocity_range.push_back(one.basis[0].grid.left);
    settings.velocity_range.push_back(one.basis[0].grid.right);
  }
}

}  // namespace driver
