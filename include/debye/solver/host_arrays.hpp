#pragma once

// Where the rows of a state lie, in its own storage or in the host's.

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <vector>

#include <debye/state.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

template <class Real>
void validate(const HostArray<Real>& array, Index rows, Index cells) {
  if (array.data == nullptr) refuse("the pointer to the state's array is null");
  const auto [mode_stride, cell_stride] = array.layout;
  constexpr Index largest = Index{1} << 30;
  require_range("mode_stride", mode_stride, -largest, largest);
  require_range("cell_stride", cell_stride, -largest, largest);
  // The nearest two entries at one address would be cell_stride/g rows and mode_stride/g cells
  // apart.
  const Index g = std::gcd(mode_stride, cell_stride);
  if (g == 0 || (std::abs(cell_stride) / g < rows && std::abs(mode_stride) / g < cells)) {
    refuse("mode_stride is " + text(mode_stride) + " and cell_stride is " + text(cell_stride) +
           ", but they must keep the state's " + text(rows) + " rows of " + text(cells) +
           " cells apart");
  }
}

/// Each species after the last, row by row, in a state's own storage.
template <class Real, class Basis>
Vector<Placement<Real>> packed_places(const Plasma<Real, Basis>& plasma, Index cells) {
  Vector<Placement<Real>> places;
  Index offset = 0;
  for (const auto& one : plasma.species) {
    places.push_back({nullptr, offset, {cells, 1}, one.basis.rows()});
    offset += one.basis.rows() * cells;
  }
  return places;
}

/// One array for each species, from one in which each species' rows follow the last one's.
template <class Real, class Basis>
std::vector<HostArray<Real>> split_array(const Plasma<Real, Basis>& plasma, Index cells,
                                         HostArray<Real> array) {
  validate(array, plasma.rows(), cells);
  std::vector<HostArray<Real>> arrays;
  Index rows = 0;
  for (const auto& one : plasma.species) {
    arrays.push_back({array.data + rows * array.layout.mode_stride, array.layout});
    rows += one.basis.rows();
  }
  return arrays;
}

template <class Real, class Basis>
Vector<Placement<Real>> host_places(const Plasma<Real, Basis>& plasma, Index cells,
                                    const std::vector<HostArray<Real>>& arrays) {
  Vector<Placement<Real>> places;
  for (const HostArray<Real>& array : arrays) {
    const Index rows = plasma.species[count(places)].basis.rows();
    validate(array, rows, cells);
    places.push_back({array.data, 0, array.layout, rows});
  }
  return places;
}

/// Copies the rows, field and clock between states of one shape.
template <class To, class From>
void copy_state(To& to, const From& from) {
  for (Index s = 0; s < from.species_count(); ++s) {
    const auto source = strided(from.species(s));
    const auto target = strided(to.species(s));
    for (Index k = 0, rows = from.species(s).rows(); k < rows; ++k) {
      for (Index j = 0, cells = from.cells(); j < cells; ++j) target(k, j) = source(k, j);
    }
  }
  Access::field(to) = Access::field(from);
  Access::clock(to) = Access::clock(from);
  Access::history(to) = Access::history(from);
  Access::walls(to) = Access::walls(from);
}

}  // namespace debye::detail
