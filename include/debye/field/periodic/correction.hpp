#pragma once

#include <algorithm>

#include <debye/detail/function_ref.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/field/periodic/dielectric.hpp>
#include <debye/velocity/gyromotion.hpp>
#include <debye/velocity/moments.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The field that acts in a nonlinear substep.
template <class Real>
struct SubstepField {
  Profiles<Real> whole;
  /// The part of it that the linear step did not apply to the equilibrium.
  Profiles<Real> missed;
};

/// The field of a nonlinear substep, on a grid or a product.
///
/// The linear step's field holds the divergence of the current against the pressure alone, and
/// with the mean densities. Once a step is past the plasma period, the field must also answer the
/// magnetic force, the varying densities, and the change of the stress during the substep.
///
/// Let P project on gradients, K = Σ q² n/m, j = ∫ v f and Π = ∫ v⊗v f. Of the external field X,
/// the linear step has applied PX, and F is its field with that. The substep's is G + X − PX, where
/// the gradient G solves
///
///     G + θ P N = F½,    N = Σ (q²/mK) (δn (G + X − PX) + j½ × B),    F½ = F + (θ/K) P ∇·Σ q (Π½ −
///     Π).
///
/// Π½ is the mean of Π before and after the substep, and j½ × B is whatever force takes j to its
/// value after it. Both follow from G in closed form. At θ = 1 the substep then leaves the current
/// without divergence, and is reversible, so that waves across B neither grow nor decay.
/// `phase_in` gives θ. In all that follows, `external` is X, or empty without one.
template <class Real, class Transform>
class FieldCorrection {
  using Species = Vector<Moments<Real>>;

 public:
  template <class Mesh, class Basis>
  FieldCorrection(const Mesh& mesh, const Plasma<Real, Basis>& plasma)
      : dielectric_(mesh),
        axes_(Mesh::dimensions),
        cells_(mesh.cells()),
        total_stiffness_(plasma.total_stiffness()),
        magnetised_(plasma.gyration_phase(Real(1)) > 0),
        turns_(Basis::dimensions > 1 && !std::all_of(plasma.magnetic_field.begin(),
                                                     plasma.magnetic_field.end(), vanishes<Real>)),
        inertia_(cells_, Real(0)),
        permittivity_(inertia_),
        linear_(zero_profiles<Real>(axes_, cells_)),
        midpoint_(linear_),
        transverse_(linear_),
        gradient_(linear_),
        lorentz_(linear_),
        displacement_(linear_),
        result_{linear_, linear_},
        stress_(zero_profiles<Real>(axes_ * (axes_ + 1) / 2, cells_)) {
    for (const auto& one : plasma.species) frequencies_.push_back(plasma.gyrofrequency(one));
  }

  /// `own` is the linear step's field without X, and `velocity(s, a)` that of an equilibrium. The
  /// result is valid until the next call.
  const SubstepField<Real>& for_substep(const Species& species, const Profiles<Real>& own,
                                        const Profiles<Real>& external, const Real& theta,
                                        const Real& duration,
                                        FunctionRef<Real(Index, Index)> velocity) {
    start_from(own, external);
    if (theta != Real(0)) {
      find_gradient(species, theta);
      // Each pass gains a factor of about (Ωh)²/6.
      for (int pass = 0; pass < (magnetised_ ? 2 : 1); ++pass) {
        to_midpoint(species, theta, duration, velocity);
        solve();
      }
    }
    for_each_entry([&](Index a, Index j) {
      result_.whole[a][j] = gradient_[a][j] + transverse_[a][j];
      result_.missed[a][j] = result_.whole[a][j] - midpoint_[a][j];
    });
    return result_;
  }

  /// Turns the linear step's `own` field into the plasma's, at one moment.
  void complete(const Species& species, const Profiles<Real>& external, const Real& theta,
                Profiles<Real>& own) {
    if (theta == Real(0)) return;
    start_from(own, external);
    find_gradient(species, theta);
    for_each_entry([&](Index a, Index j) { own[a][j] += gradient_[a][j] - linear_[a][j]; });
  }

