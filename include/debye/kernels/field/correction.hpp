#pragma once

#include <algorithm>

#include <debye/detail/fft/mode_room.hpp>
#include <debye/velocity/moments.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The field of a nonlinear substep, on a grid or a product.
///
/// The linear step's field F holds the divergence of the current against the pressure alone, and
/// with the mean densities. Once a step is past the plasma period, the field must also answer the
/// magnetic force, the varying densities, and the change of the stress during the substep. Let P
/// project on gradients, K = Σ q² n/m, z = (K h²/4)² and θ = z/(z + λ⁴). The linear step has
/// applied PX of the external field, which F includes here. With j = ∫ v f and Π = ∫ v⊗v f,
///
///     U(F, j) = X − PX − (θ/K) P Σ (q²/m) (δn (F + U) + j × B)
///     F½ = F + (θh/2K) P ∇·Σ (q²/m) (A + Aᵀ),    A = (F + U) ⊗ j − F ⊗ n ū + Π × B
///     j½ = j + (h/2)(q/m) (δn (F + U) + n U + j × B),
///
/// where ū is the velocity of the equilibrium. The substep's field is F½ + U(F½, j½).
template <class Real, class Transform>
class FieldCorrection {
 public:
  template <class Basis>
  FieldCorrection(const std::shared_ptr<const Modes<Real, Transform>>& modes,
                  const Plasma<Real, Basis>& plasma, Vector<Moments<Real>> moments)
      : species(std::move(moments)),
        field(zero_profiles<Real>(modes->axes(), modes->cells)),
        missed(field),
        room_(modes, 6),
        axes_(modes->axes()),
        cells_(modes->cells),
        stiffness_(plasma.total_stiffness()),
        permittivity_(plasma.permittivity()),
        magnetic_(plasma.magnetic_field),
        magnetised_(Basis::dimensions > 1 && (Dual<Real> || plasma.gyration_phase(Real(1)) > 0)),
        inertia_(cells_, Real(0)),
        known_(field),
        trial_(field),
        sums_(zero_profiles<Real>(axes_ * (axes_ + 1) / 2, cells_)) {
    for (Index slot = 0; slot < modes->slots(); ++slot) {
      inverse_squares_.push_back(modes->inverse_square(slot));
    }
    if (magnetised_) lorentz_ = field;
  }

  Vector<Moments<Real>> species;
  /// F on entry, and then the whole field that acts.
  Profiles<Real> field;
  /// X on entry, and then U: the part of the whole field that the linear step did not apply.
  Profiles<Real> missed;

  /// Sets θ, which stays 0 if this is never called.
  void prepare(const Real& time_step) {
    const Real root = stiffness_ * time_step * time_step / Real(4);
    const Real quotient = stiffness_ == Real(0) ? Real(0) : Real(root / (root + permittivity_));
    const Real rest = Real(1) - quotient;
    weight_ = quotient * quotient / (quotient * quotient + rest * rest);
  }

  [[nodiscard]] bool active() const { return weight_ > Real(0); }

  /// Moves PX from `missed` to `field`.
  void split_drive() {
    trial_ = missed;
    project(trial_);
    for (Index a = 0; a < axes_; ++a) {
      for (Index j = 0; j < cells_; ++j) {
        field[a][j] += trial_[a][j];
        missed[a][j] -= trial_[a][j];
      }
    }
  }

  /// For a substep. `velocity(s, a)` is ū.
  template <class Velocity>
  void find_forces(const Real& duration, const Velocity& velocity) {
    if (active()) {
      find_inertia();
      find_lorentz();
      solve();
      to_midpoint(duration, velocity);
      solve();
    }
    add_missed();
  }

  /// Adds to the linear step's `own` field what the plasma's has more, at one moment.
  void add_own_part(Profiles<Real>& own) {
    if (!active()) return;
    find_inertia();
    find_lorentz();
    solve();
    for (Index a = 0; a < axes_; ++a) {
      for (Index j = 0; j < cells_; ++j) own[a][j] += known_[a][j];
    }
  }

