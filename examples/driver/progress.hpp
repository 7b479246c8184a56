#pragma once

#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "stopwatch.hpp"

namespace driver {

/// A bar with the time left, shown only on a terminal, and wiped at the end.
class ProgressBar {
 public:
  /// A rank cannot tell whether mpirun writes to a terminal, so there DEBYE_PROGRESS asks for the
  /// bar.
  ProgressBar(double from, double to, long rank)
      : from_(from),
        to_(to),
        terminal_(rank == 0 &&
                  (isatty(STDERR_FILENO) != 0 || std::getenv("DEBYE_PROGRESS") != nullptr)) {}
  ~ProgressBar() {
    if (shown_at_ > 0) std::fputs("\r\033[K", stderr);
  }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double time) {
    const double done = (time - from_) / (to_ - from_);
    if (!terminal_ || done <= 0 || watch_.seconds() < shown_at_ + 0.2) return;
    shown_at_ = watch_.seconds();

    std::string bar(static_cast<std::size_t>(30 * done), '#');
    bar.resize(30, '.');
    const long left = std::lround(shown_at_ * (1 - done) / done);
    std::fprintf(stderr, "\r[%s] %3.0f%%  t = %.4g  %ld:%02ld left\033[K", bar.c_str(), 100 * done,
                 time, left / 60, left % 60);
  }

 private:
  double from_;
  double to_;
  bool terminal_;

  Stopwatch watch_;
  double shown_at_ = 0;
};

}  // namespace driver
