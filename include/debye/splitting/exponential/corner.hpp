#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <debye/detail/simd/rows.hpp>
#include <debye/splitting/exponential/resolvent.hpp>

namespace debye::detail {

/// A linear substep, and the field that the nonlinear step gets after it: that of G(A)C, with
/// G(ω) = 1 − θ(1 − sinc(ωΔt/2)). At θ = 1, this is the mean of E over the step's time.
template <class Real>
struct ExactSubstep {
  Real time;
  Real time_step;
  Real averaging;  // θ
  bool oscillates;

  /// How far in time G and the flow reach together.
  [[nodiscard]] double horizon() const {
    return std::abs(estimate(time)) + (averaging > Real(0) ? estimate(time_step) / 2 : 0);
  }
};

/// The rows that transport reaches from the first few in a time, to round-off. From row 0, it puts
/// exp(−x²/2) x^k/√k! in row k, with x = s·time·√T0.
template <class Real>
Index rows_reached(const Plasma<Real>& plasma, double symbol, double time) {
  // The contour integral loses a factor of about 100 to round-off: 13 % of a double's digits.
  const double wanted = -0.87 * log_precision<Real>();
  Index most = 0;
  for (const Species<Real>& one : plasma.species) {
    const double x = std::abs(symbol * time) * estimate(one.basis.recurrence(1));
    Index k = 1;
    // `size` is the logarithm of row k, which peaks at k = x².
    for (double size = -x * x / 2;
         x > 0 && k < one.basis.rows() && (double(k) < x * x || size > wanted); ++k) {
      size += std::log(x) - std::log(double(k)) / 2;
    }
    // The field enters in row 1 and is read from row 0, which is two rows more.
    most = std::max(most, std::min(k + 2, one.basis.rows()));
  }
  return most;
}

/// What the field adds to transport in one mode, as a matrix.
///
/// Its columns are the drive at the start, middle and end of the substep, if there is one, and then
/// the leading rows. Its rows are the averaged field, the field, and then the leading rows, among
/// which row k of species s is number k·species + s. Fields
/// and odd rows are multiplied by i, which makes the matrix real where no species drifts.
template <class Real>
class Corner {
  using Promoted = AtLeastDouble<Real>;
  using Number = Complex<Promoted>;

 public:
  static constexpr Index fields = 2;
  static constexpr Index drive_samples = 3;
  static Index drives(const Plasma<Real>& plasma) { return plasma.driven ? drive_samples : 0; }

  Corner(const Plasma<Real>& plasma, const Real& symbol, const ExactSubstep<Real>& substep,
         bool complex)
      : species_(count(plasma.species)),
        drives_(drives(plasma)),
        leading_(species_ * rows_reached(plasma, estimate(symbol), estimate(substep.time))),
        seen_(species_ * rows_reached(plasma, estimate(symbol), substep.horizon())),
        entries_(zero_profiles<Promoted>((complex ? 2 : 1) * rows(), columns(0))),
        factors_(zero_profiles<Promoted>(2, columns(0))) {
    if (symbol == Real(0)) {
      // A null mode has no field of its own. The drive accelerates each row 1, by Simpson's rule.
      constexpr std::array<Index, drive_samples> sixths{1, 4, 1};
      for (Index s = 0; s < species_; ++s) {
        for (Index l = 0; l < drives_; ++l) {
          entries_[fields + species_ + s][l] = ratio<Promoted>(nth(sixths, l), 6) *
                                               Promoted(substep.time) *
                                               Promoted(equilibrium_response(plasma.species[s]));
        }
      }
      return;
    }
    Resolvent<Real> resolvent(plasma, symbol, seen_ / species_);
    for (const auto& [z, weight] : resolvent.rule(substep.horizon(), substep.oscillates)) {
      resolvent.evaluate(z);
      add_node(resolvent, substep, z, weight);
    }
    // The oscillation is about a state that screens the drive. Without it, that state remains.
    for (Index row = 0; row < fields && plasma.driven && !substep.oscillates; ++row)
      entries_[row][last_sample] -= Promoted(1);
  }

  [[nodiscard]] Index rows() const { return fields + leading_; }
  [[nodiscard]] Index columns(Index row) const {
    return drives_ + (row < fields ? seen_ : leading_);
  }
  [[nodiscard]] Complex<Real> operator()(Index row, Index column) const {
    return {Real(entries_[row][column]),
            count(entries_) > rows() ? Real(entries_[rows() + row][column]) : Real(0)};
  }

 private:
  static constexpr Index last_sample = drive_samples - 1;

  /// Whether entry i of the leading rows is an odd row of its species.
  [[nodiscard]] bool is_odd(Index i) const { return i / species_ % 2 == 1; }

