#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/algebra/polynomial_sums.hpp>
#include <debye/detail/refinement.hpp>
#include <debye/velocity/misfit.hpp>

namespace debye::detail {

/// C_k = ∫ f h_k dv, where h_k = Ψ_k/Ψ_0 and u = (v − drift)/√T0:
/// h_{k+1} = (u h_k − √k h_{k−1})/√(k+1). The trapezoid rule is exact to round-off for a smooth f,
/// and stays in range at degrees where Gauss–Hermite weights do not. Any other f is refined.
template <class Real>
class Quadrature {
 public:
  Quadrature(Index degree, const Real& temperature, const Real& drift)
      : top_(std::max(degree, least_probed_degree)),
        temperature_(temperature),
        thermal_speed_(square_root<Real>(temperature)),
        drift_(drift),
        // h_k has wavenumbers up to √k; 110 more leave room for those of a narrow f.
        per_unit_(std::max<Index>(25, Index(std::sqrt(double(top_)) + 110) / 6)),
        // Far enough for exp(−u²/81) to reach round-off.
        reach_(per_unit_ * Index(9 * std::sqrt(log_precision<Real>()) + 1)),
        nodes_(2 * reach_ + 1 + padding, Real(0)),
        weights_(nodes_),
        sums_(hermite_sums(top_)) {
    for (Index i = -reach_; i <= reach_; ++i) nodes_[reach_ + i] = ratio<Real>(i, per_unit_);
    for (const Real& u : nodes_) {
      negligible_.push_back(Real(epsilon<Real>() * exp(Real(Real(-8) - u * u / Real(4)))));
    }
  }

  /// At least the coefficients up to the degree. `x`, if any, is for messages.
  template <class Distribution>
  const Profile<Real>& project(Distribution&& distribution, const Real* x) {
    const auto value_at = [&](const Real& u) {
      const Real v = drift_ + thermal_speed_ * u;
      auto f = static_cast<Real>(distribution(v));
      if (!is_finite(f)) refuse("distribution" + place(x, v), f, "finite");
      return f;
    };
    sample(value_at);
    const std::span<const Real> samples(&weights_[first_], std::size_t(last_ - first_ + 1));
    const bool refined = may_be_rough(samples) &&
                         refine([&](const Real& u) { return Real(thermal_speed_ * value_at(u)); });
    const Profile<Real>& coefficients =
        refined ? refined_sums() : sums_(&nodes_[first_], samples.data(), count(samples));

    density_ = larger(density_, magnitude(coefficients[0]));
    for (Index k = top_ - 1; k <= top_; ++k) {
      if (!is_finite(coefficients[k])) refuse_misfit("overflow", cause());
      // The series of a jump converges slowly, but it does.
      const Real excess =
          magnitude(coefficients[k]) * Real(refined && refinement_.rough() ? 1 : 20);
      if (excess <= excess_) continue;
      excess_ = excess;
      tail_ = magnitude(coefficients[k]);
      if (excess_ > density_) cause_ = cause();
    }
    return coefficients;
  }

  /// Refuses the functions projected so far if their expansion has not begun to converge.
  void require_convergence() const {
    if (excess_ <= density_) return;
    refuse_misfit("are still " + rounded_text(tail_) + " at k = " + text(top_) +
                      ", against a density of " + rounded_text(density_),
                  cause_);
  }

 private:
  static constexpr Index far = 14;  // thermal speeds
  static constexpr Index padding = PolynomialSums<Real>::group;

  static PolynomialSums<Real> hermite_sums(Index top) {
    Profile<Real> a;
    Profile<Real> b;
    for (Index k = 0; k <= top; ++k) {
      a.push_back(square_root<Real>(ratio<Real>(1, k + 1)));
      b.push_back(square_root<Real>(ratio<Real>(k, k + 1)));
    }
    return {a, b};
  }

  DEBYE_COLD static std::string place(const Real* x, const Real& v) {
    return " at " + (x != nullptr ? "x = " + rounded_text(*x) + ", " : "") +
           "v = " + rounded_text(v);
  }

