#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <debye/detail/simd/rows.hpp>
#include <debye/kernels/field/phase_in.hpp>
#include <debye/kernels/walls/boltzmann.hpp>
#include <debye/kernels/walls/sheath.hpp>
#include <debye/velocity/gyromotion.hpp>
#include <debye/wall_record.hpp>

namespace debye::detail {

/// The field of a kick of length ℓ before a drift of length h, between walls, and their sheaths.
///
/// D starts from the left wall's charge, and sums ρΔx. With the moments after the kick's rotation,
/// the whole field on the inner edges is
///
///     (D + λ² E_ext + θ (−h Σ q j + h²/2 ∂ Σ q Π))/ε,    ε = λ² + θ h ℓ K,
///
/// smoothed twice. A voltage moves a charge from one wall to the other first. docs/walls.md has
/// more.
template <class Real, class Basis>
class WallField {
 public:
  /// Entry (k, j) of a species.
  using Values = FunctionRef<const Real&(Index s, Index k, Index j)>;

  /// A kick and the drift after it. With a `step` of 0, the field is that of Gauss's law.
  struct Timing {
    Real time;
    Real kick;
    Real step;
    bool stepped;  // whether the walls' records are those of a drift
  };

  WallField(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : sheaths{Sheath<Real>(plasma, Side::left), Sheath<Real>(plasma, Side::right)},
        plasma_(plasma),
        law_(plasma.gauss_law()),
        edges_(mesh),
        field_(mesh.cells() + 1, Real(0)),
        response_(field_),
        displacement_(field_),
        permittivity_(field_),
        charge_(mesh.cells(), Real(0)),
        current_(charge_),
        stress_(charge_),
        stiffness_(charge_),
        pressure_(charge_) {
    if (plasma.others.boltzmann()) electrons_.emplace(mesh, plasma);
  }

  std::array<Sheath<Real>, 2> sheaths;

  [[nodiscard]] const BoundedMesh<Real>& mesh() const { return edges_.mesh; }
  /// The plasma's own.
  [[nodiscard]] Real in_cell(Index j) const { return edges_.in_cell(field_, j); }
  /// What the charge left of each inner edge has beyond Gauss's law, less what a voltage would pass
  /// on.
  [[nodiscard]] Profile<Real> residuals() const {
    Profile<Real> all(edges_.cells(), Real(0));
    Real sum(0);
    Real weights(0);
    for (Index e = 1; e < count(all); ++e) {
      all[e] = displacement_[e] - law_.permittivity() * field_[e];
      sum += all[e] * edges_.gap(e) * response_[e];
      weights += edges_.gap(e) * response_[e];
    }
    for (Index e = 1; plasma_.voltage && e < count(all); ++e) all[e] -= sum / weights;
    return all;
  }
  [[nodiscard]] const WallElectrons<Real>& electrons() const { return *electrons_; }

  void reset() {
    if (electrons_) electrons_->reset();
  }

  /// Renews the walls' charges too, and tells whether the field is finite. `applied` may be empty.
  bool solve(const Vector<Moments<Real>>& species, Values values, const Profile<Real>& applied,
             const Timing& timing, WallRecords<Real>& walls) {
    const Real size = sum_charges(species);
    if (!is_finite(size)) return false;
    if (plasma_.voltage) {
      voltage_ = plasma_.voltage(timing.time);
      if (!is_finite(voltage_)) refuse("voltage at t = " + text(timing.time), voltage_, "finite");
    }
    for (Sheath<Real>& sheath : sheaths)
      sheath.open(Real(timing.time + timing.step / Real(2)), timing.step);
    if (electrons_) {
      follow_electrons(values, timing, walls);
    } else {
      balance(size, walls);
      look_ahead(species, applied, timing, walls[0].charge);
      if (plasma_.voltage || !timing.stepped) foresee(values, timing.step);
      if (plasma_.voltage) pass_charge(true, walls);
      if (!timing.stepped) find_jumps(walls);
    }
    return is_finite(edges_.integral(field_));
  }

  /// Once the sheaths know what has arrived in a drift: finds the jumps that it crosses, and the
  /// walls' charges after it.
  void close_drift(WallRecords<Real>& walls) {
    if (!electrons_) {
      if (plasma_.voltage) pass_charge(false, walls);
      find_jumps(walls);
    }
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      wall.crossed_jump = wall.jump;
      if (absorbs(mesh(), side)) wall.charge += nth(sheaths, Index(side)).charge_gained(wall.jump);
    }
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

  /// The walls hold the opposite of the plasma's charge, and share what a start or a term has
  /// added. Two mirrors hold none, so a little is taken from the cells, where they have particles.
  void balance(const Real& size, WallRecords<Real>& walls) {
    const Real net = mesh().integral(charge_) + walls[0].charge + walls[1].charge;
    const Index takers = absorbing_walls(mesh());
    for (const Side side : sides) {
      if (absorbs(mesh(), side)) walls[Index(side)].charge -= net / integer<Real>(takers);
    }
    unheld_ = takers == 0 ? net : Real(0);
    if (magnitude(unheld_) <= Real(size / Real(10000))) return;
    const auto& light = plasma_.species[plasma_.lightest()];
    const double energy =
        estimate(light.mass) * std::pow(estimate(axis_of(light.basis, 0).spacing()), 2);
    if (std::abs(estimate(Real(light.charge * net * mesh().length()))) <
        1e-3 * energy * estimate(law_.permittivity()))
      return;
    refuse("the net charge between two mirrors", net,
           "0, since nothing cancels it on a BoundedMesh: add a background, or a species of the "
           "opposite charge");
  }

  void sum_flows(const Vector<Moments<Real>>& species, const Real& kick) {
    for (Profile<Real>* sums : {&current_, &stress_, &stiffness_, &pressure_})
      std::fill(sums->begin(), sums->end(), Real(0));
    for (Index s = 0; s < count(species); ++s) {
      const Moments<Real>& one = species[s];
      const Gyromotion<Real> motion(plasma_.gyrofrequency(plasma_.species[s]), kick);
      const Vector3<Real>& turned = motion.rotation[0];
      const Real acceleration = one.charge / one.mass;
      const Real response = kick > Real(0) ? Real(motion.response[0][0] / kick) : Real(1);
      for (Index j = 0; j < edges_.cells(); ++j) {
        const Real& n = one.rows[0][j];
        Real stress(0);
        for (Index a = 0; a < Basis::dimensions; ++a) {
          current_[j] += one.charge * nth(turned, a) * one.flux(a, j);
          for (Index b = 0; b < Basis::dimensions; ++b)
            stress += nth(turned, a) * nth(turned, b) * one.stress(a, b, j, n);
        }
        stress_[j] += one.charge * stress;
        stiffness_[j] += one.charge * acceleration * response * n;
        pressure_[j] += one.charge * acceleration * larger(stress, Real(0));
      }
    }
  }

  void look_ahead(const Vector<Moments<Real>>& species, const Profile<Real>& applied,
                  const Timing& timing, const Real& left_charge) {
    const Index n = edges_.cells();
    const Real& h = timing.step;
    const Real& square = law_.permittivity();
    sum_flows(species, timing.kick);
    const Real most = *std::max_element(stiffness_.begin(), stiffness_.end());
    const Real theta = stepped_over(most, square, h);
    const Real inertia = theta * h * timing.kick;
    const Real largest = square + inertia * most;
    least_permittivity_ = larger(
        square, Real(vacuum_floor<Real>() *
                     (largest > Real(0) ? largest : Real(h * h * plasma_.total_stiffness()))));
    const Real all = mesh().integral(stiffness_);
    const Real unheld = all > Real(0) ? Real(unheld_ / all) : Real(0);
    displacement_[0] = left_charge;
    for (Index e = 1; e < n; ++e) {
      displacement_[e] = displacement_[e - 1] +
                         (charge_[e - 1] - unheld * stiffness_[e - 1]) * mesh().width(e - 1);
      permittivity_[e] = least_permittivity_ + inertia * edges_.at(stiffness_, e);
      const Real coming = h * (h / Real(2) * (stress_[e] - stress_[e - 1]) / edges_.gap(e) -
                               edges_.at(current_, e));
      const Real given = applied.empty() ? Real(0) : Real(square * edges_.at(applied, e));
      response_[e] = Real(1) / permittivity_[e];
      field_[e] = (displacement_[e] + given + theta * coming) * response_[e];
    }
    const Real reach = theta * power(h, 4) / Real(4);
    edges_.set_medium([&](Index e) { return permittivity_[e]; },
                      [&](Index j) { return Real(reach * pressure_[j]); });
    for (int pass = 0; pass < 2; ++pass) {
      edges_.smooth(field_);
      if (plasma_.voltage) edges_.smooth(response_);
    }
    for (Index e = 1; !applied.empty() && e < n; ++e) field_[e] -= edges_.at(applied, e);
    edges_.fill_walls(field_);
    edges_.fill_walls(response_);
    for (const Side side : sides) {
      // At a mirror, the plasma screens the external field as it does beside it.
      if (applied.empty() || absorbs(mesh(), side)) continue;
      field_[edges_.from(side, 0)] = (square / permittivity_[edges_.from(side, 1)] - Real(1)) *
                                     applied[cell_from(mesh(), side)];
    }
  }

  /// Tells the sheaths what lies within reach of them in a drift of this length.
  void foresee(Values values, const Real& step) {
    for (const Side side : sides) {
      for (Index s = 0; absorbs(mesh(), side) && s < count(plasma_.species); ++s) {
        const Basis& basis = plasma_.species[s].basis;
        auto& member = nth(sheaths, Index(side)).species[s];
        const Real volume = point_volume(basis);
        member.arriving.fill(0, [&](Index i) {
          Real sum(0);
          Real depth = member.way.speeds[i] * step;
          for (Index inward = 0; inward < edges_.cells() && depth > Real(0); ++inward) {
            const Index j = cell_from(mesh(), side, inward);
            for (Index k = member.way.points[i]; k < basis.rows(); k += axis_of(basis, 0).points())
              sum += std::min(depth, mesh().width(j)) * values(s, k, j);
            depth -= mesh().width(j);
          }
          return Real(sum * volume);
        });
      }
    }
  }

  /// The U of (2λ²/Δx) U = the wall's charge after the drift − λ² E·normal at the next edge.
  [[nodiscard]] Real jump_at(Side side, const Real& charge, const Real& field) const {
    const Real capacitance = Real(2) * least_permittivity_ / mesh().width(cell_from(mesh(), side));
    return nth(sheaths, Index(side))
        .jump(Real(charge + Real(outward(side)) * law_.permittivity() * field), capacitance);
  }

  void find_jumps(WallRecords<Real>& walls) const {
    for (const Side side : sides) {
      WallRecord<Real>& wall = walls[Index(side)];
      if (absorbs(mesh(), side))
        wall.jump = jump_at(side, wall.charge, field_[edges_.from(side, 1)]);
    }
  }

  /// Moves the charge from the right wall to the left one that makes U_right − U_left − ∫ E dx the
  /// voltage. After the kick, the field no longer `responds`.
  void pass_charge(bool responds, WallRecords<Real>& walls) {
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
    const Real bound = magnitude(surplus(Real(0))) / softness;
    const Real scale = bound > Real(0) ? Real(Real(2) * bound) : least_permittivity_;
    const Real charge = falling_root<Real>(surplus, scale, "the current that keeps the voltage");
    walls[0].charge += charge;
    walls[1].charge -= charge;
    if (!responds) return;
    add_row(field_.data(), charge, response_.data(), 1, n + 1);
    for (Real& value : displacement_) value += charge;
  }

  /// Their field needs no look ahead. It is smoothed over the way that sound goes in half a step.
  void follow_electrons(Values values, const Timing& timing, WallRecords<Real>& walls) {
    std::array<Real, 2> currents{Real(0), Real(0)};
    // Before any drift, a short one tells the currents.
    const Real instant =
        std::min(mesh().width(0), mesh().width(edges_.cells() - 1)) * epsilon<Real>();
    if (!timing.stepped) foresee(values, instant);
    Real sound(0);  // its speed, squared
    for (Index s = 0; s < count(plasma_.species); ++s) {
      const auto& one = plasma_.species[s];
      sound = larger(sound, Real(plasma_.others.electron_temperature * one.charge / one.mass));
      for (Index i = 0; i < 2; ++i) {
        nth(currents, i) +=
            one.charge * (timing.stepped ? walls[i].species[s].outflow
                                         : Real(nth(sheaths, i).absorbed(s, Real(0)) / instant));
      }
    }
    electrons_->solve(edges_, charge_, currents, plasma_.voltage ? &voltage_ : nullptr);
    const auto potential = [&](Index j) { return electrons_->potential(j); };
    for (Index e = 1; e < edges_.cells(); ++e)
      field_[e] = (potential(e - 1) - potential(e)) / edges_.gap(e);
    const Real reach = sound * timing.step * timing.step / Real(4);
    edges_.set_medium([](Index) { return Real(1); }, [&](Index) { return Real(reach); });
    edges_.smooth(field_);
    edges_.fill_walls(field_);
    for (const Side side : sides) {
      if (!absorbs(mesh(), side)) continue;
      const Index j = cell_from(mesh(), side);
      const Real rise = electrons_->wall_potential(side) - potential(j);
      const Real half = mesh().width(j) / Real(2);
      walls[Index(side)].jump = rise + Real(outward(side)) * half * in_cell(j);
      walls[Index(side)].charge = law_.permittivity() * rise / half;
    }
    // The smoothing has changed ∫ E dx a little.
    if (plasma_.voltage) walls[0].jump = walls[1].jump - edges_.integral(field_) - voltage_;
  }

  Plasma<Real, Basis> plasma_;
  GaussLaw<Real> law_;
  Edges<Real> edges_;
  std::optional<WallElectrons<Real>> electrons_;
  // At the edges:
  Profile<Real> field_;
  Profile<Real> response_;  // the field of a unit charge that passes to the left wall
  Profile<Real> displacement_;
  Profile<Real> permittivity_;
  // At the cells:
  Profile<Real> charge_;
  Profile<Real> current_;
  Profile<Real> stress_;     // Σ q Π
  Profile<Real> stiffness_;  // K
  Profile<Real> pressure_;   // Σ q² Π/m
  Real least_permittivity_ = Real(0);
  Real unheld_ = Real(0);  // the net charge between two mirrors
  Real voltage_ = Real(0);
};

}  // namespace debye::detail