  /// The plasma's field at λ = 0, or if not `whole` the linear step's.
  Profiles<Real> limit(const Profiles<Real>& external, bool whole) {
    weight_ = Real(1);
    if (!external.empty()) {
      missed = external;
      split_drive();
    }
    // F + PX = P ∇·Σ q Π/K
    const Profiles<Real> applied = field;
    clear(field);
    for_each_pair([&](Index a, Index b, Profile<Real>& sum) {
      for (const Moments<Real>& one : species) {
        for (Index j = 0; j < cells_; ++j)
          sum[j] += one.charge * one.stress(a, b, j, one.excess(j));
      }
    });
    add_divergence(Real(Real(1) / stiffness_));
    Profiles<Real> own = field;
    if (whole) add_own_part(own);
    for (Index a = 0; a < axes_; ++a) {
      for (Index j = 0; j < cells_; ++j) own[a][j] -= applied[a][j];
    }
    return own;
  }

 private:
  static void clear(Profiles<Real>& rows) {
    for (Profile<Real>& row : rows) std::fill(row.begin(), row.end(), Real(0));
  }

  /// θ q²/(m K)
  [[nodiscard]] Real share(const Moments<Real>& one) const {
    return Real(weight_ * one.charge * one.charge / (one.mass * stiffness_));
  }

  /// Calls `use(b, factor)` for the terms of (u × B)_a = Σ factor·u_b.
  template <class Use>
  void for_each_turn(Index a, const Use& use) const {
    if (!magnetised_) return;
    const Index next = (a + 1) % 3;
    const Index last = (a + 2) % 3;
    if (next < species[0].axes()) use(next, at(magnetic_, last));
    if (last < species[0].axes()) use(last, Real(-at(magnetic_, next)));
  }

  /// Clears the entries of a symmetric matrix, and calls `use(a, b, entry)` for each.
  template <class Use>
  void for_each_pair(const Use& use) {
    clear(sums_);
    for (Index b = 0, r = 0; b < axes_; ++b) {
      for (Index a = 0; a <= b; ++a) use(a, b, sums_[r++]);
    }
  }

  void project(Profiles<Real>& rows) {
    const Profiles<Real>& s = room_.exchange.modes().symbols;
    change_modes(
        room_.exchange, room_.rows, axes_, [&](Index a, Index j) { return rows[a][j]; },
        [&](Index slot, Complex<Real>* mode) {
          Complex<Real> along = product(s[0][slot], mode[0]);
          for (Index a = 1; a < axes_; ++a) along = add_product(along, s[a][slot], mode[a]);
          along = product(inverse_squares_[slot], along);
          for (Index a = 0; a < axes_; ++a) mode[a] = product(s[a][slot], along);
        },
        std::span(rows));
  }

  /// Adds factor·P ∇·`sums_` to the field.
  void add_divergence(const Real& factor) {
    const Profiles<Real>& s = room_.exchange.modes().symbols;
    change_modes(
        room_.exchange, room_.rows, count(sums_), [&](Index r, Index j) { return sums_[r][j]; },
        [&](Index slot, Complex<Real>* mode) {
          Complex<Real> form{Real(0), Real(0)};
          for (Index b = 0, r = 0; b < axes_; ++b) {
            for (Index a = 0; a <= b; ++a) {
              form = add_product(form, Real(Real(a == b ? 1 : 2) * s[a][slot] * s[b][slot]),
                                 mode[r++]);
            }
          }
          form = times_i(product(Real(factor * inverse_squares_[slot]), form));
          for (Index a = 0; a < axes_; ++a) mode[a] = product(s[a][slot], form);
        },
        std::span(trial_));
    for (Index a = 0; a < axes_; ++a) {
      for (Index j = 0; j < cells_; ++j) field[a][j] += trial_[a][j];
    }
  }

  /// δ = (θ/K) Σ q² δn/m. Richardson's iteration about the middle of its range converges for any
  /// positive densities, and at a rate that is known beforehand.
  void find_inertia() {
    std::fill(inertia_.begin(), inertia_.end(), Real(0));
    for (const Moments<Real>& one : species) {
      const Real factor = share(one);
      for (Index j = 0; j < cells_; ++j) inertia_[j] += factor * one.excess(j);
    }
    const auto [least, most] = std::minmax_element(inertia_.begin(), inertia_.end());
    const Ranks& ranks = room_.exchange.modes().ranks;
    const Real high = ranks.largest(*most);
    const Real low = -ranks.largest(Real(-*least));
    middle_ = Real(primal(Real((high + low) / Real(2))));
    const double rate = estimate(Real((high - low) / (Real(2) + high + low)));
    // Where speed counts, the last digits are not worth their transforms.
    const double tolerance = std::exp(-(vectorized<Real> ? 0.75 : 1) * log_precision<Real>());
    double error = estimate(magnetised_ ? weight_ : larger(high, Real(-low)));
    for (iterations_ = 0; error > tolerance && iterations_ < 400; ++iterations_) error *= rate;
    if (Dual<Real>) iterations_ += 2;
  }

