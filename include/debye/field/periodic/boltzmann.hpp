#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/fft/mode_buffer.hpp>
#include <debye/detail/function_ref.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/errors.hpp>
#include <debye/space/line.hpp>
#include <debye/velocity/gauss_law.hpp>

namespace debye::detail {

/// Dual numbers have no modes on a `Nonuniform` mesh. They need `SparseLu` there, which refuses
/// Boltzmann electrons.
template <class Mesh>
decltype(std::declval<Mesh>().modes()) modes_if_any(const Mesh& mesh) {
  if constexpr (is_plain<typename Mesh::real_type> ||
                !requires { requires std::same_as<typename Mesh::spacing_type, Nonuniform>; })
    return mesh.modes();
  return nullptr;
}

/// The field that is linear in a `charge(j)`, with the ε of each mode.
template <class Real, class Transform>
void linear_field(ModeBuffer<Real, Transform>& buffer, const GaussLaw<Real>& law,
                  FunctionRef<std::type_identity_t<Real>(Index)> charge, Profiles<Real>& field) {
  const auto& modes = buffer.exchange.modes();
  change_modes(
      buffer.exchange, buffer.rows, 1, [&](Index /*row*/, Index j) { return charge(j); },
      [&](Index slot, Complex<Real>* mode) {
        const Real square = modes.squared_symbol(slot);
        const Real scale = square == Real(0)
                               ? square
                               : Real(Real(-1) / (square * law.permittivity_of_mode(square)));
        const Complex<Real> turned = times(scale, times_i(mode[0]));
        for (Index a = 0; a < count(field); ++a) mode[a] = times(modes.symbols[a][slot], turned);
      },
      std::span(field));
}

/// Gauss's law with Boltzmann electrons. For ψ = ln n_e it is aSψ + exp ψ = ρ, with a = λ²T, S = −Δ
/// and ρ the other charges, and then E = −T∇ψ. Any solution is neutral, so n₀ needs no equation of
/// its own.
///
/// S is diagonal in the modes and the exponential at the cells. So the iteration is that of
/// Peaceman and Rachford: it divides the residual by ω + aS and by (ω + n_e)/2ω, with ω the
/// geometric mean of the extremes of n_e. For their ratio κ, each pass gains at least (√κ − 1)/(√κ
/// + 1), whatever λ is. At λ = 0 the start is the solution.
template <class Real, class Transform>
class BoltzmannField {
 public:
  template <class Mesh>
  BoltzmannField(const Mesh& mesh, GaussLaw<Real> law)
      : law_(std::move(law)),
        buffer_(modes_if_any(mesh), 1 + Mesh::dimensions),
        charge_(mesh.cells(), Real(0)),
        logarithm_(charge_),
        density_(charge_),
        results_(zero_profiles<Real>(1 + Mesh::dimensions, mesh.cells())) {
    for (Index j = 0; j < cells(); ++j) widths_.push_back(mesh.width(j));
    for (Index slot = 0; slot < modes().slots(); ++slot)
      squares_.push_back(modes().squared_symbol(slot));
  }

  /// Finds the field for the `charge(j)` of `GaussLaw`, and tells whether it is finite. A mode in
  /// which sound has the frequency w is divided by (1 + w²·`smoothing`/K)². Throws `Unconverged`.
  DEBYE_NOINLINE bool solve(FunctionRef<Real(Index)> charge, const Real& smoothing = Real(0)) {
    for (Index j = 0; j < cells(); ++j) charge_[j] = charge(j) + law_.others().electron_density;
    if (!start()) return false;
    // Where speed counts, the last digits are not worth their transforms. A smoothed field is that
    // of a second-order kick, and needs even fewer.
    double e_folds = vectorized<Real> ? 0.75 * log_precision<Real>() : log_precision<Real>() - 4.6;
    if (smoothing != Real(0)) e_folds = std::min(e_folds, 18.0);
    double last = 0;
    double gained = 0;
    for (Index iteration = 0; iteration < most_iterations; ++iteration) {
      const auto [least, most] = extremes(density_);
      const auto middle = static_cast<Real>(std::sqrt(least) * std::sqrt(most));
      find_correction(middle, smoothing);
      const double change = correct(middle);
      if (!(change < diverged)) break;
      const double spread = std::sqrt(most / least) - 1;
      gained += std::log(1 + 2 / std::max(spread, 1e-3));
      // The derivatives of dual numbers may be far off where their values are not.
      const bool settled = is_plain<Real> || gained > e_folds + 7;
      const double contraction = iteration > 1 ? std::min(spread, 3 * change / last) : spread;
      if (settled && change * (change + contraction) <= std::exp(-e_folds) * (1 + spread))
        return true;
      last = change;
    }
    throw Unconverged("the field of the Boltzmann electrons does not converge");
  }

  /// The field less its `linear_part`. If the charge is not finite, it is 0, and the step's end
  /// will tell.
  void find_remainder(FunctionRef<Real(Index)> charge, const Profiles<Real>& linear_part,
                      Profiles<Real>& remainder) {
    remainder = linear_part;
    if (!solve(charge)) return clear(remainder);
    for (Index a = 0; a < count(remainder); ++a) {
      for (Index j = 0; j < cells(); ++j) remainder[a][j] = field(a)[j] - linear_part[a][j];
    }
  }

  /// The results of `solve`.
  [[nodiscard]] const Profile<Real>& field(Index a) const { return results_[1 + a]; }
  [[nodiscard]] const Profile<Real>& density() const { return density_; }

 private:
  static constexpr Index most_iterations = 20000;
  static constexpr double diverged = 1e30;

