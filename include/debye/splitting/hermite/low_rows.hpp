#pragma once

#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// Copies the rows 0 to 2 of each species to the outputs. A record takes the field along.
template <class Real>
void output_low_rows(Workspace<Real>& work, Index tile, bool recorded) {
  const Index first = recorded ? work.readings() : 0;
  if (recorded) copy_row(work.outputs.row(tile, 0), work.outputs.row(tile, first));
  for (Index s = 0; s < work.species_count(); ++s) {
    for (Index k = 0; k < 3; ++k) {
      copy_row(work.species[s].row(tile, k), work.outputs.row(tile, first + work.moment(s, k)));
    }
  }
}

}  // namespace debye::detail