  void find_lorentz() {
    clear(lorentz_);
    for (const Moments<Real>& one : species) {
      for (Index a = 0; a < axes_; ++a) {
        for_each_turn(a, [&](Index b, const Real& factor) {
          const Real scale = share(one) * factor;
          for (Index j = 0; j < cells_; ++j) lorentz_[a][j] += scale * one.flux(b, j);
        });
      }
    }
  }

  /// Sets `known_` to U − `missed`.
  void solve() {
    clear(known_);
    const Real scale = Real(-1) / (Real(1) + middle_);
    for (Index n = 0; n < iterations_; ++n) {
      for (Index a = 0; a < axes_; ++a) {
        for (Index j = 0; j < cells_; ++j) {
          Real force =
              (inertia_[j] - middle_) * known_[a][j] + inertia_[j] * (field[a][j] + missed[a][j]);
          if (magnetised_) force += lorentz_[a][j];
          known_[a][j] = scale * force;
        }
      }
      project(known_);
    }
  }

  /// Takes F and the magnetic force half a substep on.
  template <class Velocity>
  void to_midpoint(const Real& duration, const Velocity& velocity) {
    const auto acting = [&](Index a, Index j) {
      return Real(field[a][j] + missed[a][j] + known_[a][j]);
    };
    const Real half = duration / Real(2);
    for_each_pair([&](Index a, Index b, Profile<Real>& sum) {
      for (Index s = 0; s < count(species); ++s) {
        const Moments<Real>& one = species[s];
        const Real scale = share(one);
        for (const auto& pair : {std::pair{a, b}, std::pair{b, a}}) {
          const Index c = pair.first;
          const Index d = pair.second;
          const Real carried = one.mean_density * velocity(s, d);
          for (Index j = 0; j < cells_; ++j) {
            sum[j] += scale * (acting(c, j) * one.flux(d, j) - field[c][j] * carried);
          }
          for_each_turn(c, [&](Index e, const Real& factor) {
            const Real turned = scale * factor;
            for (Index j = 0; j < cells_; ++j)
              sum[j] += turned * one.stress(e, d, j, one.excess(j));
          });
        }
      }
    });
    for (const Moments<Real>& one : species) {
      for (Index a = 0; a < axes_; ++a) {
        for_each_turn(a, [&](Index b, const Real& factor) {
          const Real scale = share(one) * factor * half * one.charge / one.mass;
          for (Index j = 0; b < axes_ && j < cells_; ++j) {
            lorentz_[a][j] +=
                scale * (one.density(j) * acting(b, j) - one.mean_density * field[b][j]);
          }
          for_each_turn(b, [&](Index c, const Real& again) {
            const Real twice = scale * again;
            for (Index j = 0; j < cells_; ++j) lorentz_[a][j] += twice * one.flux(c, j);
          });
        });
      }
    }
    add_divergence(half);
  }

  void add_missed() {
    for (Index a = 0; a < axes_; ++a) {
      for (Index j = 0; j < cells_; ++j) {
        if (active()) missed[a][j] += known_[a][j];
        field[a][j] += missed[a][j];
      }
    }
  }

  ModeRoom<Real, Transform> room_;
  Index axes_;
  Index cells_;
  Real stiffness_;
  Real permittivity_;
  std::array<Real, 3> magnetic_;
  bool magnetised_;
  Real weight_ = Real(0);  // θ
  Real middle_ = Real(0);
  Index iterations_ = 0;
  Profile<Real> inverse_squares_;  // 1/|s|²
  Profile<Real> inertia_;
  Profiles<Real> lorentz_;  // (θ/K) Σ (q²/m) j × B
  Profiles<Real> known_;
  Profiles<Real> trial_;
  Profiles<Real> sums_;
};

}  // namespace debye::detail
