#pragma once

#include <optional>

#include "csv.hpp"
#include "driver.hpp"

namespace driver {

/// series.csv: the diagnostics over time.
class Series {
 public:
  /// Starts the table at `start`. If that is a resumed state, the lines up to it are kept.
  Series(const Settings& settings, const Solver& solver, const State& initial, const State& start);

  void write(const debye::Observation<double>& now);

 private:
  template <class Now>
  void write_line(const Now& now);

  const Solver& solver_;
  std::optional<debye::Oscillation<double>> oscillation_;
  std::optional<CsvFile> file_;
};

/// phase_space_TIME.csv: x along the first line, and v down the first column.
void write_phase_space(const Settings& settings, const Solver& solver, const State& state,
                       const Window& window);

/// Removes the tables and pictures of f that an earlier run left in the folder.
void remove_old_phase_space(const Settings& settings);

}  // namespace driver
