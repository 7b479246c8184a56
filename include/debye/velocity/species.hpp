#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include <debye/detail/checks.hpp>
#include <debye/parameters.hpp>
#include <debye/velocity/gauss_law.hpp>
#include <debye/velocity/hermite_basis.hpp>

namespace debye {

/// One kind of particle. On Hermite functions, its equilibrium is `density` times the Maxwellian of
/// its basis. The defaults give the equations of the paper.
template <class Real, class Basis = HermiteBasis<Real>>
struct Species {
  /// The basis in which its velocities are held.
  Basis basis;
  /// The charge q of a particle. It may be 0.
  Real charge = Real(1);
  /// The mass m of a particle, above 0.
  Real mass = Real(1);
  /// The mean of ∫ f dv. On a `BoundedMesh` it is not imposed, and only says what is usual.
  Real density = Real(1);
  /// ν in the Dougherty operator ν ∂_v·((v − u) f + T ∂_v f), with the species' own local u and T
  /// (Phys. Fluids 7 (1964) 1788).
  Real collision_frequency = Real(0);
  /// Whether it feels the magnetic field. If not, its basis may drift across B.
  bool magnetised = true;
};

/// It has the scalar of its basis.
template <BasisPolicy Basis, class... Numbers>
Species(Basis, Numbers...) -> Species<typename Basis::real_type, Basis>;

namespace detail {

/// Whether it has Dougherty's operator.
template <class Real, class Basis>
bool collides(const Species<Real, Basis>& species) {
  return !vanishes(species.collision_frequency);
}

/// q n / (m c_1): what a unit field adds to dC_1/dt by accelerating the equilibrium.
template <class Real>
Real equilibrium_response(const Species<Real>& species) {
  return Real(species.charge * species.density / (species.mass * species.basis.recurrence(1)));
}

/// q² n / m: the species' share of (λ ω_p)².
template <class Real, class Basis>
Real stiffness(const Species<Real, Basis>& species) {
  return Real(species.charge * species.charge * species.density / species.mass);
}

template <class Real>
double signature_of(const Real& debye_length, const Real& electron_temperature,
                    const Real& background) {
  // Powers of two leave one rounding for each sum, however the compiler joins the operations.
  return estimate(debye_length) + 1024 * estimate(electron_temperature) + estimate(background) / 32;
}

/// The values of ω_p Δt that part the ways in which a step meets the plasma oscillation.
struct PlasmaPhase {
  /// Up to here the θ of `stepped_over` is below 2e-5, so no field looks ahead.
  static constexpr double negligible = 0.125;
  /// Up to here θ is below 0.004, and a step follows the oscillation.
  static constexpr double followed = 0.5;
  /// From here on an implicit step damps it.
  static constexpr double damped = 1;
  /// From here on a step sees only its mean.
  static constexpr double averaged = 2;
  /// From here on a splitting gives the results of the limit λ = 0.
  static constexpr double limit = 30;
};

/// The physical problem, apart from its mesh.
template <class Real, class Basis = HermiteBasis<Real>>
struct Plasma {
  Vector<Species<Real, Basis>> species;
  Real debye_length;
  bool driven;
  std::array<Real, 3> magnetic_field;
  OtherCharges<Real> others = {};
  std::function<Real(const Real&)> voltage{};
  Circuit<Real> circuit = {};
  std::function<Real(const Real&)> current{};

  /// Whether a wire joins the walls.
  [[nodiscard]] bool wired() const { return voltage || current; }
  /// Whether the voltage across the gap is not simply that of the source.
  [[nodiscard]] bool circuit_has_memory() const {
    return current || circuit.resistance != Real(0) || circuit.inductance != Real(0) ||
           circuit.capacitance != Real(0);
  }

  [[nodiscard]] Index rows() const {
    Index total = 0;
    for (const auto& one : species) total += one.basis.rows();
    return total;
  }

  /// K = Σ q² n/m
  [[nodiscard]] Real total_stiffness() const {
    Real total(0);
    for (const auto& one : species) total += stiffness(one);
    return total;
  }

  [[nodiscard]] GaussLaw<Real> gauss_law() const {
    return {debye_length, total_stiffness() != Real(0), others};
  }
  [[nodiscard]] Real permittivity() const { return gauss_law().permittivity(); }
  [[nodiscard]] bool quasineutral() const { return gauss_law().quasineutral(); }

  /// Whether one species holds all the charge that the linear step knows.
  [[nodiscard]] bool single_species() const {
    return count(species) == 1 && species[0].charge != Real(0) && !others.background;
  }

  /// Whether the charges differ in q/m, so that their densities can vary together.
  [[nodiscard]] bool mixed() const {
    if (others.any() && total_stiffness() != Real(0)) return true;
    const Species<Real, Basis>* first = nullptr;
    for (const auto& one : species) {
      if (one.charge == Real(0)) continue;
      if (first == nullptr) first = &one;
      if (Real(one.charge * first->mass) != Real(first->charge * one.mass)) return true;
    }
    return false;
  }

  /// ω_p·time, which is infinite at λ = 0. Boltzmann electrons turn that oscillation into sound,
  /// and make it 0.
  [[nodiscard]] double plasma_phase(const Real& time) const {
    if (others.boltzmann()) return 0;
    if (quasineutral()) return std::numeric_limits<double>::max();
    return estimate(
        Real(time * square_root<Real>(total_stiffness()) / square_root<Real>(permittivity())));
  }

  /// A number that changes with the law of the field.
  [[nodiscard]] double signature() const {
    return signature_of(debye_length, others.electron_temperature, others.largest_background);
  }

  /// Ω = qB/m of one species.
  [[nodiscard]] std::array<Real, 3> gyrofrequency(const Species<Real, Basis>& one) const {
    std::array<Real, 3> frequency = magnetic_field;
    for (Real& part : frequency) part *= Real(one.magnetised ? 1 : 0) * one.charge / one.mass;
    return frequency;
  }

  /// The species with the largest share of K, usually the electrons, which carries most of a plasma
  /// oscillation.
  [[nodiscard]] Index stiffest() const {
    const auto less = [](const auto& a, const auto& b) { return stiffness(a) < stiffness(b); };
    return std::max_element(species.begin(), species.end(), less) - species.begin();
  }

  /// The largest Ω·time, with Ω = |q B|/m.
  [[nodiscard]] double gyration_phase(const Real& time) const {
    double square = 0;
    for (const Real& part : magnetic_field) square += estimate(part) * estimate(part);
    double ratio = 0;
    for (const auto& one : species) {
      if (one.magnetised) ratio = larger(ratio, magnitude(estimate(Real(one.charge / one.mass))));
    }
    return ratio * std::sqrt(square) * estimate(time);
  }
};

template <class Solver>
const auto& plasma_of(const Solver& solver) {
  return Access::plasma(solver);
}

}  // namespace detail
}  // namespace debye
