#pragma once

#include <algorithm>
#include <array>

#include <debye/field/walls/boltzmann.hpp>
#include <debye/field/walls/look_ahead.hpp>
#include <debye/field/walls/sheaths.hpp>
#include <debye/history.hpp>

namespace debye::detail {

/// The field between walls with Boltzmann electrons, which needs no look ahead, and the charge that
/// they bring to the walls.
template <class Real, class Basis>
class ElectronField {
  using Timing = WallTiming<Real>;

 public:
  /// At the cells: the moments, their ρ, and E_ext, which may be empty.
  struct Given {
    const Vector<Moments<Real>>& species;
    RowValues<Real> values;
    const Profile<Real>& charge;
    const Profile<Real>& applied;
    std::optional<Real> voltage;
  };

  ElectronField(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : plasma_(plasma),
        law_(plasma.gauss_law()),
        edges_(mesh),
        look_ahead_(mesh.cells()),
        electrons_(mesh, plasma) {}

  [[nodiscard]] Real density(Index j) const { return electrons_.density(j); }
  /// Whether a supply of electrons fixes the potential of a wall.
  [[nodiscard]] bool holds(Side side) const {
    return electrons_.holds(side, static_cast<bool>(plasma_.voltage));
  }
  /// The energy that a unit of charge brings if a term makes it in each cell, and its opposite goes
  /// to them.
  void find_potential(Profile<double>& to) const {
    const double own = level();
    for (Index j = 0; j < edges_.cells(); ++j) to[j] = estimate(electrons_.potential(j)) - own;
  }

  void reset() { electrons_.reset(); }

  /// Sets the `field` at the edges. Returns the charge that has passed to the left wall.
  Real solve(const Given& given, const Timing& timing, Sheaths<Real>& sheaths,
             WallRecords<Real>& walls, Profile<Real>& field) {
    if (!timing.stepped) begin(given.values, sheaths, walls);
    const auto offered = [&](Index i) {
      return Real(walls[i].charge + timing.step * walls[i].electron_outflow);
    };
    const std::array<Real, 2> before{offered(0), offered(1)};
    const Real densest = weigh_negative_ions(given.species, given.applied, timing);
    electrons_.solve(edges_, given.charge, densest,
                     {before, sheaths.capacitances(), timing.step, given.voltage});
    for (Index e = 1; e < edges_.cells(); ++e)
      field[e] = (electrons_.potential(e - 1) - electrons_.potential(e)) / edges_.gap(e);
    smooth_over_sound(timing.drift(), field);
    for (const Side side : sides) {
      if (absorbs(mesh(), side)) read(side, timing, densest, field, sheaths, walls[Index(side)]);
    }
    // The smoothing has changed ∫ E dx a little.
    if (given.voltage) walls[0].jump = walls[1].jump - edges_.integral(field) - *given.voltage;
    Real passed = given.voltage ? Real(before[1] - offered(1)) : Real(0);
    if (holds(Side::left))
      walls[0].electron_outflow = (before[0] + passed - walls[0].charge) / timing.step;
    return passed;
  }

  /// Books what they have drawn from their bath in a step, to climb to the walls.
  void book_heat(const Real& step, const WallRecords<Real>& walls, Accounts& accounts) const {
    const double own = level();
    for (Index i = 0; i < 2 && absorbing_walls(mesh()) > 0; ++i) {
      accounts.electron_heat -= estimate(Real(step * walls[i].electron_outflow)) *
                                (estimate(electrons_.wall_potential(Side(i))) - own);
    }
  }

 private:
  [[nodiscard]] const BoundedMesh<Real>& mesh() const { return edges_.mesh; }

  /// T ln n̄
  [[nodiscard]] double level() const {
    const double number = estimate(electrons_.number(mesh()));
    return number > 0 ? estimate(plasma_.others.electron_temperature) *
                            std::log(number / estimate(mesh().length()))
                      : 0;
  }

  /// Before any drift the walls have no charge, and the electrons carry the current of the species,
  /// which a short drift tells.
  void begin(RowValues<Real> values, Sheaths<Real>& sheaths, WallRecords<Real>& walls) const {
    const Real instant =
        std::min(mesh().width(0), mesh().width(edges_.cells() - 1)) * epsilon<Real>();
    sheaths.foresee(values, instant);
    for (Index i = 0; i < 2; ++i) {
      walls[i].charge = walls[i].electron_outflow = Real(0);
      for (Index s = 0; s < count(plasma_.species); ++s) {
        walls[i].electron_outflow +=
            plasma_.species[s].charge * sheaths[Side(i)].absorbed(s, Real(0)) / instant;
      }
      walls[i].electron_outflow = larger(walls[i].electron_outflow, Real(0));
    }
  }

  void read(Side side, const Timing& timing, const Real& densest, const Profile<Real>& field,
            Sheaths<Real>& sheaths, WallRecord<Real>& wall) {
    const Index j = cell_from(mesh(), side);
    const Real& temperature = plasma_.others.electron_temperature;
    const Real& capacitance = nth(sheaths.capacitances(), Index(side));
    const Real rise = electrons_.wall_potential(side) - electrons_.potential(j);
    const Real jump =
        rise + Real(outward(side)) * mesh().width(j) / Real(2) * edges_.in_cell(field, j);
    auto& thermal = sheaths[side].electrons;
    if (electrons_.empty()) {
      wall.jump = jump;
      wall.charge = Real(2) * law_.permittivity() * rise / mesh().width(j);
      wall.electron_outflow = Real(0);
      return thermal.reset();
    }
    wall.charge = capacitance * rise;
    wall.electron_outflow = exp(electrons_.log_flux(side));
    thermal = {Real(electrons_.log_flux(side) - jump / temperature), temperature};
    // Where negative ions have left no electrons, and no capacitance holds the jump against the
    // floor of their density, it is that which the ions had in the last drift.
    const Real floor = Real(10) * vacuum_floor<Real>() * densest * mesh().length();
    if (!timing.stepped || holds(side) || Real(capacitance * temperature) > floor ||
        electrons_.number(mesh()) > floor)
      wall.jump = jump;
  }

  /// Gives the electrons the medium of any negative ions. Each of its terms slows sound too, so it
  /// comes only where it is needed: by a fifth of the positive charge, from 80 % on, and from 95 %
  /// on. Returns the largest Σ |q| n.
  Real weigh_negative_ions(const Vector<Moments<Real>>& species, const Profile<Real>& applied,
                           const Timing& timing) {
    const auto of_sign = [&](int sign, Index j) {
      Real sum = larger(Real(Real(sign) * law_.background(j)), Real(0));
      for (const Moments<Real>& one : species)
        sum += larger(Real(Real(sign) * one.charge), Real(0)) * one.rows[0][j];
      return sum;
    };
    const auto weight = [&](Index e) {
      const Real negative = of_sign(-1, e - 1) + of_sign(-1, e);
      const Real positive = of_sign(1, e - 1) + of_sign(1, e);
      const Real share = negative > Real(0) ? Real(negative / larger(negative, positive)) : Real(0);
      return std::array{std::min(Real(Real(5) * share), Real(1)),
                        smoothstep(Real(Real(5) * share - Real(4))),
                        larger(Real(Real(20) * share - Real(19)), Real(0))};
    };
    if (std::any_of(species.begin(), species.end(),
                    [](const auto& one) { return one.charge < Real(0); })) {
      look_ahead_.sum_flows(plasma_, species, timing.kick);
      look_ahead_.find_medium(plasma_, law_.permittivity(), edges_,
                              {applied, {}, timing.kick, timing.drift(), timing.drift()}, weight,
                              electrons_.permittivity, electrons_.offset);
    }
    Real densest(0);
    for (Index j = 0; j < edges_.cells(); ++j)
      densest = larger(densest, Real(of_sign(1, j) + of_sign(-1, j)));
    return densest;
  }

  /// Smooths the field over the way that sound goes in half a step.
  void smooth_over_sound(const Real& step, Profile<Real>& field) {
    Real sound(0);  // its speed, squared
    for (const auto& one : plasma_.species)
      sound = larger(sound, Real(plasma_.others.electron_temperature * one.charge / one.mass));
    const Real reach = sound * step * step / Real(4);
    edges_.set_medium([](Index) { return Real(1); }, [&](Index) { return Real(reach); });
    edges_.smooth(field);
    edges_.fill_walls(field);
  }

  Plasma<Real, Basis> plasma_;
  GaussLaw<Real> law_;
  Edges<Real> edges_;
  LookAhead<Real, Basis> look_ahead_;  // for negative ions
  WallElectrons<Real> electrons_;
};

}  // namespace debye::detail
