#pragma once

#include <algorithm>

#include <debye/engine/drive.hpp>
#include <debye/engine/workspace.hpp>
#include <debye/field/walls/cold_ions.hpp>
#include <debye/field/walls/field.hpp>
#include <debye/transport/raw_moments.hpp>
#include <debye/transport/remap/drift.hpp>

namespace debye::detail {

/// The field of a leapfrog's kicks between walls, with the walls' records during a call.
template <class Real, class Basis>
class WallKickField {
 public:
  WallKickField(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : field_(mesh, plasma),
        ions_(mesh, plasma),
        walls_(blank_walls<Real>(plasma)),
        permittivity_(plasma.permittivity()),
        acting_(count(plasma.species),
                zero_profiles<Real>(1, round_up(mesh.cells(), tile_width<Real>))),
        applied_(zero_profiles<Real>(1, plasma.driven ? mesh.cells() : 0)) {
    for (const auto& one : plasma.species) moments_.emplace_back(one, mesh.cells());
  }

  [[nodiscard]] const WallField<Real, Basis>& own() const { return field_; }
  [[nodiscard]] const WallRecords<Real>& walls() const { return walls_; }
  /// E + E_ext, and the species' inner jumps over their cells.
  [[nodiscard]] const Profiles<Real>& acting(Index s) const { return acting_[s]; }
  [[nodiscard]] const Vector<Vector<Handover<Real>>>& handovers() { return ions_.handovers(); }
  /// What has come and gone at the walls since the last call of this.
  [[nodiscard]] Accounts take_accounts() { return std::exchange(field_.accounts, {}); }

  void add_emitter(const Emitter<Real>& emitter) { field_.sheaths[emitter.side].add(emitter); }

  void reset() {
    field_.reset();
    closed_ = false;
  }

  /// After `reset`. The walls are those of a drift if the state has `stepped`.
  void load(const WallRecords<Real>& walls, bool stepped) {
    walls_ = walls;
    stepped_ = stepped;
  }

  /// After `load`, for a state that a closing kick has left with this field.
  void resume(const Profile<Real>& own, const Drive<Real>& drive, const Real& time) {
    if (drive) drive(time, std::span(applied_));
    set_acting([&](Index j) { return own[j]; });
    closed_ = true;
  }

  /// A closing kick has the field that a whole one would have. The opening one after it takes that
  /// half back from the moments, and so finds the same field: a run goes on as an unbroken one.
  bool find(const Vector<KickedSpecies<Real, 1, Basis::dimensions>>& species, Workspace<Real>& work,
            const Drive<Real>& drive, const KickTime<Real>& when) {
    const bool resumes = std::exchange(closed_, when.kind == Kick::closing);
    for (Index s = 0; s < count(species); ++s)
      species[s].read(resumes ? species[s].back : species[s].still, acting_[s], moments_[s].rows);
    for (Index s = 0; s < count(work.yield.scattered); ++s)
      add_row(moments_[s].rows[1].data(), Real(Real(1) / moments_[s].speed(0)),
              work.yield.scattered[s].data(), 1, mesh().cells());
    if (drive) drive(when.time, std::span(applied_));
    const auto value = [&](Index s, Index j) {
      return Strided<const Real>{work.at_cell(s, j), tile_width<Real>, 0};
    };
    const Real kick =
        when.kind == Kick::opening && !resumes ? Real(when.step / Real(2)) : when.step;
    if (!field_.solve(moments_, value, {applied_[0], work.yield.source},
                      {when.time, kick, when.step, stepped_}, walls_)) {
      for (Profiles<Real>& one : acting_) clear(one);
      return false;
    }
    for (const Side side : sides) {
      for (Index s = 0; s < count(species); ++s)
        walls_[Index(side)].species[s].closing_jump = field_.sheaths[side].species[s].inner_jump;
    }
    set_acting([&](Index j) { return field_.in_cell(j); });
    ions_.find(
        field_.at_edges(), moments_, [&](Index j) { return field_.screening(j); }, permittivity_,
        when.step);
    for (Index s = 0; s < count(species); ++s) ions_.remove_ripple(s, acting_[s][0]);
    return true;
  }

  /// Finds the jumps for what the `drifts` have brought to the walls, and settles those.
  void meet(Vector<WallDrift<Real>>& drifts) {
    for (const WallDrift<Real>& drift : drifts) {
      for (const Side side : sides) drift.announce(field_.sheaths[side], walls_[Index(side)].jump);
    }
    field_.close_drift(walls_);
    stepped_ = true;
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls_[Index(side)];
      for (Index s = 0; absorbs(mesh(), side) && s < count(drifts); ++s)
        drifts[s].settle(side, field_.sheaths[side], wall.jump, wall.species[s], field_.accounts);
    }
  }

  void read(Profiles<Real>& to) const {
    for (Index j = 0; j < mesh().cells(); ++j) to[0][j] = field_.in_cell(j);
  }

 private:
  [[nodiscard]] const BoundedMesh<Real>& mesh() const { return field_.mesh(); }

  /// From the plasma's `own(j)` field.
  void set_acting(FunctionRef<Real(Index)> own) {
    Profile<Real>& first = acting_[0][0];
    for (Index j = 0; j < mesh().cells(); ++j) first[j] = own(j);
    add_row(first.data(), Real(1), applied_[0].data(), 1, count(applied_[0]));
    std::fill(acting_.begin() + 1, acting_.end(), acting_[0]);
    for (Index s = 0; s < count(acting_); ++s) {
      for (const Side side : sides) {
        const Index j = cell_from(mesh(), side);
        acting_[s][0][j] -=
            Real(outward(side)) * walls_[Index(side)].species[s].closing_jump / mesh().width(j);
      }
    }
  }

  WallField<Real, Basis> field_;
  ColdIons<Real> ions_;
  WallRecords<Real> walls_;
  Real permittivity_;
  Vector<Moments<Real>> moments_;
  Vector<Profiles<Real>> acting_;  // padded to whole tiles
  Profiles<Real> applied_;
  bool stepped_ = false;  // whether the walls are those of a drift
  bool closed_ = false;   // whether the last kick was a closing one
};

}  // namespace debye::detail
