#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <debye/detail/simd/rows.hpp>
#include <debye/field/walls/electron_field.hpp>
#include <debye/field/walls/presheath.hpp>
#include <debye/field/walls/wire.hpp>

namespace debye::detail {

/// The field of a kick between walls, with their charges, their sheaths and their voltage.
///
/// D starts from the left wall's charge, and sums ρΔx. `LookAhead` makes a field of it, or
/// `ElectronField` finds that with Boltzmann electrons. A voltage moves a charge from one wall to
/// the other. docs/walls.md has more.
template <class Real, class Basis>
class WallField {
  using Timing = WallTiming<Real>;

 public:
  /// At the cells: E_ext, and the charge that terms make in a unit of time. Either may be empty.
  struct Given {
    const Profile<Real>& applied;
    const Profile<Real>& source;
  };

  WallField(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : sheaths(mesh, plasma),
        plasma_(plasma),
        law_(plasma.gauss_law()),
        wire_(plasma),
        edges_(mesh),
        look_ahead_(mesh.cells()),
        field_(mesh.cells() + 1, Real(0)),
        response_(field_),
        charge_(mesh.cells(), Real(0)) {
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, plasma);
  }

  Sheaths<Real> sheaths;
  /// The work of the voltage and the heat of Boltzmann electrons, since they were last taken.
  Accounts accounts;

  [[nodiscard]] const BoundedMesh<Real>& mesh() const { return edges_.mesh; }
  /// The plasma's own.
  [[nodiscard]] Real in_cell(Index j) const { return edges_.in_cell(field_, j); }
  [[nodiscard]] const Profile<Real>& at_edges() const { return field_; }
  [[nodiscard]] Real electron_density(Index j) const { return electrons_->density(j); }

  /// Σ q² n/T of the electrons in a cell.
  [[nodiscard]] Real screening(Index j) const {
    if (electrons_) return Real(electrons_->density(j) / plasma_.others.electron_temperature);
    const Real& pressure = look_ahead_.pressure()[j];
    const Real& stiffness = look_ahead_.stiffness()[j];
    return pressure > Real(0) ? Real(stiffness * (stiffness / pressure)) : Real(0);
  }

  void reset() {
    if (electrons_) electrons_->reset();
    drifted_ = false;
    accounts = {};
  }

  /// Renews the walls' charges too, and tells whether the field is finite.
  bool solve(const Vector<Moments<Real>>& species, RowValues<Real> values, const Given& given,
             const Timing& timing, WallRecords<Real>& walls) {
    const Real size = sum_charges(species);
    if (!is_finite(size)) return false;
    const Real last_voltage = wire_.voltage;
    const Real given_charge = wire_.open(timing.time, walls);
    step_ = timing.drift();
    sheaths.open(timing.time, step_, size, walls);
    Real passed = electrons_ ? follow_electrons(species, values, given.applied, timing, walls)
                             : follow_charges(species, values, given, timing, size, walls);
    wire_.pass(Real(-passed), walls[1].circuit);
    passed -= given_charge;
    if (plasma_.wired())
      wire_.close(timing.time, Real(walls[1].jump - walls[0].jump - edges_.integral(field_)),
                  walls[1].circuit);
    if (std::exchange(drifted_, false)) {
      if (electrons_) electrons_->book_heat(timing.step, walls, accounts);
      book_voltage(last_voltage, passed);
    }
    if (timing.kick > Real(0)) find_inner_jumps(species, given.applied, timing, walls);
    return is_finite(edges_.integral(field_));
  }

  /// Once the sheaths know what has arrived in a drift: finds the jumps that it crosses, and the
  /// walls' charges after it.
  void close_drift(WallRecords<Real>& walls) {
    if (plasma_.wired()) Wire<Real>::begin_step(step_, walls[1].circuit);
    passed_in_drift_ =
        wire_.sets_voltage() && !holds(Side::right) ? pass_charge(false, walls) : Real(0);
    walls[1].circuit.passed -= passed_in_drift_;
    find_jumps(walls);
    const Real next_horizon = larger(step_, Real(horizon(walls) - step_ / Real(horizon_patience)));
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      Sheath<Real>& sheath = sheaths[side];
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
    if (electrons_) return electrons_->find_potential(to);
    double at_edge = -estimate(walls[0].jump);
    for (Index j = 0; j < edges_.cells(); ++j) {
      const double half = estimate(Real(in_cell(j) * mesh().width(j))) / 2;
      to[j] = at_edge - half;
      at_edge = to[j] - half;
    }
    const double share = absorbs(mesh(), Side::right) ? 1 / double(absorbing_walls(mesh())) : 0;
    for (double& value : to) value -= share * (at_edge + estimate(walls[1].jump));
  }

 private:
  static constexpr int horizon_patience = 16;  // see `horizon`

  [[nodiscard]] bool holds(Side side) const { return electrons_ && electrons_->holds(side); }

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

