#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include <debye/detail/simd/rows.hpp>
#include <debye/errors.hpp>
#include <debye/field/periodic/line_dielectric.hpp>
#include <debye/space/line.hpp>
#include <debye/splitting/hermite/forces.hpp>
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
/// This is an exact splitting of a model that differs by O(λ²δ) in Gauss's law. `phase_in` gives
/// its weight θ.
template <class Mesh>
class InertiaCorrection {
  using Real = typename Mesh::real_type;

 public:
  DEBYE_SET_UP InertiaCorrection(const Mesh& mesh, const Plasma<Real>& plasma)
      : mesh_(mesh), plasma_(plasma), dielectric_(mesh), narrowest_(mesh.width(0)) {
    if constexpr (!stencil) buffer_.emplace(mesh.modes());
    for (const Species<Real>& one : plasma.species) {
      total_stiffness_ += stiffness(one);
      mean_ratio_ += stiffness(one) * one.charge / one.mass;
      if (one.charge != Real(0)) mass_ += one.mass * one.density * mesh.length();
    }
    mean_ratio_ /= total_stiffness_;
    for (Index j = 0; j < mesh.cells(); ++j) narrowest_ = std::min(narrowest_, mesh.width(j));
    delta_ = permittivity_ = a_ = b_ = impulse_ = trial_ = stress_ = slope_ =
        sum_ = {mesh.cells(), Real(0)};
    null_moments_ = {Forces<Real>::pushed_rows, sum_};
  }

  /// Turns `forces.field` from W into E, given the densities.
  void find_field(Forces<Real>& forces, const Real& theta) {
    find_inertia(forces, theta);
    dielectric_.solve(forces.field, forces.field);
  }

  /// ∂_h(δE), for the densities and the E of `forces`. It is valid until the next call.
  const Profile<Real>& divergence_of_missed_force(const Forces<Real>& forces) {
    find_inertia(forces, Real(1));
    for (Index j = 0; j < mesh_.cells(); ++j) stress_[j] = delta_[j] * forces.field[j];
    differentiate(stress_, slope_);
    return slope_;
  }

