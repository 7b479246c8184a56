#pragma once

#include <span>

#include <debye/diagnostics/energy_bins.hpp>
#include <debye/diagnostics/fields.hpp>
#include <debye/gas/bound_gas.hpp>

namespace debye {

namespace detail {

/// Each point is cut into parts, which have their share of its `LocalShape`. All are then scaled to
/// the density.
template <class Real>
void sort_by_energy(const Species<Real, AxialGrid<Real>>& species,
                    FunctionRef<Real(Index k, Index r)> value, EnergyBins<Real>& bins) {
  constexpr Index parts = 6;  // along each direction
  const AxialGrid<Real>& grid = species.basis;
  const VelocityGrid<Real>& along = grid.axis();
  const Profile<Real> squares = grid.moment_rule().rings.squares;
  Real density(0);
  Real sum(0);
  for (Index row = 0; row < grid.rows(); ++row) {
    const Index k = row % along.points();
    const Index r = row / along.points();
    density += grid.weight(row) * larger(value(k, r), Real(0));
    const LocalShape<Real> shape(value, along.points(), squares, k, r);
    for (Index part = 0; part < parts * parts; ++part) {
      const Real offset = ratio<Real>(2 * (part % parts) + 1 - parts, 2 * parts);
      const Real inner = power(grid.speed_at(ratio<Real>(r * parts + part / parts, parts)), 2);
      const Real outer = power(grid.speed_at(ratio<Real>(r * parts + part / parts + 1, parts)), 2);
      const Real v = along.velocity(k) + offset * along.spacing();
      const Real mass = shape(offset, Real((inner + outer) / Real(2))) * (outer - inner);
      const Real middle = v * v + (inner + outer) / Real(2);
      const Real half = std::min(larger(Real(magnitude(v) * along.spacing() / integer<Real>(parts)),
                                        Real((outer - inner) / Real(2))),
                                 middle);
      bins.add(mass, Real(species.mass * (middle - half) / Real(2)),
               Real(species.mass * (middle + half) / Real(2)));
      sum += mass;
    }
  }
  for (Real& amount : bins.amounts) amount *= sum > Real(0) ? Real(density / sum) : sum;
}

}  // namespace detail

/// The events of each process for each unit of volume and time: `rates[p][j]` in cell j. The
/// processes are counted through all `GasCollisions` and `Recombination`s, in the order in which
/// they were added.
template <class Solver, class Real, class Storage, class Content>
Profile<Profile<Real>> collision_rates(const Solver& solver,
                                       const State<Real, Storage, Content>& state) {
  using T = detail::AtLeastDouble<Real>;
  detail::require_shape(solver, state);
  const auto& terms = detail::Access::terms(solver);
  terms.require_complete();
  Profile<Profile<Real>> rates;
  for (const detail::BoundTerm<Real>& term : terms.added) {
    if (term.events)
      rates.push_back(term.events([&](Index s) { return density(solver, state, s); }));
    if (!term.gas) continue;
    const auto rows = detail::strided(state.species(term.gas->species));
    for (const Profile<T>& weights :
         detail::event_weights(terms.added, *term.gas, solver.basis(term.gas->species))) {
      Profile<Real>& rate = rates.emplace_back(state.cells(), Real(0));
      for (Index k = 0; k < detail::count(weights); ++k)
        detail::add_row(rate.data(), static_cast<Real>(weights[k]), &rows(k, 0), rows.column_stride,
                        state.cells());
      for (Real& value : rate) value = detail::larger(value, Real(0));
    }
  }
  return rates;
}

/// The particles of species `s` in a unit of volume of cell j, with a kinetic energy between each
/// two of the increasing `energies`. It needs an `AxialGrid`.
template <class Solver, class Real, class Storage, class Content>
Profile<Real> energy_distribution(const Solver& solver, const State<Real, Storage, Content>& state,
                                  Index j, std::span<const std::type_identity_t<Real>> energies,
                                  Index s = 0) {
  static_assert(detail::Ringed<typename Solver::basis_type>,
                "energy_distribution needs an AxialGrid");
  detail::require_shape(solver, state);
  detail::require_range("j", j, 0, state.cells() - 1);
  detail::EnergyBins<Real> bins(energies);
  const auto rows = detail::strided(state.species(s));
  const Index points = solver.basis(s).axis().points();
  detail::sort_by_energy<Real>(
      solver.species(s), [&](Index k, Index r) { return rows(r * points + k, j); }, bins);
  return bins.amounts;
}

}  // namespace debye
