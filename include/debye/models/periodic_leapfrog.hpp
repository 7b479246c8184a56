#pragma once

#include <debye/collisions/on_grid.hpp>
#include <debye/collisions/on_hermite_product.hpp>
#include <debye/collisions/positive.hpp>
#include <debye/engine/leapfrog.hpp>
#include <debye/field/periodic/kick_field.hpp>
#include <debye/models/box_model.hpp>
#include <debye/models/leapfrog_terms.hpp>
#include <debye/models/matching.hpp>
#include <debye/steps/exact_shift.hpp>
#include <debye/transport/fourier/kick.hpp>
#include <debye/transport/fourier/transport.hpp>
#include <debye/transport/hermite/kick.hpp>
#include <debye/transport/remap/periodic_kick.hpp>
#include <debye/velocity/axial_grid.hpp>

namespace debye::detail {

/// The kick and the collisions of a basis on a periodic mesh.
template <class Basis, class Real = typename Basis::real_type>
struct PeriodicParts {
  using AnyLines = std::conditional_t<is_simplex<Basis>, RaggedLines, Lines>;
  using Kicker = std::conditional_t<OnGrid<Basis>, GridKick<Real>,
                                    HermiteKick<Real, ShiftSweep<Real>, AnyLines>>;
  using Collisions =
      std::conditional_t<OnGrid<Basis>, GridCollider<Real>, ProductCollider<Real, AnyLines>>;
};

/// A gas leaves kinks in f, on which Fourier shifts would ring.
template <class Real>
struct PeriodicParts<AxialGrid<Real>> {
  using Kicker = PeriodicRemapKick<Real>;
  using Collisions = PositiveCollisions<Real, true>;
};

template <class Mesh, class Basis, class Parts = PeriodicParts<Basis>>
using PeriodicLeapfrog = Leapfrog<FourierTransport<Mesh, Basis, typename Parts::Kicker>,
                                  PeriodicKickField<Mesh, Basis>, typename Parts::Collisions>;

inline constexpr Family periodic_leapfrog_family{.kicks = true};

/// `DriftKick` on a periodic mesh.
template <class Mesh, class Basis>
class PeriodicLeapfrogModel
    : public BoxModel<Mesh, Basis, PeriodicLeapfrog<Mesh, Basis>, periodic_leapfrog_family> {
  using Real = typename Mesh::real_type;
  using Base = BoxModel<Mesh, Basis, PeriodicLeapfrog<Mesh, Basis>, periodic_leapfrog_family>;
  using Base::integrator_, Base::mesh_, Base::plasma_;

 public:
  PeriodicLeapfrogModel(const Mesh& mesh, const Plasma<Real, Basis>& plasma, Drive<Real> drive)
      : Base(mesh, plasma, std::move(drive)) {}

  [[nodiscard]] std::span<const EndWatch> watches(Index s) const {
    return integrator_.transport.watches(s);
  }

  void set_terms(const Vector<BoundTerm<Real>>& all) {
    const SortedTerms<Real> sorted(all);
    SweepOver<Real> terms;
    if (!sorted.beside_drifts.empty()) {
      const bool cancels_mean = !plasma_.others.boltzmann();
      terms = [plasma = plasma_,
               pass = TermPass<Real>(mesh_, plasma_, sorted.beside_drifts, cancels_mean)](
                  Workspace<Real>& work, const TermSweep<Real>& sweep) mutable {
        sweep_between_kicks(pass, plasma, work, sweep);
      };
    }
    integrator_.set_terms(std::move(terms), sorted.collision_pass(mesh_, plasma_));
    this->expect_terms();
  }

  template <class State>
  void load(const State& state, bool known, const Stretches<Real>& /*stretches*/,
            Readings<Real>& readings) {
    this->open_books(state, known, readings);
    integrator_.load([&](Index s) { return strided(state.species(s)); });
  }

  /// Only a shorter step needs anything: see matching.hpp.
  void change_step(const Clock<Real>& clock, const Real& time_step, Readings<Real>& readings) {
    const Real before = this->last_taken(clock);
    const Real after = this->taken_for(time_step);
    if (after >= before || plasma_.plasma_phase(before) <= PlasmaPhase::negligible) return;
    const Profiles<Real>& field = readings.field();
    auto& dielectric = integrator_.field.dielectric();
    match_gauss_law(integrator_.work(), plasma_, readings.all_species(), field,
                    dielectric.calculus());
    if (const Real share = theta(before) - theta(after); share != Real(0)) {
      // A step far below the plasma period foresees no source, and the current must still carry it.
      Real ahead = after;
      while (plasma_.plasma_phase(ahead) <= PlasmaPhase::negligible) ahead *= Real(2);
      integrator_.prepare(ahead);
      integrator_.foresee(clock.time());
      match_current(integrator_.work(), plasma_, readings.all_species(), share, dielectric);
    }
    integrator_.measure();
  }

 private:
  [[nodiscard]] Real theta(const Real& step) const {
    return stepped_over(plasma_.total_stiffness(), plasma_.permittivity(), step);
  }
};

}  // namespace debye::detail
