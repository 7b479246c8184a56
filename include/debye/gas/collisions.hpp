#pragma once

#include <type_traits>
#include <utility>
#include <vector>

#include <debye/gas/bound_gas.hpp>
#include <debye/gas/checks.hpp>
#include <debye/terms/collision_pass.hpp>

namespace debye {

/// The collisions of one species on an `AxialGrid` with a gas. Add one for each gas that it meets.
///
///     solver.add(debye::GasCollisions(0, helium, debye::read_lxcat(path), {.ions = 1}));
template <class Real>
struct GasCollisions {
  /// Takes the number of the species, the gas, its processes, and perhaps the species of their
  /// ions.
  GasCollisions(Index s, const Gas<Real>& target,
                std::type_identity_t<std::vector<Process<Real>>> all, Products ions = {})
      : species(s), gas(target), processes(std::move(all)), products(ions) {}

  Index species;                         ///< The species that collides.
  Gas<Real> gas;                         ///< The gas that it meets.
  std::vector<Process<Real>> processes;  ///< The ways in which it does.
  Products products;                     ///< The species that get the ions which it makes.
};

namespace detail {

/// A species counts as light below this share of the gas's mass. Its collisions then change its
/// energy by so little that a flux in the energy stands for them.
inline constexpr double light_mass_ratio = 0.01;
/// The rows of a heavy species. Its matrices take up to 16 bytes for the square of that.
inline constexpr Index max_heavy_rows = 4096;
inline constexpr Index max_processes = 4096;

/// Ions are born in the Maxwellian of the gas. Returns their mean energy.
template <class Real, class T = AtLeastDouble<Real>>
T plan_births(const Plasma<Real, AxialGrid<Real>>& plasma, const GasCollisions<Real>& term,
              bool negative, Births<Real>& births) {
  const Real& charge = plasma.species[term.species].charge;
  const std::string name = negative ? "Products::negative_ions" : "Products::ions";
  births.species = negative ? term.products.negative_ions : term.products.ions;
  births.charge = negative ? Real(-charge) : charge;
  if (births.species == -1) return T(0);
  require_range(name, births.species, 0, count(plasma.species) - 1);
  const auto& ions = plasma.species[births.species];
  if (births.species == term.species)
    refuse(name, births.species, "another species than the one that collides");
  if (!cancel(births.charge, ions.charge))
    refuse("the charge of species " + text(births.species), ions.charge,
           text(Real(-births.charge)) + " to take the ions of " + name);
  const AxialGrid<T> grid = widened<T>(ions.basis);
  const T variance = T(term.gas.temperature) / T(ions.mass);
  const T reach = std::min({T(-grid.axis().left()), grid.axis().right(), grid.radius()});
  if (reach <= T(T(4) * square_root<T>(variance)))
    refuse("the grid of species " + text(births.species) +
           " must reach 4 thermal speeds of the gas each way, " +
           rounded_text(T(T(4) * square_root<T>(variance)), 3) + ", for ions to be born on it");
  const Profile<T> masses = Deposit<T>(grid).maxwellian(variance);
  T squares(0);
  for (Index k = 0; k < grid.rows(); ++k) {
    squares += masses[k] * (power(grid.velocity(k)[0], 2) + power(grid.velocity(k)[1], 2));
    births.shape.push_back(Real(static_cast<Real>(masses[k]) / ions.basis.weight(k)));
  }
  while (vanishes(births.shape.back())) births.shape.pop_back();
  return T(T(ions.mass) * squares / T(2));
}

template <class Real, class T = AtLeastDouble<Real>>
void bind_light(const Plasma<Real, AxialGrid<Real>>& plasma, const GasCollisions<Real>& term,
                const Vector<Channel<Real>>& channels, BoundGas<Real>& bound) {
  const auto& species = plasma.species[term.species];
  const VelocityGrid<Real>& along = species.basis.axis();
  if (std::min({Real(-along.left()), along.right(), species.basis.radius()}) <
      Real(Real(3) * along.spacing()))
    refuse("a gas scatters species " + text(term.species) +
           " every way, so its grid must reach as far to the left, to the right and across");
  for (const Channel<Real>& channel : channels) {
    if (channel.kind == Impact::charge_exchange)
      refuse(channel.name() + " is a charge exchange, but species " + text(term.species) +
             " is under a hundredth of the gas's mass");
  }
  const std::array<T, 2> energies{plan_births(plasma, term, false, bound.births[0]),
                                  plan_births(plasma, term, true, bound.births[1])};
  bound.shells.emplace(widened<T>(species.basis), T(species.mass));
  bound.light.emplace(*bound.shells, channels, energies);
}

template <class Real, class T = AtLeastDouble<Real>>
void bind_heavy(const Plasma<Real, AxialGrid<Real>>& plasma, const GasCollisions<Real>& term,
                const Vector<Channel<Real>>& channels, BoundGas<Real>& bound) {
  const std::string name = "species " + text(term.species);
  const AxialGrid<Real>& grid = plasma.species[term.species].basis;
  for (const Channel<Real>& channel : channels) {
    if (channel.kind == Impact::ionisation || channel.kind == Impact::attachment)
      refuse(channel.name() +
             " is an ionisation or an attachment, which only electrons make, but " + name +
             " has over a hundredth of the gas's mass");
  }
  if (term.products.ions != -1 || term.products.negative_ions != -1)
    refuse("only electrons have Products, but " + name + " has over a hundredth of the gas's mass");
  if (grid.rows() > max_heavy_rows)
    refuse("points × rings of the ions of " + name, grid.rows(),
           "at most " + text(max_heavy_rows) + ", since a matrix holds their collisions");
  bound.heavy.emplace(widened<T>(grid), channels);
}

template <class Mesh, class Real>
BoundTerm<Real> bind_term(const Mesh& mesh, const Plasma<Real, AxialGrid<Real>>& plasma,
                          const GasCollisions<Real>& term) {
  require_range("the species of GasCollisions", term.species, 0, count(plasma.species) - 1);
  require_not_negative("the gas's density", term.gas.density);
  require_not_negative("the gas's temperature", term.gas.temperature);
  require_positive("the gas's mass", term.gas.mass);
  require_range("the number of processes", count(term.processes), 1, max_processes);
  const Real& mass = plasma.species[term.species].mass;
  Vector<Channel<Real>> channels;
  for (const Process<Real>& process : term.processes)
    channels.emplace_back(process, count(channels), term.gas, mass);
  const auto gas = std::make_shared<BoundGas<Real>>(BoundGas<Real>{term.species});
  if (estimate(mass) / estimate(term.gas.mass) < light_mass_ratio) {
    bind_light(plasma, term, channels, *gas);
  } else {
    bind_heavy(plasma, term, channels, *gas);
  }
  const auto make = [gas, species = plasma.species[term.species], cells = mesh.cells(),
                     most_steps = most_steps_between_gains(plasma, term.species)](
                        const Vector<BoundTerm<Real>>& all,
                        Index /*number*/) -> std::optional<CollisionOperator<Real>> {
    const Mixed<Real> mixed(all, *gas);
    if (mixed.gases[0] != gas) return std::nullopt;
    return gas->light ? light_operator(mixed, species)
                      : heavy_operator(mixed, species, cells, most_steps);
  };
  BoundTerm<Real> bound = collision_term<Real>(count(channels), make);
  bound.gas = gas;
  if (gas->heavy)
    bound.friction = estimate(*std::min_element(gas->heavy->drag.begin(), gas->heavy->drag.end())) *
                     estimate(mass) * estimate(plasma.species[term.species].density);
  bound.check_gases = check_gases<Real>;
  return bound;
}

template <class Mesh, class Real, class Basis, class Other>
BoundTerm<Real> bind_term(const Mesh& /*mesh*/, const Plasma<Real, Basis>& /*plasma*/,
                          const GasCollisions<Other>& /*term*/) {
  static_assert(Ringed<Basis>, "GasCollisions need an AxialGrid");
  static_assert(std::same_as<Real, Other>,
                "a Gas and its processes need the solver's scalar, as in read_lxcat<Real>(path)");
  return {};
}

}  // namespace detail

}  // namespace debye