  [[nodiscard]] const Modes<Real, Transform>& modes() const { return buffer_.exchange.modes(); }
  [[nodiscard]] Index cells() const { return count(charge_); }
  [[nodiscard]] Real screening() const {
    return Real(law_.permittivity() * law_.others().electron_temperature);
  }

  [[nodiscard]] std::array<double, 2> extremes(const Profile<Real>& values) const {
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return {-modes().ranks.largest(-estimate(*least)), modes().ranks.largest(estimate(*most))};
  }

  /// From the density that is linear in ρ. Tells whether ρ is finite.
  bool start() {
    if (modes().ranks.largest(first_not_finite(charge_.data(), cells()) < cells() ? 1 : 0) > 0)
      return false;
    density_ = charge_;
    const Real scale = screening() / law_.others().electron_density;
    if (scale != Real(0)) {
      change_modes(
          buffer_.exchange, buffer_.rows, 1, [&](Index /*row*/, Index j) { return charge_[j]; },
          [&](Index slot, Complex<Real>* mode) {
            *mode = times(Real(Real(1) / (Real(1) + scale * squares_[slot])), *mode);
          },
          std::span(&density_, 1));
    }
    const auto [least, most] = extremes(density_);
    if (!((scale == Real(0) ? least : most) > 0)) {
      throw Unconverged(
          "Boltzmann electrons cannot neutralise a charge density that has fallen to 0 or below");
    }
    for (Index j = 0; j < cells(); ++j) {
      if (!(least > 0)) density_[j] = larger(density_[j], Real(most / 1000));
      logarithm_[j] = log(density_[j]);
    }
    return true;
  }

  /// The residual over ω + aS, and the field with that correction.
  void find_correction(const Real& middle, const Real& smoothing) {
    const Real a = screening();
    const Real& temperature = law_.others().electron_temperature;
    // Less a constant, which has no field, ψ has less round-off.
    const Real offset = log(middle);
    change_modes(
        buffer_.exchange, buffer_.rows, 2,
        [&](Index row, Index j) {
          return row == 0 ? Real(charge_[j] - density_[j]) : Real(logarithm_[j] - offset);
        },
        [&](Index slot, Complex<Real>* mode) {
          const Real stiff = a * squares_[slot];
          mode[0] = times(Real(Real(1) / (middle + stiff)), mode[0] - times(stiff, mode[1]));
          const Real sound =
              temperature * squares_[slot] / (law_.others().electron_density + stiff);
          const Real damping = Real(1) + smoothing * sound;
          const Complex<Real> turned =
              times(Real(-temperature / (damping * damping)), times_i(mode[0] + mode[1]));
          for (Index b = 0; b < modes().axes(); ++b)
            mode[1 + b] = times(modes().symbols[b][slot], turned);
        },
        std::span(results_));
  }

  /// Returns the largest change of ψ. A large rise is cut to its logarithm, as the exponential
  /// asks.
  double correct(const Real& middle) {
    double largest = 0;
    for (Index j = 0; j < cells(); ++j) {
      Real change = Real(2) * middle * results_[0][j] / (middle + density_[j]);
      const double size = std::abs(estimate(change));
      largest = is_finite(size) ? std::max(largest, size) : diverged;
      if (size > 1)
        change = Real(change > Real(0) ? 1 : -1) * (Real(1) + Real(log(magnitude(change))));
      logarithm_[j] += change;
      density_[j] = exp(logarithm_[j]);
    }
    // The mean converges most slowly, and neutrality gives it at once.
    std::array sums{dot_product(widths_.data(), charge_.data(), cells()),
                    dot_product(widths_.data(), density_.data(), cells())};
    modes().ranks.sum(std::span<Real>(sums));
    const Real factor = sums[0] / sums[1];
    const Real shift = log(factor);
    for (Real& value : density_) value *= factor;
    for (Real& value : logarithm_) value += shift;
    return modes().ranks.largest(is_finite(shift) ? largest : diverged);
  }

  GaussLaw<Real> law_;
  ModeBuffer<Real, Transform> buffer_;
  Profile<Real> widths_;
  Profile<Real> squares_;    // |s|²
  Profile<Real> charge_;     // ρ
  Profile<Real> logarithm_;  // ψ
  Profile<Real> density_;
  Profiles<Real> results_;  // the correction, and the field
};

template <class Mesh>
using BoltzmannFieldOn =
    BoltzmannField<typename Mesh::real_type,
                   typename decltype(std::declval<Mesh>().modes())::element_type::transform_type>;

/// The electrons and their field, for the moments of a state.
template <class Mesh, class Real>
BoltzmannFieldOn<Mesh> boltzmann_electrons(const Mesh& mesh, const Vector<Moments<Real>>& species,
                                           const GaussLaw<Real>& law) {
  BoltzmannFieldOn<Mesh> electrons(mesh, law);
  if (!electrons.solve([&](Index j) { return law.charge(species, j); }))
    refuse("Boltzmann electrons need a state that is finite");
  return electrons;
}

/// T ∫ n_e ln(n_e/n̄_e) dx, the free energy that they trade with the rest.
template <class Mesh, class Real>
Real electron_energy_of(const Mesh& mesh, const Profile<Real>& density, const Real& temperature) {
  const Real mean = mesh.integral(density) / mesh.length();
  if (mean == Real(0)) return Real(0);
  Profile<Real> energy;
  for (const Real& n : density)
    energy.push_back(Real((n > Real(0) ? Real(n * Real(log(Real(n / mean)))) : n) - n + mean));
  return Real(temperature * mesh.integral(energy));
}

}  // namespace debye::detail
