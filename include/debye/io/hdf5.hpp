#pragma once

// Restarts. Link the CMake target debye::hdf5.

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>
#include <string>

#include <debye/io/atomic_file.hpp>
#include <debye/io/file_error.hpp>
#include <debye/io/hdf5_reader.hpp>
#include <debye/io/hdf5_writer.hpp>
#include <debye/solver.hpp>

namespace debye {
namespace detail::hdf5 {

/// Writes a new file beside `path`. Once every rank has done its part, rank 0 calls `commit`.
template <class Solver, class State, class Commit>
void save_beside(const std::filesystem::path& path, const Solver& solver, const State& state,
                 const Commit& commit) {
  const Ranks ranks = ranks_of(solver.mesh());
  std::optional<Replacement> replacement;
  ranks.collectively([&] {
    ranks.require_same_path(path.lexically_normal());
    require_shape(solver, state);
    require_same_clock(ranks, state);
    if (ranks.rank() == 0) replacement.emplace(path);
    require_finite_state(state);
    write_file(path, replacement ? &*replacement : nullptr, solver, state);
  });
  ranks.collectively([&] {
    if (replacement) commit(*replacement);
  });
}

}  // namespace detail::hdf5

/// Writes a state with its mesh, species and parameters. The file is replaced atomically.
template <class Solver, class Real, class Storage, class Content>
void save(const std::filesystem::path& path, const Solver& solver,
          const State<Real, Storage, Content>& state) {
  detail::hdf5::save_beside(path, solver, state, [](detail::Replacement& file) { file.commit(); });
}

/// Reads a state for a solver with the file's cells and species, on any number of ranks. The
/// solver's other parameters and its scheme are its own.
template <class Solver>
[[nodiscard]] auto load(const std::filesystem::path& path, const Solver& solver) {
  namespace hdf5 = detail::hdf5;
  bool same_field = true;
  auto state = hdf5::with_file(path, detail::ranks_of(solver.mesh()), [&](hid_t root) {
    const auto header = hdf5::read_header<typename Solver::real_type>(root);
    same_field = header.signature() == detail::plasma_of(solver).signature();
    return hdf5::read_state(path, root, header, solver);
  });
  if (!same_field) solver.solve_field(state);
  return state;
}

/// What `restore` returns.
template <class Solver>
struct Restart {
  Solver solver;                      ///< With the mesh, species and parameters of the file.
  typename Solver::state_type state;  ///< With its rows, field, time and walls.
};

/// Builds the solver from the file as well, for one process. A file cannot hold code: pass an
/// external field, a background and a voltage or a current again, and `add` the terms again before
/// the solver is used.
template <class Solver>
[[nodiscard]] Restart<Solver> restore(
    const std::filesystem::path& path,
    decltype(std::declval<typename Solver::parameters_type>().external_field) external_field = {},
    decltype(std::declval<typename Solver::parameters_type>().background) background = {},
    decltype(std::declval<typename Solver::parameters_type>().voltage) voltage = {},
    decltype(std::declval<typename Solver::parameters_type>().current) current = {}) {
  namespace hdf5 = detail::hdf5;
  return hdf5::with_file(path, {}, [&](hid_t root) {
    const auto header = hdf5::read_header<typename Solver::real_type>(root);
    auto solver =
        detail::make_solver<Solver>(path, header, std::move(external_field), std::move(background),
                                    std::move(voltage), std::move(current));
    auto state = hdf5::read_state(path, root, header, solver);
    return Restart<Solver>{std::move(solver), std::move(state)};
  });
}

/// A folder of numbered snapshots, each a file as `save` writes it. Numbers go on after those that
/// are there, so nothing is overwritten, even by several series at once.
class SnapshotSeries {
 public:
  /// Makes the folder. Among several MPI processes a failure waits for `append`, where all ranks
  /// learn of it.
  explicit SnapshotSeries(std::filesystem::path folder) : folder_(std::move(folder)) {
    try {
      open_folder();
    } catch (...) {
      if (!detail::among_processes()) throw;
    }
  }

  /// Returns the path of the new snapshot.
  template <class Solver, class Real, class Storage, class Content>
  std::filesystem::path append(const Solver& solver, const State<Real, Storage, Content>& state) {
    detail::ranks_of(solver.mesh()).collectively([&] {
      if (!opened_) open_folder();
    });
    Index number = next_ - 1;
    detail::hdf5::save_beside(folder_ / "snapshot", solver, state, [&](detail::Replacement& file) {
      file.commit_as_new([&] { return path_of(++number); });
    });
    next_ = detail::ranks_of(solver.mesh()).first(number) + 1;
    return path_of(next_ - 1);
  }

 private:
  static constexpr std::string_view prefix = "snapshot_";

  void open_folder() {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    std::filesystem::directory_iterator entry;
    if (!error) entry = std::filesystem::directory_iterator(folder_, error);
    for (; !error && entry != std::filesystem::directory_iterator(); entry.increment(error)) {
      const std::string name = entry->path().filename().string();
      if (!name.starts_with(prefix) || !name.ends_with(".h5")) continue;
      int number = -1;
      std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
      next_ = std::max(next_, Index{number} + 1);
    }
    if (error) throw FileError(folder_, "cannot be used as a folder: " + error.message());
    opened_ = true;
  }

  [[nodiscard]] std::filesystem::path path_of(Index number) const {
    std::string digits = detail::text(number);
    digits.insert(0, digits.size() < 6 ? 6 - digits.size() : 0, '0');
    return folder_ / (std::string(prefix) + digits + ".h5");
  }

  std::filesystem::path folder_;
  Index next_ = 0;
  bool opened_ = false;
};

}  // namespace debye
