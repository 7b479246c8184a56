#pragma once

#include <debye/terms/pass.hpp>

namespace debye::detail {

/// One sweep in a leapfrog. Past the plasma period, the field must know the charge that is to come,
/// and at λ = 0 there must be none.
template <class Real, class Basis>
void sweep_between_kicks(TermPass<Real>& pass, const Plasma<Real, Basis>& plasma,
                         Workspace<Real>& work, const TermSweep<Real>& sweep) {
  if (!sweep.trial) {
    pass.run(work, sweep);
    if (plasma.quasineutral()) require_no_charge(pass, plasma, sweep.duration);
  } else if (!pass.keeps_density() && !plasma.quasineutral() &&
             plasma.plasma_phase(sweep.duration) > PlasmaPhase::negligible) {
    pass.foresee(work, sweep);
  } else {
    work.yield.source.clear();
  }
}

/// The terms of a leapfrog, by where they act.
template <class Real>
struct SortedTerms {
  explicit SortedTerms(const Vector<BoundTerm<Real>>& all) {
    for (const BoundTerm<Real>& term : all) {
      if (!term.emitter) (term.make_pass ? within_kicks : beside_drifts).push_back(term);
    }
  }

  Vector<BoundTerm<Real>> beside_drifts;
  Vector<BoundTerm<Real>> within_kicks;

  template <class Mesh, class Basis>
  [[nodiscard]] SweepOver<Real> collision_pass(const Mesh& mesh,
                                               const Plasma<Real, Basis>& plasma) const {
    if (within_kicks.empty()) return {};
    Profile<Real> widths;
    for (Index j = 0; j < mesh.cells(); ++j) widths.push_back(mesh.width(j));
    Vector<MomentRule<Real>> rules;
    for (const auto& one : plasma.species) rules.push_back(one.basis.moment_rule());
    return within_kicks[0].make_pass(widths, rules, within_kicks);
  }
};

}  // namespace debye::detail
