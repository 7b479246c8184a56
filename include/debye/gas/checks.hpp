#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include <debye/diagnostics/checks/gas.hpp>
#include <debye/gas/bound_gas.hpp>

namespace debye::detail {

/// One species that collides with gases, integrated over x. All its numbers are plain.
template <class Real>
struct Swarm {
  Swarm(const GasExam<Real>& exam, const Mixed<Real>& mixed)
      : s(mixed.gases[0]->species),
        name("species " + text(s)),
        grid(exam.plasma.species[s].basis),
        mass(estimate(exam.plasma.species[s].mass)),
        points(grid.axis().points()),
        particles(grid.rows(), 0),
        frequencies(particles),
        ionising(particles) {
    const Strided<const Real> rows = exam.rows(s);
    for (Index k = 0; k < grid.rows(); ++k) {
      for (Index j = 0; j < count(exam.widths); ++j)
        particles[k] += exam.widths[j] * estimate(rows(k, j));
      particles[k] *= estimate(grid.weight(k));
      speeds.push_back(std::hypot(estimate(grid.velocity(k)[0]), estimate(grid.velocity(k)[1])));
    }
    for (const auto& gas : mixed.gases) {
      for (Index k = 0; k < grid.rows(); ++k) {
        frequencies[k] += estimate(gas->light ? gas->light->at_rows[k]
                                              : std::accumulate(gas->heavy->passages[k].begin(),
                                                                gas->heavy->passages[k].end(),
                                                                AtLeastDouble<Real>(0)));
        if (gas->light) ionising[k] += estimate(gas->light->ionising_at_rows[k]);
      }
    }
    if (!mixed.gases[0]->light) return;
    const auto mixture = mixed.mixture();
    for (const auto& gas : mixed.gases) add_powers(mixture, *gas->light);
  }

  Index s;
  std::string name;
  const AxialGrid<Real>& grid;
  double mass;
  Index points;
  // Of each row:
  Profile<double> particles;
  Profile<double> frequencies;
  Profile<double> ionising;
  Profile<double> speeds;
  // The power that is taken from light particles:
  double ionising_power = 0;
  double other_power = 0;

  template <class T>
  void add_powers(const ElectronMixture<T>& mixture, const ElectronRates<T>& gas) {
    for (const auto& tally : gas.tallies) {
      const Profile<T> weights = mixture.at_rows(mixture.integral_of(tally.energy));
      (tally.kind == Impact::ionisation ? ionising_power : other_power) +=
          sum([&](Index k) { return estimate(weights[k]) / estimate(grid.weight(k)); });
    }
  }

  [[nodiscard]] double sum(FunctionRef<double(Index k)> value) const {
    double total = 0;
    for (Index k = 0; k < count(particles); ++k) total += particles[k] * value(k);
    return total;
  }

  /// The mean of a value with these weights, or 0.
  [[nodiscard]] double mean(const Profile<double>& weights,
                            FunctionRef<double(Index k)> value) const {
    const double all = sum([&](Index k) { return weights[k]; });
    return all > 0 ? sum([&](Index k) { return weights[k] * value(k); }) / all : 0;
  }

  [[nodiscard]] double reach() const {
    return std::min(
        {-estimate(grid.axis().left()), estimate(grid.axis().right()), estimate(grid.radius())});
  }

  /// The spacing of v_x, or two thirds of the width of the ring at this speed if that is more.
  /// Nothing moves across x, so the rings need not be as close.
  [[nodiscard]] double spacing_at(double speed) const {
    Index r = 1;
    const auto edge = [&](Index i) { return estimate(grid.speed_at(integer<Real>(i))); };
    while (r < grid.rings() && edge(r) < speed) ++r;
    return std::max(estimate(grid.axis().spacing()), 2 * (edge(r) - edge(r - 1)) / 3);
  }

