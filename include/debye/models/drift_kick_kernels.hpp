#pragma once

#include <algorithm>
#include <numeric>
#include <optional>

#include <debye/engine/leapfrog.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/field/periodic/look_ahead.hpp>
#include <debye/splitting/kernels.hpp>
#include <debye/steps/exact_shift.hpp>
#include <debye/transport/fourier/drift.hpp>
#include <debye/transport/fourier/kick.hpp>
#include <debye/transport/hermite/kick.hpp>
#include <debye/transport/lines.hpp>

namespace debye::detail {

/// `DriftKick` on a periodic mesh, for `Leapfrog`.
template <class Mesh, class Basis>
class DriftKickKernels {
  static constexpr Index axes = Mesh::dimensions;
  using Field = KickField<Mesh, Basis::dimensions>;

 public:
  using Real = typename Mesh::real_type;
  using ModesPointer = decltype(std::declval<Mesh>().modes());
  using Transform = typename ModesPointer::element_type::transform_type;
  using Kicker =
      std::conditional_t<OnGrid<Basis>, GridKick<Real>,
                         TensorPush<Real, ShiftSweep<Real>,
                                    std::conditional_t<is_simplex<Basis>, RaggedLines, Lines>>>;

  DriftKickKernels(const Mesh& mesh, const Plasma<Real, Basis>& plasma)
      : modes(mesh.modes()),
        shape(shape_of(plasma, 0, 0)),
        plasma_(plasma),
        exchange_(modes),
        cell_tiles_(mesh.cells()),
        field_(mesh, plasma.gauss_law()),
        whole_(zero_profiles<Real>(axes, round_up(mesh.cells(), tile_width<Real>))) {
    shape.moments = 0;  // They are summed at the cells.
    for (const auto& one : plasma.species) {
      flows.emplace_back(mesh, plasma, one, kinds);
      drifts_.emplace_back(one.basis, axes);
      members_.push_back({one.charge,
                          Real(one.charge / one.mass),
                          {one, divide_up(mesh.cells(), tile_width<Real>)},
                          {}});
    }
    halves_ = wholes_ = {count(flows), {}};
    if (plasma.driven) applied_ = transverse_ = whole_;
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, plasma.gauss_law());
  }

  ModesPointer modes;
  Shape shape;
  Vector<Kicker> flows;

