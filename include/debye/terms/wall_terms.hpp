#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>

#include <debye/detail/function_ref.hpp>
#include <debye/kernels/walls/flux_table.hpp>
#include <debye/terms/source.hpp>

namespace debye {

/// Particles that enter through an absorbing wall of a `BoundedMesh`. The shape is their f at the
/// wall, as `shape(v)` or `shape(t, v)`, and only the velocities that point away from it count.
/// They take their charge from the wall, and its sheath may turn them back.
///
///     solver.add(debye::Inflow(0, debye::Side::left, [](double v) { return ...; }));
template <class Shape, class Strength = detail::Steady>
struct Inflow {
  /// For the species `s`. The strength scales f in time.
  Inflow(Index s, Side wall, Shape f, Strength in_time = {})
      : species(s), side(wall), shape(std::move(f)), strength(std::move(in_time)) {}

  Index species;      ///< That enters.
  Side side;          ///< Of the wall.
  Shape shape;        ///< At least 0.
  Strength strength;  ///< A function of t, at least 0.
};

/// For each particle of one species that an absorbing wall takes, it gives back `yield` of another,
/// or of the same, as from a Maxwellian at rest. This covers secondary electrons and recycling.
///
///     solver.add(debye::Emission(ions, atoms, debye::Side::right, 0.9, 0.05));
template <class Yield, class Temperature>
struct Emission {
  /// With the members in their order.
  Emission(Index absorbed, Index emitted, Side wall, Yield share, Temperature of_wall)
      : from(absorbed),
        to(emitted),
        side(wall),
        yield(std::move(share)),
        temperature(std::move(of_wall)) {}

  Index from;               ///< The species that strikes the wall.
  Index to;                 ///< The species that leaves it.
  Side side;                ///< Of the wall.
  Yield yield;              ///< At least 0.
  Temperature temperature;  ///< Of those that leave. Their variance is this over their mass.
};

namespace detail {

/// The flux of one species from a wall, in equal bins of the normal speed.
template <class Real, class Basis>
class WallFlux {
 public:
  WallFlux(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma, Index s, Side side,
           const std::string& term)
      : basis_(checked(mesh, plasma, s, side, term)),
        mass_(plasma.species[s].mass),
        side_(side),
        tangential_(tangential_squares(basis_)) {
    if (OneWay<Real>(axis_of(basis_, 0), -outward(side)).points.empty())
      refuse("the grid of species " + text(s) + " has no velocity that leaves the " +
             name_of(side) + " wall, for " + term);
  }

  /// The speed at the end of the grid.
  [[nodiscard]] Real top() const {
    return side_ == Side::left ? axis_of(basis_, 0).right() : Real(-axis_of(basis_, 0).left());
  }

  [[nodiscard]] typename Basis::point_type velocity(Index line, const Real& speed) const {
    typename Basis::point_type v;
    component<Real>(v, 0) = Real(-outward(side_)) * speed;
    for (Index a = 1; a < Basis::dimensions; line /= axis_of(basis_, a++).points())
      component<Real>(v, a) = axis_of(basis_, a).velocity(line % axis_of(basis_, a).points());
    return v;
  }

  /// `amount(line, from, to)` is the flux of a line between two speeds.
  [[nodiscard]] FluxTable<Real> table(
      const Real& last, Index bins,
      std::type_identity_t<FunctionRef<Real(Index, const Real&, const Real&)>> amount) const {
    const auto speed = [&](Index i) { return Real(last * ratio<Real>(i, bins)); };
    Profile<Real> squares;
    for (Index i = 0; i <= bins; ++i) squares.push_back(power(speed(i), 2));
    FluxTable<Real> flux(squares, Emitter<Real>::first_line + count(tangential_));
    Profile<Real> all(bins, Real(0));
    Profile<Real> energy = all;
    for (Index line = 0; line < count(tangential_); ++line) {
      flux.fill(Emitter<Real>::first_line + line, [&](Index i) {
        Real part = amount(line, speed(i), speed(i + 1));
        all[i] += part;
        energy[i] +=
            part * mass_ / Real(2) * (tangential_[line] + (squares[i] + squares[i + 1]) / Real(2));
        return part;
      });
    }
    flux.fill(Emitter<Real>::all, [&](Index i) { return all[i]; });
    flux.fill(Emitter<Real>::energy, [&](Index i) { return energy[i]; });
    return flux;
  }

  /// By Gauss's rule of two points, in several bins for each point of the grid.
  [[nodiscard]] FluxTable<Real> sampled(
      std::type_identity_t<FunctionRef<Real(const typename Basis::point_type&)>> shape) const {
    const Real& spacing = axis_of(basis_, 0).spacing();
    const Index bins = (Basis::dimensions == 1 ? 8 : 2) *
                       std::max<Index>(1, std::lround(estimate(Real(top() / spacing))));
    const Real node = square_root<Real>(ratio<Real>(1, 12));
    const Real area = point_volume(basis_) / spacing;
    CutOff<Basis> cut_off;
    const auto value = [&](Index line, const Real& speed) {
      const auto v = velocity(line, speed);
      Real f = shape(v);
      if (!is_finite(f) || f < Real(0))
        refuse("the Inflow at v = " + rounded_text(v), f, "finite and at least 0");
      for (Index a = 0; a < Basis::dimensions; ++a) {
        const VelocityGrid<Real>& grid = axis_of(basis_, a);
        const double k =
            std::floor(estimate(Real((component<Real>(v, a) - grid.left()) / grid.spacing())));
        cut_off.add(basis_, a, static_cast<Index>(k), estimate(f));
      }
      return f;
    };
    FluxTable<Real> flux = table(top(), bins, [&](Index line, const Real& from, const Real& to) {
      const Real low = (from + to) / Real(2) - node * (to - from);
      const Real high = from + to - low;
      return Real(area * (to - from) / Real(2) *
                  (low * value(line, low) + high * value(line, high)));
    });
    cut_off.require_none(basis_, {}, "the Inflow");
    return flux;
  }

