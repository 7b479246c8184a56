#pragma once

#include <string>

#include <debye/types.hpp>

namespace debye {

/// One thing that is wrong with a state.
struct Finding {
  /// docs/trust.md has the sign and the remedy of each.
  enum class Kind {
    impossible_moments,  ///< Nothing of the state can be trusted.
    meaningless_f,       ///< The field and the moments may still be right.
    too_few_rows,        ///< A higher degree or more points are needed.
    short_grid,          ///< f reaches an end of its grid.
    too_few_cells,       ///< The mesh is too coarse.
    grid_noise,          ///< The shortest waves of the mesh grow.
    long_step,           ///< The time step is too long.
    echo,                ///< A wave has mixed down to the finest scale in v, and comes back.
    round_off,           ///< The field is lost in the scalar's round-off.
    energy_drift,        ///< The total energy has changed.
  };

  /// The kind of fault.
  Kind kind;
  /// The species that it concerns, or −1 for all.
  Index species;
  /// What is wrong, and what to change.
  std::string message;
};

}  // namespace debye