  /// The linear step's own field at λ = 0, for which F = P ∇·Σ q Π/K.
  [[nodiscard]] Profiles<Real> limit(const Species& species, const Profiles<Real>& external) {
    for (Index b = 0, entry = 0; b < axes_; ++b) {
      for (Index a = 0; a <= b; ++a) {
        Profile<Real>& sum = stress_[entry++];
        std::fill(sum.begin(), sum.end(), Real(0));
        for (const Moments<Real>& one : species) {
          const Real share = one.charge / total_stiffness_;
          for (Index j = 0; j < cells_; ++j) sum[j] += share * one.stress(a, b, j, one.excess(j));
        }
      }
    }
    Profiles<Real> own = zero_profiles<Real>(axes_, cells_);
    start_from(own, external);
    dielectric_.calculus().gradient_of_divergence(stress_, own);
    for_each_entry([&](Index a, Index j) { own[a][j] -= linear_[a][j]; });
    return own;
  }

  /// ∇·N, if the plasma's field is `own`. It is valid until the next call.
  const Profile<Real>& divergence_of_missed_force(const Species& species, const Profiles<Real>& own,
                                                  const Profiles<Real>& external) {
    find_inertia_and_lorentz(species, Real(1));
    for_each_entry([&](Index a, Index j) {
      lorentz_[a][j] +=
          inertia_[j] * (external.empty() ? own[a][j] : Real(own[a][j] + external[a][j]));
    });
    dielectric_.calculus().divergence(lorentz_, inertia_);
    return inertia_;
  }

 private:
  template <class Use>
  void for_each_entry(const Use& use) const {
    for (Index a = 0; a < axes_; ++a) {
      for (Index j = 0, cells = cells_; j < cells; ++j) use(a, j);
    }
  }

  /// Sets F and X − PX, and takes G = F½ = F.
  void start_from(const Profiles<Real>& own, const Profiles<Real>& external) {
    if (external.empty()) {
      linear_ = own;
    } else {
      linear_ = external;
      dielectric_.calculus().keep_gradient(linear_);
      for_each_entry([&](Index a, Index j) {
        transverse_[a][j] = external[a][j] - linear_[a][j];
        linear_[a][j] += own[a][j];
      });
    }
    gradient_ = midpoint_ = linear_;
  }

  static Vector3<Real> flux_at(const Moments<Real>& one, Index j) {
    Vector3<Real> flux{Real(0), Real(0), Real(0)};
    for (Index a = 0; a < one.axes(); ++a) nth(flux, a) = one.flux(a, j);
    return flux;
  }

  /// The two parts of θN: the factor of the field, and the rest.
  void find_inertia_and_lorentz(const Species& species, const Real& theta) {
    std::fill(inertia_.begin(), inertia_.end(), Real(0));
    clear(lorentz_);
    for (Index s = 0; s < count(species); ++s) {
      const Moments<Real>& one = species[s];
      const Real share = theta * one.charge / total_stiffness_;
      const Real factor = share * one.charge / one.mass;
      for (Index j = 0; j < cells_; ++j) inertia_[j] += factor * one.excess(j);
      for (Index a = 0; turns_ && a < axes_; ++a) {
        for (const Index turn : {1, 2}) {
          // (j × Ω)_a = j_{a+1} Ω_{a+2} − j_{a+2} Ω_{a+1}
          const Index b = (a + turn) % 3;
          const Real scale = share * Real(turn == 1 ? 1 : -1) * nth(frequencies_[s], 3 - a - b);
          for (Index j = 0; b < one.axes() && j < cells_; ++j)
            lorentz_[a][j] += scale * one.flux(b, j);
        }
      }
    }
  }

  /// G at the start of a substep.
  void find_gradient(const Species& species, const Real& theta) {
    find_inertia_and_lorentz(species, theta);
    for (Index j = 0; j < cells_; ++j) permittivity_[j] = Real(1) + inertia_[j];
    dielectric_.set_permittivity(permittivity_);
    solve();
  }

  /// G for the present F½ and j½.
  void solve() {
    for_each_entry([&](Index a, Index j) {
      displacement_[a][j] =
          Real(midpoint_[a][j] - inertia_[j] * transverse_[a][j] - lorentz_[a][j]);
    });
    dielectric_.solve(displacement_, gradient_);
  }

  /// Finds j½ and F½ for the present G.
  void to_midpoint(const Species& species, const Real& theta, const Real& duration,
                   FunctionRef<Real(Index, Index)> velocity) {
    clear(lorentz_);
    clear(stress_);
    for (Index s = 0; s < count(species); ++s) {
      Vector3<Real> drift{Real(0), Real(0), Real(0)};
      for (Index a = 0; a < species[s].axes(); ++a) nth(drift, a) = velocity(s, a);
      add_midpoint(species[s], Real(theta * species[s].charge / total_stiffness_),
                   Real(Real(1) / duration), Gyromotion<Real>(frequencies_[s], duration), drift);
    }
    dielectric_.calculus().gradient_of_divergence(stress_, midpoint_);
    for_each_entry([&](Index a, Index j) { midpoint_[a][j] += linear_[a][j]; });
  }