  /// Sets the weights, and the range of those that matter.
  template <class Function>
  void sample(const Function& value_at) {
    std::fill(weights_.begin(), weights_.end(), Real(0));
    const Real step = thermal_speed_ / integer<Real>(per_unit_);
    Real peak(0);
    first_ = last_ = reach_;
    for (const Index side : {-1, 1}) {
      // Outwards until f has underflowed, but far enough to find any beam that the basis can hold.
      Index outermost = 0;
      for (Index n = side < 0 ? 1 : 0; n <= reach_; ++n) {
        if (n > outermost + per_unit_ && n > far * per_unit_) break;
        const Index i = reach_ + side * n;
        weights_[i] = value_at(nodes_[i]) * step;
        peak = larger(peak, magnitude(weights_[i]));
        if (weights_[i] != Real(0)) outermost = n;
        first_ = std::min(first_, i);
        last_ = std::max(last_, i);
      }
      nth(outermost_, side < 0 ? 0 : 1) = side * outermost;
    }
    // Past the point where f underflows, the coefficients of a divergent expansion fall again.
    for (const Index n : outermost_) {
      if (std::abs(n) > far * per_unit_ && growth(n) - estimate(Real(log(peak))) > -3) {
        refuse_misfit("do not converge", cause());
      }
    }
    // A dual number's derivative may matter where its value does not.
    if constexpr (is_plain<Real>) {
      const auto negligible = [&](Index i) {
        return magnitude(weights_[i]) <= Real(peak * negligible_[i]);
      };
      while (first_ < last_ && negligible(first_)) ++first_;
      while (first_ < last_ && negligible(last_)) --last_;
    }
  }

  /// ln |f/√Ψ_0| at node n from the centre, up to a constant.
  [[nodiscard]] double growth(Index n) const {
    const Real& u = nodes_[reach_ + n];
    return estimate(Real(log(magnitude(weights_[reach_ + n])) + u * u / Real(4)));
  }

  [[nodiscard]] std::string cause() const {
    const auto [left, right] = outermost_;
    const Index end = right == 0 || (left != 0 && growth(left) > growth(right)) ? left : right;
    // Short of the end, which may be subnormal.
    const Index spacing = end * 9 / 40;
    if (std::abs(end) <= far * per_unit_) return unlike_basis;
    std::array<double, 4> logs{};
    for (Index i = 0; i < 4; ++i) {
      const Real& weight = weights_[reach_ + (i + 1) * spacing];
      if (weight == Real(0)) return unlike_basis;
      nth(logs, i) =
          estimate(Real(log(Real(magnitude(weight) * integer<Real>(per_unit_) / thermal_speed_))));
    }
    return tail_cause(logs, double(spacing) / double(per_unit_), temperature_);
  }

  /// Integrates adaptively, and tells whether that differs from the trapezoid rule.
  bool refine(const std::function<Real(const Real&)>& function) {
    Real size(0);
    // In double, so that the round-off of a float's long sums hides no kink.
    std::array<double, 3> gaps{};
    const auto add = [&](const Real& place, const Real& weight) {
      const double u = estimate(place);
      const double w = estimate(weight);
      gaps = {gaps[0] + w, gaps[1] + w * u, gaps[2] + w * u * u};
    };
    for (Index i = first_; i <= last_; ++i) {
      size += magnitude(weights_[i]);
      add(nodes_[i], Real(-weights_[i]));
    }
    const Real width = ratio<Real>(1, per_unit_);
    refinement_.run(function, Real(nodes_[first_] - width), width, last_ - first_ + 2, size);
    // The errors of several kinks can cancel in the density, and stay in the energy.
    for (const auto& sample : refinement_.samples()) add(sample.place, sample.weight);
    const double allowed = estimate(size) * larger(1e-13, 30 * estimate(epsilon<Real>()));
    return refinement_.rough() || std::any_of(gaps.begin(), gaps.end(),
                                              [&](double gap) { return std::abs(gap) > allowed; });
  }

  const Profile<Real>& refined_sums() {
    const auto& samples = refinement_.samples();
    Profile<Real> nodes(count(samples) + padding, Real(0));
    Profile<Real> weights = nodes;
    for (Index i = 0; i < count(samples); ++i) {
      nodes[i] = samples[i].place;
      weights[i] = samples[i].weight;
    }
    return sums_(nodes.data(), weights.data(), count(samples));
  }

  Index top_;
  Real temperature_;
  Real thermal_speed_;
  Real drift_;
  Index per_unit_;  // nodes in a thermal speed
  Index reach_;     // nodes on each side of the centre
  Aligned<Real> nodes_;
  Aligned<Real> weights_;
  Profile<Real> negligible_;  // f/max f that cannot reach round-off, since |h_k| ≤ exp(u²/4)
  PolynomialSums<Real> sums_;
  Refinement<Real> refinement_;
  Index first_ = 0;
  Index last_ = 0;
  std::array<Index, 2> outermost_{};  // the last nodes from the centre at which f is not 0
  Real density_ = Real(0);
  Real tail_ = Real(0);
  Real excess_ = Real(0);  // the density that the tail asks for
  std::string cause_ = unlike_basis;
};

}  // namespace debye::detail
