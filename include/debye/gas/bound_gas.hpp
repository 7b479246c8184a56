#pragma once

#include <memory>
#include <optional>

#include <debye/collisions/gas/electrons.hpp>
#include <debye/collisions/gas/ions.hpp>
#include <debye/terms/tile.hpp>

namespace debye::detail {

/// One `GasCollisions`, as a solver keeps it. It has the rates of light particles, or those of
/// heavy ones.
template <class Real>
struct BoundGas {
  using T = AtLeastDouble<Real>;

  Index species;
  std::optional<Shells<T>> shells = {};
  std::optional<ElectronRates<T>> light = {};
  std::array<Births<Real>, 2> births = {};  // by ionisation and by attachment
  std::optional<IonRates<T>> heavy = {};
};

/// The gases that one species meets in the same way as it does `own`, each with its first account.
template <class Real>
struct Mixed {
  Mixed(const Vector<BoundTerm<Real>>& terms, const BoundGas<Real>& own) {
    for (const BoundTerm<Real>& term : terms) {
      if (term.gas && term.gas->species == own.species &&
          term.gas->light.has_value() == own.light.has_value()) {
        gases.push_back(term.gas);
        accounts.push_back(term.account);
      }
    }
  }

  Vector<std::shared_ptr<const BoundGas<Real>>> gases;
  Vector<Index> accounts;

  /// With the true frequencies, whatever the step.
  [[nodiscard]] auto mixture() const {
    using T = AtLeastDouble<Real>;
    Vector<const ElectronRates<T>*> rates;
    for (const auto& gas : gases) rates.push_back(&*gas->light);
    return ElectronMixture<T>(*gases[0]->shells, rates, T(0));
  }
};

/// Whether two charges are opposite, up to round-off.
template <class Real>
bool cancel(const Real& charge, const Real& other) {
  return magnitude(Real(charge + other)) <= Real(Real(100) * epsilon<Real>() * magnitude(charge));
}

template <class Real>
Profile<Real> row_weights(const AxialGrid<Real>& grid) {
  Profile<Real> weights;
  for (Index k = 0; k < grid.rows(); ++k) weights.push_back(grid.weight(k));
  return weights;
}

/// For each process of a gas, the weight of each row's f in its events.
template <class Real, class T = AtLeastDouble<Real>>
Profiles<T> event_weights(const Vector<BoundTerm<Real>>& terms, const BoundGas<Real>& gas,
                          const AxialGrid<Real>& grid) {
  Profiles<T> all;
  if (gas.heavy) {
    for (const auto& tally : gas.heavy->tallies) {
      all.push_back(tally.events);
      for (Index k = 0; k < grid.rows(); ++k) all.back()[k] *= T(grid.weight(k));
    }
    return all;
  }
  const Mixed<Real> mixed(terms, gas);
  const ElectronMixture<T> mixture = mixed.mixture();
  for (const auto& tally : gas.light->tallies)
    all.push_back(mixture.at_rows(mixture.integral_of(tally.events)));
  return all;
}

template <class Real>
CollisionOperator<Real> light_operator(const Mixed<Real>& mixed,
                                       const Species<Real, AxialGrid<Real>>& species) {
  using Collisions = ElectronCollisions<Real>;
  const BoundGas<Real>& first = *mixed.gases[0];
  CollisionOperator<Real> made{first.species,
                               {},
                               {species.basis.rows(), Real(0)},
                               Collisions::scratch_size(*first.shells, count(mixed.gases)),
                               {}};
  Vector<typename Collisions::Part> parts;
  for (Index g = 0; g < count(mixed.gases); ++g) {
    const BoundGas<Real>& gas = *mixed.gases[g];
    parts.push_back({&*gas.light, gas.births, mixed.accounts[g]});
    for (Index k = 0; k < count(made.rates); ++k)
      made.rates[k] += static_cast<Real>(gas.light->at_rows[k]);
    for (const Births<Real>& births : gas.births) {
      if (births.species >= 0) made.products.push_back(births.species);
    }
  }
  made.prepare = [mixed, parts, weights = row_weights(species.basis),
                  least =
                      Real(species.density * power(epsilon<Real>(), 3))](const Real& time_step) {
    return Collisions(mixed.gases[0]->species, *mixed.gases[0]->shells, parts, weights, least,
                      time_step);
  };
  return made;
}

/// The step is made for the fastest species. One whose grid is n times slower may keep its gain for
/// n/4 steps, and no more than 32, which is a fraction of any period that the step follows.
template <class Real>
Index most_steps_between_gains(const Plasma<Real, AxialGrid<Real>>& plasma, Index s) {
  const auto top = [](const auto& one) {
    return estimate(
        larger(magnitude(one.basis.axis().left()), magnitude(one.basis.axis().right())));
  };
  double fastest = 0;
  for (const auto& one : plasma.species) fastest = std::max(fastest, top(one));
  return Index(std::clamp(fastest / top(plasma.species[s]) / 4, 1.0, 32.0));
}

template <class Real>
CollisionOperator<Real> heavy_operator(const Mixed<Real>& mixed,
                                       const Species<Real, AxialGrid<Real>>& species, Index cells,
                                       Index most_steps) {
  using Collisions = IonCollisions<Real>;
  const Index s = mixed.gases[0]->species;
  const AxialGrid<Real>& grid = species.basis;
  typename Collisions::Problem problem{s,
                                       divide_up(cells, tile_width<Real>),
                                       most_steps,
                                       species.density,
                                       {},
                                       row_weights(grid),
                                       grid.moment_rule().volumes(),
                                       {}};
  Profile<Real> drag(grid.rows(), Real(0));
  Vector<const IonRates<AtLeastDouble<Real>>*> rates;
  for (Index g = 0; g < count(mixed.gases); ++g) {
    const auto& heavy = *rates.emplace_back(&*mixed.gases[g]->heavy);
    for (Index k = 0; k < grid.rows(); ++k) drag[k] += static_cast<Real>(heavy.drag[k]);
    for (Index p = 0; p < count(heavy.tallies); ++p)
      problem.accounts.push_back({mixed.accounts[g] + p, &heavy.tallies[p].energy});
  }
  problem.matrix =
      std::make_shared<const GainMatrix<Real>>(rates, grid.axis().points(), problem.weights);
  // The accounts point into the gases, which the solver's terms keep alive.
  return {s, {}, drag, Collisions::scratch_size(*problem.matrix), [problem](const Real& time_step) {
            return Collisions(problem, time_step);
          }};
}

}  // namespace debye::detail