  /// The push turns f by M, and shifts f − g by w = (q/m) D·whole. It adds the shift of g by
  /// u = (q/m) D·missed, as `Impulses` describes. With the velocity ū of g,
  ///
  ///     j⁺ = M j + δn w + n u,    Π⁺ = M Π Mᵀ + A + Aᵀ,    A = w ⊗ (M j − n ū + (n u + δn w)/2) +
  ///     n u ⊗ ū.
  void add_midpoint(const Moments<Real>& one, const Real& share, const Real& rate,
                    const Gyromotion<Real>& motion, const Vector3<Real>& drift) {
    const Index dimensions = turns_ ? one.axes() : axes_;
    const auto m = [&](Index a, Index b) -> const Real& { return nth(nth(motion.rotation, a), b); };
    const Real acceleration = one.charge / one.mass;
    const Real half = ratio<Real>(1, 2);
    const Vector3<Real> zero{Real(0), Real(0), Real(0)};
    for (Index j = 0; j < cells_; ++j) {
      const Vector3<Real> flux = flux_at(one, j);
      Vector3<Real> shift = zero;   // w
      Vector3<Real> pushed = zero;  // n u
      Vector3<Real> carried = zero;
      Vector3<Real> change = zero;  // j⁺ − j
      for (Index a = 0; a < dimensions; ++a) {
        for (Index b = 0; b < axes_; ++b) {
          const Real response = acceleration * nth(nth(motion.response, a), b);
          const Real whole = gradient_[b][j] + transverse_[b][j];
          nth(shift, a) += response * whole;
          nth(pushed, a) += one.mean_density * response * (whole - midpoint_[b][j]);
        }
        Real turned(0);
        for (Index b = 0; b < dimensions; ++b) turned += m(a, b) * nth(flux, b);
        const Real gained = half * (nth(pushed, a) + one.excess(j) * nth(shift, a));
        nth(carried, a) = turned - one.mean_density * nth(drift, a) + gained;
        nth(change, a) = turned - nth(flux, a) + Real(2) * gained;
      }
      for (Index a = 0; turns_ && a < axes_; ++a) {
        // What changes j, less the electric force, is the mean magnetic one.
        const Real electric = one.density(j) * (gradient_[a][j] + transverse_[a][j]) -
                              one.mean_density * midpoint_[a][j];
        lorentz_[a][j] += share * (nth(change, a) * rate - acceleration * electric);
      }
      for (Index b = 0, entry = 0; b < axes_; ++b) {
        for (Index a = 0; a <= b; ++a) {
          stress_[entry++][j] +=
              half * share *
              (nth(shift, a) * nth(carried, b) + nth(shift, b) * nth(carried, a) +
               nth(pushed, a) * nth(drift, b) + nth(pushed, b) * nth(drift, a));
        }
      }
    }
    for (Index b = 0, entry = 0; turns_ && b < axes_; ++b) {
      for (Index a = 0; a <= b; ++a) {
        Profile<Real>& sum = stress_[entry++];
        for (Index c = 0; c < dimensions; ++c) {
          for (Index d = 0; d < dimensions; ++d) {
            const Real factor = half * share * (m(a, c) * m(b, d) - Real(a == c && b == d ? 1 : 0));
            for (Index j = 0; j < cells_; ++j)
              sum[j] += factor * one.stress(c, d, j, one.excess(j));
          }
        }
      }
    }
  }

  Dielectric<Real, Transform> dielectric_;
  Index axes_;

  Index cells_;
  Real total_stiffness_;  // K
  bool magnetised_;
  bool turns_;  // there is a B, or a derivative with respect to one
  Vector<Vector3<Real>> frequencies_;
  Profile<Real> inertia_;  // θ Σ q² δn/mK
  Profile<Real> permittivity_;
  Profiles<Real> linear_;      // F
  Profiles<Real> midpoint_;    // F½
  Profiles<Real> transverse_;  // X − PX
  Profiles<Real> gradient_;    // G
  Profiles<Real> lorentz_;     // θ Σ (q²/mK) j × B
  Profiles<Real> displacement_;
  SubstepField<Real> result_;
  Profiles<Real> stress_;
};

}  // namespace debye::detail