  [[nodiscard]] Index cells() const { return modes->cells; }
  [[nodiscard]] const Ranks& ranks() const { return modes->ranks; }
  [[nodiscard]] Index drift_tiles() const { return modes->transform.tiles(); }
  void reserve(Index threads) { exchange_.reserve(threads); }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (Index s = 0; s < count(flows); ++s)
      size = std::max({size, flows[s].scratch_size(), drifts_[s].scratch_size()});
    return size;
  }

  void prepare(const Real& time_step) {
    time_step_ = time_step;
    for (Index s = 0; s < count(flows); ++s) {
      for (const Kick kind : {Kick::opening, Kick::whole, Kick::closing})
        flows[s].prepare(entry_of(kind), time_step);
      drifts_[s].prepare(modes->symbols, time_step);
      const Vector3<Real> frequency = plasma_.gyrofrequency(plasma_.species[s]);
      halves_[s] = {frequency, members_[s].acceleration, Real(time_step / Real(2))};
      wholes_[s] = {frequency, members_[s].acceleration, time_step};
    }
  }

  void start(Workspace<Real>& work) {
    field_.reset();
    if constexpr (OnGrid<Basis>) {
      const Index cells = modes->ranks.total(modes->cells);
      for (Index s = 0; s < count(flows); ++s) {
        const Index size = shape.rows[s] * tile_width<Real>;
        Profile<Real> sums(size, Real(0));
        for (Index tile = 0; tile < divide_up(modes->cells, tile_width<Real>); ++tile)
          add_row(sums.data(), Real(1), work.rows(s, tile), 1, size);
        for (Index i = 0; i < size; i += tile_width<Real>)
          sums[i] = std::accumulate(&sums[i], &sums[i] + tile_width<Real>, Real(0));
        flows[s].follow(sums.data(), ratio<Real>(1, cells), modes->ranks, true);
      }
    }
  }

  void measure(Workspace<Real>& work, Index tile, Real* /*scratch*/) {
    for (Index s = 0; s < count(flows); ++s) members_[s].moments.measure(work.rows(s, tile), tile);
  }

  /// A closing kick has the field that a whole one would have, so that the next call goes on as
  /// this one would have.
  bool find_field(Workspace<Real>& work, const Drive<Real>& drive, const Real& time, Kick kind) {
    if (drive) split_drive(drive, time);
    const bool half = kind == Kick::opening;
    field_.expect(work.yield.source);
    for (Index s = 0; s < count(flows); ++s) members_[s].kick = half ? halves_[s] : wholes_[s];
    const bool finite =
        electrons_ ? find_electrons()
                   : field_.solve(members_, applied_, transverse_, time_step_,
                                  half ? Real(time_step_ / Real(2)) : time_step_, exchange_);
    for (Index a = 0; a < axes; ++a) {
      std::copy_n(found(a), modes->cells, whole_[a].begin());
      if (drive && electrons_)
        add_row(whole_[a].data(), Real(1), applied_[a].data(), 1, modes->cells);
      if (drive) add_row(whole_[a].data(), Real(1), transverse_[a].data(), 1, modes->cells);
    }
    for (Kicker& flow : flows) flow.begin_kick(whole_, entry_of(kind));
    return finite;
  }

  void kick(Workspace<Real>& work, Index tile, Real* scratch) const {
    for (Index s = 0; s < count(flows); ++s)
      flows[s].kick(work.rows(s, tile), tile * tile_width<Real>, scratch);
  }

  void collide(Workspace<Real>& work, Index tile, Real* scratch) const {
    for (Index s = 0; s < count(flows); ++s)
      flows[s].collide_between_kicks(work.rows(s, tile), scratch);
  }

  void drift(Workspace<Real>& work, const DriftMeans<Real>& means) {
    for (Index s = 0; s < count(flows); ++s)
      cell_tiles_.to_modes(work, s, exchange_, means.threads);
    for_each_item<Real>(work.tiles(), means.threads, [&](Index tile, Index thread) {
      for (Index s = 0; s < count(flows); ++s)
        drifts_[s].apply(work.rows(s, tile), tile, means.scratch(thread));
      if (!modes->filter.empty()) work.scale(tile, &modes->filter[tile * tile_width<Real>]);
    });
    if constexpr (OnGrid<Basis>) {
      for (Index s = 0; s < count(flows); ++s)
        flows[s].follow(work.rows(s, 0), modes->mean_scale, modes->ranks, false);
    }
    means.at_modes();
    for (Index s = 0; s < count(flows); ++s)
      cell_tiles_.to_cells(work, s, exchange_, means.threads);
  }

  static void land(Workspace<Real>& /*work*/, Index /*tile*/) {}

  void read_field(Profiles<Real>& field) const {
    for (Index a = 0; a < axes; ++a) {
      std::copy_n(found(a), modes->cells, field[a].begin());
      if (plasma_.driven && !electrons_)
        add_row(field[a].data(), Real(-1), applied_[a].data(), 1, modes->cells);
    }
  }

  void read_moments(Index s, Profiles<Real>& rows) const { read_after(halves_[s], s, rows); }
  /// The low rows as they were last measured.
  void read_measured(Index s, Profiles<Real>& rows) const { read_after({}, s, rows); }

  [[nodiscard]] Dielectric<Real, Transform>& dielectric() { return field_.dielectric(); }

 private:
  static constexpr Index kinds = 3;

  /// A step is filtered and smoothed in the kick that follows its drift.
  static typename Schedule<Real>::Entry entry_of(Kick kind) {
    const bool follows_drift = kind != Kick::opening;
    return {Flow::nonlinear,
            kind == Kick::whole ? Real(1) : ratio<Real>(1, 2),
            Real(0),
            Index(kind),
            Real(follows_drift ? 1 : 0),
            follows_drift};
  }

  /// The plasma's field, which without Boltzmann electrons has the applied one in it.
  [[nodiscard]] const Real* found(Index a) const {
    return electrons_ ? electrons_->field(a).data() : field_.gradient(a);
  }

  /// Their field needs no look ahead. It is smoothed over the way that sound goes in half a step.
  bool find_electrons() {
    const GaussLaw<Real> law = plasma_.gauss_law();
    const auto charge = [&](Index j) {
      Real sum = law.background(j);
      for (const auto& one : members_) sum += one.charge * one.moments.template excess<Real>(j);
      return sum;
    };
    return electrons_->solve(charge,
                             Real(plasma_.total_stiffness() * time_step_ * time_step_ / Real(4)));
  }

  void split_drive(const Drive<Real>& drive, const Real& time) {
    drive(time, std::span(transverse_));
    applied_ = transverse_;
    field_.dielectric().calculus().keep_gradient(applied_);
    for (Index a = 0; a < axes; ++a)
      add_row(transverse_[a].data(), Real(-1), applied_[a].data(), 1, modes->cells);
  }

  void read_after(const MomentKick<Real, Basis::dimensions>& kick, Index s,
                  Profiles<Real>& rows) const {
    std::array<const Real*, std::size_t{axes}> field{};
    for (Index a = 0; a < axes; ++a) nth(field, a) = whole_[a].data();
    members_[s].moments.low_rows_after(kick, field, rows);
  }

  Plasma<Real, Basis> plasma_;
  Exchange<Real, Transform> exchange_;
  CellTiles<Real> cell_tiles_;
  Field field_;
  std::optional<BoltzmannField<Real, Transform>> electrons_;
  Vector<typename Field::Member> members_;
  Vector<MomentKick<Real, Basis::dimensions>> halves_;
  Vector<MomentKick<Real, Basis::dimensions>> wholes_;
  Vector<std::conditional_t<is_simplex<Basis>, SimplexDrift<Real>, Drift<Real>>> drifts_;
  // At the cells, padded to whole tiles:
  Profiles<Real> whole_;       // the field that acts
  Profiles<Real> applied_;     // the gradient part of the external field
  Profiles<Real> transverse_;  // and the rest of it

  Real time_step_ = Real(0);
};

}  // namespace debye::detail
