#pragma once

// Restarts and output. Link the CMake target debye::hdf5.

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <string>

#include <debye/io/atomic_file.hpp>
#include <debye/io/file_error.hpp>
#include <debye/io/hdf5_format.hpp>
#include <debye/io/hdf5_image.hpp>
#include <debye/solver.hpp>

namespace debye {
namespace detail::hdf5 {

/// Refuses coefficients that would mean something else to this solver.
template <class Real, class Solver>
void require_fit(const std::filesystem::path& path, const Contents<Real>& file,
                 const Solver& solver) {
  const auto require = [&](bool fits, const std::string& name, const auto& found,
                           const auto& wanted) {
    if (fits) return;
    throw FileError(path,
                    "has " + name + " = " + text(found) + ", but the solver has " + text(wanted));
  };
  const auto same = [&](const std::string& name, Index found, Index wanted) {
    require(found == wanted, name, found, wanted);
  };
  // The file may have fewer digits than the solver.
  const Real round_off = Real(16) * power(ratio<Real>(1, 2), static_cast<Index>(file.digits));
  const auto near = [&](const std::string& name, const Real& found, const Real& wanted,
                        const Real& scale) {
    require(magnitude(Real(found - wanted)) <= Real(round_off * magnitude(scale)), name, found,
            wanted);
  };

  const auto& mesh = solver.mesh();
  same("cells", count(file.field), mesh.cells());
  same("species", count(file.species), solver.species_count());
  const Real extent = magnitude(mesh.edge(0)) + mesh.length();
  for (Index j = 0; j <= mesh.cells(); ++j) {
    near("edges[" + text(j) + "]", file.edges[j], mesh.edge(j), extent);
  }
  for (Index s = 0; s < solver.species_count(); ++s) {
    const Species<Real>& found = at(file.species, s);
    const Species<Real>& wanted = solver.species(s);
    const HermiteBasis<Real>& basis = wanted.basis;
    same("degree", found.basis.degree(), basis.degree());
    near("temperature", found.basis.temperature(), basis.temperature(), basis.temperature());
    near("drift", found.basis.drift(), basis.drift(), basis.drift());
    near("density", found.density, wanted.density, wanted.density);
    near("charge", found.charge, wanted.charge, wanted.charge);
    near("mass", found.mass, wanted.mass, wanted.mass);
  }
}

template <class Real, class Solver>
auto make_state(const Contents<Real>& file, const Solver& solver) {
  auto state = solver.make_state();
  for (Index s = 0; s < solver.species_count(); ++s) {
    const Profile<Real>& values = at(file.perturbations, s);
    std::copy(values.begin(), values.end(), state.species(s).data());
  }
  Access::field(state)[0] = file.field;
  Access::clock(state) = file.clock;
  if (estimate(file.parameters.debye_length) != estimate(solver.parameters().debye_length)) {
    solver.solve_field(state);
  }
  return state;
}

}  // namespace detail::hdf5

/// Writes a state with its mesh, species and parameters. The file is replaced atomically.
template <class Solver, class Real, class Storage>
void save(const std::filesystem::path& path, const Solver& solver,
          const State<Real, Storage>& state) {
  detail::require_shape(solver, state);
  detail::require_finite_state(state);
  const detail::hdf5::Silence silence;
  try {
    detail::replace_file(path, detail::hdf5::make_image([&](hid_t file) {
                           detail::hdf5::write_file(file, solver, state);
                         }));
  } catch (const detail::hdf5::Fault& fault) {
    throw FileError(path, std::string("cannot be written, since its image ") + fault.what());
  }
}

/// Reads a state for a solver with the file's cells and species. The solver's other parameters
/// and its scheme are its own.
template <class Solver>
[[nodiscard]] auto load(const std::filesystem::path& path, const Solver& solver) {
  const auto file = detail::hdf5::read_file<typename Solver::real_type>(path);
  detail::hdf5::require_fit(path, file, solver);
  return detail::hdf5::make_state(file, solver);
}

template <class Solver>
struct Restart {
  Solver solver;
  typename Solver::state_type state;
};

/// Builds the solver from the file as well. A file cannot hold an external field: pass it again.
template <class Solver>
[[nodiscard]] Restart<Solver> restore(
    const std::filesystem::path& path,
    decltype(SolverParameters<typename Solver::real_type>::external_field) external_field = {}) {
  using Mesh = typename Solver::mesh_type;
  namespace hdf5 = detail::hdf5;
  auto file = hdf5::read_file<typename Solver::real_type>(path);
  const std::string found = file.spacing + ", " + file.derivative;
  const std::string wanted = hdf5::spacing_name<Mesh>() + ", " + hdf5::derivative_name<Mesh>();
  if (found != wanted) {
    throw FileError(path, "has a mesh that is " + found + ", but the solver's is " + wanted);
  }
  if (file.driven && !external_field) {
    throw FileError(path, "is of a run with an external_field, which restore must be given");
  }
  file.parameters.external_field = std::move(external_field);
  const Mesh mesh = [&] {
    if constexpr (std::same_as<typename Mesh::spacing_type, Uniform>) {
      return Mesh({file.edges.front(), file.edges.back(), detail::count(file.field)});
    } else {
      return Mesh(file.edges);
    }
  }();
  Solver solver(mesh, file.species, file.parameters);
  auto state = hdf5::make_state(file, solver);
  return {std::move(solver), std::move(state)};
}

/// A folder of numbered snapshots, each a file as `save` writes it. Numbers go on after those that
/// are there, so nothing is overwritten.
class SnapshotSeries {
 public:
  explicit SnapshotSeries(std::filesystem::path folder) : folder_(std::move(folder)) {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    for (std::filesystem::directory_iterator entry(folder_, error), end; !error && entry != end;
         entry.increment(error)) {
      const std::string name = entry->path().filename().string();
      if (!name.starts_with(prefix) || !name.ends_with(".h5")) continue;
      int number = -1;
      std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
      next_ = std::max(next_, Index{number} + 1);
    }
    if (error) throw FileError(folder_, "cannot be used as a folder: " + error.message());
  }

  /// Returns the path of the new snapshot.
  template <class Solver, class Real, class Storage>
  std::filesystem::path append(const Solver& solver, const State<Real, Storage>& state) {
    std::string number = detail::text(next_);
    number.insert(0, number.size() < 6 ? 6 - number.size() : 0, '0');
    std::filesystem::path path = folder_ / (std::string(prefix) + number + ".h5");
    save(path, solver, state);
    ++next_;
    return path;
  }

 private:
  static constexpr std::string_view prefix = "snapshot_";

  std::filesystem::path folder_;
  Index next_ = 0;
};

}  // namespace debye