  /// φ_0 to φ_3, where φ_0 = exp(w) and φ_n = 1/n! + w φ_{n+1}.
  static std::array<Number, 4> phi(const Number& w) {
    const auto inverse_factorial = [](Index n) {
      return Number{ratio<Promoted>(1, nth(std::array<Index, 4>{1, 1, 2, 6}, n)), Promoted(0)};
    };
    std::array<Number, 4> all;
    // The recurrence is stable upwards for a large w, and downwards from the series for a small
    // one.
    if (std::hypot(estimate(w.re), estimate(w.im)) > 1) {
      all[0] = times(Promoted(exp(w.re)), Number{Promoted(cos(w.im)), Promoted(sin(w.im))});
      for (Index n = 0; n < 3; ++n)
        nth(all, n + 1) = quotient(nth(all, n) - inverse_factorial(n), w);
      return all;
    }
    Number term = all[3] = inverse_factorial(3);
    for (Index n = 4; Promoted(magnitude(term.re) + magnitude(term.im)) > epsilon<Promoted>();
         ++n) {
      term = times(ratio<Promoted>(1, n), term * w);
      all[3] = all[3] + term;
    }
    for (Index n = 3; n-- > 0;) nth(all, n) = inverse_factorial(n) + w * nth(all, n + 1);
    return all;
  }

  void add_node(const Resolvent<Real>& resolvent, const ExactSubstep<Real>& substep,
                const Number& z, const Number& weight) {
    const Number zero{Promoted(0), Promoted(0)};
    const Number one{Promoted(1), Promoted(0)};
    const Promoted h(substep.time);
    const auto flow = phi(times(Promoted(-h), times_i(z)));
    // (1 − G)/(iz), which is also what averaging adds for a steady drive. With w = izΔt/2, it is
    // θ (Δt/4)(φ_2(−w) − φ_2(w)), which has no cancellation at a small w.
    Number lag = zero;
    if (substep.averaging > Real(0)) {
      const Number half = times(Promoted(Promoted(substep.time_step) / Promoted(2)), times_i(z));
      lag = times(Promoted(Promoted(substep.averaging) * Promoted(substep.time_step) / Promoted(4)),
                  phi(lag - half)[2] - phi(half)[2]);
    }
    // An odd column has the factor i in the vector, and so −i here.
    const auto set = [&](Index column, const Number& value, bool odd) {
      factors_[0][column] = odd ? value.im : value.re;
      factors_[1][column] = odd ? Promoted(-value.re) : value.im;
    };
    // The exact response to the parabola through the drive's three values. Their Lagrange
    // polynomials are 1 − 3τ + 2τ², 4τ − 4τ² and −τ + 2τ², and τⁿ has the response h·n!·φ_{n+1}.
    const Number forced = times(resolvent.symbol_times_permittivity(), weight);
    constexpr std::array<std::array<int, 3>, 3> parabolas{{{1, -3, 4}, {0, 4, -8}, {0, -1, 4}}};
    for (Index l = 0; l < drives_; ++l) {
      Number sum = zero;
      for (Index n = 0; n < 3; ++n)
        sum = add_product(sum, Promoted(h * Promoted(nth(nth(parabolas, l), n))), nth(flow, n + 1));
      set(l, forced * sum, true);
    }
    const Number free = weight * flow[0];
    for (Index i = 0; i < seen_; ++i) set(drives_ + i, free * resolvent.right[i], is_odd(i));

    add_to_row(0, one - times_i(z) * lag);
    add_to_row(1, one);
    for (Index i = 0; i < leading_; ++i) {
      add_to_row(fields + i, is_odd(i) ? times_i(resolvent.left[i]) : resolvent.left[i]);
    }
    if (drives_ == 0) return;
    entries_[0][last_sample] += (forced * lag).im;
    if (count(entries_) > rows()) entries_[rows()][last_sample] -= (forced * lag).re;
  }

  void add_to_row(Index row, const Number& scale) {
    const auto add = [&](Index target, const Promoted& factor, Index part) {
      add_row<Promoted>(entries_[target].data(), factor, factors_[part].data(), 1, columns(row));
    };
    add(row, scale.re, 0);
    add(row, Promoted(-scale.im), 1);
    if (count(entries_) == rows()) return;
    add(rows() + row, scale.re, 1);
    add(rows() + row, scale.im, 0);
  }

  Index species_;
  Index drives_;
  Index leading_;
  Index seen_;                  // the rows on which the averaged field depends
  Profiles<Promoted> entries_;  // the real parts of the rows, and then any imaginary parts
  Profiles<Promoted> factors_;  // of the columns, at one node
};

}  // namespace debye::detail
