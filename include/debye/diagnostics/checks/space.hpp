#pragma once

// The checks of the cells.

#include <debye/diagnostics/checks/exam.hpp>
#include <debye/diagnostics/checks/resolution.hpp>
#include <debye/terms/tile.hpp>

namespace debye::detail {

/// `angle` is the root mean square of the angle between two cells, over the waves in `name`.
template <class E, class Line>
void check_wave_crossing(E& exam, const Line& line, Index axis, double angle,
                         const std::string& name) {
  constexpr double most_radians = 0.5;  // The error of a leapfrog is then about 1 %.
  for (Index s = 0; s < exam.species_count() && !exam.found(Finding::Kind::long_step); ++s) {
    const double crossed =
        angle * double(line.cells()) / estimate(line.length()) * exam.speed(s, axis) * exam.step;
    if (exam.moments[s].charge == typename E::Real(0) || !(crossed > most_radians)) continue;
    exam.add(Finding::Kind::long_step, s,
             "species " + text(s) + " crosses " + rounded_text(crossed, 2) +
                 " radians of the waves in " + name +
                 " in one step, and DriftKick needs less than 0.5: use a smaller time_step, or the "
                 "default scheme, which can step over fast electrons");
  }
}

/// Tells whether over the share `limit` of a `spectrum` is unresolved.
template <class E, class Line>
bool check_spectrum(E& exam, const Line& line, Index axis,
                    const SpaceSpectrum<typename E::Mesh>& spectrum, double noise,
                    const std::string& name, double limit) {
  const double all = spectrum.band(0, 1);
  if (all <= noise) return false;
  if constexpr (E::family.kicks)
    check_wave_crossing(exam, line, axis,
                        spectrum.size([](double x) { return pi<double>() * x; }) / all, name);
  const double top = spectrum.band(0.75, 1) / all;
  const double upper = spectrum.band(0.5, 0.75) / all;
  const double error = spectrum.size([](double x) {
    const double angle = pi<double>() * x;
    return x > 0 && x < 1 ? 1 - Line::derivative_type::symbol(angle) / angle : 0;
  }) / all;
  const std::string on_axis = along(E::Mesh::dimensions, "", axis);
  const std::string cells = "the " + text(line.cells()) + " cells" + on_axis + " are too few";
  if (top > limit / 2 && top > 2 * upper && line.cells() >= 8) {
    exam.add(Finding::Kind::grid_noise, -1,
             name + " has noise at the grid's scale" + on_axis + ", " + percent(top) + " of it: " +
                 (line.filter().strength > typename E::Real(0)
                      ? "lower the order of the mesh's filter"
                      : "use the filter in space, {.filter = {.strength = 36}} on a uniform mesh"));
  } else if (const double fine = spectrum.band(2.0 / 3, 1) / all; fine > limit) {
    exam.add(Finding::Kind::too_few_cells, -1,
             cells + ", as " + percent(fine) + " of " + name +
                 " is in waves of under three cells: add cells");
  } else if (error > limit) {
    exam.add(Finding::Kind::too_few_cells, -1,
             cells + " for this derivative, which is " + percent(error) + " off for the waves in " +
                 name + ": add cells, or use Spectral");
  } else {
    return false;
  }
  return true;
}

/// The field's round-off for each unit of the box's length is that of the charge, over λ² or K Δt².
template <class E, class Real = typename E::Real>
double field_per_length(const E& exam) {
  double charge = 0;
  for (const auto& one : exam.plasma.species)
    charge += std::abs(estimate(Real(one.charge * one.density)));
  const Real inertia = exam.plasma.total_stiffness() * exam.time_step * exam.time_step;
  const Real permittivity = exam.plasma.gauss_law().permittivity_of_mode(
      power(Real(Real(2) * pi<Real>() / length_along(exam.mesh, 0)), 2));
  const bool looks_ahead = exam.state.steps() > 0 || exam.plasma.quasineutral();
  return charge / estimate(looks_ahead ? larger(permittivity, inertia) : permittivity);
}

/// A step finds the plasma's field as a difference from the external one, and has its round-off.
template <class E, class Real = typename E::Real>
double largest_drive(const E& exam) {
  double most = 0;
  const auto drive =
      exam.state.steps() > 0 ? make_drive(exam.mesh, exam.solver.parameters()) : Drive<Real>();
  for (const Profile<Real>& part : drive_at(exam.mesh, drive, exam.state.time())) {
    for (const Real& value : part) most = larger(most, std::abs(estimate(value)));
  }
  return exam.ranks.largest(most);
}

inline constexpr auto check_waves = []<Periodic E>(E& exam) -> void {
  using Real = typename E::Real;
  constexpr double of_field = 0.05;     // the share that may be unresolved
  constexpr double of_pressure = 0.15;  // which acts only through the field
  const auto estimates = [&](const auto& value) {
    return at_cells<double>(exam.state.cells(), [&](Index j) { return estimate(value(j)); });
  };
  Profiles<double> field;
  for (const Profile<Real>& part : Access::field(exam.state))
    field.push_back(estimates([&](Index j) { return part[j]; }));
  const double drive = largest_drive(exam);
  Index next = 0;
  for_each_axis(exam.mesh, [&](const auto& line) {
    const Index axis = next++;
    const SpaceSpectrum<typename E::Mesh> waves(exam.mesh, axis, field);
    const double noise =
        E::round_off() * (drive + field_per_length(exam) * estimate(line.length()));
    // A field that varies along another axis has some of its own error along this one.
    if (check_spectrum(exam, line, axis, waves, noise + 1e-3 * waves.band(-1, 0), "the field",
                       of_field))
      return;
    // A plasma can have structure without a field.
    Profiles<double> pressures;
    for (const Moments<Real>& one : exam.moments) {
      const Real unit = one.mean_density * one.speed(axis) * one.speed(axis);
      pressures.push_back(estimates(
          [&](Index j) { return Real(one.second(axis, axis, j, one.excess(j)) / unit); }));
    }
    check_spectrum(exam, line, axis, {exam.mesh, axis, pressures}, 50 * E::round_off(),
                   "the pressure", of_pressure);
  });
};

inline constexpr auto check_bends = []<BetweenWalls E>(E& exam) -> void {
  constexpr double tolerated = 0.04;  // of the particles; a wave of 18 cells has that
  const auto& mesh = exam.mesh;
  for (Index s = 0; s < exam.species_count(); ++s) {
    const double bends = exam.integral([&](Index j) {
      if (j == 0 || j + 1 == mesh.cells()) return 0.0;
      const double share = estimate(typename E::Real((mesh.center(j) - mesh.center(j - 1)) /
                                                     (mesh.center(j + 1) - mesh.center(j - 1))));
      return std::abs(exam.density(s, j) -
                      std::lerp(exam.density(s, j - 1), exam.density(s, j + 1), share));
    });
    if (bends <= tolerated * exam.particles(s)) continue;
    return exam.add(Finding::Kind::too_few_cells, s,
                    "the " + text(mesh.cells()) + " cells are too few, as the density of species " +
                        text(s) + " is " + percent(bends / exam.particles(s)) +
                        " off the line through its neighbours: add cells");
  }
};

inline constexpr auto check_wall_cells = []<BetweenWalls E>(E& exam) -> void {
  constexpr double widest =
      0.07;  // of the mesh; the error of an unresolved sheath is about half that
  if (exam.found(Finding::Kind::too_few_cells) || exam.usual_potential() == 0) return;
  for (const Side side : sides) {
    const double share =
        estimate(exam.mesh.width(cell_from(exam.mesh, side))) / estimate(exam.mesh.length());
    if (!absorbs(exam.mesh, side) || share < widest || exam.resolution(side) > 1) continue;
    return exam.add(Finding::Kind::too_few_cells, -1,
                    "the cell at the " + name_of(side) + " wall is " + percent(share) +
                        " of the mesh, and a sheath within it is of first order in its width: add "
                        "cells, or grade them");
  }
};

/// Strong emission is limited by its own charge, which makes a well in the potential. One jump
/// cannot stand for both of its sides.
inline constexpr auto check_emission = []<BetweenWalls E>(E& exam) -> void {
  using Real = typename E::Real;
  constexpr double tolerated = 0.1;  // the share that the jump may turn back
  constexpr double resolved = 4;     // cells in a Debye length, which hold the well
  for (const BoundTerm<Real>& term : Access::terms(exam.solver).added) {
    if (exam.state.steps() == 0 || !term.emitter || term.emitter->cause < 0) continue;
    const Emitter<Real>& emitter = *term.emitter;
    const Side side = emitter.side;
    const Moments<Real>& one = exam.moments[emitter.species];
    const Real barrier =
        Real(-2) * one.charge / one.mass * Access::walls(exam.state)[Index(side)].jump;
    const double held = 1 - estimate(emitter.flux.faster(emitter.flux.place(barrier)));
    const bool drawn_in = Real(Real(outward(side)) * one.charge *
                               exam.state.field()[cell_from(exam.mesh, side)]) < Real(0);
    if (held < tolerated || !drawn_in || exam.resolution(side) > resolved) continue;
    exam.add(
        Finding::Kind::too_few_cells, emitter.species,
        "the emission at the " + name_of(side) +
            " wall is limited by its own charge, which turns " + percent(held) +
            " of it back within the last cell: grade the cells to a twentieth of the Debye length");
  }
};

/// Cold ions on cells that are wider than the Debye length can grow waves of a few cells.
inline constexpr auto check_spikes = []<BetweenWalls E>(E& exam) -> void {
  constexpr Index margin = 4;       // The cells beside a wall have a steep field of their own,
  constexpr double vacuum = 0.05;   // and so have those below this share of the peak.
  constexpr double of_near = 0.15;  // A spike is this much of the field around it,
  constexpr double of_whole = 0.1;  // and matters if it is this much of the strongest.
  if (exam.state.steps() == 0) return;
  const Index s = exam.plasma.stiffest();
  const double least = vacuum * exam.density(s, exam.densest(s));
  const double negligible = 1e-3 * exam.usual_potential();
  const auto field = [&](Index j) { return estimate(exam.state.field()[j]); };
  double strongest = 0;
  double worst = 0;
  Index place = 0;
  for (Index j = margin; j < exam.mesh.cells() - margin; ++j) {
    if (std::min(exam.density(s, j - 1), exam.density(s, j + 1)) < least) continue;
    strongest = std::max(strongest, std::abs(field(j)));
    // The fourth difference is all of a spike in one cell, and 4 % of a wave of nine.
    const double spike =
        std::abs(field(j - 2) - 4 * field(j - 1) + 6 * field(j) - 4 * field(j + 1) + field(j + 2)) /
        6;
    double near = 0;
    for (Index i = j - margin; i <= j + margin; ++i) near = std::max(near, std::abs(field(i)));
    if (spike <= std::max(worst, of_near * near) ||
        spike * estimate(exam.mesh.width(j)) < negligible)
      continue;
    worst = spike;
    place = j;
  }
  if (worst <= of_whole * strongest) return;
  exam.add(Finding::Kind::grid_noise, -1,
           "the field has noise at the scale of the cells, " + percent(worst / strongest) +
               " of it at x = " + rounded_text(exam.mesh.center(place), 3) +
               ", which grows where a cold species meets cells that are wider than the Debye "
               "length: add cells until they resolve that length");
};

}  // namespace debye::detail
