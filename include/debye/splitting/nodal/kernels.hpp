#pragma once

#include <optional>

#include <debye/engine/drive.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/engine/tile_pass.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/field/periodic/correction.hpp>
#include <debye/field/phase_in.hpp>
#include <debye/space/line.hpp>
#include <debye/splitting/kernels.hpp>
#include <debye/splitting/nodal/linear_flow.hpp>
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
        linear(modes, plasma, count(schedule.linear_lengths)),
        plasma_(plasma),
        schedule_(schedule),
        // A grid's equilibrium follows the flow. So on a line, with one q/m, nothing is missed.
        corrects_(Basis::dimensions > 1 || plasma.mixed() || !OnGrid<Basis>),
        field_(zero_profiles<Real>(Mesh::dimensions, mesh.cells())),
        external_(plasma.driven ? field_ : Profiles<Real>()) {
    for (const auto& one : plasma.species) {
      flows.emplace_back(mesh, plasma, one, schedule.nonlinear_substeps);
      if (corrects_) moments_.emplace_back(one, mesh.cells());
    }
    if (corrects_ || plasma.driven) correction_.emplace(mesh, plasma);
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, plasma.gauss_law());
    linear.outputs_moments = corrects_;
  }

  ModesPointer modes;
  Shape shape;
  Linear linear;
  Vector<Push> flows;
  /// A field that the linear step does not know, and that acts on all of f. It may be empty.
  Profiles<Real> extra_field;

  /// Whether the equilibrium keeps the species' own density.
  [[nodiscard]] bool pinned() const { return corrects_; }
  static void expect_terms(const Mesh& /*mesh*/) {}

  void prepare(const Schedule<Real>& schedule, const Real& time_step, Index /*threads*/) {
    linear.prepare(schedule.linear_lengths, time_step);
    for (const auto& substep : schedule.entries) {
      if (substep.flow == Flow::linear) continue;
      for (Push& flow : flows) flow.prepare(substep, time_step);
    }
    phase_ = phase_at(time_step);
  }

  void renew(Workspace<Real>& work, bool loaded) {
    if (loaded) clear(extra_field);
    for (Index s = 0; s < count(flows); ++s) {
      flows[s].renew(work.rows(s, 0), *modes, linear.species[s], {loaded, corrects_});
    }
  }

  void find_forces(const Workspace<Real>& work, CellReader<Real, Transform>& outputs,
                   const Drive<Real>& drive, const typename Schedule<Real>::Entry& substep,
                   const Real& time, const Real& duration) {
    outputs.read(0, std::span(field_));
    const SubstepField<Real>* corrected = nullptr;
    if (correction_) {
      read_moments_and_drive(work, outputs, 0, drive, time);
      corrected = &correction_->for_substep(moments_, field_, external_, phase_.substep, duration,
                                            [&](Index s, Index a) { return flows[s].velocity(a); });
    }
    if (electrons_) find_electrons(field_);
    if (!extra_field.empty()) {
      extended_.whole = corrected ? corrected->whole : field_;
      extended_.missed = extra_field;
      add_profiles(extended_.whole, extra_field);
      if (corrected) add_profiles(extended_.missed, corrected->missed);
      corrected = &extended_;
    }
    for (Index s = 0; s < count(flows); ++s) {
      flows[s].begin(corrected ? corrected->whole : field_,
                     corrected ? &corrected->missed : nullptr, substep, duration,
                     linear.species[s]);
    }
  }

  /// Turns the recorded field of the linear step into the plasma's.
  void finish_field(const Workspace<Real>& work, CellReader<Real, Transform>& outputs,
                    const Drive<Real>& drive, const Real& time, Profiles<Real>& field) {
    if (corrects_) {
      read_moments_and_drive(work, outputs, work.readings(), drive, time);
      correction_->complete(moments_, external_, phase_.step_end, field);
    }
    if (electrons_) find_electrons(field);
    add_profiles(field, extra_field);
  }

  [[nodiscard]] PhaseIn<Real> phase_at(const Real& time_step) const {
    return corrects_ ? phase_in<typename NodalScheme<Scheme>::type>(plasma_, schedule_, time_step)
                     : PhaseIn<Real>();
  }

  /// The divergence of the N of `PhaseIn`, if the plasma's own field is `field`.
  const Profile<Real>& divergence_of_missed_force(const Vector<Moments<Real>>& species,
                                                  const Profiles<Real>& field,
                                                  const Drive<Real>& drive, const Real& time) {
    if (drive) drive(time, std::span(external_));
    return correction_->divergence_of_missed_force(species, field, external_);
  }

 private:
  void find_electrons(const Profiles<Real>& linear_part) {
    const GaussLaw<Real> law = plasma_.gauss_law();
    electrons_->find_remainder([&](Index j) { return law.charge(moments_, j); }, linear_part,
                               extra_field);
  }

  void read_moments_and_drive(const Workspace<Real>& work, CellReader<Real, Transform>& outputs,
                              Index first, const Drive<Real>& drive, const Real& time) {
    for (Index s = 0; s < count(moments_); ++s) {
      outputs.read(first + work.moment(s, 0), std::span(moments_[s].rows));
    }
    if (drive) drive(time, std::span(external_));
  }

  Plasma<Real, Basis> plasma_;
  Schedule<Real> schedule_;
  bool corrects_;
  PhaseIn<Real> phase_;
  std::optional<FieldCorrection<Real, Transform>> correction_;
  std::optional<BoltzmannField<Real, Transform>> electrons_;
  SubstepField<Real> extended_;  // with the extra field
  Vector<Moments<Real>> moments_;
  Profiles<Real> field_;  // the linear step's
  Profiles<Real> external_;
};

}  // namespace debye::detail
