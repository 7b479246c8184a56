#pragma once

// How far a run is from the quasineutral limit, in the measures of the paper's two propositions.

#include <debye/diagnostics/fields.hpp>
#include <debye/diagnostics/norms.hpp>

namespace debye {
namespace detail {

template <class Solver>
constexpr void require_papers_basis() {
  static_assert(std::same_as<typename Solver::basis_type, HermiteBasis<typename Solver::real_type>>,
                "the paper's measures of the limit are defined on the rows of one HermiteBasis: "
                "use slow_field");
}

}  // namespace detail

/// The plasma oscillation that a state of one species sets off around the slow dynamics. It has
/// the frequency ω = √(q² n/m)/λ, and is 0 where λ or q is.
template <class Real>
class Oscillation {
 public:
  /// The one that `initial` sets off.
  template <class Solver, class Now>
  Oscillation(const Solver& solver, const Now& initial) : start_(initial.time()) {
    detail::require_papers_basis<Solver>();
    detail::require_range("the number of species of an Oscillation", solver.species_count(), 1, 1);
    const Profile<Real> slow = slow_field(solver, initial);
    const Real& lambda = solver.parameters().debye_length;
    field_ = current_ = Profile<Real>(initial.cells(), Real(0));
    const Species<Real>& one = solver.species();
    if (Real(lambda * lambda) == Real(0) || one.charge == Real(0)) return;
    frequency_ = detail::square_root<Real>(detail::stiffness(one)) / lambda;
    admittance_ = detail::equilibrium_response(one) / frequency_;
    for (Index j = 0; j < initial.cells(); ++j) {
      field_[j] = initial.field()[j] - slow[j];
      current_[j] = initial.perturbation(1, j);
    }
  }

  /// The oscillating part E_osc of the field, at a time.
  [[nodiscard]] Profile<Real> field(const Real& time) const {
    return turned(time, field_, current_, Real(Real(-1) / admittance_));
  }

  /// The oscillating part of the coefficient C_1, at a time.
  [[nodiscard]] Profile<Real> current(const Real& time) const {
    return turned(time, current_, field_, admittance_);
  }

 private:
  [[nodiscard]] Profile<Real> turned(const Real& time, Profile<Real> values,
                                     const Profile<Real>& other, const Real& scale) const {
    using std::cos, std::sin;
    const Real angle = frequency_ * (time - start_);
    const Real cosine = cos(angle);
    const Real sine = scale * sin(angle);
    for (Index j = 0; j < detail::count(values); ++j) {
      values[j] = Real(cosine * values[j] + sine * other[j]);
    }
    return values;
  }

  Real start_;
  Real frequency_ = Real(0);
  Real admittance_ = Real(1);  // the amplitude of C_1 for a unit amplitude of E
  Profile<Real> field_;        // E − E_slow at the start
  Profile<Real> current_;      // C_1 at the start
};

/// It has the solver's scalar.
template <class Solver, class Now>
Oscillation(const Solver&, const Now&) -> Oscillation<typename Solver::real_type>;

/// The paper's ℰ0 and ℰ1.
template <class Real>
struct LimitErrors {
  Real field;    ///< ℰ0, the error in the field.
  Real current;  ///< ℰ1, the error in the current.
};

/// ‖E − E_slow − E_osc‖ and ‖C_1 − C_1,osc‖, for a run that resolves the oscillation.
template <class Solver, class Now, class Real>
LimitErrors<Real> continuous_errors(const Solver& solver, const Now& now,
                                    const Oscillation<Real>& oscillation) {
  detail::require_papers_basis<Solver>();
  const Profile<Real> slow = slow_field(solver, now);
  Profile<Real> field = oscillation.field(now.time());
  Profile<Real> current = oscillation.current(now.time());
  detail::require_range("the cells of the oscillation", detail::count(field), now.cells(),
                        now.cells());
  for (Index j = 0; j < now.cells(); ++j) {
    field[j] -= now.field()[j] - slow[j];
    current[j] -= now.perturbation(1, j);
  }
  return {l2_norm(solver.mesh(), field), l2_norm(solver.mesh(), current)};
}

/// ‖E − E_slow‖ and the h¹ norm of C_1, for a run that steps over the oscillation. With several
/// species, C_1 stands for Σ q c_1 C_1 + q·drift·(C_0 − n) over the first charged one's q c_1.
template <class Solver, class Now>
auto discrete_errors(const Solver& solver, const Now& now) {
  using Real = typename Solver::real_type;
  detail::require_papers_basis<Solver>();
  Profile<Real> field = slow_field(solver, now);
  Profile<Real> current(now.cells(), Real(0));
  Real unit(1);
  for (Index s = solver.species_count(); s-- > 0;) {
    const Real& charge = solver.species(s).charge;
    if (charge != Real(0)) unit = charge * solver.basis(s).recurrence(1);
  }
  for (Index j = 0; j < now.cells(); ++j) {
    field[j] -= now.field()[j];
    for (Index s = 0; s < solver.species_count(); ++s) {
      const auto& basis = solver.basis(s);
      const auto rows = now.species(s);
      current[j] +=
          solver.species(s).charge / unit *
          (basis.recurrence(1) * rows.perturbation(1, j) + basis.drift() * rows.perturbation(0, j));
    }
  }
  return LimitErrors<Real>{l2_norm(solver.mesh(), field), sobolev_norm(solver.mesh(), current, 1)};
}

}  // namespace debye
