#pragma once

#include <algorithm>

#include <debye/detail/function_ref.hpp>
#include <debye/field/phase_in.hpp>
#include <debye/field/walls/edges.hpp>
#include <debye/velocity/gyromotion.hpp>

namespace debye::detail {

/// How far the cells must be from resolving the Debye length λ_D for G to take hold: it has half of
/// its size where (Δx/2λ_D)² is this. Short steps are stable without G up to about 10, and it slows
/// the plasma oscillation.
inline constexpr int unresolved_onset = 16;

/// H² = (Δx/2)² K/Σ (q²/m) Π: the square of the time in which the lightest species crosses half of
/// the distance between two cells.
template <class Real>
Real half_crossing_squared(const Real& gap, const Real& stiffness, const Real& pressure) {
  return pressure > Real(0) ? Real(gap * gap * stiffness / (Real(4) * pressure)) : Real(0);
}

/// G = y/(y + λ⁴)·H⁴/(H² + h²), with y = (H² K/16)². It is H² where neither the cells nor the step
/// h hold the field, and falls off quickly once the cells resolve the Debye length.
template <class Real>
Real least_look_ahead(const Real& crossing, const Real& stiffness, const Real& permittivity,
                      const Real& step) {
  const Real root = crossing * stiffness / Real(unresolved_onset);
  if (!(root > Real(0))) return Real(0);
  // θ of a step of 2 is root²/(root² + λ⁴).
  const Real unresolved = stepped_over(root, permittivity, Real(2));
  return Real(unresolved * crossing * (crossing / (crossing + step * step)));
}

/// The field of a kick of length ℓ before a drift of length h, on the inner edges. It looks ahead
/// by the time τ, which is h unless the steps have just become shorter. With the moments after the
/// kick's rotation, the whole field is
///
///     (D + λ² E_ext + G F + θτ (∫ S dx − Σ q j + τ/2 ∂ Σ q Π))/ε,
///     ε = λ² + (G + θτ (ℓ + (τ − h)/2)) K,
///
/// smoothed twice. S is the charge that terms make, and F = ∂ Σ q Π − Σ (q²/m) (j × B)_x is the
/// force that K E balances in a steady state. docs/walls.md has more.
template <class Real, class Basis>
class LookAhead {
 public:
  /// What acts in the kick. `applied` is E_ext at the cells, and `sourced` is ∫ S dx at the edges.
  /// Either may be empty.
  struct Kick {
    const Profile<Real>& applied;
    const Profile<Real>& sourced;
    Real length;
    Real step;
    Real horizon;  // τ
  };

  explicit LookAhead(Index cells)
      : permittivity_(cells + 1, Real(0)),
        current_(cells, Real(0)),
        stress_(current_),
        stiffness_(current_),
        pressure_(current_),
        turning_(current_),
        crossing_(permittivity_) {}

  /// K at the cells.
  [[nodiscard]] const Profile<Real>& stiffness() const { return stiffness_; }
  /// Σ q² Π/m at the cells.
  [[nodiscard]] const Profile<Real>& pressure() const { return pressure_; }
  [[nodiscard]] const Real& theta() const { return theta_; }

  void sum_flows(const Plasma<Real, Basis>& plasma, const Vector<Moments<Real>>& species,
                 const Real& kick) {
    for (Profile<Real>* sums : {&current_, &stress_, &stiffness_, &pressure_, &turning_})
      std::fill(sums->begin(), sums->end(), Real(0));
    for (Index s = 0; s < count(species); ++s) {
      const Moments<Real>& one = species[s];
      const Vector3<Real> frequency = plasma.gyrofrequency(plasma.species[s]);
      const Gyromotion<Real> motion(frequency, kick);
      const Vector3<Real>& turned = motion.rotation[0];
      const Real acceleration = one.charge / one.mass;
      const Real response = kick > Real(0) ? Real(motion.response[0][0] / kick) : Real(1);
      const Vector3<Real> turn{Real(0), frequency[2], Real(-frequency[1])};  // of (v × Ω)_x
      for (Index j = 0; j < count(current_); ++j) {
        const Real& n = one.rows[0][j];
        Real stress(0);
        for (Index a = 0; a < Basis::dimensions; ++a) {
          current_[j] += one.charge * nth(turned, a) * one.flux(a, j);
          if (a > 0) turning_[j] += one.charge * nth(turn, a) * one.flux(a, j);
          for (Index b = 0; b < Basis::dimensions; ++b)
            stress += nth(turned, a) * nth(turned, b) * one.stress(a, b, j, n);
        }
        stress_[j] += one.charge * stress;
        stiffness_[j] += one.charge * acceleration * response * n;
        pressure_[j] += one.charge * acceleration * larger(stress, Real(0));
      }
    }
  }

