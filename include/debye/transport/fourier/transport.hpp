#pragma once

#include <algorithm>
#include <numeric>

#include <debye/engine/cell_tiles.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/transport/ends.hpp>
#include <debye/transport/fourier/drift.hpp>
#include <debye/transport/raw_moments.hpp>

namespace debye::detail {

/// The kicks and drifts of all species on a periodic mesh. A drift goes to the modes and back.
template <class Mesh, class Basis, class Kicker>
class FourierTransport {
  using ModesPointer = decltype(std::declval<Mesh>().modes());
  using Transform = typename ModesPointer::element_type::transform_type;

 public:
  using Real = typename Mesh::real_type;
  using Species = KickedSpecies<Real, Mesh::dimensions, Basis::dimensions>;

  FourierTransport(const Mesh& mesh, const Plasma<Real, Basis>& plasma)
      : modes_(mesh.modes()), exchange_(modes_), cell_tiles_(mesh.cells()) {
    for (const auto& one : plasma.species) {
      kicks_.emplace_back(mesh, plasma, one);
      drifts_.emplace_back(one.basis, Mesh::dimensions);
    }
  }

  [[nodiscard]] const Ranks& ranks() const { return modes_->ranks; }
  [[nodiscard]] Index drift_tiles() const { return modes_->transform.tiles(); }
  [[nodiscard]] bool holds_mean() const { return modes_->mean_scale != Real(0); }
  void reserve(Index threads) { exchange_.reserve(threads); }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (Index s = 0; s < count(kicks_); ++s)
      size = std::max({size, kicks_[s].scratch_size(), drifts_[s].scratch_size()});
    return size;
  }

  [[nodiscard]] std::span<const EndWatch> watches(Index s) const
    requires OnGrid<Basis>
  {
    return kicks_[s].watches();
  }
  /// The factors of the Maxwellian that fits the mean of f over x.
  [[nodiscard]] const Profiles<Real>& shapes(Index s) const
    requires(OnGrid<Basis> && !Ringed<Basis>)
  {
    return kicks_[s].mean().shapes();
  }

  void prepare(const Real& time_step) {
    for (Kicker& kick : kicks_) kick.prepare(time_step);
    for (auto& drift : drifts_) drift.prepare(modes_->symbols, time_step);
  }

  void start([[maybe_unused]] Workspace<Real>& work) {
    if constexpr (OnGrid<Basis>) {
      const Index cells = ranks().total(modes_->cells);
      for (Index s = 0; s < count(kicks_); ++s) {
        const Index size = work.shape.rows[s] * tile_width<Real>;
        Profile<Real> sums(size, Real(0));
        for (Index tile = 0; tile < cell_tiles_.tiles(); ++tile)
          add_row(sums.data(), Real(1), work.rows(s, tile), 1, size);
        for (Index i = 0; i < size; i += tile_width<Real>)
          sums[i] = std::accumulate(&sums[i], &sums[i] + tile_width<Real>, Real(0));
        kicks_[s].follow(sums.data(), ratio<Real>(1, cells), ranks(), true);
      }
    }
  }

  void begin_kick(Index s, const Profiles<Real>& field, Kick kind) {
    kicks_[s].begin_kick(field, kind);
  }

  void kick(Workspace<Real>& work, Index s, Index tile, Kick kind, const Profiles<Real>& /*field*/,
            const Species* /*measured*/, Real* scratch) const {
    kicks_[s].kick(work.rows(s, tile), tile * tile_width<Real>, kind, scratch);
  }

  template <class Field>
  void drift(Workspace<Real>& work, const DriftMeans<Real>& means, Field& /*field*/) {
    for (Index s = 0; s < count(kicks_); ++s)
      cell_tiles_.to_modes(work, s, exchange_, means.threads);
    for_each_item<Real>(work.tiles(), means.threads, [&](Index tile, Index thread) {
      for (Index s = 0; s < count(kicks_); ++s)
        drifts_[s].apply(work.rows(s, tile), tile, means.scratch(thread));
      if (!modes_->filter.empty()) work.scale(tile, &modes_->filter[tile * tile_width<Real>]);
    });
    if constexpr (OnGrid<Basis>) {
      for (Index s = 0; s < count(kicks_); ++s)
        kicks_[s].follow(work.rows(s, 0), modes_->mean_scale, ranks(), false);
    }
    means.at_modes();
    for (Index s = 0; s < count(kicks_); ++s)
      cell_tiles_.to_cells(work, s, exchange_, means.threads);
  }

  static void land(Workspace<Real>& /*work*/, Index /*tile*/) {}

 private:
  ModesPointer modes_;
  Exchange<Real, Transform> exchange_;
  CellTiles<Real> cell_tiles_;
  Vector<Kicker> kicks_;
  Vector<std::conditional_t<is_simplex<Basis>, SimplexDrift<Real>, Drift<Real>>> drifts_;
};

}  // namespace debye::detail
