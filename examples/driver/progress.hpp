#pragma once

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

#include <debye/detail/checks.hpp>

#include "stopwatch.hpp"

namespace driver {

/// A line that is shown only on a terminal, and wiped at the end.
class Bar {
 public:
  /// A rank cannot tell whether mpirun writes to a terminal, so there DEBYE_PROGRESS asks for the
  /// bar.
  explicit Bar(long rank)
      : terminal_(rank == 0 &&
                  (isatty(STDERR_FILENO) != 0 || std::getenv("DEBYE_PROGRESS") != nullptr)) {}
  ~Bar() {
    if (shown_at_ > 0) std::fputs("\r\033[K", stderr);
  }
  Bar(const Bar&) = delete;
  Bar& operator=(const Bar&) = delete;

  [[nodiscard]] bool due() const { return terminal_ && watch_.seconds() >= shown_at_ + 0.2; }
  [[nodiscard]] double seconds() const { return watch_.seconds(); }

  void show(double done, const std::string& words) {
    shown_at_ = watch_.seconds();
    std::string bar(static_cast<std::size_t>(30 * done), '#');
    bar.resize(30, '.');
    std::fprintf(stderr, "\r[%s] %3.0f%%  %s\033[K", bar.c_str(), 100 * done, words.c_str());
  }

 private:
  bool terminal_;
  Stopwatch watch_;
  double shown_at_ = 0;
};

/// A bar with the time left.
class ProgressBar {
 public:
  ProgressBar(double from, double to, long rank) : from_(from), to_(to), bar_(rank) {}

  void update(double time) {
    const double done = (time - from_) / (to_ - from_);
    if (done <= 0 || !bar_.due()) return;
    const long left = std::lround(bar_.seconds() * (1 - done) / done);
    bar_.show(done, "t = " + debye::detail::rounded_text(time, 4) + "  " +
                        std::to_string(left / 60) + (left % 60 < 10 ? ":0" : ":") +
                        std::to_string(left % 60) + " left");
  }

 private:
  double from_;
  double to_;
  Bar bar_;
};

/// A bar with the error left, on a logarithmic scale.
class SettlingBar {
 public:
  explicit SettlingBar(double tolerance) : tolerance_(tolerance) {}

  void update(double error) {
    if (!bar_.due()) return;
    bar_.show(
        std::clamp(std::log(error) / std::log(tolerance_), 0.0, 1.0) + 0.0,
        "error left: " + (error < 1 ? debye::detail::rounded_text(error, 2) : "not yet known"));
  }

 private:
  double tolerance_;
  Bar bar_{0};
};

}  // namespace driver
