#pragma once

#include <optional>

#include <debye/engine/drive.hpp>
#include <debye/engine/row_pass.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/field/phase_in.hpp>
#include <debye/splitting/hermite/inertia.hpp>
#include <debye/splitting/hermite/modal.hpp>
#include <debye/splitting/hermite/nonlinear_flow.hpp>
#include <debye/splitting/kernels.hpp>
#include <debye/steps/schemes.hpp>

namespace debye::detail {

template <class Real, class Stepper>
class SparseLuFlow;

template <class Real, StepperPolicy Stepper, class Method>
struct HermiteMethod<Real, Stepper, Method> {
  using type =
      std::conditional_t<Method::by_modes, ModalFlow<Real, Stepper>, SparseLuFlow<Real, Stepper>>;
  static_assert(Defined<type>, "SparseLu needs <debye/debye.hpp>");
};

/// The paper's scheme: one Hermite axis, on a line.
template <class Mesh, class Number, class Scheme>
class Kernels<Mesh, HermiteBasis<Number>, Scheme> {
 public:
  using Real = Number;
  using Linear = typename HermiteMethod<Real, typename Scheme::linear_type::stepper_type,
                                        typename Scheme::linear_type::method_type>::type;
  using ModesPointer = decltype(Linear::modes_of(std::declval<Mesh>()));
  using Transform = typename ModesPointer::element_type::transform_type;
  using Flow = NonlinearFlow<Real, typename Scheme::nonlinear_type::template Sweep<Real>>;
  using Pass = RowPass<Real, Flow>;

  DEBYE_SET_UP Kernels(const Mesh& mesh, const Plasma<Real>& plasma, const Schedule<Real>& schedule)
      : modes(Linear::modes_of(mesh)),
        shape(shape_of(plasma, 1, 1)),
        linear(mesh, *modes, plasma, count(schedule.linear_lengths)),
        plasma_(plasma),
        schedule_(schedule),
        forces_(mesh.cells(), count(plasma.species)),
        external_(plasma.driven ? mesh.cells() : 0, Real(0)) {
    for (const Species<Real>& one : plasma.species) {
      flows.emplace_back(mesh.cells(), one, schedule.nonlinear_substeps);
    }
    if (plasma.mixed()) inertia_.emplace(mesh, plasma);
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, plasma.gauss_law());
  }

  ModesPointer modes;
  Shape shape;
  Linear linear;
  Vector<Flow> flows;
  /// A field that the linear step does not know, and that acts on all of f. It may be empty.
  Profiles<Real> extra_field;

  [[nodiscard]] static bool pinned() { return true; }

  /// Terms can move the densities away from those of the equilibrium.
  void expect_terms(const Mesh& mesh) {
    if (!inertia_ && plasma_.total_stiffness() != Real(0)) inertia_.emplace(mesh, plasma_);
  }

  void prepare(const Schedule<Real>& schedule, const Real& time_step, Index threads) {
    linear.prepare(schedule.linear_lengths, time_step, threads);
    for (const auto& substep : schedule.entries) {
      if (substep.flow == debye::Flow::linear) continue;
      for (Flow& flow : flows) {
        flow.prepare(substep.number, Real(substep.collision_share * time_step));
      }
    }
    phase_ = phase_at(time_step);
    forces_.corrected = phase_.substep > Real(0) || electrons_;
  }

  /// The equilibrium is fixed.
  void renew(Workspace<Real>& /*work*/, bool loaded) {
    if (loaded) clear(extra_field);
  }

  void find_forces(const Workspace<Real>& work, CellReader<Real, Transform>& outputs,
                   const Drive<Real>& drive, const typename Schedule<Real>::Entry& substep,
                   const Real& time, const Real& duration) {
    outputs.read(0, forces_.field.data());
    for (Index s = 0; s < count(flows); ++s) {
      auto& rows = forces_.species[s];
      outputs.read(work.moment(s, 0), rows.density.data());
      if (forces_.corrected) outputs.read(work.moment(s, 1), rows.flux.data());
    }
    if (electrons_) find_electrons();
    add_drive(drive, time);
    if (forces_.corrected) inertia_->find_forces(forces_, phase_.substep, duration, extra_field);
    for (Index s = 0; s < count(flows); ++s) flows[s].begin(forces_, s, substep, duration);
  }

  /// Turns the recorded field of the linear step into the plasma's.
  void finish_field(const Workspace<Real>& work, CellReader<Real, Transform>& outputs,
                    const Drive<Real>& drive, const Real& time, Profiles<Real>& field) {
    if (!forces_.corrected) return;
    for (Index s = 0; s < count(flows); ++s) {
      outputs.read(work.readings() + work.moment(s, 0), forces_.species[s].density.data());
    }
    forces_.field = field[0];
    if (electrons_) {
      find_electrons();
    } else {
      add_drive(drive, time);
      inertia_->find_field(forces_, phase_.step_end);
      for (Index j = 0; j < count(external_); ++j) forces_.field[j] -= external_[j];
      field[0] = forces_.field;
    }
    add_profiles(field, extra_field);
  }

  /// The exact flow has no correction, and a step that follows the oscillation needs none.
  [[nodiscard]] PhaseIn<Real> phase_at(const Real& time_step) const {
    using Stepper = typename Scheme::linear_type::stepper_type;
    if constexpr (StepperPolicy<Stepper>) {
      if (inertia_ && plasma_.plasma_phase(time_step) > PlasmaPhase::followed) {
        return phase_in<Stepper>(plasma_, schedule_, time_step);
      }
    }
    return {};
  }

  /// The divergence of the N of `PhaseIn`, if the plasma's own field is `field`.
  const Profile<Real>& divergence_of_missed_force(const Vector<Moments<Real>>& species,
                                                  const Profiles<Real>& field,
                                                  const Drive<Real>& drive, const Real& time) {
    for (Index s = 0; s < count(flows); ++s) forces_.species[s].density = species[s].rows[0];
    forces_.field = field[0];
    add_drive(drive, time);
    return inertia_->divergence_of_missed_force(forces_);
  }

 private:
  void find_electrons() {
    const GaussLaw<Real> law = plasma_.gauss_law();
    const auto charge = [&](Index j) {
      Real sum = law.background(j);
      for (Index s = 0; s < count(flows); ++s)
        sum += plasma_.species[s].charge * forces_.species[s].density[j];
      return sum;
    };
    linear_part_.resize(1);
    linear_part_[0] = forces_.field;
    electrons_->find_remainder(charge, linear_part_, extra_field);
  }

  void add_drive(const Drive<Real>& drive, const Real& time) {
    if (drive) drive(time, std::span(&external_, 1));
    for (Index j = 0; j < count(external_); ++j) forces_.field[j] += external_[j];
  }

  Plasma<Real> plasma_;
  Schedule<Real> schedule_;
  PhaseIn<Real> phase_;
  Forces<Real> forces_;
  Profile<Real> external_;
  std::optional<InertiaCorrection<Mesh>> inertia_;
  std::optional<BoltzmannFieldOn<Mesh>> electrons_;
  Profiles<Real> linear_part_;  // of their field
};

}  // namespace debye::detail
