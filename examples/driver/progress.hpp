#pragma once

#include <unistd.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>

namespace driver {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A bar with the time left, shown only on a terminal, and wiped at the end.
class ProgressBar {
 public:
  /// Open MPI hands a rank a terminal only as its standard output, even if all goes to a log.
  /// There, the bar moves by whole percents.
  ProgressBar(double from, double to, long rank, long ranks)
      : from_(from),
        to_(to),
        terminal_(rank == 0 && isatty(ranks > 1 ? STDOUT_FILENO : STDERR_FILENO) != 0),
        least_(ranks > 1 ? 0.01 : 0) {}
  ~ProgressBar() {
    if (shown_at_ > 0) std::fputs("\r\033[K", stderr);
  }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double time) {
    const double done = (time - from_) / (to_ - from_);
    if (!terminal_ || done < done_ + least_ || watch_.seconds() < shown_at_ + 0.2) return;
    shown_at_ = watch_.seconds();
    done_ = done;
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
  double least_;
  double done_ = 0;
  Stopwatch watch_;
  double shown_at_ = 0;
};

}  // namespace driver
