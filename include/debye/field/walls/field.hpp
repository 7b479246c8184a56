#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <debye/detail/simd/rows.hpp>
#include <debye/field/walls/boltzmann.hpp>
#include <debye/field/walls/look_ahead.hpp>
#include <debye/field/walls/presheath.hpp>
#include <debye/field/walls/ripple.hpp>
#include <debye/field/walls/zigzag.hpp>
#include <debye/history.hpp>
#include <debye/transport/remap/sheath.hpp>
#include <debye/wall_record.hpp>

namespace debye::detail {

/// The field of a kick between walls, with their charges, their sheaths and their voltage.
///
/// D starts from the left wall's charge, and sums ρΔx. `LookAhead` makes a field of it, or
/// `WallElectrons` finds that with Boltzmann electrons. A voltage moves a charge from one wall to
/// the other. docs/walls.md has more.
template <class Real, class Basis>
class WallField {
 public:
  /// Entry (k, j) of a species.
  using Values = FunctionRef<const Real&(Index s, Index k, Index j)>;

  /// A kick and the drift after it.
  struct Timing {
    Real time;
    Real kick;  // 0 for the field of Gauss's law
    Real step;
    bool stepped;  // whether the walls' records are those of a drift
  };

  /// At the cells: E_ext, and the charge that terms make in a unit of time. Either may be empty.
  struct Given {
    const Profile<Real>& applied;
    const Profile<Real>& source;
  };

  WallField(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : sheaths{Sheath<Real>(plasma, Side::left), Sheath<Real>(plasma, Side::right)},
        plasma_(plasma),
        law_(plasma.gauss_law()),
        edges_(mesh),
        look_ahead_(mesh.cells()),
        ripple_(mesh.cells()),
        field_(mesh.cells() + 1, Real(0)),
        response_(field_),
        charge_(mesh.cells(), Real(0)) {
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, plasma);
    Real lightest(0);  // its |q|/m
    for (const auto& one : plasma.species)
      lightest = larger(lightest, Real(magnitude(one.charge) / one.mass));
    // Electrons are ten times as light at least.
    for (const auto& one : plasma.species)
      ions_.push_back(
          one.charge != Real(0) &&
                  (electrons_ || Real(Real(10) * magnitude(one.charge) / one.mass) <= lightest)
              ? 1
              : 0);
  }

  std::array<Sheath<Real>, 2> sheaths;
  /// The work of the voltage and the heat of Boltzmann electrons, since they were last taken.
  Accounts accounts;

  [[nodiscard]] const BoundedMesh<Real>& mesh() const { return edges_.mesh; }
  /// The plasma's own.
  [[nodiscard]] Real in_cell(Index j) const { return edges_.in_cell(field_, j); }
  [[nodiscard]] const WallElectrons<Real>& electrons() const { return *electrons_; }

  /// After `solve`: takes the ripple from the field at the cells, if species s is one of ions.
  void remove_ripple(Index s, Profile<Real>& acting) const {
    for (Index j = 0; ions_[s] != 0 && j < edges_.cells(); ++j) acting[j] -= ripple_.in_cell(j);
  }

  /// After `solve`: what the field's zigzag moves of species s, if that is one of ions.
  void plan_handovers(Index s, Vector<Handover<Real>>& handovers) const {
    const auto& one = plasma_.species[s];
    if (ions_[s] != 0) zigzag_.plan(mesh(), Real(one.charge / one.mass), handovers);
  }

  void reset() {
    if (electrons_) electrons_->reset();
    drifted_ = false;
    accounts = {};
  }

