#pragma once

#include <functional>
#include <numeric>

#include <debye/detail/simd/tiles.hpp>
#include <debye/engine/term_sweep.hpp>

namespace debye::detail {

/// All that the engine knows of a problem's rows.
struct Shape {
  Index axes;          // of the field
  Index moments;       // low rows of each species
  Index unpaired;      // 1 if row 0 is transformed alone, since it may be tiny, and otherwise 0
  Vector<Index> rows;  // of each species

  [[nodiscard]] Index all_rows() const {
    return std::accumulate(rows.begin(), rows.end(), Index{0});
  }
};

/// The state as `advance` holds it, in tiles.
template <class Real>
class Workspace {
 public:
  /// `tiles` hold the modes. There is room for `capacity` of them.
  Workspace(Shape rows, Index tiles, Index capacity, Index input_rows)
      : shape(std::move(rows)),
        outputs(tiles, 2 * readings()),
        inputs(tiles, input_rows),
        tiles_(tiles) {
    for (const Index size : shape.rows) {
      species.emplace_back(capacity, 1 + round_up(size - shape.unpaired, block_rows<Real>));
    }
  }

  Shape shape;
  /// A place for an unpaired row, then whole blocks.
  Vector<Tiles<Real>> species;
  /// What is wanted at the cells: the present field and low rows, for a nonlinear substep, and
  /// then the same as recorded at the last end of a step.
  UnpairedRows<Real> outputs;
  /// What is given at the cells: the external field at each stage's time.
  UnpairedRows<Real> inputs;
  TermYield<Real> yield;

  [[nodiscard]] Index tiles() const { return tiles_; }
  [[nodiscard]] Index species_count() const { return count(shape.rows); }
  /// Row 0 of a species in a tile. The others follow.
  [[nodiscard]] Real* rows(Index s, Index tile) { return species[s].row(tile, 1 - shape.unpaired); }
  /// The same in cell j, while the tiles hold cells.
  [[nodiscard]] Real* at_cell(Index s, Index j) {
    return rows(s, j / tile_width<Real>) + j % tile_width<Real>;
  }
  [[nodiscard]] Index blocks(Index s) const { return (species[s].rows() - 1) / block_rows<Real>; }

  /// The number of present outputs, and so the first recorded one.
  [[nodiscard]] Index readings() const { return moment(species_count(), 0); }
  [[nodiscard]] Index moment(Index s, Index m) const { return shape.axes + s * shape.moments + m; }

  /// Multiplies the state and the field by one row of factors.
  template <class V = Pack<Real>>
  void scale(Index tile, const Real* factors) {
    using Row = Twice<V>;
    const auto factor = load<Row>(factors);
    const auto scale_row = [&](Real* row) { store<Row>(row, load<Row>(row) * factor); };
    for (Index a = 0; a < shape.axes; ++a) scale_row(outputs.row(tile, a));
    for (Index s = 0; s < species_count(); ++s) {
      Real* const first = rows(s, tile);
      for (Index k = 0; k < shape.rows[s]; ++k) scale_row(first + k * tile_width<Real>);
    }
  }

  bool recorded_finite(Index tile) {
    Real size(0);
    for (Index r = readings(); r < 2 * readings(); ++r) {
      size += absolute_sum(outputs.row(tile, r), tile_width<Real>);
    }
    return is_finite(size);
  }

  /// Whether the tile is finite, and small enough to stay so in a transform.
  DEBYE_NOINLINE bool bounded(Index tile) {
    Real size(0);
    for (Tiles<Real>& all : species) {
      size += absolute_sum(all.row(tile, 0), all.rows() * tile_width<Real>);
    }
    return is_finite(Real(size * integer<Real>(4 * tiles())));
  }

 private:
  Index tiles_;
};

/// Terms or collisions, as a leapfrog calls them.
template <class Real>
using SweepOver = std::function<void(Workspace<Real>& work, const TermSweep<Real>& sweep)>;

}  // namespace debye::detail
