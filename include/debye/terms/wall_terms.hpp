#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

#include <debye/terms/source.hpp>
#include <debye/terms/wall_flux.hpp>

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
  /// A species that is no integer is rounded towards 0.
  template <std::floating_point Number>
  [[deprecated("the first argument of an Inflow is the number of a species")]] Inflow(
      Number s, Side wall, Shape f, Strength in_time = {})
      : Inflow(static_cast<Index>(s), wall, std::move(f), std::move(in_time)) {}

  Index species;      ///< The species that enters.
  Side side;          ///< The wall through which it enters.
  Shape shape;        ///< Its f at the wall, at least 0.
  Strength strength;  ///< The factor of f, as a function of t, at least 0.
};

/// For each particle of one species that an absorbing wall takes, it gives back `yield` of another,
/// or of the same, as from a Maxwellian at rest. This covers secondary electrons and recycling.
/// The yield may be a function of the kinetic energy with which a particle strikes the wall.
///
///     solver.add(debye::Emission(ions, atoms, debye::Side::right, 0.9, 0.05));
template <class Yield, class Temperature>
struct Emission {
  /// Takes the species that strikes, the one that leaves, the wall, the yield and the temperature.
  Emission(Index absorbed, Index emitted, Side wall, Yield share, Temperature of_wall)
      : from(absorbed),
        to(emitted),
        side(wall),
        yield(std::move(share)),
        temperature(std::move(of_wall)) {}
  /// A species that is no integer is rounded towards 0.
  template <class From, class To>
    requires(std::floating_point<From> || std::floating_point<To>)
  [[deprecated("the first two arguments of an Emission are the numbers of species")]] Emission(
      From absorbed, To emitted, Side wall, Yield share, Temperature of_wall)
      : Emission(static_cast<Index>(absorbed), static_cast<Index>(emitted), wall, std::move(share),
                 std::move(of_wall)) {}

  Index from;               ///< The species that strikes the wall.
  Index to;                 ///< The species that leaves it.
  Side side;                ///< The wall that emits.
  Yield yield;              ///< A number, or a function of the energy of impact; at least 0.
  Temperature temperature;  ///< Of those that leave. Their variance is this over their mass.
};

/// An absorbing wall reflects this `share` of the particles of one species that strike it, as a
/// mirror does. It takes only the rest, and only those count for an `Emission`.
///
///     solver.add(debye::Reflection(0, debye::Side::left, 0.2));
template <class Share>
struct Reflection {
  /// Takes the number of the species, the wall and the share.
  template <std::integral Number>
  Reflection(Number s, Side wall, Share part)
      : species(static_cast<Index>(s)), side(wall), share(std::move(part)) {}

  Index species;  ///< The species that is reflected.
  Side side;      ///< The wall that reflects it.
  Share share;    ///< The share that it reflects, from 0 to 1.
};

