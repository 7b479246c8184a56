#pragma once

#include <debye/models/box_model.hpp>
#include <debye/splitting/exponential/doppler.hpp>
#include <debye/splitting/kernels.hpp>
#include <debye/terms/split_terms.hpp>

namespace debye::detail {

template <class Scheme>
inline constexpr Family splitting_family{.exact_flow = HasExactFlow<Scheme>};

/// The paper's family: linear and nonlinear substeps in turn, on a periodic mesh.
template <class Mesh, class Basis, class Scheme>
class SplittingModel : public BoxModel<Mesh, Basis, Integrator<Kernels<Mesh, Basis, Scheme>>,
                                       splitting_family<Scheme>> {
  using Real = typename Mesh::real_type;
  using Parts = Kernels<Mesh, Basis, Scheme>;
  using Base = BoxModel<Mesh, Basis, Integrator<Parts>, splitting_family<Scheme>>;
  using Base::integrator_, Base::mesh_, Base::plasma_;

 public:
  SplittingModel(const Mesh& mesh, const Plasma<Real, Basis>& plasma, Drive<Real> drive)
      : Base(mesh, plasma, Scheme::splitting_type::template substeps<Real>(), std::move(drive)) {}

  [[nodiscard]] std::span<const EndWatch> watches(Index s) const {
    return integrator_.kernels().flows[s].mean().watches();
  }

  void set_terms([[maybe_unused]] const Vector<BoundTerm<Real>>& all) {
    require_open_scheme<Scheme>("terms");
    if constexpr (!HasExactFlow<Scheme> && !HasSparseLu<Scheme>) {
      const bool cancels_mean = !plasma_.others.boltzmann();
      typename Integrator<Parts>::TermSubstep terms = SplitTerms<Mesh, Basis, Parts>(
          mesh_, plasma_, TermPass<Real>(mesh_, plasma_, all, cancels_mean));
      integrator_.kernels().expect_terms(mesh_);
      integrator_.set_terms(std::move(terms));
      this->expect_terms();
    }
  }

  template <class State>
  void load(const State& state, bool known, const Stretches<Real>& stretches,
            Readings<Real>& readings) {
    if constexpr (HasExactFlow<Scheme>) {
      const Index steps = state.steps() + stretches[0].steps + stretches[1].steps;
      const std::string lost =
          lost_doppler_shift(mesh_, plasma_, state, stretches[0].time_step, steps);
      if (!lost.empty()) refuse(lost);
    }
    this->open_books(state, known, readings);
    integrator_.load([&](Index s) { return strided(state.species(s)); },
                     integrator_.needs_field() ? this->field_at(finite_moments(plasma_, state),
                                                                state.time(), Inertia::mean)
                                               : Profiles<Real>());
  }

  /// A state's charge is λ² ∇·(E + θN), with the θ of its last step, as `PhaseIn` explains. A step
  /// of another length would take the difference for a field, so the stiffest species makes it up.
  void change_step(const Clock<Real>& clock, const Real& time_step, Readings<Real>& readings) {
    const Real before = this->last_taken(clock);
    const Real after = this->taken_for(time_step);
    if (plasma_.quasineutral() ||
        plasma_.plasma_phase(larger(before, after)) <= PlasmaPhase::followed)
      return;
    Parts& kernels = integrator_.kernels();
    const Real change = kernels.phase_at(after).step_end - kernels.phase_at(before).step_end;
    if (change == Real(0)) return;
    const Profiles<Real>& field = readings.field();
    const Profile<Real>& divergence = kernels.divergence_of_missed_force(
        readings.all_species(), field, integrator_.drive(), clock.time());
    const Index s = plasma_.stiffest();
    const Real scale = change * plasma_.permittivity() / plasma_.species[s].charge;
    integrator_.add_density(s, [&](Index j) { return Real(scale * divergence[j]); });
  }
};

}  // namespace debye::detail
