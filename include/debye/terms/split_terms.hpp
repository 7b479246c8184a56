#pragma once

#include <algorithm>
#include <span>

#include <debye/engine/cell_tiles.hpp>
#include <debye/engine/integrator.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/field/periodic/dielectric.hpp>
#include <debye/field/phase_in.hpp>
#include <debye/terms/pass.hpp>

namespace debye::detail {

/// A nonlinear substep of a splitting, with half of the terms on each side of it.
///
/// The substep takes its field from the linear one, which has not seen the first half. So the field
/// is brought up to date for the charge δρ and the stress δΠ that the terms made, and the low rows
/// are replaced. Past the plasma period, the field must also hold the current against the terms'
/// force R = Σ q δj/δt. With the θ of `PhaseIn` and the K of the linear step,
///
///     δF = (1 − θ) E[δρ] + (θ/K) P∇·Σ q δΠ,    P (1 + θ δK(x)/K) A = −θ P R/K,
///
/// where A is an extra field on all of f. R is that of the first half, which makes this part of
/// first order.
template <class Mesh, class Basis, class Kernels>
class SplitTerms {
  using Real = typename Mesh::real_type;
  using Transform = typename Kernels::Transform;
  using Entry = typename Schedule<Real>::Entry;
  static constexpr Index axes = Mesh::dimensions;
  static constexpr bool by_rows = std::same_as<Basis, HermiteBasis<Real>>;

 public:
  SplitTerms(const Mesh& mesh, const Plasma<Real, Basis>& plasma, TermPass<Real> pass)
      : plasma_(plasma),
        pass_(std::move(pass)),
        tiles_(mesh.cells()),
        dielectric_(mesh),
        buffer_(mesh.modes(), std::max(axes, count(plasma.species))),
        field_(zero_profiles<Real>(axes, mesh.cells())),
        change_(field_),
        stress_(zero_profiles<Real>(axes * (axes + 1) / 2, mesh.cells())),
        first_rows_(zero_profiles<Real>(by_rows ? count(plasma.species) : 0, mesh.cells())),
        permittivity_(field_[0]) {}

  void operator()(Integrator<Kernels>& integrator, const Entry& substep, const Real& start,
                  const Real& time_step) {
    Workspace<Real>& work = integrator.work();
    const bool resolved = plasma_.plasma_phase(time_step) <= PlasmaPhase::followed;
    const Real theta =
        resolved ? Real(0)
                 : stepped_over(plasma_.total_stiffness(), plasma_.permittivity(), time_step);
    const bool measured = !resolved || !pass_.keeps_density();
    const Real half = substep.collision_share * time_step / Real(2);
    const Real time = start + substep.collision_start * time_step;

    CellReader outputs(integrator.exchange(), work.outputs);
    if (measured) outputs.read(0, std::span(field_));
    for (Index s = 0; s < count(first_rows_); ++s)
      outputs.read(work.moment(s, 0), first_rows_[s].data());
    to_cells(integrator);
    pass_.run(work, {time, half, false, integrator.threads(), {}, {}, measured});
    if (plasma_.plasma_phase(time_step) > PlasmaPhase::damped)
      require_no_charge(pass_, plasma_, half);
    if (measured) renew_outputs(integrator, theta);
    if (resolved) clear(integrator.kernels().extra_field);
    if (!resolved) find_extra_field(integrator.kernels(), theta, half);
    integrator.find_forces(substep, start, time_step);

    TermSweep<Real> second{Real(time + half), half, true, integrator.threads()};
    second.measures_all = measured && !substep.linear_follows;
    if constexpr (by_rows) {
      to_modes(integrator);
      integrator.apply_forces();
      to_cells(integrator);
      pass_.run(work, second);
    } else {
      const auto push = [&](Index tile, Index thread) { integrator.apply_forces(tile, thread); };
      second.before = push;
      pass_.run(work, second);
    }
    if (plasma_.plasma_phase(time_step) > PlasmaPhase::damped)
      require_no_charge(pass_, plasma_, half);
    if (second.measures_all) renew_outputs(integrator, theta);
    to_modes(integrator);
    if constexpr (by_rows) return_first_rows(work);
  }

 private:
  [[nodiscard]] Index cells() const { return count(permittivity_); }

  static Real& first_row(Workspace<Real>& work, Index s, Index j) { return *work.at_cell(s, j); }

  void to_cells(Integrator<Kernels>& integrator) {
    Workspace<Real>& work = integrator.work();
    for (Index s = 0; s < work.species_count(); ++s) {
      tiles_.to_cells(work, s, integrator.exchange(), integrator.threads());
      for (Index j = 0; by_rows && j < round_up(cells(), tile_width<Real>); ++j)
        first_row(work, s, j) = j < cells() ? first_rows_[s][j] : Real(0);
    }
  }