  /// Renews the walls' charges too, and tells whether the field is finite.
  bool solve(const Vector<Moments<Real>>& species, Values values, const Given& given,
             const Timing& timing, WallRecords<Real>& walls) {
    const Real size = sum_charges(species);
    if (!is_finite(size)) return false;
    const Real last_voltage = voltage_;
    if (plasma_.voltage) {
      voltage_ = plasma_.voltage(timing.time);
      if (!is_finite(voltage_)) refuse("voltage at t = " + text(timing.time), voltage_, "finite");
    }
    // With no drift to come, the jumps are those of the charges alone.
    step_ = timing.kick > Real(0) ? timing.step : Real(0);
    for (Sheath<Real>& sheath : sheaths) sheath.open(timing.time, step_);
    find_capacitances(size);
    const Real passed = electrons_ ? follow_electrons(species, values, given.applied, timing, walls)
                                   : follow_charges(species, values, given, timing, size, walls);
    if (std::exchange(drifted_, false)) book_voltage(last_voltage, passed);
    if (timing.kick > Real(0) && std::find(ions_.begin(), ions_.end(), 1) != ions_.end())
      find_ripple(species);
    if (timing.kick > Real(0)) find_inner_jumps(species, given.applied, timing, walls);
    return is_finite(edges_.integral(field_));
  }

  /// Once the sheaths know what has arrived in a drift: finds the jumps that it crosses, and the
  /// walls' charges after it.
  void close_drift(WallRecords<Real>& walls) {
    const bool circuit = plasma_.voltage && !holds(Side::right);
    passed_in_drift_ = circuit ? pass_charge(false, walls) : Real(0);
    find_jumps(walls);
    const Real next_horizon = larger(step_, Real(horizon(walls) - step_ / Real(16)));
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      Sheath<Real>& sheath = nth(sheaths, Index(side));
      wall.horizon = next_horizon;
      wall.crossed_jump = wall.jump;
      if (!absorbs(mesh(), side)) continue;
      wall.charge += sheath.charge_gained(wall.jump);
      wall.electron_outflow = sheath.electron_flux(wall.jump);
    }
    drifted_ = true;
  }

  /// The energy that a unit of charge brings if a term makes it in cell j. Its opposite goes to the
  /// Boltzmann electrons, or else to the walls in equal shares.
  void find_potential(const WallRecords<Real>& walls, Profile<double>& to) const {
    if (electrons_) {
      const double level = electron_level();
      for (Index j = 0; j < edges_.cells(); ++j) to[j] = estimate(electrons_->potential(j)) - level;
      return;
    }
    double at_edge = -estimate(walls[0].jump);
    for (Index j = 0; j < edges_.cells(); ++j) {
      const double half = estimate(Real(in_cell(j) * mesh().width(j))) / 2;
      to[j] = at_edge - half;
      at_edge = to[j] - half;
    }
    const double share = absorbs(mesh(), Side::right) ? 1 / double(absorbing_walls(mesh())) : 0;
    for (double& value : to) value -= share * (at_edge + estimate(walls[1].jump));
  }

  /// At λ = 0, a start must be neutral.
  void require_neutral(const Vector<Moments<Real>>& species) const {
    Real size(0);
    Real worst(0);
    Index place = 0;
    for (Index j = 0; j < edges_.cells(); ++j) {
      Real sum = law_.background(j);
      for (const Moments<Real>& one : species) {
        sum += one.charge * one.density(j);
        size = larger(size, magnitude(Real(one.charge * one.density(j))));
      }
      if (magnitude(sum) <= magnitude(worst)) continue;
      worst = sum;
      place = j;
    }
    if (magnitude(worst) <=
        Real(larger(ratio<Real>(1, 1000000), Real(Real(100) * epsilon<Real>())) * size))
      return;
    refuse("the net charge density at x = " + rounded_text(mesh().center(place)), worst,
           "0 where debye_length is 0, since nothing cancels it on a BoundedMesh: start neutral, "
           "or add a background");
  }

 private:
  [[nodiscard]] bool holds(Side side) const {
    return electrons_ && electrons_->holds(side, static_cast<bool>(plasma_.voltage));
  }

  /// The time by which the field looks ahead. A step leaves a charge that goes with its length, and
  /// which a shorter look ahead would take for a field. So after longer steps it shrinks only by a
  /// sixteenth of the time that passes, and damps that charge faster than it magnifies it.
  [[nodiscard]] Real horizon(const WallRecords<Real>& walls) const {
    return step_ > Real(0) ? larger(step_, walls[0].horizon) : step_;
  }

