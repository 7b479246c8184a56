#pragma once

// Reads every version of the layout, and checks each value.

#include <string>

#include <debye/io/fit.hpp>
#include <debye/io/hdf5_writer.hpp>

namespace debye::detail::hdf5 {

template <class Real>
struct Header : Description<Real> {
  Index version = 0;
  Clock<Real> clock;
  History history;
};

/// Calls `visit(use)` with a function that reads the attributes of a group.
template <class Visit>
void read_group(hid_t root, const std::string& name, const Visit& visit) {
  require_memory();
  const Handle group(H5Gopen2(root, name.c_str(), H5P_DEFAULT));
  visit([&]<class Value>(const char* attribute, Value& value) {
    value = read_attribute<Value>(group, attribute);
  });
}

/// The same for attributes that may be absent.
template <class Part>
void read_optional(hid_t root, const std::string& name, Part& part) {
  const Handle group(H5Gopen2(root, name.c_str(), H5P_DEFAULT));
  part.visit_optional([&]<class Value>(const char* attribute, Value& value, const Value& absent) {
    value =
        checked(H5Aexists(group, attribute)) > 0 ? read_attribute<Value>(group, attribute) : absent;
  });
}

/// A number that is at least 0, if the group has it.
inline std::optional<double> read_size(hid_t root, const std::string& group, const char* name) {
  const Handle owner(H5Gopen2(root, group.c_str(), H5P_DEFAULT));
  if (checked(H5Aexists(owner, name)) == 0) return std::nullopt;
  const auto value = read_attribute<double>(owner, name);
  require_not_negative(name, value);
  return value;
}

template <class Real>
Clock<Real> read_clock(hid_t root) {
  const auto finite = [&](const char* name) {
    auto value = read_attribute<Real>(root, name);
    require_finite(name, value);
    return value;
  };
  const auto counter = [&](const char* name) {
    const auto value = read_attribute<Index>(root, name);
    if (value < 0) refuse(name, value, "at least 0");
    return value;
  };
  static_cast<void>(finite("time"));
  Clock<Real> clock{finite("clock_origin"), finite("clock_tick"), counter("clock_ticks"),
                    counter("steps")};
  require_not_negative("clock_tick", clock.tick);
  require_finite("the clock's time", clock.time());
  return clock;
}

template <class Real>
auto read_line(hid_t root, const std::string& name, Index version) {
  typename Description<Real>::Line line;
  read_group(root, name, [&](const auto& use) { line.visit(version, use); });
  require_range("cells", line.cells, 3, max_cells);
  validate(line.filter);
  line.edges = {line.cells + 1, Real(0)};
  Table<Real>(root, name + "/edges", 1, line.cells + 1)
      .read({0, 1, 0, line.cells + 1}, line.edges.data());
  return line;
}

/// Before version 4, an energy had no accounts. Those of a run whose walls take or whose Boltzmann
/// electrons hold any are opened anew.
template <class Real>
void read_accounts(hid_t root, Header<Real>& all) {
  all.history.energy = read_size(root, "/", "initial_energy");
  const bool absorbs = all.walls[0] == 2 || all.walls[1] == 2;
  if (all.version < 4 && all.walls[0] != 0 &&
      (absorbs || all.parameters.electrons.temperature > Real(0)))
    all.history.energy.reset();
  if (all.version < 4 || !all.history.energy) return;
  for (const auto& [name, member] : Accounts::all)
    require_finite(name, all.history.accounts.*member = read_attribute<double>(root, name));
  if (checked(H5Lexists(root, "processes", H5P_DEFAULT)) == 0) return;
  read_group(root, "processes", [&](const auto& use) {
    Index processes = 0;
    use("count", processes);
    for (Index p = 0; p < processes; ++p) {
      use(("energy_" + text(p)).c_str(), all.history.accounts.processes.emplace_back());
      require_finite("the energy of a process", all.history.accounts.processes[p]);
    }
  });
}

template <class Real>
Header<Real> read_header(hid_t root) {
  static_assert(is_plain<Real>, "a file cannot hold dual numbers: their derivatives would be lost");
  if (checked(H5Aexists(root, "format")) == 0 ||
      read_attribute<std::string>(root, "format") != "debye") {
    throw Fault("is not a debye file");
  }
  const auto version = read_attribute<Index>(root, "format_version");
  if (version < 1 || version > format_version) {
    throw Fault("has format_version " + text(version) +
                ", but this release of debye reads the versions 1 to " + text(format_version));
  }
  const auto digits = read_attribute<Index>(root, "digits");
  if (digits > binary_digits<Real>()) {
    throw Fault("holds scalars of " + text(digits) +
                " binary digits, and would lose digits in a scalar of " +
                text(binary_digits<Real>()));
  }
  Header<Real> all;
  all.version = version;
  read_group(root, "/", [&](const auto& use) { all.visit(version, use); });
  require_range("digits", all.digits, 8, binary_digits<Real>());
  require_range("driven", all.driven, 0, 1);
  require_range("exact_flow", all.exact_flow, 0, 1);
  read_optional(root, "/", all);
  require_range("drift_kick", all.drift_kick, 0, 1);
  require_range("product", all.product, 0, 1);
  require_range("left_wall", all.walls[0], 0, 2);
  require_range("right_wall", all.walls[1], all.walls[0] == 0 ? 0 : 1, all.walls[0] == 0 ? 0 : 2);
  require_range("has_voltage", all.has_voltage, 0, 1);
  require_range("has_current", all.has_current, 0, 1);
  require_range("simplex", all.simplex, 0, all.product);
  require_range("species_count", all.species_count, 1, 1024);
  require_range("velocity_axes", all.velocity_axes, 1, 1 + 2 * all.product);
  require_range("space_axes", all.space_axes, 1, all.velocity_axes);
  for_each_solver_parameter(require_in_range, all.parameters);
  all.clock = read_clock<Real>(root);
  read_accounts(root, all);
  all.history.longest_step = read_size(root, "/", "longest_step").value_or(0);

  const auto axis_name = [&](const std::string& owner, Index a) {
    return all.product != 0 ? owner + "/" + text(a) : owner;
  };
  for (Index a = 0; a < all.space_axes; ++a)
    all.lines.push_back(read_line<Real>(root, axis_name("mesh", a), version));
  for (Index s = 0; s < all.species_count; ++s) {
    const std::string name = "species/" + text(s);
    auto& one = all.species.emplace_back();
    read_group(root, name, [&](const auto& use) { one.visit(use); });
    read_optional(root, name, one);
    all.history.peaks.push_back({read_size(root, name, "peak_fine").value_or(0),
                                 read_size(root, name, "peak_varying").value_or(0)});
    for_each_species_parameter(require_in_range, one);
    for (Index a = 0; a < all.velocity_axes; ++a) {
      auto& axis = one.basis.emplace_back();
      read_group(root, axis_name(name, a), [&](const auto& use) { axis.visit(all.basis, use); });
      // Their constructors check them.
      if (all.basis == "AxialGrid") {
        static_cast<void>(AxialGrid<Real>(axis.grid, axis.rings));
      } else if (all.on_grid()) {
        static_cast<void>(VelocityGrid<Real>(axis.grid));
      } else {
        static_cast<void>(HermiteBasis<Real>(axis.hermite));
      }
    }
  }
  return all;
}

template <class Real>
void read_walls(hid_t root, const Header<Real>& header, WallRecords<Real>& walls) {
  const auto read = [&](const std::string& name, auto& part) {
    read_group(root, name, [&](const auto& use) { part.visit(header.version, use); });
    part.visit(header.version,
               [](const char* attribute, const Real& value) { require_finite(attribute, value); });
  };
  for (const Side side : sides) {
    WallRecord<Real>& wall = walls[Index(side)];
    read(wall_name(side), wall);
    if (header.version < 4) wall.horizon = header.clock.tick;
    if (header.version < 4) wall.circuit.step = header.clock.tick;
    require_not_negative("step", wall.circuit.step);
    for (Index s = 0; s < count(wall.species); ++s) {
      const std::string name = wall_name(side) + "/" + text(s);
      Profile<Real>& impacts = wall.species[s].impacts;
      read(name, wall.species[s]);
      Table<Real>(root, name + "/impacts", 1, count(impacts))
          .read({0, 1, 0, count(impacts)}, impacts.data());
      // Before version 4, Boltzmann electrons carried the current of the species at every instant.
      if (header.version < 4 && header.parameters.electrons.temperature > Real(0))
        wall.electron_outflow += header.species[s].charge * wall.species[s].outflow;
    }
  }
}

/// Each rank reads its own cells.
template <class Solver, class Real>
auto read_state(const std::filesystem::path& path, hid_t root, const Header<Real>& header,
                const Solver& solver) {
  require_fit<Real>(path, header, describe(solver));
  auto state = solver.make_state();
  const auto& mesh = solver.mesh();
  const Index cells = mesh.cells();
  const Index all = ranks_of(mesh).total(cells);
  Piece mine{0, 0, 0, cells};
  if constexpr (Tensor<typename Solver::mesh_type>) mine.column = mesh.first_cell();

  Profile<Real> field(header.space_axes * cells, Real(0));
  require_memory();
  Table<Real>(root, "field", header.space_axes, all).read(mine, field.data());
  for (Index a = 0; a < header.space_axes; ++a)
    std::copy_n(&field[a * cells], cells, Access::field(state)[a].begin());
  for (Index s = 0; s < solver.species_count(); ++s) {
    Table<Real>(root, "species/" + text(s) + "/" + rows_name(header.on_grid()),
                solver.basis(s).rows(), all)
        .read(mine, state.species(s).data());
  }
  if (!Access::walls(state).empty()) read_walls(root, header, Access::walls(state));
  Access::clock(state) = header.clock;
  Access::history(state) = header.history;
  Access::history(state).fingerprint = fingerprint_of(state, header.signature());
  return state;
}

/// Returns `read(root)`. Whatever is wrong with the file becomes a `FileError`.
template <class Read>
auto with_file(const std::filesystem::path& path, const Ranks& ranks, const Read& read) {
  const File file = ranks.collectively([&] {
    File opened = File::open(path, false);
    if (ranks.rank() == 0) check_seal(opened);
    if (const std::uint64_t sum = ranks.alone() ? 0 : checksum_of(opened);
        sum != ranks.first(sum)) {
      throw FileError(path, "is another file than rank 0 sees: all ranks must read one checkpoint");
    }
    return opened;
  });
  return ranks.collectively([&] {
    std::optional<Session> session;
    try {
      return read(session.emplace(file, false).root());
    } catch (const Fault& fault) {
      if (session) session->check();
      throw FileError(path, fault.what());
    } catch (const std::invalid_argument& invalid) {
      throw FileError(path, std::string("has a bad value: ") + invalid.what());
    }
  });
}

}  // namespace debye::detail::hdf5