  void to_modes(Integrator<Kernels>& integrator) {
    Workspace<Real>& work = integrator.work();
    for (Index s = 0; s < work.species_count(); ++s) {
      for (Index j = 0; by_rows && j < cells(); ++j) first_rows_[s][j] = first_row(work, s, j);
      tiles_.to_modes(work, s, integrator.exchange(), integrator.threads());
    }
  }

  /// An unpaired row has a transform of its own.
  void return_first_rows(Workspace<Real>& work) {
    buffer_.exchange.write(buffer_.rows, count(first_rows_),
                           [&](Index s, Index j) { return first_rows_[s][j]; });
    for (Index s = 0; s < count(first_rows_); ++s) {
      for (Index tile = 0; tile < work.tiles(); ++tile)
        copy_row(buffer_.rows.row(tile, s), work.rows(s, tile));
    }
  }

  /// The K of the linear step. Unless its equilibrium is pinned, it follows the mean densities.
  [[nodiscard]] Real linear_stiffness(const Kernels& kernels) const {
    if (kernels.pinned()) return plasma_.total_stiffness();
    Real sum(0);
    for (Index j = 0; j < cells(); ++j) sum += stiffness_at(j);
    const Ranks& ranks = kernels.modes->ranks;
    return Real(ranks.total(sum) / integer<Real>(ranks.total(cells())));
  }

  [[nodiscard]] Real stiffness_at(Index j) const {
    Real sum(0);
    for (const Moments<Real>& one : pass_.after)
      sum += one.charge * one.charge * one.density(j) / one.mass;
    return sum;
  }

  /// Σ q times the change of a `moment(species, j)`, and times `weight`, into `to`.
  template <class Moment>
  void sum_changes(const Real& weight, Profile<Real>& to, const Moment& moment) const {
    std::fill(to.begin(), to.end(), Real(0));
    for (Index s = 0; s < count(pass_.after); ++s) {
      const Real share = weight * pass_.after[s].charge;
      for (Index j = 0; j < cells(); ++j)
        to[j] += share * (moment(pass_.after[s], j) - moment(pass_.before[s], j));
    }
  }

  void renew_outputs(Integrator<Kernels>& integrator, const Real& theta) {
    if (!pass_.keeps_density() && theta < Real(1)) {
      linear_field(
          buffer_, plasma_.gauss_law(),
          [&](Index j) { return Real((Real(1) - theta) * pass_.charge_made(j)); }, change_);
      add_profiles(field_, change_);
    }
    if (theta != Real(0)) {
      const Real weight = theta / linear_stiffness(integrator.kernels());
      for (Index b = 0, entry = 0; b < axes; ++b) {
        for (Index a = 0; a <= b; ++a)
          sum_changes(weight, stress_[entry++], [&](const Moments<Real>& one, Index j) {
            return one.stress(a, b, j, one.excess(j));
          });
      }
      dielectric_.calculus().gradient_of_divergence(stress_, change_);
      add_profiles(field_, change_);
    }
    Workspace<Real>& work = integrator.work();
    const Index low = work.shape.moments;
    integrator.exchange().write(work.outputs, work.readings(), [&](Index r, Index j) {
      return r < axes ? field_[r][j] : pass_.after[(r - axes) / low].rows[(r - axes) % low][j];
    });
  }

  void find_extra_field(Kernels& kernels, const Real& theta, const Real& duration) {
    const Real stiffness = linear_stiffness(kernels);
    for (Index j = 0; j < cells(); ++j)
      permittivity_[j] = Real(1) + theta * (stiffness_at(j) / stiffness - Real(1));
    for (Index a = 0; a < axes; ++a)
      sum_changes(Real(-theta / (stiffness * duration)), change_[a],
                  [&](const Moments<Real>& one, Index j) { return one.flux(a, j); });
    kernels.extra_field = change_;
    clear(kernels.extra_field);
    dielectric_.set_permittivity(permittivity_);
    dielectric_.solve(change_, kernels.extra_field);
  }

  Plasma<Real, Basis> plasma_;
  TermPass<Real> pass_;
  CellTiles<Real> tiles_;
  Dielectric<Real, Transform> dielectric_;
  ModeBuffer<Real, Transform> buffer_;
  Profiles<Real> field_;  // the linear step's
  Profiles<Real> change_;
  Profiles<Real> stress_;
  Profiles<Real> first_rows_;  // of each species, if they are unpaired
  Profile<Real> permittivity_;
};

}  // namespace debye::detail
