#pragma once

#include <algorithm>
#include <array>

#include <debye/engine/leapfrog.hpp>
#include <debye/kernels/drift_kick/raw_moments.hpp>
#include <debye/kernels/kernels.hpp>
#include <debye/kernels/walls/drift.hpp>
#include <debye/kernels/walls/field.hpp>
#include <debye/kernels/walls/kick.hpp>

namespace debye::detail {

/// `DriftKick` between walls, for `Leapfrog`. The tiles hold cells all through a step.
template <class Scalar, class Basis>
class WallKernels {
 public:
  using Real = Scalar;

  WallKernels(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : shape(shape_of(plasma, 0, 0)),
        walls(blank_walls<Real>(plasma)),
        field(mesh, plasma),
        plasma_(plasma),
        acting_(round_up(mesh.cells(), tile_width<Real>), Real(0)),
        applied_(1, {}) {
    shape.moments = 0;  // They are summed at the cells.
    for (const auto& one : plasma.species) {
      drifts.emplace_back(mesh, one.basis, count(kicks_));
      kicks_.emplace_back(plasma, one);
      raw_.emplace_back(one, drift_tiles());
      moments_.emplace_back(one, mesh.cells());
      halves_.emplace_back();
    }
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
      halves_[s] = {plasma_.gyrofrequency(one), Real(one.charge / one.mass),
                    Real(time_step / Real(2))};
    }
  }

  void start(Workspace<Real>& /*work*/) { field.reset(); }

  void measure(Workspace<Real>& work, Index tile, Real* /*scratch*/) {
    for (Index s = 0; s < count(raw_); ++s) raw_[s].measure(work.rows(s, tile), tile);
  }

  /// A closing kick has the field that a whole one would have, so that the next call goes on as
  /// this one would have.
  bool find_field(Workspace<Real>& work, const Drive<Real>& drive, const Real& time, Kick kind) {
    kind_ = kind;
    return solve(work, drive,
                 {time, kind == Kick::opening ? Real(time_step_ / Real(2)) : time_step_, time_step_,
                  stepped});
  }

  void kick(Workspace<Real>& work, Index tile, Real* /*scratch*/) const {
    for (Index s = 0; s < count(kicks_); ++s)
      kicks_[s].kick(work.rows(s, tile), &acting_[tile * tile_width<Real>], kind_);
  }

  void collide(Workspace<Real>& work, Index tile, Real* scratch) const {
    for (Index s = 0; s < count(kicks_); ++s) kicks_[s].collide(work.rows(s, tile), scratch);
  }

  void drift(Workspace<Real>& work, const DriftMeans<Real>& means) {
    for (Index s = 0; s < count(drifts); ++s) {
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
        drifts[s].settle(side, nth(field.sheaths, Index(side)), wall.jump, wall.species[s]);
    }
  }

  void land(Workspace<Real>& work, Index tile) const {
    for (Index s = 0; s < count(drifts); ++s) drifts[s].land(work.rows(s, tile), tile);
  }

  void around_fraction(const Real& fraction, FunctionRef<void()> step) {
    const WallRecords<Real> before = walls;
    step();
    const auto blend = [&](Real& value, const Real& old) {
      value = Real(old + fraction * (value - old));
    };
    for (Index i = 0; i < 2; ++i) {
      blend(walls[i].charge, before[i].charge);
      blend(walls[i].jump, before[i].jump);
      for (Index s = 0; s < count(drifts); ++s)
        blend(walls[i].species[s].count, before[i].species[s].count);
    }
  }

  /// A step leaves a charge beyond Gauss's law that goes with its length, and a shorter one would
  /// take that for a field. So the lightest species carries this `share` of it across each edge
  /// first.
  void match_gauss_law(Workspace<Real>& work, const Drive<Real>& drive, const Real& time,
                       const Real& last_step, const Real& share) {
    for (Index tile = 0; tile < drift_tiles(); ++tile) measure(work, tile, nullptr);
    if (!solve(work, drive, {time, Real(last_step / Real(2)), last_step, stepped})) return;
    const Index s = plasma_.lightest();
    const BoundedMesh<Real>& mesh = field.mesh();
    const auto held = [&](Index j) { return Real(moments_[s].density(j) * mesh.width(j)); };
    const Profile<Real> residuals = field.residuals();
    Real gained(0);
    for (Index j = 0; j < cells(); ++j) {
      Real passed(0);
      if (j + 1 < cells()) {
        const Real most = std::min(held(j), held(j + 1)) / Real(4);
        passed = std::clamp(Real(share * residuals[j + 1] / moments_[s].charge), Real(-most), most);
      }
      for (Index k = 0; held(j) > Real(0) && k < shape.rows[s]; ++k)
        work.at_cell(s, j)[k * tile_width<Real>] *= Real(1) + (gained - passed) / held(j);
      gained = passed;
    }
  }

  void read_field(Profiles<Real>& to) const {
    for (Index j = 0; j < cells(); ++j) to[0][j] = field.in_cell(j);
  }

  void read_moments(Index s, Profiles<Real>& rows) const {
    raw_[s].low_rows_after(halves_[s], std::array{acting_.data()}, rows);
  }
  /// The low rows as they were last measured.
  void read_measured(Index s, Profiles<Real>& rows) const {
    raw_[s].low_rows_after(no_kick_, std::array{acting_.data()}, rows);
  }

 private:
  static constexpr Index batch = 32;  // rows that a thread takes at once

  bool solve(Workspace<Real>& work, const Drive<Real>& drive,
             const typename WallField<Real, Basis>::Timing& timing) {
    if (drive) drive(timing.time, std::span(applied_));
    std::fill(acting_.begin(), acting_.end(), Real(0));
    for (Index s = 0; s < count(raw_); ++s) read_measured(s, moments_[s].rows);
    const auto value = [&](Index s, Index k, Index j) -> const Real& {
      return work.at_cell(s, j)[k * tile_width<Real>];
    };
    if (!field.solve(moments_, value, applied_[0], timing, walls)) return false;
    for (Index j = 0; j < cells(); ++j) acting_[j] = field.in_cell(j);
    add_row(acting_.data(), Real(1), applied_[0].data(), 1, count(applied_[0]));
    return true;
  }

  Plasma<Real, Basis> plasma_;
  Vector<PositiveKick<Real>> kicks_;
  Vector<RawMoments<Real, Basis::dimensions>> raw_;
  Vector<Moments<Real>> moments_;
  Vector<MomentKick<Real, Basis::dimensions>> halves_;
  MomentKick<Real, Basis::dimensions> no_kick_;
  Vector<Vector<typename WallDrift<Real>::Lines>> lines_;  // by thread and species
  Profile<Real> acting_;                                   // E + E_ext, padded to whole tiles
  Profiles<Real> applied_;
  Kick kind_ = Kick::opening;
  Real time_step_ = Real(0);
};

}  // namespace debye::detail
