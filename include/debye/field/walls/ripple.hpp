#pragma once

#include <debye/detail/function_ref.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/field/walls/edges.hpp>

namespace debye::detail {

/// The ions of a cell, and what screens them.
template <class Real>
struct IonCell {
  Real screening = Real(0);  // λ²/λ_D²
  Real charge = Real(0);     // Σ |q| n
  Real pressure = Real(0);   // along x
  Real stiffness = Real(0);  // Σ q² n/m
};

/// The part of the field that ions do not feel.
///
/// Sound in cold ions is ill-posed without the Debye length λ_D, so cells that are wider than that
/// would amplify their own shortest waves. With S the smoothing over 2√(c (Δx² − 4λ_D²)), the
/// ripple is (1 − S)² E. It is of the order Δx⁴, and 0 where the cells resolve λ_D. Warm ions damp
/// those waves themselves, so c falls from 1 to 0 as their temperature rises from 0.05 to 0.15 of
/// the electrons'.
template <class Real>
class Ripple {
 public:
  explicit Ripple(Index cells) : squares_(cells, Real(0)), values_(cells + 1, Real(0)) {}

  [[nodiscard]] Real in_cell(Index j) const { return Edges<Real>::in_cell(values_, j); }

  /// `field` is at the edges.
  void find(Edges<Real>& edges, const Profile<Real>& field, const Real& permittivity,
            FunctionRef<IonCell<Real>(Index j)> cell) {
    bool any = false;
    for (Index j = 0; j < edges.cells(); ++j) {
      const auto [screening, charge, pressure, stiffness] = cell(j);
      const Real hidden = power(edges.mesh.width(j), 2) * screening - Real(4) * permittivity;
      squares_[j] = Real(0);
      if (!(hidden > Real(0) && charge > Real(0))) continue;
      const Real warmth = (pressure / charge) * (screening / charge);
      const Real cold = smoothstep(Real(ratio<Real>(3, 2) - Real(10) * warmth));
      squares_[j] = Real(4) * cold * hidden / screening;
      any = any || cold > Real(0);
    }
    if (!any) return std::fill(values_.begin(), values_.end(), Real(0));
    edges.set_medium([](Index) { return Real(1); }, [&](Index j) { return squares_[j]; });
    values_ = field;
    for (int pass = 0; pass < 2; ++pass) {
      smoothed_ = values_;
      edges.smooth(smoothed_);
      add_row(values_.data(), Real(-1), smoothed_.data(), 1, count(values_));
    }
    edges.fill_walls(values_);
  }

 private:
  Profile<Real> squares_;  // of the length of the smoothing, at the cells
  Profile<Real> values_;   // at the edges
  Profile<Real> smoothed_;
};

}  // namespace debye::detail
