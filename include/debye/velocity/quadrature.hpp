#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/checks.hpp>
#include <debye/detail/flush_subnormals.hpp>
#include <debye/detail/tiles.hpp>

namespace debye::detail {

/// C_k = ∫ f h_k dv by the trapezoid rule, where h_k = Ψ_k/Ψ_0 and u = (v − drift)/√T0:
/// h_{k+1} = (u h_k − √k h_{k−1})/√(k+1). The recurrence starts from f·Δv, not from 1, so it stays
/// in range at degrees where Gauss–Hermite weights do not.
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
        reach_(per_unit_ * Index(9 * std::sqrt(-estimate(Real(log(epsilon<Real>())))) + 1)),
        nodes_(2 * reach_ + 1 + group, Real(0)),
        weights_(nodes_),
        sums_((top_ + 1) * lanes<Real>, Real(0)),
        coefficients_(top_ + 1, Real(0)) {
    for (Index i = -reach_; i <= reach_; ++i) nodes_[reach_ + i] = ratio<Real>(i, per_unit_);
    for (const Real& u : nodes_) {
      harmless_.push_back(Real(epsilon<Real>() * exp(Real(Real(-8) - u * u / Real(4)))));
    }
    for (Index k = 0; k <= top_; ++k) {
      inverse_root_.push_back(square_root<Real>(ratio<Real>(1, k + 1)));
      root_ratio_.push_back(square_root<Real>(ratio<Real>(k, k + 1)));
    }
  }

  /// At least the coefficients up to the degree. `x`, if any, is for messages.
  template <class Distribution>
  const Profile<Real>& project(Distribution&& distribution, const Real* x) {
    std::fill(weights_.begin(), weights_.end(), Real(0));
    const Real step = thermal_speed_ / integer<Real>(per_unit_);
    Real peak(0);
    Index first = reach_;
    Index last = reach_;
    std::array<Index, 2> outermost{-1, -1};
    for (const Index side : {-1, 1}) {
      // Outwards until f has underflowed, but far enough to find any beam that the basis can hold.
      Index zeros = 0;
      for (Index n = side < 0 ? 1 : 0; n <= reach_; ++n) {
        if (zeros > per_unit_ && n > far * per_unit_) break;
        const Index i = reach_ + side * n;
        const Real v = drift_ + thermal_speed_ * nodes_[i];
        const auto f = static_cast<Real>(distribution(v));
        if (!is_finite(f)) refuse("distribution" + place(x, v), f, "finite");
        zeros = f == Real(0) ? zeros + 1 : 0;
        weights_[i] = f * step;
        peak = larger(peak, magnitude(weights_[i]));
        (side < 0 ? first : last) = i;
        if (weights_[i] != Real(0) && n > far * per_unit_) at(outermost, side < 0 ? 0 : 1) = i;
      }
    }
    // Past the point where f underflows, the coefficients of a divergent expansion fall again.
    for (const Index i : outermost) {
      if (i < 0) continue;
      const Real growth = log(magnitude(weights_[i])) - log(peak) + nodes_[i] * nodes_[i] / Real(4);
      if (growth > Real(-3)) refuse_divergence("do not converge, as its tail is too heavy");
    }
    // A dual number's derivative may matter where its value does not.
    if constexpr (!Dual<Real>) {
      const auto negligible = [&](Index i) {
        return magnitude(weights_[i]) <= Real(peak * harmless_[i]);
      };
      while (first < last && negligible(first)) ++first;
      while (first < last && negligible(last)) --last;
    }
    {
      const FlushSubnormals flush(vectorized<Real>);
      accumulate(first, last);
    }
    density_ = larger(density_, magnitude(coefficients_[0]));
    for (Index k = top_ - 1; k <= top_; ++k) {
      if (!is_finite(coefficients_[k])) refuse_divergence("overflow");
      tail_ = larger(tail_, magnitude(coefficients_[k]));
    }
    return coefficients_;
  }

  /// Refuses the functions projected so far if their expansion has not begun to converge.
  void require_convergence() const {
    if (Real(tail_ * Real(20)) > density_) {
      refuse_divergence("are still " + rounded_text(estimate(tail_)) + " at k = " + text(top_) +
                        ", but must be below 0.05 of its density");
    }
  }

 private:
  // A low degree tells nothing: (1 + 5v²)·Ψ_0 has C_2 > C_0 and is exact there.
  static constexpr Index least_probed_degree = 32;
  static constexpr Index far = 14;  // thermal speeds
  static constexpr Index group = vectorized<Real> ? 4 * lanes<Real> : 2;

  static std::string place(const Real* x, const Real& v) {
    return " at " + (x != nullptr ? "x = " + rounded_text(estimate(*x)) + ", " : "") +
           "v = " + rounded_text(estimate(v));
  }

  [[noreturn]] void refuse_divergence(const std::string& symptom) const {
    refuse("distribution does not fit the basis: its Hermite coefficients " + symptom +
           ". Raise the basis's temperature, now " + text(temperature_) +
           ", above half of the distribution's; for a cold or drifting one, match its "
           "temperature and drift, or raise the degree");
  }

  /// Runs the recurrence for `group` nodes at a time, which hides its latency.
  template <class V = Pack<Real>>
  DEBYE_NOINLINE void accumulate(Index first, Index last) {
    using Group = typename Widened<V, group>::type;
    std::fill(sums_.begin(), sums_.end(), Real(0));
    for (Index i = first; i <= last; i += group) {
      const auto u = load<Group>(&nodes_[i]);
      auto current = load<Group>(&weights_[i]);
      auto previous = splat<Group>(Real(0));
      for (Index k = 0; k <= top_; ++k) {
        Real* const sum = &sums_[k * lanes<Real>];
        store<V>(sum, load<V>(sum) + folded<V>(current));
        const Group next = mul_sub<Group>(splat<Group>(root_ratio_[k]), previous,
                                          (splat<Group>(inverse_root_[k]) * u) * current);
        previous = current;
        current = next;
      }
    }
    for (Index k = 0; k <= top_; ++k) {
      coefficients_[k] = PackTraits<V>::sum(load<V>(&sums_[k * lanes<Real>]));
    }
  }

  template <class V, class Group>
  static DEBYE_INLINE V folded(const Group& x) {
    if constexpr (std::is_same_v<V, Group>) {
      return x;
    } else {
      return V(folded<V>(x.low) + folded<V>(x.high));
    }
  }

  Index top_;
  Real temperature_;
  Real thermal_speed_;
  Real drift_;
  Index per_unit_;  // nodes in a thermal speed
  Index reach_;     // nodes on each side of the centre
  Aligned<Real> nodes_;
  Aligned<Real> weights_;
  Aligned<Real> sums_;
  Profile<Real> coefficients_;
  Profile<Real> harmless_;  // f/max f that cannot reach round-off, since |h_k| ≤ exp(u²/4)
  Profile<Real> inverse_root_;
  Profile<Real> root_ratio_;
  Real density_ = Real(0);
  Real tail_ = Real(0);
};

}  // namespace debye::detail
