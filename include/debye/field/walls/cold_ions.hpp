#pragma once

#include <algorithm>

#include <debye/field/walls/ripple.hpp>
#include <debye/field/walls/zigzag.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Keeps the field's structure at the scale of the cells from the ions, which are too cold to damp
/// it: they do not feel its `Ripple`, and its `Zigzag` levels their density.
template <class Real>
class ColdIons {
  /// A species is one of ions beside Boltzmann electrons, or beside any with this many times its
  /// |q|/m.
  static constexpr int least_mass_ratio = 10;

 public:
  template <class Basis>
  ColdIons(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : edges_(mesh), ripple_(mesh.cells()), handovers_(count(plasma.species), {}) {
    Real most(0);
    for (const auto& one : plasma.species)
      most = larger(most, Real(magnitude(one.charge) / one.mass));
    for (const auto& one : plasma.species) {
      const bool heavy = plasma.others.boltzmann() ||
                         Real(Real(least_mass_ratio) * magnitude(one.charge) / one.mass) <= most;
      accelerations_.push_back(heavy ? Real(one.charge / one.mass) : Real(0));
    }
  }

  /// For the `field` at the edges. `screening(j)` is the electrons' Σ q² n/T.
  void find(const Profile<Real>& field, const Vector<Moments<Real>>& species,
            FunctionRef<Real(Index)> screening, const Real& permittivity, const Real& step) {
    if (std::all_of(accelerations_.begin(), accelerations_.end(),
                    [](const Real& a) { return a == Real(0); }))
      return;
    const auto ions_in = [&](Index j) {
      IonCell<Real> cell;
      cell.screening = screening(j);
      for (Index s = 0; s < count(species); ++s) {
        const Moments<Real>& one = species[s];
        const Real& n = one.rows[0][j];
        if (!is_ions(s) || !(n > Real(0))) continue;
        cell.charge += magnitude(one.charge) * n;
        cell.stiffness += one.charge * one.charge * n / one.mass;
        cell.pressure +=
            one.mass * (one.second(0, 0, j, n) - one.first(0, j) * (one.first(0, j) / n));
      }
      return cell;
    };
    ripple_.find(edges_, field, permittivity, ions_in);
    zigzag_.find(edges_, field, step, ions_in);
  }

  /// Takes the ripple from the field that acts on species s, if that is one of ions.
  void remove_ripple(Index s, Profile<Real>& acting) const {
    for (Index j = 0; is_ions(s) && j < edges_.cells(); ++j) acting[j] -= ripple_.in_cell(j);
  }

  /// What the zigzag moves of each species.
  const Vector<Vector<Handover<Real>>>& handovers() {
    for (Index s = 0; s < count(handovers_); ++s) {
      handovers_[s].clear();
      if (is_ions(s)) zigzag_.plan(edges_.mesh, accelerations_[s], handovers_[s]);
    }
    return handovers_;
  }

 private:
  [[nodiscard]] bool is_ions(Index s) const { return accelerations_[s] != Real(0); }

  Profile<Real> accelerations_;  // q/m of each species of ions, and 0 for the others
  Edges<Real> edges_;
  Ripple<Real> ripple_;
  Zigzag<Real> zigzag_;
  Vector<Vector<Handover<Real>>> handovers_;
};

}  // namespace debye::detail