  /// Sets ρ, and returns ∫ Σ |q| n dx.
  Real sum_charges(const Vector<Moments<Real>>& species) {
    for (Index j = 0; j < edges_.cells(); ++j) charge_[j] = law_.background(j);
    Real size(0);
    for (const Moments<Real>& one : species) {
      add_row(charge_.data(), one.charge, one.rows[0].data(), 1, edges_.cells());
      size += magnitude(one.charge) * mesh().integral(one.rows[0]);
    }
    return size;
  }

  /// That of half a cell is 2λ²/Δx. It is kept large enough to hold a jump against the round-off of
  /// the charge, however short the step.
  void find_capacitances(const Real& size) {
    Real usual(0);
    for (const auto& one : plasma_.species) usual += magnitude(one.charge) * one.density;
    const Real charge = larger(size, Real(vacuum_floor<Real>() * usual * mesh().length()));
    const Real& jump = sheaths[0].scale();
    const Real least =
        jump > Real(0) ? Real(vacuum_floor<Real>() * charge / (Real(10) * jump)) : jump;
    for (const Side side : sides) {
      nth(capacitances_, Index(side)) = larger(
          Real(Real(2) * law_.permittivity() / mesh().width(cell_from(mesh(), side))), least);
    }
  }

  /// Without Boltzmann electrons. Returns the charge that the voltage has passed to the left wall.
  Real follow_charges(const Vector<Moments<Real>>& species, Values values, const Given& given,
                      const Timing& timing, const Real& size, WallRecords<Real>& walls) {
    const Real unheld = balance(size, walls);
    look_ahead_.sum_flows(plasma_, species, timing.kick);
    sum_from_left(charge_, walls[0].charge, unheld, field_);
    sourced_.resize(given.source.empty() ? 0 : field_.size(), Real(0));
    if (!sourced_.empty()) {
      const Real made = mesh().integral(given.source);
      const Index takers = absorbing_walls(mesh());
      sum_from_left(given.source,
                    absorbs(mesh(), Side::left) ? Real(-made / integer<Real>(takers)) : Real(0),
                    takers == 0 ? made : Real(0), sourced_);
    }
    look_ahead_.solve(plasma_, law_.permittivity(), edges_,
                      {given.applied, sourced_, timing.kick, step_, horizon(walls)}, field_,
                      response_);
    if (plasma_.voltage || !timing.stepped) foresee(values, step_);
    Real passed = plasma_.voltage ? pass_charge(true, walls) : Real(0);
    if (!timing.stepped) find_jumps(walls);
    return passed;
  }

  /// The walls hold the opposite of the plasma's charge, and share what a start or a term has
  /// added. Returns the net charge between two mirrors, which hold none.
  Real balance(const Real& size, WallRecords<Real>& walls) const {
    Real net = mesh().integral(charge_) + walls[0].charge + walls[1].charge;
    const Index takers = absorbing_walls(mesh());
    for (const Side side : sides) {
      if (absorbs(mesh(), side)) walls[Index(side)].charge -= net / integer<Real>(takers);
    }
    if (takers > 0) return Real(0);
    const auto& light = plasma_.species[plasma_.lightest()];
    const double energy =
        estimate(light.mass) * std::pow(estimate(axis_of(light.basis, 0).spacing()), 2);
    if (magnitude(net) <= Real(size / Real(10000)) ||
        std::abs(estimate(Real(light.charge * net * mesh().length()))) <
            1e-3 * energy * estimate(law_.permittivity()))
      return net;
    refuse("the net charge between two mirrors", net,
           "0, since nothing cancels it on a BoundedMesh: add a background, or a species of the "
           "opposite charge");
  }

  /// The sums of a density up to each edge, from `first` on. What is `unheld` is taken from the
  /// cells, where they have particles.
  void sum_from_left(const Profile<Real>& density, const Real& first, const Real& unheld,
                     Profile<Real>& sums) const {
    const Profile<Real>& stiffness = look_ahead_.stiffness();
    const Real all = mesh().integral(stiffness);
    const Real share = all > Real(0) ? Real(unheld / all) : Real(0);
    sums[0] = first;
    for (Index j = 0; j < edges_.cells(); ++j)
      sums[j + 1] = sums[j] + (density[j] - share * stiffness[j]) * mesh().width(j);
  }