  /// Without Boltzmann electrons. Returns the charge that the voltage has passed to the left wall.
  Real follow_charges(const Vector<Moments<Real>>& species, RowValues<Real> values,
                      const Given& given, const Timing& timing, const Real& size,
                      WallRecords<Real>& walls) {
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
    if (wire_.sets_voltage() || !timing.stepped) sheaths.foresee(values, step_);
    Real passed = wire_.sets_voltage() ? pass_charge(true, walls) : Real(0);
    if (!timing.stepped) find_jumps(walls);
    return passed;
  }

  /// With Boltzmann electrons, which take the voltage as given. Behind an impedance, that is the
  /// one at which the charge that passes agrees with it.
  Real follow_electrons(const Vector<Moments<Real>>& species, RowValues<Real> values,
                        const Profile<Real>& applied, const Timing& timing,
                        WallRecords<Real>& walls) {
    const std::array<Real, 6> start{walls[0].charge, walls[0].jump, walls[0].electron_outflow,
                                    walls[1].charge, walls[1].jump, walls[1].electron_outflow};
    const auto passed_at = [&](const std::optional<Real>& voltage) {
      for (Index i = 0; i < 2; ++i) {
        walls[i].charge = nth(start, 3 * i);
        walls[i].jump = nth(start, 3 * i + 1);
        walls[i].electron_outflow = nth(start, 3 * i + 2);
      }
      return electrons_->solve({species, values, charge_, applied, voltage}, timing, sheaths, walls,
                               field_);
    };
    if (!wire_.sets_voltage()) return passed_at(std::nullopt);
    if (wire_.impedance == Real(0)) return passed_at(wire_.voltage);
    const Real last = walls[1].circuit.voltage;
    const auto surplus = [&](const Real& rise) {
      return Real(wire_.voltage + wire_.impedance * passed_at(Real(last + rise)) - last - rise);
    };
    const Real voltage =
        last + falling_root<Real>(surplus, Real(plasma_.others.electron_temperature / Real(4)),
                                  "the voltage behind the circuit");
    Real passed = passed_at(voltage);
    // A large impedance would magnify the root's round-off.
    wire_.voltage = voltage - wire_.impedance * passed;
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
    const auto& light = plasma_.species[plasma_.stiffest()];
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

  void find_jumps(WallRecords<Real>& walls) {
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      if (absorbs(mesh(), side) && !holds(side))
        wall.jump = sheaths.jump_at(side, wall.charge, field_[edges_.from(side, 1)]);
    }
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
      for (auto& member : sheaths[side].species)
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
      return Real(sheaths.jump_at(Side::right, Real(walls[1].charge - charge),
                                  Real(field_[n - 1] + felt * response_[n - 1])) -
                  sheaths.jump_at(Side::left, Real(walls[0].charge + charge),
                                  Real(field_[1] + felt * response_[1])) -
                  drop - felt * softness - wire_.voltage - wire_.impedance * charge);
    };
    // About the charge that changes the voltage by a unit.
    const Real capacitance =
        electrons_ ? Real(sheaths.capacitances()[0] +
                          step_ * (walls[0].electron_outflow + walls[1].electron_outflow) /
                              plasma_.others.electron_temperature)
                   : Real(Real(1) / softness);
    const Real least =
        sheaths.scale() > Real(0) ? Real(epsilon<Real>() * sheaths.scale()) : Real(1);
    const Real scale = Real(2) * larger(magnitude(surplus(Real(0))), least) * capacitance /
                       (Real(1) + wire_.impedance * capacitance);
    Real charge = falling_root<Real>(surplus, scale, "the current that keeps the voltage");
    walls[0].charge += charge;
    walls[1].charge -= charge;
    if (responds) add_row(field_.data(), charge, response_.data(), 1, n + 1);
    return charge;
  }

  /// A charge that passes for the look ahead does so at the voltage of its kick, and any other at
  /// the mean one of the step.
  void book_voltage(const Real& before, const Real& passed) {
    const double mean = estimate(Real(before + wire_.voltage)) / 2;
    const double theta = electrons_ ? 0 : estimate(look_ahead_.theta());
    accounts.voltage -= estimate(passed_in_drift_) * std::lerp(mean, estimate(before), theta) +
                        estimate(passed) * std::lerp(mean, estimate(wire_.voltage), theta);
  }

  Plasma<Real, Basis> plasma_;
  GaussLaw<Real> law_;
  Wire<Real> wire_;
  Edges<Real> edges_;
  LookAhead<Real, Basis> look_ahead_;
  std::optional<ElectronField<Real, Basis>> electrons_;
  // At the edges:
  Profile<Real> field_;
  Profile<Real> response_;  // the field of a unit charge that passes to the left wall
  Profile<Real> sourced_;   // ∫ S dx, or nothing
  Profile<Real> charge_;    // ρ, at the cells
  Real step_ = Real(0);     // of the coming drift
  Real passed_in_drift_ = Real(0);
  bool drifted_ = false;  // since the last solution
};

}  // namespace debye::detail
