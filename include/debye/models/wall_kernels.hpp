#pragma once

#include <algorithm>
#include <array>

#include <debye/engine/leapfrog.hpp>
#include <debye/field/walls/field.hpp>
#include <debye/splitting/kernels.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/raw_moments.hpp>
#include <debye/transport/remap/drift.hpp>
#include <debye/transport/remap/exact_moments.hpp>
#include <debye/transport/remap/kick.hpp>
#include <debye/transport/remap/mirror.hpp>

namespace debye::detail {

/// `DriftKick` between walls, for `Leapfrog`. The tiles hold cells all through a step.
template <class Scalar, class Basis>
class WallKernels {
  static constexpr Index axes = Basis::dimensions;

 public:
  using Real = Scalar;

  WallKernels(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : shape(shape_of(plasma, 0, 0)),
        walls(blank_walls<Real>(plasma)),
        field(mesh, plasma),
        plasma_(plasma),
        acting_(
            zero_profiles<Real>(count(plasma.species), round_up(mesh.cells(), tile_width<Real>))),
        applied_(1, {}) {
    shape.moments = 0;  // They are summed at the cells.
    for (const auto& one : plasma.species) {
      drifts.emplace_back(mesh, one.basis, one.mass, count(kicks_),
                          mirrored_lines(one.basis, plasma.gyrofrequency(one)));
      kicks_.emplace_back(plasma, one);
      raw_.emplace_back(one, drift_tiles());
      moments_.emplace_back(one, mesh.cells());
      if constexpr (axes > 1)
        exact_.emplace_back(one.basis, one.density, kicks_.back().turned_axes());
    }
    halves_ = wholes_ = backs_ = {count(drifts), {}};
    if (plasma.driven) applied_[0] = {mesh.cells(), Real(0)};
  }

  Shape shape;
  WallRecords<Real> walls;
  bool stepped = false;  // whether they are those of a drift
  WallField<Real, Basis> field;
  Vector<WallDrift<Real>> drifts;

  [[nodiscard]] Index cells() const { return field.mesh().cells(); }
  [[nodiscard]] static Ranks ranks() { return {}; }
  [[nodiscard]] Index drift_tiles() const { return divide_up(cells(), tile_width<Real>); }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& kick : kicks_) size = std::max(size, kick.scratch_size());
    return size;
  }

  void reserve(Index threads) {
    while (count(lines_) < threads) lines_.emplace_back(count(drifts));
  }

  void prepare(const Real& time_step) {
    for (const auto& one : plasma_.species) {
      const VelocityGrid<Real>& grid = axis_of(one.basis, 0);
      const Real longest =
          field.mesh().length() / larger(magnitude(grid.left()), magnitude(grid.right()));
      if (time_step > longest)
        refuse("time_step", time_step,
               "at most " + rounded_text(longest) +
                   ", in which the fastest point of a grid goes from wall to wall");
    }
    time_step_ = time_step;
    for (Index s = 0; s < count(drifts); ++s) {
      const auto& one = plasma_.species[s];
      kicks_[s].prepare(time_step);
      drifts[s].prepare(time_step);
      const auto kick = [&](const Real& duration) {
        return MomentKick<Real, axes>(plasma_.gyrofrequency(one), Real(one.charge / one.mass),
                                      duration);
      };
      halves_[s] = kick(Real(time_step / Real(2)));
      backs_[s] = kick(Real(-time_step / Real(2)));
      wholes_[s] = kick(time_step);
    }
  }

  void start(Workspace<Real>& /*work*/) {
    field.reset();
    closed_ = false;
  }

  /// After `start`, for a state that a closing kick has left with this field.
  void resume(const Profile<Real>& own, const Drive<Real>& drive, const Real& time) {
    if (drive) drive(time, std::span(applied_));
    set_acting([&](Index j) { return own[j]; },
               [&](Side side, Index s) { return walls[Index(side)].species[s].closing_jump; });
    closed_ = true;
  }

  void measure(Workspace<Real>& work, Index tile, Real* /*scratch*/) {
    for (Index s = 0; s < count(raw_); ++s) raw_[s].measure(work.rows(s, tile), tile);
  }

  /// A closing kick has the field that a whole one would have. The opening one after it takes that
  /// half back from the moments, and so finds the same field: a run goes on as an unbroken one.
  bool find_field(Workspace<Real>& work, const Drive<Real>& drive, const Real& time, Kick kind) {
    kind_ = kind;
    const bool resumes = std::exchange(closed_, kind == Kick::closing);
    for (Index s = 0; s < count(raw_); ++s)
      read_after(resumes ? backs_[s] : no_kick_, s, moments_[s].rows);
    if (drive) drive(time, std::span(applied_));
    const auto value = [&](Index s, Index k, Index j) -> const Real& {
      return work.at_cell(s, j)[k * tile_width<Real>];
    };
    const Real kick = kind == Kick::opening && !resumes ? Real(time_step_ / Real(2)) : time_step_;
    if (!field.solve(moments_, value, {applied_[0], work.yield.source},
                     {time, kick, time_step_, stepped}, walls)) {
      clear(acting_);
      return false;
    }
    set_acting([&](Index j) { return field.in_cell(j); },
               [&](Side side, Index s) {
                 return walls[Index(side)].species[s].closing_jump =
                            nth(field.sheaths, Index(side)).species[s].inner_jump;
               });
    for (Index s = 0; s < count(acting_); ++s) field.remove_ripple(s, acting_[s]);
    return true;
  }