  /// Tells the sheaths what lies within reach of them in a drift of this length.
  void foresee(Values values, const Real& step) {
    for (const Side side : sides) {
      for (Index s = 0; absorbs(mesh(), side) && s < count(plasma_.species); ++s) {
        const Basis& basis = plasma_.species[s].basis;
        auto& member = nth(sheaths, Index(side)).species[s];
        const Index points = axis_of(basis, 0).points();
        member.inner_jump = Real(0);
        member.arriving.fill(0, [&](Index i) {
          Real sum(0);
          Real depth = member.way.speeds[i] * step;
          for (Index inward = 0; inward < edges_.cells() && depth > Real(0); ++inward) {
            const Index j = cell_from(mesh(), side, inward);
            for (Index line = 0; line < count(member.volumes); ++line) {
              sum += std::min(depth, mesh().width(j)) * member.volumes[line] *
                     values(s, line * points + member.way.points[i], j);
            }
            depth -= mesh().width(j);
          }
          return sum;
        });
      }
    }
  }

  /// The U of (2λ²/Δx) U = the wall's charge after the drift − λ² E·normal at the next edge.
  [[nodiscard]] Real jump_at(Side side, const Real& charge, const Real& field) {
    return nth(sheaths, Index(side))
        .jump(Real(charge + Real(outward(side)) * law_.permittivity() * field),
              nth(capacitances_, Index(side)));
  }