  /// "take 96 points and 32 rings", for a grid that is finer by a factor.
  [[nodiscard]] std::string finer(double factor) const {
    return "take " + text(2 * Index(std::ceil(factor * double(points) / 2))) + " points and " +
           text(Index(std::ceil(factor * double(grid.rings())))) + " rings";
  }
};

/// The e-folds by which f falls from one point to the next, among the particles that ionise.
template <class Real>
double fall_of_tail(const Swarm<Real>& swarm) {
  const double speed = swarm.mean(swarm.ionising, [&](Index k) { return swarm.speeds[k]; });
  const double spread = std::sqrt(
      swarm.mean(swarm.ionising, [&](Index k) { return std::pow(swarm.speeds[k] - speed, 2); }));
  // With a cross section that rises linearly, a tail exp(−v/w) gives them the spread √2 w.
  return spread > 0 ? std::sqrt(2) * swarm.spacing_at(speed) / spread : 0;
}

/// The spacing over the thermal speed of the slowest particles, from the fall of f between the
/// first rings.
template <class Real>
double coarseness_at_rest(const Swarm<Real>& swarm) {
  const Index k = std::min_element(swarm.speeds.begin(), swarm.speeds.end()) - swarm.speeds.begin();
  const auto f = [&](Index row) { return swarm.particles[row] / estimate(swarm.grid.weight(row)); };
  const Index outer = k + swarm.points;
  if (!(f(k) > f(outer) && f(outer) >= 0)) return 0;
  const double fall = std::log(f(k) / std::max(f(outer), 1e-6 * f(k)));
  return swarm.spacing_at(0) *
         std::sqrt(2 * fall / (std::pow(swarm.speeds[outer], 2) - std::pow(swarm.speeds[k], 2)));
}

/// The tail sets the ionisation, and so the density. The discharges of docs/gases.md have falls up
/// to 1.4 at their listed grids, and were 5 to 14 % off at 1.7 to 2.
template <class Real>
void check_tail(const Swarm<Real>& swarm, std::vector<Finding>& findings) {
  constexpr double most_fall = 1.55;
  constexpr double good_fall = 1.1;
  constexpr double most_far = 0.05;  // of the ionisation, in the last tenth of the speeds
  const double far = swarm.mean(
      swarm.ionising, [&](Index k) { return swarm.speeds[k] > 0.9 * swarm.reach() ? 1 : 0; });
  const double price = swarm.ionising_power / swarm.other_power;
  if (far > most_far && price > 1e-6) {
    findings.push_back({Finding::Kind::short_grid, swarm.s,
                        "the grid of " + swarm.name + " cuts off its tail, as " + percent(far) +
                            " of its ionisation is in the last tenth of the speeds: let it reach " +
                            rounded_text(1.3 * swarm.reach(), 2) + " each way and across, and " +
                            swarm.finer(1.3)});
    return;
  }
  // Where ionisation takes most of the power, that balance sets it, whatever the tail is. Where it
  // takes next to none, it sets nothing.
  if (const double fall = fall_of_tail(swarm); fall > most_fall && price > 1e-3 && price < 1.5) {
    // Beyond the speed at which a ten thousandth of the ionisation is left, the grid is of no use.
    double needed = swarm.reach();
    while (swarm.mean(swarm.ionising,
                      [&](Index k) { return swarm.speeds[k] > 0.95 * needed ? 1 : 0; }) < 1e-4)
      needed *= 0.95;
    findings.push_back({Finding::Kind::too_few_rows, swarm.s,
                        "the grid of " + swarm.name +
                            " does not resolve the tail that ionises, so the ionisation and the "
                            "density may be far off: " +
                            swarm.finer(fall / good_fall * needed / swarm.reach()) +
                            ", on a grid that reaches " + rounded_text(needed, 2) +
                            " each way and across"});
  }
}

/// Where the cross section has a minimum, slow electrons are neither heated nor lost, and gather in
/// a group that gets colder as the grid gets finer. So it is found by its peak, while the grid
/// still holds it.
template <class Real>
void check_cold_group(const Swarm<Real>& swarm, std::vector<Finding>& findings) {
  constexpr double coarsest = 0.75;           // spacing over thermal speed, for any electrons,
  constexpr double coarsest_of_group = 0.33;  // and for a group
  constexpr double peaked = 1.3;  // the least mean energy, over that of a group's Maxwellian
  const double coarseness = coarseness_at_rest(swarm);
  const double thermal = swarm.spacing_at(0) / std::max(coarseness, 1e-3);
  const double mean_square = swarm.sum([&](Index k) { return std::pow(swarm.speeds[k], 2); }) /
                             swarm.sum([](Index) { return 1.0; });
  const bool is_group = mean_square > peaked * 3 * thermal * thermal;
  if (!(coarseness > (is_group ? coarsest_of_group : coarsest))) return;
  findings.push_back(
      {Finding::Kind::too_few_rows, swarm.s,
       swarm.name + (is_group ? " has a cold group" : " is too cold") +
           " for its grid, with a thermal speed of " + rounded_text(1 / coarseness, 2) +
           " spacings, and its density may be far off: " +
           swarm.finer(coarseness / coarsest_of_group * 1.1) + ", or narrow the grid" +
           (is_group
                ? ". Collisions between electrons would warm such a group, and are not modelled"
                : "")});
}

/// A step takes at most one collision of a particle, so where ν·Δt is above 2 it has too few.
template <class Real>
void check_collisions_in_a_step(const Swarm<Real>& swarm, double step,
                                std::vector<Finding>& findings) {
  constexpr double tolerated = 0.01;  // the share that may be missed
  const auto missed = [&](Index k) {
    return 1 - 1 / std::max({swarm.frequencies[k] * step / 2, swarm.ionising[k] * step, 1.0});
  };
  const double share =
      std::max(swarm.mean(swarm.frequencies, missed), swarm.mean(swarm.ionising, missed));
  if (share <= tolerated) return;
  const double most = *std::max_element(swarm.frequencies.begin(), swarm.frequencies.end());
  findings.push_back({Finding::Kind::long_step, swarm.s,
                      swarm.name + " misses " + percent(share) +
                          " of its collisions with the gas, since ν·Δt is above 2 for them, and so "
                          "moves too freely: use a time_step below " +
                          rounded_text(1.9 / most, 2)});
}

/// The outcomes of a collision can lie beyond the rings, or be colder than the grid can hold.
template <class Real>
void check_outcomes(const Swarm<Real>& swarm, const Mixed<Real>& mixed,
                    std::vector<Finding>& findings) {
  constexpr double tolerated = 0.02;  // of the energy of those that collide
  double misplaced = 0;
  double colliding = 0;
  for (const auto& gas : mixed.gases) {
    misplaced += swarm.sum([&](Index k) { return gas->heavy->misplaced[k]; });
    colliding += swarm.sum([&](Index k) {
      return estimate(gas->heavy->drag[k]) * swarm.mass * std::pow(swarm.speeds[k], 2) / 2;
    });
  }
  if (std::abs(misplaced) <= tolerated * colliding) return;
  const std::string sign =
      "the collisions of " + swarm.name + " with the gas " + (misplaced > 0 ? "gain " : "lose ") +
      percent(std::abs(misplaced) / colliding) + " of their energy to its grid";
  if (misplaced > 0)
    return findings.push_back(
        {Finding::Kind::too_few_rows, swarm.s,
         sign + ", which is too coarse for the gas's temperature: " + swarm.finer(2)});
  findings.push_back({Finding::Kind::short_grid, swarm.s,
                      sign + ", as they scatter beyond it: raise its radius to " +
                          rounded_text(1.5 * estimate(swarm.grid.radius()), 2) +
                          ", and move its ends outwards"});
}

template <class Real>
void check_gases(const GasExam<Real>& exam) {
  for (const BoundTerm<Real>& term : exam.terms) {
    if (!term.gas) continue;
    const Mixed<Real> mixed(exam.terms, *term.gas);
    if (mixed.gases[0] != term.gas) continue;
    const Swarm<Real> swarm(exam, mixed);
    if (!(swarm.sum([&](Index k) { return swarm.frequencies[k]; }) > 0)) continue;
    check_collisions_in_a_step(swarm, exam.step, exam.findings);
    if (term.gas->heavy) {
      check_outcomes(swarm, mixed, exam.findings);
    } else {
      check_tail(swarm, exam.findings);
      check_cold_group(swarm, exam.findings);
    }
  }
}

}  // namespace debye::detail
