#pragma once

// The case `decay` by plain kicks and drifts: Gauss's law as it is, and no sheath within a cell. It
// must resolve λ and the plasma period. Its loops are simple enough for a compiler to vectorise.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include <debye/transport/remap/line_remap.hpp>

namespace bench {

/// Shifts a line by any number of cells. Zeros come in.
inline void plain_shift(double* line, long size, double shift, std::vector<double>& work) {
  const auto whole = static_cast<long>(std::floor(shift));
  const auto weights = debye::detail::passing_weights<double>(shift - double(whole));
  const long margin = std::abs(whole) + 3;
  work.assign(std::size_t(2 * (size + 2 * margin)), 0);
  double* const f = work.data() + margin;
  double* const passing = f + size + 2 * margin;
  std::copy_n(line, size, f);
  for (const long ghost : {1, 2}) {
    f[-ghost] = std::max(2 * f[1 - ghost] - f[2 - ghost], 0.0);
    f[size - 1 + ghost] = std::max(2 * f[size - 2 + ghost] - f[size - 3 + ghost], 0.0);
  }
  for (long j = 0; j < size; ++j) {
    const double part = weights[0] * f[j - 2] + weights[1] * f[j - 1] + weights[2] * f[j] +
                        weights[3] * f[j + 1] + weights[4] * f[j + 2];
    passing[j] = std::min(std::max(part, 0.0), f[j]);
  }
  f[-2] = f[-1] = f[size] = f[size + 1] = 0;
  for (long j = 0; j < size; ++j)
    line[j] = f[j - whole] - passing[j - whole] + passing[j - whole - 1];
}

/// The mean potential at the mirror over the second half, and the ions at the end.
inline std::array<double, 2> plain_decay(double debye_length, long cells, long points,
                                         double step) {
  struct Species {
    double charge;
    double mass;
    std::vector<double> f;  // by cell, and then by point, in thermal speeds
  };
  const double width = 1.0 / double(cells);
  const double spacing = 12.0 / double(points);
  const auto speed = [&](long k) { return (double(k) + 0.5) * spacing - 6; };
  std::vector<double> start;
  for (long i = 0; i < cells * points; ++i)
    start.push_back(spacing * std::exp(-std::pow(speed(i % points), 2) / 2) /
                    std::sqrt(2 * std::numbers::pi));
  std::array<Species, 2> both{{{-1, 1, start}, {1, 100, start}}};
  std::vector<double> work;
  std::vector<double> unfolded(std::size_t(2 * cells));
  const long steps = std::lround(5 / step);
  const long skipped = steps / 2;
  std::array<double, 2> figures{};
  for (long n = 1; n <= steps; ++n) {
    // Beyond the mirror, each row goes on as that of the opposite velocity.
    for (Species& one : both) {
      double* const f = one.f.data();
      double* const line = unfolded.data() + cells;
      for (long k = points / 2; k < points; ++k) {
        for (long j = 0; j < cells; ++j) {
          line[j] = f[j * points + k];
          line[-1 - j] = f[j * points + points - 1 - k];
        }
        plain_shift(unfolded.data(), 2 * cells, speed(k) / std::sqrt(one.mass) * step / width,
                    work);
        for (long j = 0; j < cells; ++j) {
          f[j * points + k] = line[j];
          f[j * points + points - 1 - k] = line[-1 - j];
        }
      }
    }
    double at_edge = 0;
    figures[1] = 0;
    for (long j = 0; j < cells; ++j) {
      const double before = at_edge;
      for (Species& one : both) {
        const double mass =
            width * std::reduce(one.f.begin() + j * points, one.f.begin() + (j + 1) * points);
        at_edge += one.charge * mass / (debye_length * debye_length);
        if (one.charge > 0) figures[1] += mass;
      }
      const double field = (before + at_edge) / 2;
      if (n > skipped) figures[0] += field * width / double(steps - skipped);
      for (Species& one : both)
        plain_shift(one.f.data() + j * points, points,
                    one.charge / std::sqrt(one.mass) * field * step / spacing, work);
    }
  }
  return figures;
}

}  // namespace bench
