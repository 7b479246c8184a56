#pragma once

#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// The one description of how the field follows from the particles:
///
///     λ² ∇·E = Σ q (∫ f dv − n),    E = −∇φ.
///
/// The linear flows ask it for each mode, through `ModalGaussLaw`, and all else at the cells.
template <class Real>
class GaussLaw {
 public:
  /// Where nothing is `charged`, any λ gives the same field of 0, and 1 stands in for 0.
  GaussLaw(const Real& debye_length, bool charged) : permittivity_(debye_length * debye_length) {
    if (permittivity_ == Real(0) && !charged) permittivity_ = Real(1);
  }

  /// λ²
  [[nodiscard]] const Real& permittivity() const { return permittivity_; }

  /// The ε of ε i s·E = ρ, for a mode on which the derivative is i·s and `square` is |s|².
  [[nodiscard]] Real permittivity_of_mode(const Real& /*square*/) const { return permittivity_; }

  /// Whether the charge must vanish, and so says nothing of the field.
  [[nodiscard]] bool quasineutral() const { return permittivity_ == Real(0); }

  /// The right-hand side in cell j.
  [[nodiscard]] Real charge(const Vector<Moments<Real>>& species, Index j) const {
    Real sum(0);
    for (const Moments<Real>& one : species) sum += one.charge * one.excess(j);
    return sum;
  }

 private:
  Real permittivity_;
};

}  // namespace debye::detail
