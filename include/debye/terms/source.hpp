#pragma once

#include <concepts>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <debye/detail/adaptive_rule.hpp>
#include <debye/projection/axial.hpp>
#include <debye/projection/hermite.hpp>
#include <debye/projection/product.hpp>
#include <debye/terms/tile.hpp>
#include <debye/transport/low_rows.hpp>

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
  /// Takes the number of a species, the shape, and perhaps a strength.
  Source(Index s, Shape in_space, Strength in_time = {})
      : species(s), shape(std::move(in_space)), strength(std::move(in_time)) {}
  /// A species that is no integer is rounded towards 0.
  template <std::floating_point Number>
  [[deprecated("the first argument of a Source is the number of a species")]] Source(
      Number s, Shape in_space, Strength in_time = {})
      : Source(static_cast<Index>(s), std::move(in_space), std::move(in_time)) {}

  Index species;      ///< The species that gains particles.
  Shape shape;        ///< The f(x, v) that a unit of time adds. It is sampled once.
  Strength strength;  ///< The factor of the shape, as a function of t.
};

namespace detail {

/// The mean of a strength over a duration from a time on, or nothing for one that is `Steady`.
/// `check(t, value)` sees each sample.
template <class Real, class Strength, class Check>
std::function<Real(const Real&, const Real&)> mean_strength(Strength strength, Check check) {
  if constexpr (std::same_as<Strength, Steady>) {
    return {};
  } else {
    return [=, rule = AdaptiveRule<Real>()](const Real& time, const Real& duration) mutable {
      const auto sample = [&](const Real& t) {
        Real value = std::as_const(strength)(t);
        check(t, value);
        return value;
      };
      return rule.mean(sample, time, duration);
    };
  }
}

/// The shape is sampled once, into as much memory as its species has.
template <class Mesh, class Real, class Basis, class Shape, class Strength>
BoundTerm<Real> bind_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                          Source<Shape, Strength> source) {
  constexpr bool fits =
      Start<Shape, Real, typename Mesh::point_type, typename Basis::point_type, Ringed<Basis>> &&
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
    Moments<Real> gains(plasma.species[s], tiles * w);
    for (Index tile = 0; tile < tiles; ++tile)
      sum_low_rows<Real>(gains.rule, table->row(tile, 0),
                         [&](Index m) { return &gains.rows[m][tile * w]; });
    const auto apply = [s, table](TermTile<Real>& tile) {
      add_row(tile.rows(s), Real(tile.strength * tile.duration), table->row(tile.tile, 0), 1,
              table->rows() * tile_width<Real>);
    };
    const auto check = [](const Real& t, const Real& value) {
      if (!is_finite(value)) refuse("the strength of a Source at t = " + text(t), value, "finite");
    };
    return {.apply = apply,
            .species = s,
            .strength = mean_strength<Real>(std::move(source.strength), check),
            .gains = std::make_shared<const Profiles<Real>>(gains.rows)};
  } else {
    return {};
  }
}

}  // namespace detail
}  // namespace debye
