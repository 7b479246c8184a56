#include "output.hpp"

namespace driver {
namespace {

/// The part of a table that a resumed run keeps.
struct Kept {
  std::uintmax_t bytes = 0;  // of its whole lines up to the checkpoint; 0 if there is no table
  bool lacks_start = true;   // it has no lines, or the checkpoint's line is cut short
};

Kept kept_up_to(const std::filesystem::path& path, const std::string& header, Index step) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line)) return {};
  // An editor may have added a byte-order mark and carriage returns.
  std::string_view names = line;
  if (names.starts_with("\xEF\xBB\xBF")) names.remove_prefix(3);
  if (names.ends_with('\r')) names.remove_suffix(1);
  if (names != header) {
    throw debye::FileError(path,
                           "does not start with this driver's header, so it cannot be "
                           "continued; move it away, or choose another --output");
  }
  if (file.eof()) return {};
  Kept kept{line.size() + 1};
  for (std::uintmax_t end = kept.bytes; std::getline(file, line);) {
    end += line.size() + 1;
    Index found = 0;
    if (std::from_chars(line.data(), line.data() + line.size(), found).ec != std::errc()) continue;
    if (found > step) break;
    if (file.eof()) return {kept.bytes, kept.lacks_start || found == step};
    kept = {end, false};
  }
  return kept;
}

}  // namespace

Series::Series(const Settings& settings, const Solver& solver, const State& initial,
               const State& start)
    : solver_(solver) {
  std::string header =
      "step,time,field_norm,slow_field_norm,field_energy,kinetic_energy,total_energy,mass,"
      "momentum,discrete_error_0,discrete_error_1";
  if (solver.species_count() == 1) {
    oscillation_.emplace(solver, initial);
    header += ",continuous_error_0,continuous_error_1";
  }
  const std::filesystem::path path = settings.output / "series.csv";
  const Kept kept = settings.resume.empty() ? Kept() : kept_up_to(path, header, start.steps());
  if (kept.bytes > 0) {
    std::filesystem::resize_file(path, kept.bytes);
    file_.emplace(path, std::ios::app);
  } else {
    file_.emplace(path).write(header);
  }
  if (kept.lacks_start) write_line(start);
}

void Series::write(const debye::Observation<double>& now) { write_line(now); }

template <class Now>
void Series::write_line(const Now& now) {
  const double field_energy = debye::field_energy(solver_, now);
  const double kinetic_energy = debye::kinetic_energy(solver_, now);
  const auto discrete = debye::discrete_errors(solver_, now);
  std::vector<double> values{now.time(),
                             debye::l2_norm(solver_.mesh(), now.field()),
                             debye::l2_norm(solver_.mesh(), debye::slow_field(solver_, now)),
                             field_energy,
                             kinetic_energy,
                             field_energy + kinetic_energy,
                             debye::total_mass(solver_, now),
                             debye::total_momentum(solver_, now),
                             discrete.field,
                             discrete.current};
  if (oscillation_) {
    const auto continuous = debye::continuous_errors(solver_, now, *oscillation_);
    values.insert(values.end(), {continuous.field, continuous.current});
  }
  file_->write(std::to_string(now.steps()), values);
}

void write_phase_space(const Settings& settings, const Solver& solver, const State& state,
                       const Window& window) {
  constexpr int intervals = 400;
  debye::Profile<double> velocities;
  for (int i = 0; i <= intervals; ++i) {
    velocities.push_back(std::lerp(window.lowest, window.highest, i / double{intervals}));
  }
  auto grid = debye::distribution_grid(solver, state, velocities, window.first_species);
  for (Index s = window.first_species + 1; s < solver.species_count(); ++s) {
    const auto more = debye::distribution_grid(solver, state, velocities, s);
    for (int i = 0; i <= intervals; ++i) {
      for (Index j = 0; j < state.cells(); ++j) grid[i][j] += more[i][j];
    }
  }
  std::vector<double> centers;
  for (Index j = 0; j < state.cells(); ++j) centers.push_back(solver.mesh().center(j));
  CsvFile file(settings.output / ("phase_space_" + digits(state.time()) + ".csv"));
  file.write("v\\x", centers);
  for (int i = 0; i <= intervals; ++i) file.write(digits(velocities[i]), grid[i]);
}

void remove_old_phase_space(const Settings& settings) {
  const std::string prefix = "phase_space_";
  for (const auto& entry : std::filesystem::directory_iterator(settings.output)) {
    const std::string stem = entry.path().stem().string();
    const auto extension = entry.path().extension();
    if (!stem.starts_with(prefix) || (extension != ".csv" && extension != ".png")) continue;
    // Only a name that a run gives is taken for a run's.
    double time = 0;
    std::from_chars(stem.data() + prefix.size(), stem.data() + stem.size(), time);
    if (stem == prefix + digits(time)) std::filesystem::remove(entry.path());
  }
}

}  // namespace driver
