#pragma once

// The linear flow of one mode is dC/dt = −iAC + aX, with A = T + a bᵀ/(s λ²). T is transport, a has
// q n/(m c_1) in each species' row 1, and b has q in its row 0. With R = (z − T)⁻¹ and the
// dielectric function D = s λ² − bᵀRa, any entire function F has
//
//     F(A) − F(T) = ∮ F Ra (Rb)ᵀ/D,    F(A) a = s λ² ∮ F Ra/D,    E of F(A)C = −i ∮ F (Rb)ᵀC/D,
//
// where ∮ is the integral over dz/2πi around all eigenvalues. Nothing divides by λ.

#include <algorithm>
#include <cmath>
#include <utility>

#include <debye/splitting/exponential/transport.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The leading rows of all species, in the order (k, species).
template <class Real>
class Resolvent {
 public:
  using Promoted = AtLeastDouble<Real>;
  using Number = Complex<Promoted>;

  /// The rule for ∮ (…)/D is Σ weight·(…) at z.
  struct Node {
    Number z;
    Number weight;
  };

  Resolvent(const Plasma<Real>& plasma, const Real& symbol, Index rows)
      : left(rows * count(plasma.species), zero()),
        right(left),
        plasma_(plasma),
        s_(symbol),
        rows_(rows),
        total_stiffness_(Promoted(0)),
        centre_(Promoted(0)),
        permittivity_(
            plasma.total_stiffness() == Real(0)
                ? Promoted(1)
                : Promoted(plasma.gauss_law().permittivity_of_mode(Real(symbol * symbol)))),
        ratios_(rows, zero()) {
    for (const Species<Real>& one : plasma.species) {
      total_stiffness_ += Promoted(stiffness(one));
      centre_ += Promoted(stiffness(one)) * Promoted(one.basis.drift()) * s_;
    }
    if (total_stiffness_ > Promoted(0)) centre_ /= total_stiffness_;
    for (const Species<Real>& one : plasma.species) {
      const double speed =
          2 * estimate(one.basis.recurrence(std::min(rows - 1, one.basis.degree())));
      radius_ = larger(
          radius_, std::abs(estimate(s_)) * speed +
                       std::abs(estimate(s_) * estimate(one.basis.drift()) - estimate(centre_)));
    }
  }

  Vector<Number> left;   // Ra
  Vector<Number> right;  // Rb

  [[nodiscard]] Promoted symbol_times_permittivity() const { return Promoted(s_ * permittivity_); }

  /// Sets `left` and `right`, and returns bᵀRa and bᵀR²a, which is dD/dz.
  std::pair<Number, Number> evaluate(const Number& z) {
    const Index species = count(plasma_.species);
    std::pair sums{zero(), zero()};
    for (Index i = 0; i < species; ++i) {
      const Species<Real>& one = plasma_.species[i];
      const Index rows = std::min(rows_, one.basis.rows());
      const auto coupling = [&](Index k) {
        return Promoted(s_ * Promoted(one.basis.recurrence(k)));
      };
      const Number shifted{Promoted(z.re - s_ * Promoted(one.basis.drift())), z.im};
      Number pivot = shifted;
      for (Index k = rows - 1; k > 0; --k) {
        ratios_[k] = quotient(real(coupling(k)), pivot);
        pivot = shifted - times(coupling(k), ratios_[k]);
      }
      // Row k of R e_0. That of R e_1 follows from it, by the first row of (z − T) R = 1.
      Number entry = quotient(real(Promoted(1)), pivot);
      const Promoted response(equilibrium_response(one));
      const Number scale = times(Promoted(response / coupling(1)), shifted);
      for (Index k = 0; k < rows; ++k) {
        if (k > 0) entry = entry * ratios_[k];
        right[k * species + i] = times(Promoted(one.charge), entry);
        left[k * species + i] = k > 0 ? scale * entry : times(response, entry * ratios_[1]);
        sums.second = sums.second + left[k * species + i] * right[k * species + i];
      }
      sums.first = sums.first + times(Promoted(one.charge), left[i]);
    }
    return sums;
  }

