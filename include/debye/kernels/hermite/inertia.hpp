#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include <debye/kernels/hermite/forces.hpp>
#include <debye/space/mesh.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Keeps the splitting consistent for species of different q/m when the step is past the plasma
/// period.
///
/// Their densities then vary together at no cost in charge, and the current answers to a field as
/// K (1 + δ) E, with K = Σ q² n/m and δ = Σ q² (C_0 − n)/(m K). The linear step knows only K, so
/// what it finds is W = (1 + δ) E − c, where the null mode c leaves E none of its own. If the
/// nonlinear step took W for E, it would leave an error that no smaller step removes. Instead:
///
/// - it uses E, and gives the equilibrium the force n (E − W) = n (c − δE) that the linear step
///   missed, so the current is kept;
/// - W follows the stress S = Σ q ∫ v² f dv during the substep, as K W = ∂_h S. With I = ∫ E dt,
///   the stress grows by a I + b I², and the classical Runge–Kutta method finds I.
///
/// This is an exact splitting of a model that differs by O(λ²δ) in Gauss's law. It is phased in
/// with a weight θ as ω_p Δt goes from 1.5 to 2.5, so a run that resolves the plasma period never
/// sees it.
template <class Mesh>
class InertiaCorrection {
  using Real = typename Mesh::real_type;

 public:
  InertiaCorrection(const Mesh& mesh, const Plasma<Real>& plasma)
      : mesh_(mesh), plasma_(plasma), narrowest_(mesh.width(0)) {
    if constexpr (!stencil) room_.emplace(mesh.modes());
    for (const Species<Real>& one : plasma.species) {
      stiffness_ += stiffness(one);
      mean_ratio_ += stiffness(one) * one.charge / one.mass;
      if (one.charge != Real(0)) mass_ += one.mass * one.density * mesh.length();
    }
    mean_ratio_ /= stiffness_;
    for (Index j = 0; j < mesh.cells(); ++j) narrowest_ = std::min(narrowest_, mesh.width(j));
    delta_ = mobility_ = a_ = b_ = impulse_ = trial_ = stress_ = slope_ =
        sum_ = {mesh.cells(), Real(0)};
    null_moments_ = {Forces<Real>::pushed_rows, sum_};
  }

  void prepare(const Real& time_step) {
    const Real phase = square_root<Real>(stiffness_) * time_step;  // ω_p Δt·λ
    const Real& lambda = plasma_.debye_length;
    if (phase >= Real(ratio<Real>(5, 2) * lambda)) {
      weight_ = Real(1);
    } else {
      const Real x = larger(Real(phase / lambda - ratio<Real>(3, 2)), Real(0));
      weight_ = x * x * (Real(3) - Real(2) * x);
    }
  }

  [[nodiscard]] bool active() const { return weight_ > Real(0); }

  /// Turns `forces.field` from W into E, given the densities.
  void find_field(Forces<Real>& forces) {
    find_inertia(forces);
    to_field(forces.field);
  }

  /// Turns `forces.field` from W into the mean of E over a substep, and sets the rest of `forces`
  /// from the densities and fluxes.
  void find_forces(Forces<Real>& forces, const Real& duration) {
    find_inertia(forces);
    find_stress_response(forces);
    integrate(forces.field, duration);

    // E and W pull on the O(λ²) charge a little differently; a common kick keeps the momentum.
    Real excess(0);
    for (Index j = 0; j < mesh_.cells(); ++j) {
      const Real gap = mesh_.width(j) * (impulse_[j] - duration * forces.field[j]);
      for (Index s = 0; s < count(plasma_.species); ++s) {
        excess += plasma_.species[s].charge * forces.species[s].density[j] * gap;
      }
      forces.field[j] = impulse_[j] / duration;
    }
    for (Index s = 0; s < count(plasma_.species); ++s) {
      const Species<Real>& one = plasma_.species[s];
      auto& push = forces.species[s].push;
      // The force n·c acts all through the substep. Shifted back to its start, it is the series
      // ∫ c exp(−IA) e_1 dt, of which four terms keep the fourth order.
      Real factor = equilibrium_response(one);
      for (Index p = 0; p < count(push) && p < one.basis.degree(); ++p) {
        if (p > 0) {
          factor *= -one.charge * one.basis.recurrence(p + 1) /
                    (one.mass * one.basis.temperature() * integer<Real>(p));
        }
        for (Index j = 0; j < mesh_.cells(); ++j) push[p][j] = factor * null_moments_[p][j];
      }
      if (one.charge == Real(0)) continue;
      const Real recoil = one.density * excess / (mass_ * one.basis.recurrence(1));
      for (Real& value : push[0]) value -= recoil;
    }
  }

 private:
  static constexpr bool stencil = Stencil<typename Mesh::derivative_type>;
  using Nulls = std::array<Real, 2>;  // one value for each chain of every second cell

  [[nodiscard]] Index chain_of(Index j) const { return j & (null_modes(mesh_.cells()) - 1); }

