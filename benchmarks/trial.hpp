#pragma once

// The smooth case to t = 5, judged by its slow field at t = 1, 2, …, 5.

#include <array>
#include <complex>

#include "smooth_case.hpp"

namespace bench {

inline constexpr int checkpoints = 5;

/// The first Fourier modes of a field, by which different meshes are compared.
using Harmonics = std::array<std::complex<double>, 8>;

inline Harmonics harmonics(const debye::Profile<double>& values) {
  const auto cells = static_cast<double>(values.size());
  Harmonics found{};
  for (std::size_t m = 1; m <= found.size() && 2 * m < values.size(); ++m) {
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double turns = static_cast<double>(m) * (static_cast<double>(j) + 0.5) / cells;
      found[m - 1] += values[j] * std::polar(2 / cells, -2 * pi * turns);
    }
  }
  return found;
}

struct Trial {
  std::array<Harmonics, checkpoints> slow_field{};
  double seconds = 0;  // of the steps alone
  double set_up = 0;
  bool finite = true;

  /// The largest l² distance, relative to the slow field at t = 0.
  [[nodiscard]] double error(const Trial& exact) const {
    double largest = 0;
    for (std::size_t n = 0; n < slow_field.size(); ++n) {
      double sum = 0;
      for (std::size_t m = 0; m < slow_field[n].size(); ++m) {
        sum += std::norm(slow_field[n][m] - exact.slow_field[n][m]);
      }
      if (!finite || !std::isfinite(sum)) return HUGE_VAL;
      largest = std::max(largest, std::sqrt(sum));
    }
    return largest / (0.1 * pi / 10);
  }
};

/// With `rate` steps in a unit of time.
template <class Scheme, class Derivative>
Trial hermite_trial(Index cells, Index degree, double debye_length, Index rate) {
  const Stopwatch watch;
  debye::Solver<MeshWith<Derivative>, Basis, Scheme> solver(
      MeshWith<Derivative>({-10, 10, cells}), Basis({degree}),
      {debye_length, 1 / static_cast<double>(rate)});
  auto state = smooth_state(solver);
  Trial trial;
  trial.set_up = watch.seconds();
  try {
    for (Harmonics& slow : trial.slow_field) {
      trial.seconds += seconds_of([&] { solver.advance(state, rate); });
      slow = harmonics(debye::slow_field(solver, state));
    }
  } catch (const debye::NumericalBlowUp&) {
    trial.finite = false;
  }
  return trial;
}

/// Good to about 1e-9. The grid solver, which shares no code with it, converges to it too.
inline Trial exact_trial(double debye_length) {
  const auto rate = static_cast<Index>(debye_length > 0 ? std::max(200.0, 20 / debye_length) : 200);
  return hermite_trial<debye::FourthOrder, debye::Spectral>(24, 96, debye_length, rate);
}

/// The trial with its best time of several.
template <class Run>
Trial best_of(int repeats, const Run& run) {
  Trial trial = run();
  while (--repeats > 0) trial.seconds = std::min(trial.seconds, run().seconds);
  return trial;
}

}  // namespace bench
