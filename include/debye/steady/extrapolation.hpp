#pragma once

#include <algorithm>
#include <deque>

#include <debye/detail/algebra/elimination.hpp>
#include <debye/steady/portrait.hpp>

namespace debye::detail {

/// The portraits before and after one span of steps.
struct Round {
  Portrait before;
  Portrait after;
};

/// Anderson's mixing, as an implicit Euler step of τ spans (Anderson, J. ACM 12 (1965) 547).
///
/// With G the map over a span, ΔX and ΔG the differences of the last round's portraits from each
/// earlier one's, and r the last change, it takes the c that minimises |r − (ΔG − ΔX − ΔX/τ) c|.
/// The next state is G − ΔG c. A finite τ follows the true course, and so is not drawn to a state
/// that is unstable, or to the empty gap.
class Extrapolation {
 public:
  Extrapolation(const std::deque<Round>& rounds, const Gauge& gauge) : size_(count(rounds) - 1) {
    const Round& last = rounds.back();
    Profiles<double> columns;  // ΔG − ΔX, then ΔX, then r
    for (Index i = 0; i < size_; ++i) {
      const Round& earlier = rounds[std::size_t(i)];
      columns.push_back(gauge.difference(last.after, earlier.after));
    }
    for (Index i = 0; i < size_; ++i) {
      columns.push_back(gauge.difference(last.before, rounds[std::size_t(i)].before));
      add_row(columns[i].data(), -1.0, columns.back().data(), 1, count(columns[i]));
    }
    columns.push_back(gauge.difference(last.after, last.before));
    products_ = zero_profiles<double>(count(columns), count(columns));
    for (Index a = 0; a < count(columns); ++a) {
      for (Index b = 0; b <= a; ++b)
        products_[a][b] = products_[b][a] = gauge.dot(columns[a], columns[b]);
    }
  }

  struct Step {
    Profile<double> shares;  // c
    double length = 0;       // |ΔG c|
    bool whole = false;      // whether it goes all the way, as far as the rounds can tell
  };

  /// The longest step, with τ from ½ up, that stays within this `length`.
  [[nodiscard]] Step within(double length) const {
    constexpr int doublings = 24;  // to 8 million spans
    Step best{{size_, 0.0}};
    for (int i = 0; i <= doublings; ++i) {
      Step next = step_of(std::ldexp(0.5, i));
      if (!(next.length <= length)) return best;
      best = std::move(next);
    }
    best.whole = true;
    return best;
  }

 private:
  /// Rounds that are nearly alike make the equations singular. This share of the diagonal keeps c
  /// modest.
  static constexpr double damping = 1e-11;

  /// The product of the columns a and b of ΔG − ΔX + `of_start`·ΔX.
  [[nodiscard]] double product(Index a, Index b, double of_start) const {
    return products_[a][b] + of_start * (products_[a][size_ + b] + products_[size_ + a][b] +
                                         of_start * products_[size_ + a][size_ + b]);
  }

  [[nodiscard]] Step step_of(double spans) const {
    Profiles<double> matrix = zero_profiles<double>(size_, size_);
    Profiles<double> shares = zero_profiles<double>(size_, 1);
    for (Index a = 0; a < size_; ++a) {
      for (Index b = 0; b < size_; ++b)
        matrix[a][b] = product(a, b, -1 / spans) * (a == b ? 1 + damping : 1);
      shares[a][0] = products_[a].back() - products_[size_ + a].back() / spans;
    }
    if (!eliminate(matrix, shares)) return {{}, HUGE_VAL};
    Step step;
    double square = 0;
    for (Index a = 0; a < size_; ++a) {
      step.shares.push_back(shares[a][0]);
      for (Index b = 0; b < size_; ++b) square += shares[a][0] * shares[b][0] * product(a, b, 1);
    }
    step.length = std::sqrt(std::abs(square));
    return step;
  }

  Index size_;
  Profiles<double> products_;  // of each two columns
};

}  // namespace debye::detail
