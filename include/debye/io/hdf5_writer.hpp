#pragma once

// Writes the layout that docs/files.md describes.

#include <optional>
#include <string>

#include <debye/io/description.hpp>
#include <debye/io/hdf5_driver.hpp>
#include <debye/io/hdf5_objects.hpp>
#include <debye/io/hdf5_shares.hpp>

namespace debye::detail::hdf5 {

inline constexpr Index format_version = latest_format;

inline const char* rows_name(bool on_grid) { return on_grid ? "values" : "perturbation"; }

inline std::string wall_name(Side side) { return "wall_" + name_of(side); }

/// What sets the attributes of `owner`, by name and value.
inline auto attributes(hid_t owner) {
  return [owner](const char* name, const auto& value) { write_attribute(owner, name, value); };
}

/// Rank 0 has the `file`. The others take part in `write_table` and `finish` only: they write their
/// own cells if all have it as `shared`, and otherwise send them to rank 0.
template <class Real>
class Writer {
  static_assert(is_plain<Real>, "a file cannot hold dual numbers: their derivatives would be lost");

 public:
  Writer(const File* file, std::optional<File> shared) : file_(file), shared_(std::move(shared)) {
    if (file != nullptr) session_.emplace(*file, true);
  }

  /// `history` is null if the state has none.
  void write_header(Description<Real> all, const Clock<Real>& clock, const History* history) {
    if (!session_) return;
    const hid_t root = session_->root();
    const auto always = [](const auto& use) {
      return
          [&use](const char* name, const auto& value, const auto& /*absent*/) { use(name, value); };
    };
    const auto set = attributes(root);
    set("format", std::string("debye"));
    set("format_version", format_version);
    all.visit(format_version, set);
    all.visit_optional(always(set));
    set("time", clock.time());
    set("steps", clock.steps);
    set("clock_origin", clock.origin);
    set("clock_tick", clock.tick);
    set("clock_ticks", clock.ticks);
    if (history != nullptr && history->energy) set("initial_energy", *history->energy);
    if (history != nullptr) set("longest_step", history->longest_step);
    for (const auto& [name, member] : Accounts::all) {
      if (history != nullptr && history->energy) set(name, history->accounts.*member);
    }

    if (history != nullptr && history->energy && !history->accounts.processes.empty()) {
      in_group("processes", true, [&](const auto& use) {
        use("count", count(history->accounts.processes));
        for (Index p = 0; p < count(history->accounts.processes); ++p)
          use(("energy_" + text(p)).c_str(), history->accounts.processes[p]);
      });
    }

    const bool product = all.product != 0;
    const auto axis_name = [&](const std::string& owner, Index a) {
      return product ? owner + "/" + text(a) : owner;
    };
    for (const char* name : {"mesh", "species"}) make_group(root, name).close();
    for (Index a = 0; a < all.space_axes; ++a) {
      auto& line = all.lines[a];
      const std::string name = axis_name("mesh", a);
      in_group(name, product, [&](const auto& use) { line.visit(format_version, use); });
      write_table(name + "/edges", {}, 1, line.cells + 1, {line.edges.data(), 0, 1});
      write_table(name + "/centers", {}, 1, line.cells, {line.centers.data(), 0, 1});
    }
    for (Index s = 0; s < all.species_count; ++s) {
      const std::string name = "species/" + text(s);
      in_group(name, true, [&](const auto& use) {
        all.species[s].visit(use);
        all.species[s].visit_optional(always(use));
        if (history == nullptr) return;
        use("peak_fine", history->peaks[s].fine);
        use("peak_varying", history->peaks[s].all);
      });
      for (Index a = 0; a < all.velocity_axes; ++a) {
        in_group(axis_name(name, a), product,
                 [&](const auto& use) { all.species[s].basis[a].visit(all.basis, use); });
      }
    }
  }