  /// A rule for functions that grow as exp(|z|·time). It is the trapezoid rule on an ellipse around
  /// the spectrum of T. The plasma oscillation is inside it too, or else has two residues, which
  /// are left out unless it `oscillates`.
  Vector<Node> rule(double time, bool oscillates) {
    const double frequency =
        oscillates ? std::sqrt(estimate(total_stiffness_) / estimate(permittivity_)) : 0;
    // An instability is an eigenvalue off the real axis, and needs a higher ellipse.
    for (int attempt = 0; attempt < 7; ++attempt) {
      // At a height of 3/time the integrand is e³ times the result, which costs about one digit.
      const double height = 3 * std::pow(1.3, attempt) / time;
      const bool apart = !oscillates || frequency > radius_ + 2 * height;
      Vector<Node> nodes;
      if (!trace(radius_ + (apart ? 0 : frequency), height, time, attempt > 0, apart ? 2 : 0,
                 nodes))
        continue;
      if (apart && oscillates) {
        for (const int side : {-1, 1}) nodes.push_back(residue(side));
      }
      return nodes;
    }
    refuse(
        "time_step is too long for Exponential: an instability of the species' drifts grows too "
        "much in one step");
  }

 private:
  static Number real(const Promoted& x) { return {x, Promoted(0)}; }
  static Number zero() { return real(Promoted(0)); }

  /// Tells whether the rule counts all eigenvalues of A but the `outside` ones, by ∮ D′/D.
  bool trace(double focus, double height, double time, bool dense, int outside,
             Vector<Node>& nodes) {
    // The rule's error falls by ln((reach + height)/focus) for each node, as far as the nearest
    // pole allows, once the nodes resolve exp(−iz·time).
    const double e_folds = log_precision<Real>() + 2;
    const double reach = std::hypot(focus, height);
    const double needed = std::max(e_folds / std::min(0.6, std::log((reach + height) / focus)),
                                   2 * reach * time + e_folds);
    const Index size = round_up(Index(needed) * (dense ? 2 : 1), 2);
    Number missing = real(Promoted(outside));
    for (Index n = 0; n < size; ++n) {
      const Number turned = unit_root<Promoted>(2 * n + 1, 2 * size);
      const Number z{Promoted(centre_ + Promoted(reach) * turned.re),
                     Promoted(Promoted(height) * turned.im)};
      const Number step = times(
          ratio<Promoted>(1, size),
          Number{Promoted(Promoted(height) * turned.re), Promoted(Promoted(reach) * turned.im)});
      const auto [response, slope] = evaluate(z);
      nodes.push_back({z, quotient(step, real(symbol_times_permittivity()) - response)});
      missing = missing + nodes.back().weight * slope;
    }
    return std::hypot(estimate(missing.re), estimate(missing.im)) <
           30 * double(size) * estimate(epsilon<Real>());
  }

  /// Newton's method for λ √(s/bᵀRa) = 1, which is nearly linear in z.
  Node residue(int side) {
    Promoted z = centre_ +
                 Promoted(side) * square_root<Promoted>(Promoted(total_stiffness_ / permittivity_));
    for (int settled = 0, n = 0; settled < 2; ++n) {
      if (n == 100)
        refuse("Exponential cannot find the plasma oscillation of these species: use SecondOrder");
      const auto [response, slope] = evaluate(real(z));
      const Promoted step =
          Promoted(2) * response.re *
          (square_root<Promoted>(Promoted(response.re / symbol_times_permittivity())) -
           Promoted(1)) /
          slope.re;
      z += step;
      if (magnitude(step) <
          Promoted(Promoted(64) * epsilon<Promoted>() * magnitude(Promoted(z - centre_))))
        ++settled;
    }
    return {real(z), real(Promoted(Promoted(1) / evaluate(real(z)).second.re))};
  }

  const Plasma<Real>& plasma_;
  Promoted s_;
  Index rows_;
  Promoted total_stiffness_;
  Promoted centre_;  // s times the mean drift, with the weights q² n/m
  Promoted permittivity_;
  double radius_ = 0;  // of the spectrum of T about the centre
  Vector<Number> ratios_;
};

}  // namespace debye::detail