  void kick(Workspace<Real>& work, Index tile, Real* /*scratch*/) const {
    for (Index s = 0; s < count(kicks_); ++s) {
      kicks_[s].kick(work.rows(s, tile), &acting_[s][tile * tile_width<Real>], kind_);
      if constexpr (axes > 1) {
        if (kicks_[s].turns()) restore_moments(work.rows(s, tile), s, tile);
      }
    }
  }

  void collide(Workspace<Real>& work, Index tile, Real* scratch) const {
    for (Index s = 0; s < count(kicks_); ++s) kicks_[s].collide(work.rows(s, tile), scratch);
  }

  void drift(Workspace<Real>& work, const DriftMeans<Real>& means) {
    for (Index s = 0; s < count(drifts); ++s) {
      field.plan_handovers(s, drifts[s].handovers);
      for (Index thread = 0; thread < means.threads; ++thread) drifts[s].fit(lines_[thread][s]);
      for_each_item<Real>(
          divide_up(shape.rows[s], batch), means.threads, [&](Index item, Index thread) {
            for (Index row = item * batch; row < std::min(shape.rows[s], (item + 1) * batch); ++row)
              drifts[s].move(work.species[s], row, lines_[thread][s]);
          });
      drifts[s].watch();
      for (Sheath<Real>& sheath : field.sheaths) drifts[s].announce(sheath);
    }
    field.close_drift(walls);
    stepped = true;
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      for (Index s = 0; absorbs(field.mesh(), side) && s < count(drifts); ++s)
        drifts[s].settle(side, nth(field.sheaths, Index(side)), wall.jump, wall.species[s],
                         field.accounts);
    }
  }

  void land(Workspace<Real>& work, Index tile) const {
    for (Index s = 0; s < count(drifts); ++s) drifts[s].land(work.rows(s, tile), tile);
  }

  void read_field(Profiles<Real>& to) const {
    for (Index j = 0; j < cells(); ++j) to[0][j] = field.in_cell(j);
  }

  void read_moments(Index s, Profiles<Real>& rows) const { read_after(halves_[s], s, rows); }
  /// The low rows as they were last measured.
  void read_measured(Index s, Profiles<Real>& rows) const { read_after(no_kick_, s, rows); }

 private:
  static constexpr Index batch = 32;  // rows that a thread takes at once

  void read_after(const MomentKick<Real, axes>& kick, Index s, Profiles<Real>& rows) const {
    raw_[s].low_rows_after(kick, std::array{acting_[s].data()}, rows);
  }

  /// After a kick, to those that it makes of the measured ones.
  template <class B = Batch<Real>>
  void restore_moments(Real* rows, Index s, Index tile) const {
    for (Index lane = 0; lane < tile_width<Real>; lane += width<B>) {
      const Index j = tile * tile_width<Real> + lane;
      auto moments = raw_[s].template at<B>(j);
      (kind_ == Kick::whole ? wholes_ : halves_)[s].template apply<2>(
          moments, std::array{load<B>(&acting_[s][j])}, {Real(0), Real(0), Real(0)});
      exact_[s].template restore<B>(rows + lane, moments);
    }
  }

  /// From the plasma's `own(j)` field and each species' `inner(side, s)` jump.
  void set_acting(FunctionRef<Real(Index)> own, FunctionRef<Real(Side, Index)> inner) {
    for (Index j = 0; j < cells(); ++j) acting_[0][j] = own(j);
    add_row(acting_[0].data(), Real(1), applied_[0].data(), 1, count(applied_[0]));
    std::fill(acting_.begin() + 1, acting_.end(), acting_[0]);
    for (Index s = 0; s < count(acting_); ++s) {
      for (const Side side : sides) {
        const Index j = cell_from(field.mesh(), side);
        acting_[s][j] -= Real(outward(side)) * inner(side, s) / field.mesh().width(j);
      }
    }
  }

  Plasma<Real, Basis> plasma_;
  Vector<PositiveKick<Real>> kicks_;
  Vector<RawMoments<Real, Basis::dimensions>> raw_;
  Vector<Moments<Real>> moments_;
  Vector<MomentKick<Real, Basis::dimensions>> halves_;
  Vector<MomentKick<Real, axes>> wholes_;
  Vector<MomentKick<Real, axes>> backs_;  // by half a step
  Vector<ExactMoments<Real, axes>> exact_;
  MomentKick<Real, axes> no_kick_;
  Vector<Vector<typename WallDrift<Real>::Lines>> lines_;  // by thread and species
  /// On each species, padded to whole tiles: E + E_ext, and its inner jumps over their cells.
  Profiles<Real> acting_;
  Profiles<Real> applied_;
  Kick kind_ = Kick::opening;
  bool closed_ = false;  // whether the last kick was a closing one
  Real time_step_ = Real(0);
};

}  // namespace debye::detail