  void find_jumps(WallRecords<Real>& walls) {
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      if (absorbs(mesh(), side) && !holds(side))
        wall.jump = jump_at(side, wall.charge, field_[edges_.from(side, 1)]);
    }
  }

  void find_ripple(const Vector<Moments<Real>>& species) {
    const auto ions_in = [&](Index j) {
      IonCell<Real> cell;
      if (electrons_) {
        cell.screening = electrons_->density(j) / plasma_.others.electron_temperature;
      } else if (const Real& pressure = look_ahead_.pressure()[j]; pressure > Real(0)) {
        cell.screening = look_ahead_.stiffness()[j] * (look_ahead_.stiffness()[j] / pressure);
      }
      for (Index s = 0; s < count(species); ++s) {
        const Moments<Real>& one = species[s];
        const Real& n = one.rows[0][j];
        if (ions_[s] == 0 || !(n > Real(0))) continue;
        cell.charge += magnitude(one.charge) * n;
        cell.stiffness += one.charge * one.charge * n / one.mass;
        cell.pressure +=
            one.mass * (one.second(0, 0, j, n) - one.first(0, j) * (one.first(0, j) / n));
      }
      return cell;
    };
    ripple_.find(edges_, field_, law_.permittivity(), ions_in);
    zigzag_.find(edges_, field_, step_, ions_in);
  }

  void find_inner_jumps(const Vector<Moments<Real>>& species, const Profile<Real>& applied,
                        const Timing& timing, const WallRecords<Real>& walls) {
    for (const Side side : sides) {
      if (!absorbs(mesh(), side)) continue;
      const Index j = cell_from(mesh(), side);
      const Real inner = inner_jump<Real>(
          species,
          {j, mesh().width(j), law_.permittivity(), outward(side),
           applied.empty() ? in_cell(j) : Real(in_cell(j) + applied[j]), walls[Index(side)].jump,
           electrons_ ? electrons_->density(j) : Real(0), plasma_.others.electron_temperature},
          timing.kick, timing.step);
      for (auto& member : nth(sheaths, Index(side)).species)
        member.inner_jump = Real(member.charge * inner) < Real(0) ? inner : Real(0);
    }
  }

  /// Moves the charge from the right wall to the left one that makes U_right − U_left − ∫ E dx the
  /// voltage, and returns it. After the kick, the field no longer `responds`.
  Real pass_charge(bool responds, WallRecords<Real>& walls) {
    const Index n = edges_.cells();
    const Real drop = edges_.integral(field_);
    const Real weight(responds ? 1 : 0);
    const Real softness = edges_.integral(response_);
    const auto surplus = [&](const Real& charge) {
      const Real felt = weight * charge;
      return Real(jump_at(Side::right, Real(walls[1].charge - charge),
                          Real(field_[n - 1] + felt * response_[n - 1])) -
                  jump_at(Side::left, Real(walls[0].charge + charge),
                          Real(field_[1] + felt * response_[1])) -
                  drop - felt * softness - voltage_);
    };
    // About the charge that changes the voltage by a unit.
    const Real capacitance =
        electrons_ ? Real(capacitances_[0] +
                          step_ * (walls[0].electron_outflow + walls[1].electron_outflow) /
                              plasma_.others.electron_temperature)
                   : Real(Real(1) / softness);
    const Real least =
        sheaths[0].scale() > Real(0) ? Real(epsilon<Real>() * sheaths[0].scale()) : Real(1);
    const Real scale = Real(2) * larger(magnitude(surplus(Real(0))), least) * capacitance;
    Real charge = falling_root<Real>(surplus, scale, "the current that keeps the voltage");
    walls[0].charge += charge;
    walls[1].charge -= charge;
    if (responds) add_row(field_.data(), charge, response_.data(), 1, n + 1);
    return charge;
  }

  /// A charge that passes for the look ahead does so at the voltage of its kick, and any other at
  /// the mean one of the step.
  void book_voltage(const Real& before, const Real& passed) {
    const double mean = estimate(Real(before + voltage_)) / 2;
    const double theta = electrons_ ? 0 : estimate(look_ahead_.theta());
    accounts.voltage -= estimate(passed_in_drift_) * std::lerp(mean, estimate(before), theta) +
                        estimate(passed) * std::lerp(mean, estimate(voltage_), theta);
  }

  /// T ln n̄ of the Boltzmann electrons.
  [[nodiscard]] double electron_level() const {
    const double number = estimate(electrons_->number(mesh()));
    return number > 0 ? estimate(plasma_.others.electron_temperature) *
                            std::log(number / estimate(mesh().length()))
                      : 0;
  }

  /// Their field needs no look ahead. Returns the charge that has passed to the left wall.
  Real follow_electrons(const Vector<Moments<Real>>& species, Values values,
                        const Profile<Real>& applied, const Timing& timing,
                        WallRecords<Real>& walls) {
    if (!timing.stepped) begin_electrons(values, walls);
    const auto offered = [&](Index i) {
      return Real(walls[i].charge + timing.step * walls[i].electron_outflow);
    };
    const std::array<Real, 2> before{offered(0), offered(1)};
    const Real densest = weigh_negative_ions(species, applied, timing.kick);
    electrons_->solve(edges_, charge_, densest,
                      {before, capacitances_, timing.step,
                       plasma_.voltage ? std::optional<Real>(voltage_) : std::nullopt});
    for (Index e = 1; e < edges_.cells(); ++e)
      field_[e] = (electrons_->potential(e - 1) - electrons_->potential(e)) / edges_.gap(e);
    smooth_over_sound();
    for (const Side side : sides) {
      if (absorbs(mesh(), side)) read_electrons(side, timing, densest, walls[Index(side)]);
    }
    // The smoothing has changed ∫ E dx a little.
    if (plasma_.voltage) walls[0].jump = walls[1].jump - edges_.integral(field_) - voltage_;
    Real passed = plasma_.voltage ? Real(before[1] - offered(1)) : Real(0);
    if (holds(Side::left))
      walls[0].electron_outflow = (before[0] + passed - walls[0].charge) / timing.step;
    if (drifted_ && absorbing_walls(mesh()) > 0) {
      const double level = electron_level();
      for (const Side side : sides) {
        accounts.electron_heat -=
            estimate(Real(timing.step * walls[Index(side)].electron_outflow)) *
            (estimate(electrons_->wall_potential(side)) - level);
      }
    }
    return passed;
  }

  /// Before any drift the walls have no charge, and the electrons carry the current of the species,
  /// which a short drift tells.
  void begin_electrons(Values values, WallRecords<Real>& walls) {
    const Real instant =
        std::min(mesh().width(0), mesh().width(edges_.cells() - 1)) * epsilon<Real>();
    foresee(values, instant);
    for (Index i = 0; i < 2; ++i) {
      walls[i].charge = walls[i].electron_outflow = Real(0);
      for (Index s = 0; s < count(plasma_.species); ++s) {
        walls[i].electron_outflow +=
            plasma_.species[s].charge * nth(sheaths, i).absorbed(s, Real(0)) / instant;
      }
      walls[i].electron_outflow = larger(walls[i].electron_outflow, Real(0));
    }
  }

  void read_electrons(Side side, const Timing& timing, const Real& densest,
                      WallRecord<Real>& wall) {
    const Index j = cell_from(mesh(), side);
    const Real& temperature = plasma_.others.electron_temperature;
    const Real& capacitance = nth(capacitances_, Index(side));
    const Real rise = electrons_->wall_potential(side) - electrons_->potential(j);
    const Real jump = rise + Real(outward(side)) * mesh().width(j) / Real(2) * in_cell(j);
    auto& thermal = nth(sheaths, Index(side)).electrons;
    if (electrons_->empty()) {
      wall.jump = jump;
      wall.charge = Real(2) * law_.permittivity() * rise / mesh().width(j);
      wall.electron_outflow = Real(0);
      return thermal.reset();
    }
    wall.charge = capacitance * rise;
    wall.electron_outflow = exp(electrons_->log_flux(side));
    thermal = {Real(electrons_->log_flux(side) - jump / temperature), temperature};
    // Where negative ions have left no electrons, and no capacitance holds the jump against the
    // floor of their density, it is that which the ions had in the last drift.
    const Real floor = Real(10) * vacuum_floor<Real>() * densest * mesh().length();
    if (!timing.stepped || holds(side) || Real(capacitance * temperature) > floor ||
        electrons_->number(mesh()) > floor)
      wall.jump = jump;
  }

  /// Gives the electrons the medium of any negative ions. Each of its terms slows sound too, so it
  /// comes only where it is needed: by a fifth of the positive charge, from 80 % on, and from 95 %
  /// on. Returns the largest Σ |q| n.
  Real weigh_negative_ions(const Vector<Moments<Real>>& species, const Profile<Real>& applied,
                           const Real& kick) {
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
      look_ahead_.sum_flows(plasma_, species, kick);
      look_ahead_.find_medium(plasma_, law_.permittivity(), edges_,
                              {applied, {}, kick, step_, step_}, weight, electrons_->permittivity,
                              electrons_->offset);
    }
    Real densest(0);
    for (Index j = 0; j < edges_.cells(); ++j)
      densest = larger(densest, Real(of_sign(1, j) + of_sign(-1, j)));
    return densest;
  }

  /// Smooths the field over the way that sound goes in half a step.
  void smooth_over_sound() {
    Real sound(0);  // its speed, squared
    for (const auto& one : plasma_.species)
      sound = larger(sound, Real(plasma_.others.electron_temperature * one.charge / one.mass));
    const Real reach = sound * step_ * step_ / Real(4);
    edges_.set_medium([](Index) { return Real(1); }, [&](Index) { return Real(reach); });
    edges_.smooth(field_);
    edges_.fill_walls(field_);
  }

  Plasma<Real, Basis> plasma_;
  GaussLaw<Real> law_;
  Edges<Real> edges_;
  LookAhead<Real, Basis> look_ahead_;
  std::optional<WallElectrons<Real>> electrons_;
  Ripple<Real> ripple_;
  Zigzag<Real> zigzag_;
  Vector<int> ions_;  // 1 for each species that does not feel it
  // At the edges:
  Profile<Real> field_;
  Profile<Real> response_;  // the field of a unit charge that passes to the left wall
  Profile<Real> sourced_;   // ∫ S dx, or nothing
  Profile<Real> charge_;    // ρ, at the cells
  std::array<Real, 2> capacitances_{Real(0), Real(0)};
  Real step_ = Real(0);  // of the coming drift
  Real voltage_ = Real(0);
  Real passed_in_drift_ = Real(0);
  bool drifted_ = false;  // since the last solution
};

}  // namespace debye::detail