  /// A unit flux from a Maxwellian of this variance.
  [[nodiscard]] FluxTable<Real> thermal(const Real& variance) const {
    const Real speed = square_root<Real>(variance);
    const Real needed = speed * ratio<Real>(43, 10);
    bool fits = top() >= needed;
    for (Index a = 1; a < Basis::dimensions; ++a)
      fits = fits && axis_of(basis_, a).right() >= needed &&
             axis_of(basis_, a).left() <= Real(-needed);
    if (!fits)
      refuse("an Emission has the thermal speed " + rounded_text(speed, 3) +
             ", but the grid must reach 4.3 of those");
    const Real least = *std::min_element(tangential_.begin(), tangential_.end());
    const auto bell = [&](const Real& square) {
      return Real(exp(Real(-square / (Real(2) * variance))));
    };
    const Real last = std::min(top(), Real(Real(8) * speed));
    Real sum(0);
    for (const Real& square : tangential_)
      sum += bell(Real(square - least)) * (Real(1) - bell(Real(last * last)));
    return table(last, 256, [&](Index line, const Real& from, const Real& to) {
      return Real(bell(Real(tangential_[line] - least)) *
                  (bell(Real(from * from)) - bell(Real(to * to))) / sum);
    });
  }

 private:
  static const Basis& checked(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma,
                              Index s, Side side, const std::string& term) {
    require_range("the species of " + term, s, 0, count(plasma.species) - 1);
    if (!absorbs(mesh, side))
      refuse(term + " needs an absorbing wall, but the " + name_of(side) + " one is a mirror");
    return plasma.species[s].basis;
  }

  Basis basis_;
  Real mass_;
  Side side_;
  Profile<Real> tangential_;
};

template <class Real>
BoundTerm<Real> term_of(Emitter<Real> emitter) {
  return {.keeps_density = true,
          .emitter = std::make_shared<const Emitter<Real>>(std::move(emitter))};
}

template <class Mesh, class Real, class Basis, class Shape, class Strength>
BoundTerm<Real> bind_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                          Inflow<Shape, Strength> inflow) {
  using Velocity = typename Basis::point_type;
  constexpr bool steady = std::is_invocable_r_v<Real, const Shape&, const Velocity&>;
  constexpr bool fits =
      (steady || std::is_invocable_r_v<Real, const Shape&, const Real&, const Velocity&>) &&
      std::is_invocable_r_v<Real, const Strength&, const Real&>;
  constexpr bool has_walls = Bounded<Mesh>;
  static_assert(has_walls, "an Inflow needs a wall: use a BoundedMesh, or a Source");
  static_assert(
      fits,
      "an Inflow takes a species, a side, a shape f(v) or f(t, v), and perhaps a strength(t)");
  if constexpr (Bounded<Mesh> && fits) {
    const WallFlux<Real, Basis> flux(mesh, plasma, inflow.species, inflow.side, "an Inflow");
    Emitter<Real> emitter{inflow.species, inflow.side, {}, {}};
    if constexpr (steady)
      emitter.flux = flux.sampled([&](const Velocity& v) -> Real { return inflow.shape(v); });
    emitter.strength = [flux, inflow = std::move(inflow)](const Real& time,
                                                          [[maybe_unused]] FluxTable<Real>& table) {
      if constexpr (!steady)
        table = flux.sampled([&](const Velocity& v) -> Real { return inflow.shape(time, v); });
      Real factor = inflow.strength(time);
      if (!is_finite(factor) || factor < Real(0))
        refuse("the strength of an Inflow at t = " + text(time), factor, "finite and at least 0");
      return factor;
    };
    return term_of(std::move(emitter));
  } else {
    return {};
  }
}

template <class Mesh, class Real, class Basis, class Yield, class Temperature>
BoundTerm<Real> bind_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                          const Emission<Yield, Temperature>& emission) {
  constexpr bool has_walls = Bounded<Mesh>;
  static_assert(has_walls, "an Emission needs a wall: use a BoundedMesh");
  if constexpr (Bounded<Mesh>) {
    require_range("the absorbed species of an Emission", emission.from, 0,
                  count(plasma.species) - 1);
    const WallFlux<Real, Basis> flux(mesh, plasma, emission.to, emission.side, "an Emission");
    const auto yield = static_cast<Real>(emission.yield);
    const auto temperature = static_cast<Real>(emission.temperature);
    require_not_negative("the yield of an Emission", yield);
    require_positive("the temperature of an Emission", temperature);
    return term_of<Real>(
        {emission.to, emission.side,
         flux.thermal(Real(temperature / plasma.species[emission.to].mass)),
         [yield](const Real& /*time*/, FluxTable<Real>& /*table*/) { return Real(yield); },
         emission.from});
  } else {
    return {};
  }
}

}  // namespace detail

}  // namespace debye
