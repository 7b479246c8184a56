#pragma once

#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <debye/kernels/grid/projection.hpp>
#include <debye/kernels/hermite/projection.hpp>
#include <debye/kernels/tensor/projection.hpp>
#include <debye/terms/tile.hpp>

namespace debye {
namespace detail {

struct Steady {
  template <class Real>
  Real operator()(const Real& /*time*/) const {
    return Real(1);
  }
};

}  // namespace detail

/// The term ∂f/∂t = strength(t)·shape(x, v) of one species. The shape is what `project` takes, and
/// may be negative.
///
///     solver.add(debye::Source(1, [](double x, double v) { return ...; }));
template <class Shape, class Strength = detail::Steady>
struct Source {
  /// For the species `s`.
  Source(Index s, Shape in_space, Strength in_time = {})
      : species(s), shape(std::move(in_space)), strength(std::move(in_time)) {}

  Index species;      ///< That gains particles.
  Shape shape;        ///< It is sampled once.
  Strength strength;  ///< A function of t.
};

namespace detail {

/// The shape is sampled once, into as much memory as its species has. The strength goes by the
/// midpoint rule.
template <class Mesh, class Real, class Basis, class Shape, class Strength>
BoundTerm<Real> bind_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                          Source<Shape, Strength> source) {
  constexpr bool fits = Start<Shape, Real, typename Mesh::point_type, typename Basis::point_type> &&
                        std::is_invocable_r_v<Real, const Strength&, const Real&>;
  static_assert(
      fits,
      "a Source takes a species, a shape f(x, v) or a LocalMaxwellian, and perhaps a strength(t)");
  const Index s = source.species;
  require_range("the species of a Source", s, 0, count(plasma.species) - 1);
  if constexpr (fits) {
    constexpr Index w = tile_width<Real>;
    const Index rows = plasma.species[s].basis.rows();
    const Index tiles = divide_up(mesh.cells(), w);
    Profile<Real> sampled(rows * tiles * w, Real(0));
    try {
      fill_rows(mesh, plasma.species[s], source.shape, Strided<Real>{sampled.data(), tiles * w, 1});
    } catch (const std::invalid_argument& error) {
      refuse("the shape of the Source of species " + text(s) + " is refused: " + error.what());
    }
    const auto table = std::make_shared<Tiles<Real>>(tiles, rows);
    for (Index k = 0; k < rows; ++k) {
      for (Index tile = 0; tile < tiles; ++tile)
        copy_row(&sampled[(k * tiles + tile) * w], table->row(tile, k));
    }
    return {[s, table, strength = std::move(source.strength)](TermTile<Real>& tile) {
      const Real middle = tile.time + tile.duration / Real(2);
      const Real factor = strength(middle);
      if (!is_finite(factor))
        refuse("the strength of a Source at t = " + text(middle), factor, "finite");
      add_row(tile.rows(s), Real(factor * tile.duration), table->row(tile.tile, 0), 1,
              table->rows() * tile_width<Real>);
    }};
  } else {
    return {};
  }
}

}  // namespace detail
}  // namespace debye