  void write_walls(WallRecords<Real> walls) {
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      in_group(wall_name(side), true, [&](const auto& use) { wall.visit(format_version, use); });
      for (Index s = 0; s < count(wall.species); ++s) {
        const std::string name = wall_name(side) + "/" + text(s);
        in_group(name, true, [&](const auto& use) { wall.species[s].visit(format_version, use); });
        write_table(name + "/impacts", {}, 1, count(wall.species[s].impacts),
                    {wall.species[s].impacts.data(), 0, 1});
      }
    }
  }

  /// Each of the `ranks` gives its own columns, which must last until `finish`.
  void write_table(const std::string& name, const Ranks& ranks, Index rows, Index columns,
                   Strided<const Real> mine) {
    if (shared_ && !ranks.alone()) {
      SharedTable<Real>& table = shared_tables_.emplace_back(ranks, rows, columns, mine);
      require_memory();
      if (session_) table.lay_out(*session_, name);
      return;
    }
    Collector<Real> collector(ranks, columns);
    const Piece whole{0, rows, 0, collector.columns()};
    std::optional<Table<Real>> table;
    require_memory();
    const Piece chunk = first_piece(whole, stored_size<Real>);
    if (session_) table.emplace(session_->root(), name, whole, chunk);
    for_each_piece(whole, chunk, [&](const Piece& piece) {
      const Real* const values = collector.collect(piece, mine);
      if (!table) return;
      table->write(piece, values);
      session_->check();
    });
    if (table) table->close();
  }

  void finish() {
    if (session_) session_->close();
    if (session_ && shared_) file_->sync();
    for (SharedTable<Real>& table : shared_tables_)
      table.fill_in(*shared_, session_ ? &*session_ : nullptr);
    if (session_) session_->seal(shared_ ? *shared_ : *file_);
    if (shared_) shared_->close();
  }

  /// Throws the cause of a fault of HDF5, if the disk or the memory is that.
  void check() const {
    if (session_) session_->check();
  }

 private:
  template <class Fill>
  void in_group(const std::string& name, bool create, const Fill& fill) {
    require_memory();
    const hid_t root = session_->root();
    Handle group =
        create ? make_group(root, name) : Handle(H5Gopen2(root, name.c_str(), H5P_DEFAULT));
    fill(attributes(group));
    group.close();
  }

  const File* file_;
  std::optional<File> shared_;
  std::optional<Session> session_;
  std::vector<SharedTable<Real>> shared_tables_;
};

template <class Solver, class State, class Real = typename Solver::real_type>
void write_file(const std::filesystem::path& path, const Replacement* replacement,
                const Solver& solver, const State& state) {
  const Ranks ranks = ranks_of(solver.mesh());
  Profile<Real> field;
  for (const Profile<Real>& axis : Access::field(state))
    field.insert(field.end(), axis.begin(), axis.end());
  const bool known = has_history(state, plasma_of(solver).signature(), ranks);
  std::optional<Writer<Real>> writer;
  try {
    writer.emplace(replacement != nullptr ? &replacement->file() : nullptr,
                   open_on_all_ranks(path, replacement, ranks));
    writer->write_header(describe(solver), Access::clock(state),
                         known ? &Access::history(state) : nullptr);
    writer->write_table("field", ranks, Solver::mesh_type::dimensions, state.cells(),
                        {field.data(), state.cells(), 1});
    for (Index s = 0; s < solver.species_count(); ++s) {
      writer->write_table(
          "species/" + text(s) + "/" + rows_name(OnGrid<typename Solver::basis_type>), ranks,
          solver.basis(s).rows(), state.cells(), strided(state.species(s)));
    }
    if (!Access::walls(state).empty()) writer->write_walls(Access::walls(state));
    writer->finish();
  } catch (const Fault& fault) {
    if (writer) writer->check();
    throw FileError(path, std::string("cannot be written, since its new copy ") + fault.what());
  }
}

}  // namespace debye::detail::hdf5
