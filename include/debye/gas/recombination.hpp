#pragma once

#include <array>
#include <concepts>

#include <debye/gas/bound_gas.hpp>
#include <debye/terms/collision_pass.hpp>

namespace debye {

/// Two species of opposite charges on `AxialGrid`s vanish in pairs, at `coefficient`·n₁·n₂ in a
/// unit of volume and time, whatever their velocities. Negative ions need this sink, since the
/// sheaths keep them from the walls.
///
///     solver.add(debye::Recombination(1, 2, 1e-13));  // in m³/s
template <class Coefficient>
struct Recombination {
  /// Takes the numbers of the two species, in any order, and the coefficient.
  template <std::integral First, std::integral Second>
  Recombination(First one, Second other, Coefficient rate)
      : species{static_cast<Index>(one), static_cast<Index>(other)}, coefficient(std::move(rate)) {}

  std::array<Index, 2> species;  ///< The two species.
  Coefficient coefficient;       ///< The volume that one sweeps for the other in a unit of time.
};

namespace detail {

/// The work of a `Recombination` on a tile.
template <class Real>
struct Recombiner {
  static constexpr Index w = tile_width<Real>;
  using Cells = std::array<Real, std::size_t{w}>;

  /// One of the two species, with the weights of its rows in the density and in the energy.
  struct Partner {
    Index species;
    Profile<Real> weights;
    Profile<Real> energies;
  };

  std::array<Partner, 2> partners;
  Real coefficient;
  Index account = 0;
  Real time_step = Real(0);

  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void operator()(const CollisionTile<Real>& tile) const {
    using Row = Twice<Pack<Real, B>>;
    std::array<Cells, 2> densities;
    std::array<Cells, 2> energies;
    for (std::size_t i = 0; i < 2; ++i) {
      const Partner& one = partners[i];
      const Real* const rows = tile.work.rows(one.species, tile.tile);
      std::array<Row, 2> sums{splat<Row>(Real(0)), splat<Row>(Real(0))};
      for (Index k = 0; k < count(one.weights); ++k) {
        const Row f = load<Row>(rows + k * w);
        sums = {mul_add<Row>(splat<Row>(one.weights[k]), f, sums[0]),
                mul_add<Row>(splat<Row>(one.energies[k]), f, sums[1])};
      }
      store<Row>(densities[i].data(), sums[0]);
      store<Row>(energies[i].data(), sums[1]);
    }
    const Real volume = coefficient * duration_of(tile.kick, time_step);
    std::array<Cells, 2> lost;  // the share of each
    for (std::size_t j = 0; j < lost[0].size(); ++j) {
      const std::array n{larger(densities[0][j], Real(0)), larger(densities[1][j], Real(0))};
      const Real pairs = over_both_densities(volume, n);
      for (std::size_t i = 0; i < 2; ++i) {
        lost[i][j] = pairs * n[1 - i];
        tile.taken[account] += estimate(Real(lost[i][j] * energies[i][j] * tile.widths[j]));
      }
    }
    for (std::size_t i = 0; i < 2; ++i) {
      Real* const rows = tile.work.rows(partners[i].species, tile.tile);
      const Row kept =
          maximum<Row>(splat<Row>(Real(1)) - load<Row>(lost[i].data()), splat<Row>(Real(0)));
      for (Index k = 0; k < count(partners[i].weights); ++k)
        store<Row>(rows + k * w, kept * load<Row>(rows + k * w));
    }
  }

  /// The pairs that vanish are n₁ n₂ g/(1 + g min n), with g = (1 − exp(−y))/|n₁ − n₂| and y =
  /// volume·|n₁ − n₂|. This has 1/(1 + y + y²/2) for the exponential, which is of second order, and
  /// takes no more than there are.
  static Real over_both_densities(const Real& volume, const std::array<Real, 2>& n) {
    const Real y = volume * magnitude(Real(n[0] - n[1]));
    const Real g = volume / (y + Real(2) / (Real(2) + y));
    return Real(g / (Real(1) + g * std::min(n[0], n[1])));
  }
};

template <class Mesh, class Real, class Basis, class Coefficient>
BoundTerm<Real> bind_term(const Mesh& /*mesh*/, const Plasma<Real, Basis>& plasma,
                          const Recombination<Coefficient>& term) {
  static_assert(Ringed<Basis>, "a Recombination needs an AxialGrid");
  Recombiner<Real> work{{}, static_cast<Real>(term.coefficient)};
  require_not_negative("the coefficient of a Recombination", work.coefficient);
  for (std::size_t i = 0; i < 2; ++i) {
    require_range("a species of a Recombination", term.species[i], 0, count(plasma.species) - 1);
    const auto& one = plasma.species[term.species[i]];
    auto& partner = work.partners[i] = {term.species[i], {}, {}};
    if constexpr (Ringed<Basis>) {
      partner.weights = row_weights(one.basis);
      for (Index k = 0; k < one.basis.rows(); ++k) {
        const auto [along, across] = one.basis.velocity(k);
        partner.energies.push_back(
            Real(partner.weights[k] * (one.mass * (along * along + across * across) / Real(2))));
      }
    }
  }
  const Real& charge = plasma.species[term.species[0]].charge;
  const Real& other = plasma.species[term.species[1]].charge;
  if (charge == Real(0) || !cancel(charge, other))
    refuse("the species of a Recombination need opposite charges, but have " + text(charge) +
           " and " + text(other));
  const auto make = [work](const Vector<BoundTerm<Real>>& all, Index number) {
    Recombiner<Real> own = work;
    own.account = all[number].account;
    const auto prepare = [own](const Real& time_step) {
      Recombiner<Real> ready = own;
      ready.time_step = time_step;
      return ready;
    };
    return std::optional(CollisionOperator<Real>{
        own.partners[0].species, {1, own.partners[1].species}, {}, 0, prepare});
  };
  BoundTerm<Real> bound = collision_term<Real>(1, make);
  bound.events = [pair = term.species,
                  coefficient = work.coefficient](FunctionRef<Profile<Real>(Index s)> density) {
    Profile<Real> events = density(pair[0]);
    const Profile<Real> others = density(pair[1]);
    for (Index j = 0; j < count(events); ++j) events[j] = Real(events[j] * coefficient * others[j]);
    return events;
  };
  return bound;
}

}  // namespace detail
}  // namespace debye
