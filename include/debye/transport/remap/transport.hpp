#pragma once

#include <algorithm>
#include <array>

#include <debye/engine/protocols.hpp>
#include <debye/transport/raw_moments.hpp>
#include <debye/transport/remap/drift.hpp>
#include <debye/transport/remap/exact_moments.hpp>
#include <debye/transport/remap/kick.hpp>
#include <debye/transport/remap/mirror.hpp>

namespace debye::detail {

/// The kicks and drifts of all species between walls. The tiles hold cells all through a step.
template <class Scalar, class Basis>
class RemapTransport {
  static constexpr Index axes = Basis::dimensions;

 public:
  using Real = Scalar;
  using Species = KickedSpecies<Real, 1, axes>;

  RemapTransport(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma) : mesh_(mesh) {
    for (const auto& one : plasma.species) {
      drifts_.emplace_back(mesh, one.basis, one.mass, count(kicks_),
                           mirrored_lines(one.basis, plasma.gyrofrequency(one)));
      for (Index first = 0, all = drifts_.back().groups(); first < all; first += batch)
        batches_.push_back({count(kicks_), first, std::min(first + batch, all)});
      kicks_.emplace_back(plasma, one);
      if constexpr (axes > 1)
        exact_.emplace_back(one.basis, one.density, kicks_.back().turned_axes());
    }
  }

  [[nodiscard]] static Ranks ranks() { return {}; }
  [[nodiscard]] Index drift_tiles() const { return divide_up(mesh_.cells(), tile_width<Real>); }
  [[nodiscard]] static Index scratch_size() { return 0; }
  [[nodiscard]] std::span<const EndWatch> watches(Index s) const { return drifts_[s].watches(); }

  void reserve(Index threads) {
    while (count(lines_) < threads) lines_.emplace_back(count(drifts_));
  }

  void prepare(const Real& time_step) {
    for (const WallDrift<Real>& drift : drifts_) drift.require_step(time_step);
    for (PositiveKick<Real>& kick : kicks_) kick.prepare(time_step);
    for (WallDrift<Real>& drift : drifts_) drift.prepare(time_step);
  }

  static void start(Workspace<Real>& /*work*/) {}
  static void begin_kick(Index /*s*/, const Profiles<Real>& /*field*/, Kick /*kind*/) {}

  void kick(Workspace<Real>& work, Index s, Index tile, Kick kind, const Profiles<Real>& field,
            [[maybe_unused]] const Species* measured, Real* /*scratch*/) const {
    kicks_[s].kick(work.rows(s, tile), &field[0][tile * tile_width<Real>], kind);
    if constexpr (axes > 1) {
      if (kicks_[s].turns() && measured != nullptr)
        restore_moments(work.rows(s, tile), s, tile, kind, field[0], measured[s]);
    }
  }

  /// The field finds the jumps at the walls once it knows what has reached them.
  template <class Field>
  void drift(Workspace<Real>& work, const DriftMeans<Real>& means, Field& field) {
    const Vector<Vector<Handover<Real>>>& handovers = field.handovers();
    for (Index s = 0; s < count(drifts_); ++s) {
      for (Index thread = 0; thread < means.threads; ++thread) drifts_[s].fit(lines_[thread][s]);
    }
    for_each_in_shares<Real>(count(batches_), means.threads, [&](Index item, Index thread) {
      const auto& [s, first, end] = batches_[item];
      drifts_[s].move(work.species[s], first, end, handovers[s], lines_[thread][s]);
    });
    for (WallDrift<Real>& drift : drifts_) drift.watch();
    field.meet(drifts_);
  }

  void land(Workspace<Real>& work, Index tile) const {
    for (Index s = 0; s < count(drifts_); ++s) drifts_[s].land(work.rows(s, tile), tile);
  }

 private:
  static constexpr Index batch = 8;  // groups of rows that a thread takes at once

  struct Groups {
    Index species;
    Index first;
    Index end;
  };

  /// After a kick, to those that it makes of the measured ones.
  template <class B = Batch<Real>>
  void restore_moments(Real* rows, Index s, Index tile, Kick kind, const Profile<Real>& field,
                       const Species& one) const {
    for (Index lane = 0; lane < tile_width<Real>; lane += width<B>) {
      const Index j = tile * tile_width<Real> + lane;
      auto moments = one.moments.template at<B>(j);
      (kind == Kick::whole ? one.whole : one.half)
          .template apply<2>(moments, std::array{load<B>(&field[j])}, {Real(0), Real(0), Real(0)});
      exact_[s].template restore<B>(rows + lane, moments);
    }
  }

  BoundedMesh<Real> mesh_;
  Vector<PositiveKick<Real>> kicks_;
  Vector<WallDrift<Real>> drifts_;
  Vector<ExactMoments<Real, axes>> exact_;
  Vector<Groups> batches_;
  Vector<Vector<RemapLines<Real>>> lines_;  // by thread and species
};

}  // namespace debye::detail
