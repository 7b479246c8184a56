#pragma once

// The checks of f in velocity.

#include <debye/diagnostics/checks/exam.hpp>
#include <debye/diagnostics/checks/resolution.hpp>
#include <debye/diagnostics/walls.hpp>
#include <debye/solver/guard.hpp>

namespace debye::detail {

template <class E>
bool is_all_finite(const E& exam) {
  bool all = true;
  for (Index s = 0; s < exam.species_count(); ++s) {
    const auto rows = exam.rows(s);
    for (Index k = 0; k < exam.solver.basis(s).rows(); ++k) {
      double sum = 0;
      for (Index j = 0, cells = exam.state.cells(); j < cells; ++j)
        sum += std::pow(estimate(rows(k, j)), 2);
      all = all && is_finite(sum);
    }
  }
  return exam.ranks.largest(all ? 0 : 1) == 0;
}

/// Σ max(−p, 0)/Σ |p|, for the pressure p along each axis.
template <class Real>
double negative_pressure(const Moments<Real>& one, const Ranks& ranks) {
  std::array<double, 2> sums{};
  for (Index a = 0; a < one.axes(); ++a) {
    for (Index j = 0; j < one.cells(); ++j) {
      // Beside a vacuum, the velocity is a quotient of two errors.
      if (one.density(j) < Real(one.mean_density / Real(1000))) continue;
      const double p = estimate(pressure_at(one, a, a, j));
      sums = {sums[0] + larger(-p, 0), sums[1] + std::abs(p)};
    }
  }
  ranks.sum(std::span<double>(sums));
  return sums[0] > 0 ? sums[0] / sums[1] : 0;
}

inline constexpr auto check_moments = []<class E>(E& exam) -> void {
  constexpr double tolerated =
      1e-3;  // It is 0 in a sound run, but for the ringing beside a vacuum.
  for (Index s = 0; s < exam.species_count(); ++s) {
    const auto report = [&](const std::string& sign) {
      exam.add(
          Finding::Kind::impossible_moments, s,
          "the moments are impossible, as " + sign + ": " +
              blow_up_advice(exam.mesh, exam.plasma, exam.time_step, Access::field(exam.state)));
    };
    if (const NegativeShare negative(exam.moments[s], exam.ranks); negative.share > tolerated) {
      report(negative.describe(s));
    } else if (const double cold = negative_pressure(exam.moments[s], exam.ranks);
               cold > tolerated) {
      report(percent(cold) + " of the pressure of species " + text(s) +
             " is at a negative temperature");
    }
  }
};

inline constexpr auto check_ends = []<OnPoints E>(E& exam) -> void {
  for (Index s = 0; s < exam.species_count(); ++s) {
    const auto& rule = exam.moments[s].rule;
    const auto rows = exam.rows(s);
    Profile<typename E::Real> particles(rule.rows(), typename E::Real(0));
    for (Index k = 0; k < rule.rows(); ++k) {
      for (Index j = 0, cells = exam.state.cells(); j < cells; ++j) particles[k] += rows(k, j);
      particles[k] *= rule.volume(k / rule.extent(0));
    }
    exam.ranks.sum(std::span(particles));
    EndWatches watches(rule);
    watches.look([&](Index k) { return particles[k]; }, [](Index) { return typename E::Real(0); });
    for (Index axis = 0; axis < count(watches.all()); ++axis) {
      const EndWatch& watch = nth(watches.all(), axis);
      if (watch.fits()) continue;
      const bool piles = E::family.walls || rule.has_rings();
      exam.add(Finding::Kind::short_grid, s,
               "f of species " + text(s) + " is " + percent(watch.level()) +
                   " of its peak at the grid's " +
                   end_name(exam.solver.basis(s), axis, watch.right()) +
                   (piles ? ", and piles up there" : ", and comes back at the other end") +
                   ": move that end outwards");
    }
  }
};

/// On rings the guard does not look at what reaches the walls, so this does.
inline constexpr auto check_impacts = []<BetweenWalls E>(E& exam) -> void
  requires Ringed<typename E::Basis>
{
  constexpr double tolerated = 0.03;  // the share of them that may be in the last point
  for (Index s = 0; s < exam.species_count(); ++s) {
    for (const Side side : sides) {
      const auto& impacts = Access::walls(exam.state)[Index(side)].species[s].impacts;
      const Index points = exam.moments[s].rule.extent(0);
      std::array<double, 2> sums{};
      for (Index k = 0; k < count(impacts); ++k)
        nth(sums, k % points == (side == Side::left ? 0 : points - 1) ? 1 : 0) +=
            estimate(impacts[k]);
      // A trickle has no say.
      const double least = 1e-3 * exam.particles(s) * exam.speed(s) / estimate(exam.mesh.length());
      if (exam.found(Finding::Kind::short_grid, s) ||
          sums[1] <= tolerated * (sums[0] + sums[1] + least))
        continue;
      exam.add(Finding::Kind::short_grid, s,
               percent(sums[1] / (sums[0] + sums[1])) + " of species " + text(s) +
                   " strikes the wall from the grid's " +
                   end_name(exam.solver.basis(s), 0, side == Side::right) +
                   ", and so with too little energy: move that end outwards");
    }
  }
};

/// The share of a species' `scale` that may lie at the fine end of an axis.
inline constexpr double tolerated_fine_share = 0.03;

/// The share of what varies in x that lies there.
template <class E>
double varying_fine_share(const FineStructure& size, double scale) {
  // The mean square less the squared mean has the root of round-off where f has a mean.
  const bool varies = size.all_varying > E::round_off() * scale + 1e-6 * size.all;
  return varies ? size.fine_varying / size.all_varying : 0;
}

/// It is for Fourier shifts. The remap takes jumps and kinks in its stride.
inline constexpr auto check_grid_spacing = []<Periodic E>(E& exam) -> void
  requires(OnPoints<E> && !Ringed<typename E::Basis>)
{
  constexpr double tolerated_unsmoothed = 0.3;  // of what varies in x, which then comes back
  for_each_velocity(exam, [&](Index s, Index axis) {
    const FineStructure size(exam.solver, exam.state, s, axis);
    const bool smoothed = axis_of(exam.solver.basis(s), axis).smoothing() != typename E::Real(0);
    const double varying = smoothed ? 0 : varying_fine_share<E>(size, size.all);
    if (!(size.fine > tolerated_fine_share * size.all || varying > tolerated_unsmoothed)) return;
    exam.add(Finding::Kind::too_few_rows, s,
             "f of species " + text(s) + along(E::Basis::dimensions, "velocity ", axis) +
                 " has structure at the grid's spacing (" +
                 percent(std::max(size.fine / size.all, varying)) + "): add points" +
                 (smoothed ? "" : ", or turn smoothing on"));
  });
};

inline constexpr auto check_series = []<class E>(E& exam) -> void
  requires(!OnPoints<E>)
{
  constexpr double tolerated_negative = 0.05;  // A sound series rings below 0 in its tails.
  constexpr double tolerated_varying = 0.15;   // Phase mixing always carries some waves out there.
  for_each_velocity(exam, [&](Index s, Index axis) {
    const std::string name = "species " + text(s) + along(E::Basis::dimensions, "velocity ", axis);
    if (const double negative = negative_share_of_f(exam.solver, exam.state, s, axis);
        negative > tolerated_negative) {
      exam.add(Finding::Kind::meaningless_f, s,
               "f of " + name + " has lost its meaning, as " + percent(negative) +
                   " of it is negative; its moments and the field may still be right. " +
                   DomainOf<typename E::Mesh>::resolution_advice(exam.mesh, exam.plasma,
                                                                 exam.time_step));
    }
    const FineStructure size(exam.solver, exam.state, s, axis);
    const double scale = estimate(exam.solver.species(s).density);
    const double varying = varying_fine_share<E>(size, scale);
    if (!(size.fine > tolerated_fine_share * scale || varying > tolerated_varying)) return;
    const auto& basis = axis_of(exam.solver.basis(s), axis);
    exam.add(
        Finding::Kind::too_few_rows, s,
        "the degree " + text(basis.degree()) + " of " + name +
            " is too low, as its last modes hold " +
            percent(std::max(size.fine / size.all, varying)) + " of the perturbation: raise it" +
            (basis.filter().strength == typename E::Real(0) ? ", or turn its filter on" : "") +
            ". The series of an f with a jump converges slowly; a VelocityGrid suits that better");
  });
};

inline constexpr auto check_echo = []<Periodic E>(E& exam) -> void {
  constexpr bool on_grid = OnPoints<E>;
  constexpr double tolerated = on_grid ? 0.1 : 0.15;  // of the waves; the echo has that size
  for (Index s = 0; exam.remembers && exam.state.steps() > 0 && s < exam.species_count(); ++s) {
    const History::Peaks peaks = Access::history(exam.state).peaks[s];
    const double noise = 50 * E::round_off() * estimate(exam.solver.species(s).density) /
                         (on_grid ? estimate(exam.moments[s].rule.volume(0)) : 1);
    if (exam.found(Finding::Kind::too_few_rows, s) ||
        peaks.fine <= std::max(noise, tolerated * peaks.all))
      continue;
    exam.add(Finding::Kind::echo, s,
             percent(peaks.fine / peaks.all) + " of the waves of species " + text(s) +
                 " have mixed down to " +
                 (on_grid ? "the grid's spacing, and come back as a false echo: add points, or "
                            "raise the grid's smoothing to the number of wavelengths in the box"
                          : "the last Hermite modes, and come back as a false echo: turn the "
                            "basis's filter on, or raise the degree"));
  }
};

/// Fourier shifts ring below 0, and only the remap needs a sign.
inline constexpr auto check_sign = []<BetweenWalls E>(E& exam) -> void {
  constexpr double round_off = 1e-6;  // of the peak
  for (Index s = 0; s < exam.species_count(); ++s) {
    const auto rows = exam.rows(s);
    double least = 0;
    double most = 0;
    for (Index k = 0; k < exam.solver.basis(s).rows(); ++k) {
      for (Index j = 0; j < exam.mesh.cells(); ++j) {
        least = std::min(least, estimate(rows(k, j)));
        most = std::max(most, estimate(rows(k, j)));
      }
    }
    if (least >= -round_off * most) continue;
    exam.add(Finding::Kind::meaningless_f, s,
             "f of species " + text(s) + " falls to " + rounded_text(least, 2) +
                 ", and the remap between walls needs it at least 0: mend what wrote to the state");
  }
};

inline constexpr auto check_cold = []<OnPoints E>(E& exam) -> void {
  // In squared spacings, below which a shift heats or rings. On rings, a gas takes that heat away.
  constexpr double least_variance = Ringed<typename E::Basis> ? 0.5 : 0.8;
  for_each_velocity(exam, [&](Index s, Index a) {
    const double spacing = estimate(axis_of(exam.solver.basis(s), a).spacing());
    const double cold = exam.integral([&](Index j) {
      const double pressure =
          estimate(pressure_at(exam.moments[s], a, a, j)) / estimate(exam.moments[s].mass);
      return pressure < least_variance * spacing * spacing * exam.density(s, j) ? exam.density(s, j)
                                                                                : 0;
    });
    if (cold <= exam.particles(s) / 2) return;
    exam.add(Finding::Kind::too_few_rows, s,
             "species " + text(s) + " is too cold for its grid" +
                 along(E::Basis::dimensions, "velocity ", a) + ", as " +
                 percent(cold / exam.particles(s)) +
                 " of it has a thermal speed below the spacing, " + rounded_text(spacing, 2) +
                 ": add points, or narrow the grid");
  });
};

/// A source feeds the particles that a sheath traps, and without collisions they pile up at ever
/// lower speeds. Once those are a few points of the grid, the remap lets them out.
inline constexpr auto check_trapped = []<BetweenWalls E>(E& exam) -> void {
  constexpr double few_points = 6;  // the width of the remap's stencil
  constexpr double peaked = 4.5;    // The kurtosis of a Maxwellian is 3, and less without its tail.
  if (exam.state.steps() == 0) return;
  const auto potential = potential_with_walls(exam.solver, exam.state);
  for (Index s = 0; s < exam.species_count(); ++s) {
    const auto& one = exam.moments[s];
    const auto& grid = axis_of(exam.solver.basis(s), 0);
    const Index j = exam.densest(s);
    double square = HUGE_VAL;  // of the speed that reaches a wall
    for (const Side side : sides) {
      const double rise =
          estimate(potential[exam.mesh.cells() + Index(side)]) - estimate(potential[j]);
      if (absorbs(exam.mesh, side))
        square = std::min(square, 2 * rise * estimate(one.charge) / estimate(one.mass));
    }
    const double points = std::sqrt(std::max(square, 0.0)) / estimate(grid.spacing());
    if (!(points > 0 && points < few_points && exam.density(s, j) > 0)) continue;
    std::array<double, 3> sums{};  // of f times 1, v² and v⁴
    for (Index k = 0; k < one.rule.rows(); ++k) {
      const double particles =
          estimate(exam.rows(s)(k, j)) * estimate(one.rule.volume(k / grid.points()));
      for (Index p = 0; p < 3; ++p)
        nth(sums, p) += particles * power(estimate(grid.velocity(k % grid.points())), 2 * p);
    }
    if (sums[0] * sums[2] <= peaked * sums[1] * sums[1]) continue;
    exam.add(Finding::Kind::too_few_rows, s,
             "the grid of species " + text(s) +
                 " sets the drop of the potential, as those that it traps have piled up within " +
                 rounded_text(points, 2) +
                 " spacings of v = 0: give them collisions or a bath, which a steady state needs, "
                 "or add points");
  }
};

}  // namespace debye::detail
