#pragma once

// A check of the trapezoid rule, and an adaptive rule for the functions that fail it.

#include <array>
#include <cmath>
#include <functional>
#include <span>

#include <debye/detail/attributes.hpp>
#include <debye/detail/checks.hpp>
#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// Whether equally spaced samples may hide a jump or a kink. Every fifth sample is a trapezoid rule
/// too, and for a smooth function the five agree on its first three moments.
template <class Real>
bool may_be_rough(std::span<const Real> samples) {
  std::array<std::array<double, 3>, 5> sums{};
  double size = 0;
  const double step = 2 / static_cast<double>(samples.size());
  for (std::size_t part = 0; part < sums.size(); ++part) {
    std::array<double, 3> sum{};
    for (std::size_t i = part; i < samples.size(); i += sums.size()) {
      const double value = estimate(samples[i]);
      const double place = static_cast<double>(i) * step - 1;
      sum = {sum[0] + value, sum[1] + value * place, sum[2] + value * place * place};
      size += std::abs(value);
    }
    sums[part] = sum;
  }
  const double tolerance = size * larger(1e-11, 4 * estimate(epsilon<Real>()));
  for (const auto& sum : sums) {
    for (std::size_t p = 0; p < 3; ++p) {
      if (std::abs(sum[p] - sums[0][p]) > tolerance) return true;
    }
  }
  return false;
}

/// Lobatto's rule of five points, on panels that are halved until they agree with their halves. A
/// jump ends in a panel that is too narrow to matter.
template <class Real>
class Refinement {
 public:
  struct Sample {
    Real place;
    Real weight;  // times the function
    Index panel;
  };

  /// Integrates over `panels` panels of one `width`. `size` is about ∫ |f|.
  DEBYE_NOINLINE void run(const std::function<Real(const Real&)>& function, const Real& start,
                          const Real& width, Index panels, const Real& size) {
    function_ = &function;
    // A function with noise of its own uses up the budget, and is asked for fewer digits.
    for (tolerance_ = larger(2e-16, estimate(epsilon<Real>()));; tolerance_ *= 1000) {
      if (tolerance_ > 1e-3) {
        refuse(
            "distribution is too rough in v to be integrated to three digits: smooth it, or write "
            "its rows into a state");
      }
      allowed_ = tolerance_ * estimate(size);
      samples_.clear();
      budget_ = 4 * panels + 20000;
      deepest_ = 0;
      Real left = function(start);
      for (panel_ = 0; panel_ < panels && budget_ > 0; ++panel_) {
        const Real from = start + integer<Real>(panel_) * width;
        const Real right = function(Real(start + integer<Real>(panel_ + 1) * width));
        refine(sampled(from, width, left, right), 0);
        left = right;
      }
      if (budget_ > 0) return;
    }
  }

  [[nodiscard]] const Vector<Sample>& samples() const { return samples_; }
  /// Whether it met a jump or a kink, and not only a narrow peak.
  [[nodiscard]] bool rough() const {
    return std::ldexp(std::cbrt(tolerance_), deepest_) > 1.0 / 32;
  }

  [[nodiscard]] Real integral() const {
    // Compensated, since a jump brings hundreds of tiny terms.
    Real sum(0);
    Real lost(0);
    for (const Sample& sample : samples_) {
      const Real term = sample.weight - lost;
      const Real next = sum + term;
      lost = Real(next - sum) - term;
      sum = next;
    }
    return sum;
  }

 private:
  struct Panel {
    Real from;
    Real width;
    std::array<Real, 5> values;
    Real integral;
  };

  [[nodiscard]] Panel sampled(const Real& from, const Real& width, const Real& left,
                              const Real& right) const {
    Panel panel{from, width, {left, left, left, left, right}, Real(0)};
    for (std::size_t i = 0; i < 5; ++i) {
      if (i % 4 != 0) panel.values[i] = (*function_)(Real(from + nodes_[i] * width));
      panel.integral += weights_[i] * width * panel.values[i];
    }
    return panel;
  }

  void refine(const Panel& whole, int depth) {
    const Real half = whole.width / Real(2);
    const std::array halves{
        sampled(whole.from, half, whole.values[0], whole.values[2]),
        sampled(Real(whole.from + half), half, whole.values[2], whole.values[4])};
    const double error = estimate(Real(halves[0].integral + halves[1].integral - whole.integral));
    const bool settled = std::abs(error) <= allowed_ || depth == 60 || --budget_ <= 0;
    deepest_ = larger(deepest_, depth);
    for (const Panel& part : halves) {
      if (!settled) refine(part, depth + 1);
      for (std::size_t i = 0; settled && i < 5; ++i) {
        samples_.push_back({Real(part.from + nodes_[i] * half),
                            Real(weights_[i] * half * part.values[i]), panel_});
      }
    }
  }

  Real offset_ = square_root<Real>(ratio<Real>(3, 28));
  std::array<Real, 5> nodes_{Real(0), Real(ratio<Real>(1, 2) - offset_), ratio<Real>(1, 2),
                             Real(ratio<Real>(1, 2) + offset_), Real(1)};
  std::array<Real, 5> weights_{ratio<Real>(1, 20), ratio<Real>(49, 180), ratio<Real>(16, 45),
                               ratio<Real>(49, 180), ratio<Real>(1, 20)};
  const std::function<Real(const Real&)>* function_ = nullptr;
  Vector<Sample> samples_;
  double tolerance_ = 0;
  double allowed_ = 0;
  Index budget_ = 0;
  Index panel_ = 0;
  int deepest_ = 0;
};

}  // namespace debye::detail