  /// After `sum_flows`: replaces D in `field` by the plasma's own E, and sets the `response` of E
  /// to a unit of D.
  void solve(const Plasma<Real, Basis>& plasma, const Real& square, Edges<Real>& edges,
             const Kick& kick, Profile<Real>& field, Profile<Real>& response) {
    const Real& h = kick.horizon;
    const Real beyond = h - kick.step;
    const Profile<Real>& applied = kick.applied;
    const Real most = *std::max_element(stiffness_.begin(), stiffness_.end());
    theta_ = stepped_over(most, square, h);
    const Real inertia = theta_ * h * (kick.length + beyond / Real(2));
    const Real largest = square + inertia * most + find_crossings(edges, square, h, most);
    const Real least = larger(
        square, Real(vacuum_floor<Real>() *
                     (largest > Real(0) ? largest : Real(h * h * plasma.total_stiffness()))));
    // A voltage supplies the steady current, but only for the step.
    const Real supplied =
        plasma.wired() && beyond > Real(0) ? Real(beyond * mean_current(edges)) : Real(0);
    for (Index e = 1; e < edges.cells(); ++e) {
      const Real slope = (stress_[e] - stress_[e - 1]) / edges.gap(e);
      const Real turning = edges.at(turning_, e);
      Real coming = (h * slope - beyond * turning) / Real(2) - edges.at(current_, e);
      if (!kick.sourced.empty()) coming += kick.sourced[e];
      if (!applied.empty()) field[e] += square * edges.at(applied, e);
      permittivity_[e] = least + (inertia + crossing_[e]) * edges.at(stiffness_, e);
      response[e] = Real(1) / permittivity_[e];
      field[e] = (field[e] + theta_ * (h * coming + supplied) + crossing_[e] * (slope - turning)) *
                 response[e];
    }
    const Real reach = theta_ * power(h, 4) / Real(4);
    edges.set_medium([&](Index e) { return permittivity_[e]; },
                     [&](Index j) { return Real(reach * pressure_[j]); });
    for (int pass = 0; pass < 2; ++pass) {
      edges.smooth(field);
      if (plasma.voltage) edges.smooth(response);
    }
    for (Index e = 1; !applied.empty() && e < edges.cells(); ++e) field[e] -= edges.at(applied, e);
    edges.fill_walls(field);
    edges.fill_walls(response);
    for (const Side side : sides) {
      // At a mirror, the plasma screens the external field as it does beside it.
      if (applied.empty() || absorbs(edges.mesh, side)) continue;
      field[edges.from(side, 0)] = (square / permittivity_[edges.from(side, 1)] - Real(1)) *
                                   applied[cell_from(edges.mesh, side)];
    }
  }

  /// After `sum_flows`, beside Boltzmann electrons: sets the ε and the D₀ of D = εE + D₀ on the
  /// inner edges. Where negative ions leave few electrons, the ions have a plasma oscillation of
  /// their own. So D has three terms, whose factors are `weights(e)`: θh² (K E − F) keeps it
  /// stable, G (K E − F) does so for short steps, and (θh + √G) Σ q j damps it.
  void find_medium(const Plasma<Real, Basis>& plasma, const Real& square, const Edges<Real>& edges,
                   const Kick& kick, FunctionRef<std::array<Real, 3>(Index e)> weights,
                   Profile<Real>& permittivity, Profile<Real>& offset) {
    const Real& h = kick.step;
    find_crossings(edges, square, h, *std::max_element(stiffness_.begin(), stiffness_.end()));
    const Real supplied = plasma.wired() ? mean_current(edges) : Real(0);
    for (Index e = 1; e < edges.cells(); ++e) {
      const Real stiffness = edges.at(stiffness_, e);
      const auto [few, fewer, none] = weights(e);
      const Real span = stepped_over(stiffness, square, h) * h;
      const Real ahead = few * span * h + fewer * crossing_[e];
      Real force = (stress_[e] - stress_[e - 1]) / edges.gap(e) - edges.at(turning_, e);
      if (!kick.applied.empty()) force -= stiffness * edges.at(kick.applied, e);
      const Real damping = none * (span + square_root<Real>(crossing_[e]));
      permittivity[e] = square + (ahead + damping * (kick.length - h / Real(2))) * stiffness;
      offset[e] = damping * (edges.at(current_, e) - supplied) - ahead * force;
    }
  }

 private:
  [[nodiscard]] Real mean_current(const Edges<Real>& edges) const {
    return Real(edges.mesh.integral(current_) / edges.mesh.length());
  }

  /// Sets G, which is 0 without a step, and in a vacuum. Returns the largest G K.
  Real find_crossings(const Edges<Real>& edges, const Real& square, const Real& step,
                      const Real& most) {
    Real largest(0);
    for (Index e = 1; e < edges.cells(); ++e) {
      const Real stiffness = edges.at(stiffness_, e);
      crossing_[e] = Real(0);
      if (step == Real(0) || !(stiffness > Real(most * power(epsilon<Real>(), 2)))) continue;
      const Real crossing = half_crossing_squared(edges.gap(e), stiffness, edges.at(pressure_, e));
      crossing_[e] = least_look_ahead(crossing, stiffness, square, step);
      largest = larger(largest, Real(crossing_[e] * stiffness));
    }
    return largest;
  }

  Profile<Real> permittivity_;  // ε, at the edges
  // At the cells:
  Profile<Real> current_;
  Profile<Real> stress_;     // Σ q Π
  Profile<Real> stiffness_;  // K
  Profile<Real> pressure_;   // Σ q² Π/m
  Profile<Real> turning_;    // Σ (q²/m) (j × B)_x
  Profile<Real> crossing_;   // G, at the edges
  Real theta_ = Real(0);
};

}  // namespace debye::detail
