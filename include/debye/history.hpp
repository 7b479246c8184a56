#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include <debye/detail/ranks.hpp>
#include <debye/detail/scalar.hpp>

namespace debye::detail {

/// The energy that has come and gone in a run. `EnergyLedger` explains each.
struct Accounts {
  double absorbed = 0;
  double emitted = 0;
  double voltage = 0;
  double drive = 0;
  double terms = 0;
  double electron_heat = 0;
  Profile<double> processes = {};

  /// Each number with its name in a file.
  static constexpr std::array<std::pair<const char*, double Accounts::*>, 6> all{
      {{"energy_absorbed", &Accounts::absorbed},
       {"energy_emitted", &Accounts::emitted},
       {"voltage_work", &Accounts::voltage},
       {"drive_work", &Accounts::drive},
       {"term_work", &Accounts::terms},
       {"electron_heat", &Accounts::electron_heat}}};

  void add(const Accounts& more) {
    for (const auto& [name, member] : all) this->*member += more.*member;
    add_processes(more.processes);
  }

  void add_processes(const Profile<double>& more) {
    processes.resize(std::max(processes.size(), more.size()), 0);
    for (Index p = 0; p < count(more); ++p) processes[p] += more[p];
  }
};

/// What `diagnose` cannot see in a state's rows, and so the state remembers of its run. It holds
/// only for the rows that it was noted for: once a host writes to them, it starts anew.
struct History {
  /// The largest norms that the part of one species that varies in x has had.
  struct Peaks {
    double fine = 0;  // of what was at the last Hermite modes, or at the spacing of a grid
    double all = 0;
  };

  std::optional<std::uint64_t> fingerprint;  // of the rows
  std::optional<double> energy;              // when the accounts were opened
  Vector<Peaks> peaks;
  double longest_step = 0;
  Accounts accounts = {};

  void forget() {
    energy.reset();
    longest_step = 0;
    accounts = {};
    std::fill(peaks.begin(), peaks.end(), Peaks());
  }
};

/// A checksum of the plasma's `signature` and of all rows, whatever their layout. It is Fletcher's,
/// in eight interleaved parts that a compiler can sum side by side.
template <class State>
std::uint64_t fingerprint_of(const State& state, double signature) {
  constexpr Index parts = 8;
  std::array<std::uint64_t, parts> sums{};
  std::array<std::uint64_t, parts> sums_of_sums{};
  const auto add = [&](Index part, const auto& value) DEBYE_INLINE_LAMBDA {
    const auto bits = std::bit_cast<std::uint64_t>(estimate(value));
    // The shift keeps two changes of sign from cancelling.
    nth(sums_of_sums, part) += nth(sums, part) += bits ^ (bits >> 29U);
  };
  for (Index s = 0; s < state.species_count(); ++s) {
    const auto rows = strided(state.species(s));
    const Index cells = state.cells();
    const Index packed = rows.column_stride == 1 ? cells - cells % parts : 0;
    for (Index k = 0, height = state.species(s).rows(); k < height; ++k) {
      const auto* const row = &rows(k, 0);
      for (Index j = 0; j < packed; j += parts) {
        DEBYE_UNROLL
        for (Index part = 0; part < parts; ++part) add(part, row[j + part]);
      }
      for (Index j = packed; j < cells; ++j) add(j % parts, rows(k, j));
    }
  }
  auto hash = std::bit_cast<std::uint64_t>(signature);
  for (Index part = 0; part < parts; ++part)
    hash = std::rotl(std::rotl(hash, 7) + nth(sums, part), 11) + nth(sums_of_sums, part);
  return hash;
}

/// Whether the history of a state is that of its present rows, on all ranks.
template <class State>
bool has_history(const State& state, double signature, const Ranks& ranks) {
  const bool same = Access::history(state).fingerprint == fingerprint_of(state, signature);
  return ranks.largest(same ? 0 : 1) == 0;
}

}  // namespace debye::detail