namespace detail {

template <class Real>
BoundTerm<Real> term_of(Emitter<Real> emitter) {
  return {.keeps_density = true,
          .emitter = std::make_shared<const Emitter<Real>>(std::move(emitter))};
}

template <class Real, class Basis, class Shape, class Strength>
BoundTerm<Real> bind_term(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma,
                          Inflow<Shape, Strength> inflow) {
  using Velocity = typename Basis::point_type;
  constexpr bool steady = std::is_invocable_r_v<Real, const Shape&, const Velocity&>;
  constexpr bool fits =
      (steady || std::is_invocable_r_v<Real, const Shape&, const Real&, const Velocity&>) &&
      std::is_invocable_r_v<Real, const Strength&, const Real&>;
  static_assert(
      fits,
      "an Inflow takes a species, a side, a shape f(v) or f(t, v), and perhaps a strength(t)");
  if constexpr (fits) {
    WallFlux<Real, Basis> flux(mesh, plasma, inflow.species, inflow.side, "an Inflow");
    Emitter<Real> emitter{inflow.species, inflow.side, {}, {}};
    const auto check = [](const Real& t, const Real& value) {
      if (!is_finite(value) || value < Real(0))
        refuse("the strength of an Inflow at t = " + text(t), value, "finite and at least 0");
    };
    if constexpr (steady) {
      emitter.flux = flux.sampled([&](const Velocity& v) -> Real { return inflow.shape(v); }, true);
      emitter.strength = [mean = mean_strength<Real>(std::move(inflow.strength), check)](
                             const Real& time, const Real& duration, FluxTable<Real>& /*table*/) {
        return mean ? mean(time, duration) : Real(1);
      };
    } else {
      emitter.strength = [flux, check, inflow = std::move(inflow)](const Real& time,
                                                                   const Real& duration,
                                                                   FluxTable<Real>& table) mutable {
        const auto strength = [&](const Real& t) {
          Real value = std::as_const(inflow).strength(t);
          check(t, value);
          return value;
        };
        const auto shape = [&](const Real& t, const Velocity& v) -> Real {
          return std::as_const(inflow).shape(t, v);
        };
        table = flux.mean_over(shape, strength, time, duration);
        return Real(1);
      };
    }
    return term_of(std::move(emitter));
  } else {
    return {};
  }
}

template <class Real, class Basis, class Yield, class Temperature>
BoundTerm<Real> bind_term(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma,
                          const Emission<Yield, Temperature>& emission) {
  require_range("the absorbed species of an Emission", emission.from, 0, count(plasma.species) - 1);
  const WallFlux<Real, Basis> flux(mesh, plasma, emission.to, emission.side, "an Emission");
  const auto temperature = static_cast<Real>(emission.temperature);
  require_positive("the temperature of an Emission", temperature);
  Emitter<Real> emitter{emission.to,
                        emission.side,
                        flux.thermal(Real(temperature / plasma.species[emission.to].mass)),
                        {},
                        emission.from};
  emitter.energy_of_return = Real(2) * temperature;
  if constexpr (std::is_invocable_r_v<Real, const Yield&, const Real&>) {
    emitter.yield = [yield = emission.yield](const Real& energy) {
      Real value = yield(energy);
      if (!is_finite(value) || value < Real(0))
        refuse("the yield of an Emission at the energy " + rounded_text(energy), value,
               "finite and at least 0");
      return value;
    };
  } else if constexpr (requires { static_cast<Real>(emission.yield); }) {
    const auto yield = static_cast<Real>(emission.yield);
    require_not_negative("the yield of an Emission", yield);
    emitter.strength = [yield](const Real& /*time*/, const Real& /*duration*/,
                               FluxTable<Real>& /*table*/) { return Real(yield); };
  } else {
    static_assert(sizeof(Yield) == 0,
                  "the yield of an Emission is a number, or a function of the energy");
  }
  return term_of(std::move(emitter));
}

template <class Real, class Basis, class Share>
BoundTerm<Real> bind_term(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma,
                          const Reflection<Share>& reflection) {
  require_range("the species of a Reflection", reflection.species, 0, count(plasma.species) - 1);
  if (!absorbs(mesh, reflection.side))
    refuse("a Reflection needs an absorbing wall, but the " + name_of(reflection.side) +
           " one is a mirror");
  const auto share = static_cast<Real>(reflection.share);
  if (!is_finite(share) || share < Real(0) || share > Real(1))
    refuse("the share of a Reflection", share, "from 0 to 1");
  Emitter<Real> emitter{reflection.species, reflection.side, {}, {}};
  emitter.reflected = share;
  return term_of(std::move(emitter));
}

template <class Mesh, class Real, class Basis, class Share>
BoundTerm<Real> bind_term(const Mesh& /*mesh*/, const Plasma<Real, Basis>& /*plasma*/,
                          const Reflection<Share>& /*reflection*/) {
  static_assert(sizeof(Mesh) == 0, "a Reflection needs a wall: use a BoundedMesh");
  return {};
}

template <class Mesh, class Real, class Basis, class Shape, class Strength>
BoundTerm<Real> bind_term(const Mesh& /*mesh*/, const Plasma<Real, Basis>& /*plasma*/,
                          Inflow<Shape, Strength> /*inflow*/) {
  static_assert(sizeof(Mesh) == 0, "an Inflow needs a wall: use a BoundedMesh, or a Source");
  return {};
}

template <class Mesh, class Real, class Basis, class Yield, class Temperature>
BoundTerm<Real> bind_term(const Mesh& /*mesh*/, const Plasma<Real, Basis>& /*plasma*/,
                          const Emission<Yield, Temperature>& /*emission*/) {
  static_assert(sizeof(Mesh) == 0, "an Emission needs a wall: use a BoundedMesh");
  return {};
}

}  // namespace detail

}  // namespace debye
