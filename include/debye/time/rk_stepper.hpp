#pragma once

#include <debye/detail/arithmetic.hpp>
#include <debye/detail/checks.hpp>
#include <debye/time/tableaux.hpp>

namespace debye {

/// One step of a stiffly accurate SDIRK method, for the `LinearStep` or the `NonlinearStep`.
template <TableauPolicy Tableau>
struct RKStepper {
  /// The Butcher tableau of its stages.
  using tableau_type = Tableau;
};

/// A stepper names its tableau as `tableau_type`.
template <class T>
concept StepperPolicy = TableauPolicy<typename T::tableau_type>;

namespace detail {

/// Whether a sum of the user's coefficients is 1. They may have been typed as decimals.
template <class Real>
bool sums_to_one(const Real& sum) {
  return is_finite(sum) && magnitude(Real(sum - Real(1))) < ratio<Real>(1, 100000);
}

/// The stage-value form of the step u' + F(u) = 0 over a time h. Stage i solves
///
///     Y_i + γh F(Y_i) = R_i,    R_i = u + Σ_{j<i} a_ij (Y_j − R_j)/γ = u + Σ_{j<i} w_ij (Y_j − u),
///
/// and the last stage is the result. F is never applied to a vector, which would multiply
/// round-off by 1/λ².
template <class Real, class Stepper>
class Stages {
  using Tableau = typename Stepper::tableau_type;

 public:
  static constexpr Index size = Tableau::stages;

  Stages() : weights_(Tableau::template matrix<Real>()), gamma_(weights_[0][0]) {
    require_positive("the tableau's diagonal", gamma_);
    const ButcherMatrix<Real, size> a = weights_;
    for (Index i = 0; i < size; ++i) {
      Real& node = nth(nodes_, i) = Real(0);
      for (Index j = 0; j < size; ++j) {
        const Real& entry = nth(nth(a, i), j);
        if (!is_finite(entry) || (j > i && entry != Real(0)) || (j == i && entry != gamma_)) {
          refuse("the tableau's entry (" + text(i) + ", " + text(j) + ")", entry,
                 "that of a finite, lower triangular matrix with a constant diagonal");
        }
        node += entry;
      }
      for (Index j = 0; j < i; ++j) {
        Real sum = nth(nth(a, i), j);
        for (Index l = j + 1; l < i; ++l) sum -= nth(nth(a, i), l) * nth(nth(weights_, l), j);
        nth(nth(weights_, i), j) = sum / gamma_;
      }
    }
    if (!sums_to_one(nodes_.back())) {
      refuse("the sum of the tableau's last row", nodes_.back(), "1");
    }
  }

  [[nodiscard]] const Real& gamma() const { return gamma_; }
  /// The times of the stages, as fractions of the step.
  [[nodiscard]] Profile<Real> nodes() const { return {nodes_.begin(), nodes_.end()}; }
  /// w_ij, for j < i
  [[nodiscard]] const Real& weight(Index i, Index j) const { return nth(nth(weights_, i), j); }

  /// R_i, from u and `stage(j)` = Y_j. They are values `V`, or complex numbers of them.
  template <class V, class Value, class Stage>
  [[nodiscard]] DEBYE_INLINE Value right_hand_side(Index i, const Value& u,
                                                   const Stage& stage) const {
    Value sum = u;
    DEBYE_UNROLL
    for (Index j = 0; j < size - 1; ++j) {
      if (j < i) sum = add_product(sum, splat<V>(nth(nth(weights_, i), j)), Value(stage(j) - u));
    }
    return sum;
  }

 private:
  ButcherMatrix<Real, size> weights_;
  Real gamma_;
  std::array<Real, static_cast<std::size_t>(size)> nodes_;
};

}  // namespace detail
}  // namespace debye