  void find_inertia(const Forces<Real>& forces) {
    std::fill(delta_.begin(), delta_.end(), Real(0));
    for (Index s = 0; s < count(plasma_.species); ++s) {
      // Without its mean, q/m leaves out the part of δ that is only the O(λ²) charge.
      const Species<Real>& one = plasma_.species[s];
      const Real share = weight_ * one.charge * (one.charge / one.mass - mean_ratio_) / stiffness_;
      for (Index j = 0; j < mesh_.cells(); ++j) delta_[j] += share * forces.species[s].density[j];
    }
    for (Index j = 0; j < mesh_.cells(); ++j) mobility_[j] = Real(1) / (Real(1) + delta_[j]);
  }

  /// a and b, times θ/K.
  void find_stress_response(Forces<Real>& forces) {
    std::fill(a_.begin(), a_.end(), Real(0));
    std::fill(b_.begin(), b_.end(), Real(0));
    for (Index s = 0; s < count(plasma_.species); ++s) {
      const Species<Real>& one = plasma_.species[s];
      auto& rows = forces.species[s];
      const Real acceleration = one.charge / one.mass;
      const Real share = weight_ * one.charge * acceleration / stiffness_;
      for (Index j = 0; j < mesh_.cells(); ++j) {
        rows.shifted[j] = rows.density[j] - one.density * delta_[j];
        a_[j] += Real(2) * share *
                 (one.basis.recurrence(1) * rows.flux[j] + one.basis.drift() * rows.shifted[j]);
        b_[j] += share * acceleration * rows.shifted[j];
      }
    }
  }

  /// E = (W + c)/(1 + δ), in place. Returns c.
  Nulls to_field(Profile<Real>& values) const {
    Nulls null{Real(0), Real(0)};
    Nulls length = null;
    for (Index j = 0; j < mesh_.cells(); ++j) {
      const Real weight = mesh_.width(j) * mobility_[j];
      at(null, chain_of(j)) += weight * delta_[j] * values[j];
      at(length, chain_of(j)) += weight;
    }
    for (Index chain = 0; chain < null_modes(mesh_.cells()); ++chain)
      at(null, chain) /= at(length, chain);
    for (Index j = 0; j < mesh_.cells(); ++j) {
      values[j] = Real((values[j] + at(null, chain_of(j))) * mobility_[j]);
    }
    return null;
  }

  /// Finds I and the integrals of c·I^p, from W at the start.
  void integrate(const Profile<Real>& start, const Real& duration) {
    // I is carried at the speed a, so an explicit method needs steps of less than a cell.
    Real speed(0);
    for (const Real& value : a_) speed = larger(speed, magnitude(value));
    const double crossed = estimate(Real(speed * magnitude(duration) / narrowest_));
    const Index parts =
        is_finite(crossed) ? 1 + static_cast<Index>(std::min(2 * crossed, 255.0)) : 1;
    const Real sixth = duration / integer<Real>(6 * parts);

    for (Profile<Real>& moment : null_moments_) std::fill(moment.begin(), moment.end(), Real(0));
    std::fill(impulse_.begin(), impulse_.end(), Real(0));
    for (Index part = 0; part < parts; ++part) {
      sum_ = impulse_;
      for (const auto& [node, share] : {std::pair{0, 1}, {3, 2}, {3, 2}, {6, 1}}) {
        const Real lead = Real(node) * sixth;
        const Real weight = Real(share) * sixth;
        for (Index j = 0; j < mesh_.cells(); ++j) {
          trial_[j] = node == 0 ? impulse_[j] : Real(impulse_[j] + lead * slope_[j]);
          stress_[j] = (a_[j] + b_[j] * trial_[j]) * trial_[j];
        }
        if constexpr (stencil) {
          apply_stencil(mesh_, stress_, slope_);
        } else {
          room_->multiply(stress_, 0, slope_, [](const Real& s) { return s; });
        }
        for (Index j = 0; j < mesh_.cells(); ++j) slope_[j] += start[j];
        const Nulls null = to_field(slope_);
        for (Index j = 0; j < mesh_.cells(); ++j) {
          sum_[j] += weight * slope_[j];
          Real term = weight * at(null, chain_of(j));
          for (Profile<Real>& moment : null_moments_) {
            moment[j] += term;
            term *= trial_[j];
          }
        }
      }
      impulse_ = sum_;
    }
  }

  Mesh mesh_;
  Plasma<Real> plasma_;
  std::optional<FourierRoom<Real>> room_;
  Real narrowest_;
  Real stiffness_ = Real(0);   // K
  Real mean_ratio_ = Real(0);  // of q/m, weighted as in K
  Real mass_ = Real(0);
  Real weight_ = Real(0);   // θ
  Profile<Real> delta_;     // θδ
  Profile<Real> mobility_;  // 1/(1 + θδ)
  Profile<Real> a_;
  Profile<Real> b_;
  Profile<Real> impulse_;  // I
  Profile<Real> trial_;
  Profile<Real> slope_;
  Profile<Real> stress_;
  Profile<Real> sum_;
  Vector<Profile<Real>> null_moments_;
};

}  // namespace debye::detail
