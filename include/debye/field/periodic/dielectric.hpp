#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include <debye/errors.hpp>
#include <debye/field/periodic/line_dielectric.hpp>
#include <debye/field/periodic/vector_calculus.hpp>

namespace debye::detail {

/// Gauss's law in a medium: the gradient E with ∇·(εE) = ∇·D, for a permittivity ε(x) > 0.
///
/// A line has a closed form. Otherwise the equation is PεE = PD, with P the projection on
/// gradients, and it is solved by conjugate gradients. Their preconditioner P ε⁻¹ P is all but
/// exact where ε varies along one direction, so a steep layer takes only a few iterations.
template <class Real, class Transform>
class Dielectric {
 public:
  template <class Mesh>
  explicit Dielectric(const Mesh& mesh) : calculus_(mesh.modes()) {
    if constexpr (Mesh::dimensions == 1) {
      line_.emplace(mesh);
    } else {
      permittivity_ = inverse_ = Profile<Real>(mesh.cells(), Real(1));
      residual_ = direction_ = image_ = zero_profiles<Real>(Mesh::dimensions, mesh.cells());
    }
  }

  [[nodiscard]] VectorCalculus<Real, Transform>& calculus() { return calculus_; }

  void set_permittivity(const Profile<Real>& permittivity) {
    if (line_) return line_->set_permittivity(permittivity);
    permittivity_ = permittivity;
    const auto [least, most] = std::minmax_element(permittivity.begin(), permittivity.end());
    least_ = -ranks().largest(-estimate(*least));
    most_ = ranks().largest(estimate(*most));
    for (Index j = 0; least_ > 0 && j < count(inverse_); ++j)
      inverse_[j] = Real(1) / permittivity[j];
  }

  /// `field` is a guess, which must be a gradient, and becomes E. Throws `Unconverged`.
  void solve(const Profiles<Real>& displacement, Profiles<Real>& field) {
    if (line_) {
      line_->solve(displacement[0], field[0]);
      return;
    }
    for_each_entry([&](Index a, Index j) {
      residual_[a][j] = displacement[a][j] - permittivity_[j] * field[a][j];
    });
    calculus_.keep_gradient(residual_);
    iterate(displacement, field, wanted_e_folds());
  }

  /// E to about a tenth, for a D that is a gradient: one step of an outer iteration.
  void approximate(const Profiles<Real>& displacement, Profiles<Real>& field) {
    for (Profile<Real>& axis : field) std::fill(axis.begin(), axis.end(), Real(0));
    if (line_) return solve(displacement, field);
    residual_ = displacement;
    iterate(displacement, field, 2.3);
  }

 private:
  static constexpr Index most_iterations = 2000;

  /// Where speed counts, the last digits are not worth their transforms.
  static double wanted_e_folds() { return (vectorized<Real> ? 0.8 : 0.95) * log_precision<Real>(); }

  [[nodiscard]] const Ranks& ranks() const { return calculus_.modes().ranks; }

  template <class Use>
  void for_each_entry(const Use& use) const {
    for (Index a = 0; a < count(residual_); ++a) {
      for (Index j = 0, cells = count(inverse_); j < cells; ++j) use(a, j);
    }
  }

  /// Σ weight·u·v
  [[nodiscard]] Real dot(const Profiles<Real>& u, const Profiles<Real>& v,
                         const Profile<Real>& weight) const {
    Real sum(0);
    for_each_entry([&](Index a, Index j) { sum += weight[j] * u[a][j] * v[a][j]; });
    return ranks().total(sum);
  }

  /// The next direction: the preconditioned residual, and `kept` times the last one.
  void turn(const Real& kept) {
    for_each_entry([&](Index a, Index j) { image_[a][j] = inverse_[j] * residual_[a][j]; });
    calculus_.keep_gradient(image_);
    if (kept == Real(0)) return direction_.swap(image_);
    for_each_entry(
        [&](Index a, Index j) { direction_[a][j] = Real(image_[a][j] + kept * direction_[a][j]); });
  }

