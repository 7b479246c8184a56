#pragma once

#include <optional>

#include <debye/engine/drive.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/engine/tile_pass.hpp>
#include <debye/kernels/field/correction.hpp>
#include <debye/kernels/kernels.hpp>
#include <debye/kernels/nodal/linear_flow.hpp>
#include <debye/space/mesh.hpp>
#include <debye/steps/schemes.hpp>

namespace debye::detail {

template <class Scheme>
struct NodalScheme {
  using Stepper = typename Scheme::linear_type::stepper_type;
  static constexpr bool stepped = StepperPolicy<Stepper>;
  static constexpr bool modal = Scheme::linear_type::method_type::by_modes;
  static_assert(
      stepped,
      "LinearStep<Exponential> needs one HermiteBasis on a Mesh, whose equilibrium is fixed");
  static_assert(modal,
                "SparseLu needs one HermiteBasis on a Mesh: on a grid or a product, use Modal");
  using type = std::conditional_t<stepped, Stepper, RKStepper<Sdirk2>>;
};

/// What grids and products share: the linear flow where v is diagonal, and the field of the
/// nonlinear step. `Push` is the nonlinear flow of one species, with its `Variables`.
template <class Mesh, class Basis, class Scheme, class Push>
class NodalKernels {
 public:
  using Real = typename Mesh::real_type;
  using Linear = NodalFlow<Real, typename NodalScheme<Scheme>::type, Mesh::dimensions,
                           typename Push::Variables>;
  using ModesPointer = decltype(std::declval<Mesh>().modes());
  using Transform = typename ModesPointer::element_type::transform_type;
  using Pass = TilePass<Real, Push>;

  NodalKernels(const Mesh& mesh, const Plasma<Real, Basis>& plasma, const Schedule<Real>& schedule)
      : modes(mesh.modes()),
        shape(shape_of(plasma, Mesh::dimensions, 0)),
        linear(*modes, plasma, count(schedule.linear_lengths)),
        // On a line, the linear step misses nothing while all species have one q/m.
        corrects_(Basis::dimensions > 1 || plasma.mixed()) {
    Vector<Moments<Real>> moments;
    for (const auto& one : plasma.species) {
      flows.emplace_back(mesh, plasma, one, schedule.nonlinear_substeps);
      if (corrects_) moments.emplace_back(one, mesh.cells());
    }
    if (corrects_ || plasma.driven) {
      correction_.emplace(modes, plasma, std::move(moments));
    } else {
      field_ = zero_profiles<Real>(Mesh::dimensions, mesh.cells());
    }
    linear.outputs_moments = corrects_;
  }

  ModesPointer modes;
  Shape shape;
  Linear linear;
  Vector<Push> flows;

  void prepare(const Schedule<Real>& schedule, const Real& time_step, Index /*threads*/) {
    linear.prepare(schedule.linear_lengths, time_step);
    for (const auto& substep : schedule.entries) {
      if (substep.flow == Flow::linear) continue;
      for (Push& flow : flows) flow.prepare(substep, time_step);
    }
    if (corrects_) correction_->prepare(time_step);
  }

  void renew(Workspace<Real>& work, bool loaded) {
    for (Index s = 0; s < count(flows); ++s) {
      flows[s].renew(work.rows(s, 0), *modes, linear.species[s], {loaded, corrects_});
    }
  }

  void find_forces(Workspace<Real>& work, Exchange<Real, Transform>& exchange,
                   const Drive<Real>& drive, const typename Schedule<Real>::Entry& substep,
                   const Real& time, const Real& duration) {
    Profiles<Real>& field = correction_ ? correction_->field : field_;
    exchange.read(work.outputs, 0, std::span(field));
    if (correction_) {
      ready(work, exchange, 0, drive, time);
      correction_->find_forces(duration, [&](Index s, Index a) { return flows[s].velocity(a); });
    }
    for (Index s = 0; s < count(flows); ++s) {
      flows[s].begin(field, correction_ ? &correction_->missed : nullptr, substep, duration,
                     linear.species[s]);
    }
  }

  /// Turns the recorded field of the linear step into the plasma's.
  void finish_field(Workspace<Real>& work, Exchange<Real, Transform>& exchange,
                    const Drive<Real>& drive, const Real& time, Profiles<Real>& field) {
    if (!corrects_) return;
    correction_->field = field;
    ready(work, exchange, work.readings(), drive, time);
    correction_->add_own_part(field);
  }

 private:
  void ready(Workspace<Real>& work, Exchange<Real, Transform>& exchange, Index first,
             const Drive<Real>& drive, const Real& time) {
    for (Index s = 0; s < count(correction_->species); ++s) {
      exchange.read(work.outputs, first + work.moment(s, 0),
                    std::span(correction_->species[s].rows));
    }
    if (drive) {
      drive(time, std::span(correction_->missed));
      correction_->split_drive();
    } else {
      for (Profile<Real>& axis : correction_->missed) std::fill(axis.begin(), axis.end(), Real(0));
    }
  }

  bool corrects_;
  std::optional<FieldCorrection<Real, Transform>> correction_;
  Profiles<Real> field_;
};

}  // namespace debye::detail