  /// Turns `forces.field` from W into the mean of E over a substep, and sets the rest of `forces`
  /// from the densities and fluxes. An `extra` field, if there is one, acts on all of f.
  void find_forces(Forces<Real>& forces, const Real& theta, const Real& duration,
                   const Profiles<Real>& extra) {
    find_inertia(forces, theta);
    find_stress_response(forces, theta);
    if (theta != Real(0)) {
      integrate(forces.field, duration);
    } else {
      clear(null_moments_);
      for (Index j = 0; j < mesh_.cells(); ++j) impulse_[j] = duration * forces.field[j];
    }

    // E and W pull on the O(λ²) charge a little differently; a common kick keeps the momentum.
    Real excess(0);
    for (Index j = 0; j < mesh_.cells(); ++j) {
      const Real gap = mesh_.width(j) * (impulse_[j] - duration * forces.field[j]);
      for (Index s = 0; s < count(plasma_.species); ++s) {
        excess += plasma_.species[s].charge * forces.species[s].density[j] * gap;
      }
      if (plasma_.others.background) excess += (*plasma_.others.background)[j] * gap;
      forces.field[j] = impulse_[j] / duration;
    }
    if (!extra.empty()) add_extra_field(extra[0], duration, forces.field);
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
  void differentiate(const Profile<Real>& values, Profile<Real>& result) {
    if constexpr (stencil) {
      apply_stencil(mesh_, values, result);
    } else {
      buffer_->multiply(values, 0, result, [](const Real& s) { return s; });
    }
  }

  /// It is constant during the substep, and adds to c what makes up for the −δE on the equilibrium.
  void add_extra_field(const Profile<Real>& extra, const Real& duration, Profile<Real>& field) {
    for (Index j = 0; j < mesh_.cells(); ++j) {
      field[j] += extra[j];
      Real term = duration * permittivity_[j] * extra[j];
      for (Index p = 0; p < count(null_moments_); ++p) {
        null_moments_[p][j] += term / integer<Real>(p + 1);
        term *= duration * field[j];
      }
    }
  }

  void find_inertia(const Forces<Real>& forces, const Real& theta) {
    // The species' charge is of O(λ²) only once it is less its mean, and with the background.
    Real mean(0);
    for (Index s = 0; s < count(plasma_.species); ++s) {
      const Real& charge = plasma_.species[s].charge;
      for (Index j = 0; j < mesh_.cells(); ++j)
        mean += charge * mesh_.width(j) * forces.species[s].density[j];
    }
    const Real weight = theta * mean_ratio_ / total_stiffness_;
    std::fill(delta_.begin(), delta_.end(), Real(weight * mean / mesh_.length()));
    if (const auto& background = plasma_.others.background)
      add_row(delta_.data(), Real(-weight), background->data(), 1, mesh_.cells());
    for (Index s = 0; s < count(plasma_.species); ++s) {
      // Without its mean, q/m leaves out the part of δ that is only the O(λ²) charge.
      const Species<Real>& one = plasma_.species[s];
      const Real share =
          theta * one.charge * (one.charge / one.mass - mean_ratio_) / total_stiffness_;
      for (Index j = 0; j < mesh_.cells(); ++j) delta_[j] += share * forces.species[s].density[j];
    }
    for (Index j = 0; j < mesh_.cells(); ++j) permittivity_[j] = Real(1) + delta_[j];
    dielectric_.set_permittivity(permittivity_);
  }

  /// a and b, times θ/K.
  void find_stress_response(Forces<Real>& forces, const Real& theta) {
    std::fill(a_.begin(), a_.end(), Real(0));
    std::fill(b_.begin(), b_.end(), Real(0));
    for (Index s = 0; s < count(plasma_.species); ++s) {
      const Species<Real>& one = plasma_.species[s];
      auto& rows = forces.species[s];
      const Real acceleration = one.charge / one.mass;
      const Real share = theta * one.charge * acceleration / total_stiffness_;
      for (Index j = 0; j < mesh_.cells(); ++j) {
        rows.shifted[j] = rows.density[j] - one.density * delta_[j];
        a_[j] += Real(2) * share *
                 (one.basis.recurrence(1) * rows.flux[j] + one.basis.drift() * rows.shifted[j]);
        b_[j] += share * acceleration * rows.shifted[j];
      }
    }
  }

  /// Finds I and the integrals of c·I^p, from W at the start.
  void integrate(const Profile<Real>& start, const Real& duration) {
    // I is carried at the speed a/(1 + δ), so an explicit method needs steps of less than a cell.
    double speed = 0;
    for (Index j = 0; j < mesh_.cells(); ++j)
      speed = larger(speed, std::abs(estimate(a_[j]) / estimate(permittivity_[j])));
    const double crossed = speed * std::abs(estimate(Real(duration / narrowest_)));
    if (is_finite(crossed) && crossed > 2000) {
      throw Unconverged("the field cannot follow a flow that crosses " + rounded_text(crossed, 2) +
                        " cells in a step");
    }
    const Index parts = is_finite(crossed) ? 1 + static_cast<Index>(2 * crossed) : 1;
    const Real sixth = duration / integer<Real>(6 * parts);

    clear(null_moments_);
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
        differentiate(stress_, slope_);
        for (Index j = 0; j < mesh_.cells(); ++j) slope_[j] += start[j];
        const auto null = dielectric_.solve(slope_, slope_);
        for (Index j = 0; j < mesh_.cells(); ++j) {
          sum_[j] += weight * slope_[j];
          Real term = weight * nth(null, dielectric_.chain_of(j));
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
  LineDielectric<Real> dielectric_;
  std::optional<FourierBuffer<Real>> buffer_;
  Real narrowest_;
  Real total_stiffness_ = Real(0);  // K
  Real mean_ratio_ = Real(0);       // of q/m, weighted as in K
  Real mass_ = Real(0);

  Profile<Real> delta_;         // θδ
  Profile<Real> permittivity_;  // 1 + θδ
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