  void move(const Real& length, Profiles<Real>& field) {
    for_each_entry([&](Index a, Index j) { image_[a][j] = permittivity_[j] * direction_[a][j]; });
    calculus_.keep_gradient(image_);
    for_each_entry([&](Index a, Index j) {
      field[a][j] += length * direction_[a][j];
      residual_[a][j] -= length * image_[a][j];
    });
  }

  /// The sums depend on the number of ranks in their last digits, and at λ = 0 a step magnifies any
  /// such difference by 1/h². The iteration needs far fewer digits, so it drops those.
  static Real shortened(const Real& coefficient) {
    if constexpr (std::is_floating_point_v<Real>) return static_cast<float>(coefficient);
    return coefficient;
  }

  /// The error is to fall by the factor exp(−`e_folds`).
  void iterate(const Profiles<Real>& displacement, Profiles<Real>& field, double e_folds) {
    const double size = estimate(dot(displacement, displacement, inverse_));
    // What is not finite is for the caller's own checks.
    if (!is_finite(size) || !is_finite(most_) || (size == 0 && !(least_ > 0))) return;
    if (!(least_ > 0))
      throw Unconverged("the field cannot be found where the density has fallen to 0 or below");
    if constexpr (is_plain<Real>) {
      conjugate_gradients(field, size * std::exp(-2 * e_folds));
    } else {
      chebyshev(field, e_folds);
    }
  }

  void conjugate_gradients(Profiles<Real>& field, double allowed) {
    const double spread = (most_ - least_) / most_;
    Real last(0);
    for (Index n = 0; n < most_iterations; ++n) {
      // This bounds the squared error of the field, in the norm of its energy.
      const Real error = dot(residual_, residual_, inverse_);
      if (!(estimate(error) * spread * spread > allowed) || allowed == 0) {
        // What is left is solved as if ε were uniform, which needs no transform.
        const Real inverse(ranks().first(inverse_[0]));
        const Real scale = spread < 0.5 ? inverse : Real(0);
        return for_each_entry([&](Index a, Index j) { field[a][j] += scale * residual_[a][j]; });
      }
      turn(n == 0 ? Real(0) : shortened(Real(error / last)));
      move(shortened(Real(error / dot(direction_, direction_, permittivity_))), field);
      last = error;
    }
    give_up();
  }

  /// The steps of conjugate gradients follow the values of dual numbers, and would leave their
  /// derivatives behind. Chebyshev's serve the whole spectrum, from 1 to (κ + 1)²/4κ for the
  /// contrast κ (Kantorovich's inequality).
  void chebyshev(Profiles<Real>& field, double e_folds) {
    const double top = (most_ + least_) * (most_ + least_) / (4 * most_ * least_);
    const double gain = std::max(1e-3, (std::sqrt(top) - 1) / (std::sqrt(top) + 1));
    const double iterations = 2 - e_folds / std::log(gain);
    if (iterations > 10 * most_iterations) give_up();
    double length = 2 / (top + 1);
    for (int n = 0; n < iterations; ++n) {
      const double kept = std::pow((top - 1) * length / 4, 2) * (n == 0 ? 0 : n == 1 ? 2 : 1);
      length = 1 / ((top + 1) / 2 - kept / length);
      turn(Real(kept));
      move(Real(length), field);
    }
  }

  [[noreturn]] DEBYE_COLD void give_up() const {
    throw Unconverged("the field does not converge across a density contrast of " +
                      rounded_text(most_ / least_, 2));
  }

  VectorCalculus<Real, Transform> calculus_;
  std::optional<LineDielectric<Real>> line_;
  Profile<Real> permittivity_;
  Profile<Real> inverse_;
  double least_ = 1;
  double most_ = 1;
  Profiles<Real> residual_;
  Profiles<Real> direction_;
  Profiles<Real> image_;  // of the residual under the preconditioner, or of the direction under Pε
};

}  // namespace debye::detail
