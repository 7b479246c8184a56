#pragma once

#include <algorithm>
#include <optional>

#include <debye/engine/drive.hpp>
#include <debye/engine/workspace.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/field/periodic/look_ahead.hpp>

namespace debye::detail {

/// The field of a leapfrog's kicks on a periodic mesh: that of Boltzmann electrons if there are
/// any, and otherwise one that looks ahead.
template <class Mesh, class Basis>
class PeriodicKickField {
  using Real = typename Mesh::real_type;
  using LookAhead = PeriodicLookAhead<Mesh, Basis::dimensions>;
  using Members = Vector<typename LookAhead::Member>;
  static constexpr Index axes = Mesh::dimensions;

 public:
  PeriodicKickField(const Mesh& mesh, const Plasma<Real, Basis>& plasma)
      : law_(plasma.gauss_law()),
        total_stiffness_(plasma.total_stiffness()),
        cells_(mesh.cells()),
        look_ahead_(mesh, law_),
        acting_(zero_profiles<Real>(axes, round_up(cells_, tile_width<Real>))) {
    if (plasma.driven) applied_ = transverse_ = acting_;
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, law_);
  }

  [[nodiscard]] const Profiles<Real>& acting(Index /*s*/) const { return acting_; }
  [[nodiscard]] auto& dielectric() { return look_ahead_.dielectric(); }

  void reset() { look_ahead_.reset(); }

  /// A closing kick has the field that a whole one would have, so that the next call goes on as
  /// this one would have.
  bool find(const Members& species, Workspace<Real>& work, const Drive<Real>& drive,
            const KickTime<Real>& when) {
    if (drive) split_drive(drive, when.time);
    look_ahead_.expect(work.yield.source);
    const bool finite =
        electrons_ ? find_electrons(species, when.step)
                   : look_ahead_.solve(species, {applied_, transverse_, work.yield.scattered,
                                                 when.step, when.kind == Kick::opening});
    for (Index a = 0; a < axes; ++a) {
      std::copy_n(found(a), cells_, acting_[a].begin());
      if (drive && electrons_) add_row(acting_[a].data(), Real(1), applied_[a].data(), 1, cells_);
      if (drive) add_row(acting_[a].data(), Real(1), transverse_[a].data(), 1, cells_);
    }
    return finite;
  }

  void read(Profiles<Real>& field) const {
    for (Index a = 0; a < axes; ++a) {
      std::copy_n(found(a), cells_, field[a].begin());
      if (!applied_.empty() && !electrons_)
        add_row(field[a].data(), Real(-1), applied_[a].data(), 1, cells_);
    }
  }

 private:
  /// The plasma's field, which without Boltzmann electrons has the applied one in it.
  [[nodiscard]] const Real* found(Index a) const {
    return electrons_ ? electrons_->field(a).data() : look_ahead_.gradient(a);
  }

  /// Their field needs no look ahead. It is smoothed over the way that sound goes in half a step.
  bool find_electrons(const Members& species, const Real& step) {
    const auto charge = [&](Index j) {
      Real sum = law_.background(j);
      for (const auto& one : species) sum += one.charge * one.moments.template excess<Real>(j);
      return sum;
    };
    return electrons_->solve(charge, Real(total_stiffness_ * step * step / Real(4)));
  }

  void split_drive(const Drive<Real>& drive, const Real& time) {
    drive(time, std::span(transverse_));
    applied_ = transverse_;
    dielectric().calculus().keep_gradient(applied_);
    for (Index a = 0; a < axes; ++a)
      add_row(transverse_[a].data(), Real(-1), applied_[a].data(), 1, cells_);
  }

  GaussLaw<Real> law_;
  Real total_stiffness_;
  Index cells_;
  LookAhead look_ahead_;
  std::optional<BoltzmannFieldOn<Mesh>> electrons_;
  // At the cells, padded to whole tiles:
  Profiles<Real> acting_;
  Profiles<Real> applied_;     // the gradient part of the external field, if there is one
  Profiles<Real> transverse_;  // and the rest of it
};

}  // namespace debye::detail
