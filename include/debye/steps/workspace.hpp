#pragma once

#include <algorithm>

#include <debye/detail/tiles.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The physical problem, apart from its mesh.
template <class Real>
struct Plasma {
  Vector<Species<Real>> species;
  Real debye_length;
  bool driven;

  [[nodiscard]] Index rows() const {
    Index total = 0;
    for (const Species<Real>& one : species) total += one.basis.degree() + 1;
    return total;
  }
};

/// Rows that are transformed with zeros as partners. A partner's round-off would drown a density
/// perturbation of O(λ²), and would let an observer's reading touch the run.
template <class Real>
class LoneRows {
 public:
  LoneRows(Index cells, Index rows) : tiles_(cells, 2 * round_up(rows, lanes<Real>)) {}

  [[nodiscard]] Real* row(Index tile, Index r) {
    return tiles_.row(tile, group(r) * block_rows<Real> + lane(r));
  }
  /// The block of rows that `r` is transformed with, and its place there.
  [[nodiscard]] TileRows<Real> block_of(Index r) {
    return tiles_.rows_from(group(r) * block_rows<Real>);
  }
  static Index group(Index r) { return r / lanes<Real>; }
  static Index lane(Index r) { return r % lanes<Real>; }

 private:
  Tiles<Real> tiles_;
};

/// The state as `advance` holds it, in tiles.
template <class Real>
struct Workspace {
  static constexpr Index observed_rows = 3;

  Workspace(Index cells, const Plasma<Real>& plasma, Index input_rows)
      : outputs(cells, 2 + (2 + observed_rows) * count(plasma.species)), inputs(cells, input_rows) {
    for (const Species<Real>& one : plasma.species) {
      species.emplace_back(cells, 1 + round_up(one.basis.degree(), block_rows<Real>));
    }
  }

  /// Row 0 of each species, then whole blocks.
  Vector<Tiles<Real>> species;
  /// What is wanted at the cells: the rows named below.
  LoneRows<Real> outputs;
  /// What is given at the cells: the external field at each stage's time.
  LoneRows<Real> inputs;

  // The present field and rows 0 and 1, for the nonlinear step.
  static constexpr Index field = 0;
  static Index moment(Index s, Index k) { return 1 + 2 * s + k; }
  // The field and the first rows at the last end of a step, for the observer.
  [[nodiscard]] Index recorded_field() const { return 1 + 2 * count(species); }
  [[nodiscard]] Index recorded(Index s, Index k) const {
    return recorded_field() + 1 + observed_rows * s + k;
  }

  [[nodiscard]] Index tiles() const { return species[0].tiles(); }

  void export_moments(Index tile) {
    for (Index s = 0; s < count(species); ++s) {
      for (const Index k : {0, 1})
        copy_row(species[s].row(tile, k), outputs.row(tile, moment(s, k)));
    }
  }

  /// Keeps what an observer may read, and tells whether it is finite.
  bool record(Index tile) {
    Real size(0);
    const auto keep = [&](const Real* from, Index r) {
      copy_row(from, outputs.row(tile, r));
      size += absolute_sum(from, block_rows<Real>);
    };
    keep(outputs.row(tile, field), recorded_field());
    for (Index s = 0; s < count(species); ++s) {
      for (Index k = 0; k < observed_rows; ++k) keep(species[s].row(tile, k), recorded(s, k));
    }
    return is_finite(size);
  }

  /// Whether the tile is finite, and small enough to stay so in a transform.
  bool bounded(Index tile) {
    Real size(0);
    for (Tiles<Real>& rows : species) {
      size += absolute_sum(rows.row(tile, 0), rows.rows() * block_rows<Real>);
    }
    return is_finite(Real(size * integer<Real>(4 * tiles())));
  }

  static void copy_row(const Real* from, Real* to) { std::copy_n(from, block_rows<Real>, to); }
};

/// One linear substep: the number of its length, and the input row of its first stage.
struct LinearTask {
  Index length;
  Index first_input;
};

/// The tile that a thread takes next, and which of how many substeps it is in on the present one.
struct Upcoming {
  Index tile;
  Index substep;
  Index substeps;
};

}  // namespace debye::detail
