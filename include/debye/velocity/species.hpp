#pragma once

#include <debye/detail/checks.hpp>
#include <debye/velocity/hermite_basis.hpp>

namespace debye {

/// One kind of particle. Its equilibrium is `density` times the Maxwellian of its basis. The
/// defaults give the equations of the paper.
template <class Real>
struct Species {
  HermiteBasis<Real> basis;
  Real charge = Real(1);
  Real mass = Real(1);
  /// The mean of ∫ f dv.
  Real density = Real(1);
  /// ν in the Dougherty operator ν ∂_v((v − u) f + T ∂_v f), with the species' own local u and T.
  Real collision_frequency = Real(0);
};

namespace detail {

template <class Real>
void validate(const Species<Real>& species) {
  if (!is_finite(species.charge) || species.charge == Real(0)) {
    refuse("charge", species.charge, "finite and not 0");
  }
  require_positive("mass", species.mass);
  require_positive("density", species.density);
  require_not_negative("collision_frequency", species.collision_frequency);
}

/// q n / (m c_1): what a unit field adds to dC_1/dt by accelerating the equilibrium.
template <class Real>
Real equilibrium_response(const Species<Real>& species) {
  return Real(species.charge * species.density / (species.mass * species.basis.recurrence(1)));
}

/// q² n / m: the species' share of (λ ω_p)².
template <class Real>
Real stiffness(const Species<Real>& species) {
  return Real(species.charge * species.charge * species.density / species.mass);
}

}  // namespace detail
}  // namespace debye
