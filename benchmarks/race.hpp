#pragma once

// The search for a method's fastest resolution and step.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

#include <debye/types.hpp>

namespace bench {

struct Outcome {
  double seconds;  // of the steps
  double error;
  double set_up;  // the seconds before them
};

inline constexpr const char* race_columns =
    "method,target,debye_length,seconds,resolution,steps_per_unit_time,set_up";

struct Resolution {
  std::string name;
  /// With `rate` steps in a unit of time.
  std::function<Outcome(debye::Index rate)> run;
};

/// Shortens each resolution's step until it meets the target, or is slower than the best so far.
/// The finest resolution comes first, and sets a time to beat. Prints a line of CSV.
inline void race(const char* method, const std::vector<Resolution>& resolutions, double lambda,
                 double target, double best = 1) {
  std::string winner;
  double set_up = 0;
  for (const Resolution& resolution : resolutions) {
    std::vector<double> errors;
    for (debye::Index rate = 1;; rate += std::max<debye::Index>(1, rate / 6)) {
      Outcome outcome = resolution.run(rate);
      if (outcome.seconds > 2 * best) break;
      errors.push_back(outcome.error);
      // An error that stays put while the step falls to a quarter is the resolution's own.
      const auto alike = [&](double error) { return std::abs(error / outcome.error - 1) < 0.05; };
      if (errors.size() > 10 && outcome.error > target && outcome.error < 0.5 &&
          std::all_of(errors.end() - 10, errors.end(), alike))
        break;
      if (!(outcome.error <= target)) continue;
      for (int repeat = 0; repeat < 8; ++repeat) {
        const Outcome again = resolution.run(rate);
        outcome.seconds = std::min(outcome.seconds, again.seconds);
        outcome.set_up = std::min(outcome.set_up, again.set_up);
      }
      if (outcome.seconds < best) {
        best = outcome.seconds;
        set_up = outcome.set_up;
        winner = resolution.name + "," + std::to_string(rate);
      }
      break;
    }
  }
  if (!winner.empty())
    std::printf("%s,%g,%g,%g,%s,%g\n", method, target, lambda, best, winner.c_str(), set_up);
}

}  // namespace bench
