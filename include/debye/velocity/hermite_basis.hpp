#pragma once

#include <span>

#include <debye/detail/checks.hpp>
#include <debye/types.hpp>
#include <debye/velocity/filter.hpp>
#include <debye/velocity/moments.hpp>
#include <debye/velocity/quadrature.hpp>

namespace debye {

/// What a `HermiteBasis` is built from.
template <class Real>
struct BasisParameters {
  /// The last mode; the modes are 0 to degree.
  Index degree = 0;
  /// The variance T0 of the basis's Maxwellian, which is T/m.
  Real temperature = Real(1);
  /// The velocity on which it is centred.
  Real drift = Real(0);
  /// The damping of the last modes. By default there is none.
  Filter<Real> filter = {};
};

/// The functions Ψ_k of velocity in f = Σ C_k Ψ_k. Ψ_0 is the unit Maxwellian, and
/// (v − drift) Ψ_k = c_k Ψ_{k−1} + c_{k+1} Ψ_{k+1} with c_k = √(k·T0).
///
///     debye::HermiteBasis<double> basis({.degree = 400, .temperature = 1});
template <class Real>
class HermiteBasis {
 public:
  static constexpr Index dimensions = 1;  ///< The number of velocity axes.
  using real_type = Real;                 ///< The type of its real numbers.
  using point_type = Real;                ///< The type of a velocity.
  using content_type =
      detail::Perturbation;  ///< Whether a state's rows are coefficients or values of f.

  /// Refuses parameters that make no basis.
  explicit HermiteBasis(const BasisParameters<Real>& parameters) : parameters_(parameters) {
    detail::require_range("degree", parameters.degree, 2, detail::max_degree);
    detail::require_positive("temperature", parameters.temperature);
    detail::require_finite("drift", parameters.drift);
    detail::validate(parameters.filter);
    for (Index k = 0; k <= degree(); ++k) {
      recurrence_.push_back(detail::square_root<Real>(detail::integer<Real>(k) * temperature()));
    }
  }

  /// The number of the last mode.
  [[nodiscard]] Index degree() const { return parameters_.degree; }
  /// The number of modes.
  [[nodiscard]] Index rows() const { return degree() + 1; }
  /// T0, which is a variance in velocity: T/m.
  [[nodiscard]] const Real& temperature() const { return parameters_.temperature; }
  /// The velocity on which it is centred.
  [[nodiscard]] const Real& drift() const { return parameters_.drift; }
  /// The filter that it was built with.
  [[nodiscard]] const Filter<Real>& filter() const { return parameters_.filter; }
  /// c_k, for k from 0 to the degree.
  [[nodiscard]] const Real& recurrence(Index k) const { return recurrence_[k]; }

  /// Ψ_0(v) to Ψ_degree(v). They are bounded at any degree.
  [[nodiscard]] Profile<Real> functions(const Real& v) const {
    using std::exp;
    detail::require_finite("v", v);
    const Real w = v - drift();
    const Real variance = Real(2) * temperature();
    Profile<Real> psi(degree() + 1, Real(0));
    psi[0] =
        exp(Real(-w * w / variance)) / detail::square_root<Real>(detail::pi<Real>() * variance);
    psi[1] = w * psi[0] / recurrence_[1];
    for (Index k = 1; k < degree(); ++k) {
      psi[k + 1] = (w * psi[k] - recurrence_[k] * psi[k - 1]) / recurrence_[k + 1];
    }
    return psi;
  }

  /// The value Σ coefficients[k] Ψ_k(v) of a series.
  [[nodiscard]] Real evaluate(std::span<const Real> coefficients, const Real& v) const {
    detail::require_range("the number of coefficients", detail::count(coefficients), 1,
                          degree() + 1);
    const Profile<Real> psi = functions(v);
    Real sum(0);
    for (Index k = detail::count(coefficients); k-- > 0;) {
      sum += detail::nth(coefficients, k) * psi[k];
    }
    return sum;
  }

  /// C_0 to C_degree of a function `distribution(v)`.
  template <std::invocable<const Real&> Distribution>
  [[nodiscard]] Profile<Real> project(Distribution&& distribution) const {
    detail::Quadrature<Real> rule(degree(), temperature(), drift());
    const Profile<Real>& coefficients = rule.project(distribution, nullptr);
    rule.require_convergence();
    return {coefficients.begin(), coefficients.begin() + degree() + 1};
  }

  /// For the solver. The rows 0 to 2 are the low moments themselves.
  [[nodiscard]] detail::MomentRule<Real> moment_rule() const {
    detail::Profiles<Real> weights = detail::zero_profiles<Real>(3, 3);
    for (Index k = 0; k < 3; ++k) weights[k][k] = Real(1);
    return {false, {1, {rows(), drift(), recurrence_[1], weights}}};
  }

 private:
  friend struct detail::Access;

  BasisParameters<Real> parameters_;
  Profile<Real> recurrence_;
};

}  // namespace debye
