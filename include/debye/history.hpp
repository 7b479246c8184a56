#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>

#include <debye/detail/ranks.hpp>
#include <debye/detail/scalar.hpp>

namespace debye::detail {

/// What `diagnose` cannot see in a state's rows, and so the state remembers of its run. It holds
/// only for the rows that it was noted for: once a host writes to them, it starts anew.
struct History {
  /// The largest norms that the part of one species that varies in x has had.
  struct Peaks {
    double fine = 0;  // of what was at the last Hermite modes, or at the spacing of a grid
    double all = 0;
  };

  std::optional<std::uint64_t> fingerprint;  // of the rows
  std::optional<double> energy;              // at the start, if nothing since could change it
  Vector<Peaks> peaks;
  double longest_step = 0;

  void forget() {
    energy.reset();
    longest_step = 0;
    std::fill(peaks.begin(), peaks.end(), Peaks());
  }
};

/// A hash of the plasma's `signature` and of a diagonal that meets each row and each cell. It is
/// quick, and all but the most local change of a state alters it.
template <class State>
std::uint64_t fingerprint_of(const State& state, double signature) {
  auto hash = std::bit_cast<std::uint64_t>(signature);
  for (Index s = 0; s < state.species_count(); ++s) {
    const auto rows = strided(state.species(s));
    const Index height = state.species(s).rows();
    const Index cells = state.cells();
    for (Index i = 0, k = 0, j = 0; i < std::max(height, cells); ++i) {
      hash = std::rotl(hash, 7) + std::bit_cast<std::uint64_t>(estimate(rows(k, j)));
      k = k + 1 < height ? k + 1 : 0;
      j = j + 1 < cells ? j + 1 : 0;
    }
  }
  return hash;
}

/// Whether the history of a state is that of its present rows, on all ranks.
template <class State>
bool has_history(const State& state, double signature, const Ranks& ranks) {
  const bool same = Access::history(state).fingerprint == fingerprint_of(state, signature);
  return ranks.largest(same ? 0 : 1) == 0;
}

}  // namespace debye::detail
