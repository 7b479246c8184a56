#pragma once

#include <string>

#include <debye/types.hpp>

namespace debye {

/// One thing that is wrong with a state.
struct Finding {
  enum class Kind {
    impossible_moments,  // nothing of the state can be trusted
    meaningless_f,       // the field and the moments may still be right
    too_few_rows,        // a higher degree or more points are needed
    short_grid,
    too_few_cells,
    grid_noise,
    long_step,
    echo,  // a wave has mixed down to the finest scale in v, and comes back
    round_off,
    energy_drift,
  };

  Kind kind;
  /// The species that it concerns, or −1 for all.
  Index species;
  /// What is wrong, and what to change.
  std::string message;
};

}  // namespace debye
