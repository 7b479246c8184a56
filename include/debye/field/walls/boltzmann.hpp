#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <debye/errors.hpp>
#include <debye/field/walls/edges.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Boltzmann electrons between walls. With n = exp ψ and φ = Tψ, Gauss's law is
///
///     −λ² T ∂²ψ = ρ − exp ψ.
///
/// It has no slope at a mirror. An absorbing wall has the charge σ = C T (ψ_wall − ψ_cell), and
/// takes the flux Γ = exp ψ_wall √(T/2πm), which where B is oblique is along B. Over a time τ that
/// is implicit: σ + τΓ is given. So the electrons are as many as keep the whole neutral, and change
/// their number no faster than that flux.
///
/// If their density at the left wall is given, it stands for a plasma that supplies any number.
template <class Real>
class WallElectrons {
 public:
  /// What is given at the two walls.
  struct Boundary {
    std::array<Real, 2> charges;       // σ + τΓ
    std::array<Real, 2> capacitances;  // C
    Real duration;                     // τ
    std::optional<Real> voltage;
  };

  template <class Basis>
  WallElectrons(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : permittivity(mesh.cells() + 1, plasma.permittivity()),
        offset(mesh.cells() + 1, Real(0)),
        temperature_(plasma.others.electron_temperature),
        supply_(plasma.others.electron_supply),
        chain_(mesh.cells() + 2),
        logs_(mesh.cells() + 2, Real(0)),
        steps_(logs_),
        response_(logs_),
        densities_(mesh.cells(), Real(0)) {
    if (absorbing_walls(mesh) == 0) return;
    speed_ = square_root<Real>(
        Real(temperature_ / (Real(2) * pi<Real>() * plasma.others.electron_mass)));
    const auto& [x, y, z] = plasma.magnetic_field;
    if (y != Real(0) || z != Real(0))
      speed_ *= magnitude(x) / square_root<Real>(Real(x * x + y * y + z * z));
  }

  /// On the inner edges, D = permittivity·E + offset. They are λ² and 0 until they are set.
  Profile<Real> permittivity;
  Profile<Real> offset;

  /// The next solution starts afresh.
  void reset() { warm_ = false; }

  /// Whether there is no plasma, and so are no electrons.
  [[nodiscard]] bool empty() const { return empty_; }
  /// Whether a wall's potential is given, whatever its charge.
  [[nodiscard]] bool holds(Side side, bool voltage) const {
    return supply_ > Real(0) && (side == Side::left || voltage);
  }

  [[nodiscard]] Real potential(Index j) const { return Real(temperature_ * logs_[j + 1]); }
  [[nodiscard]] Real wall_potential(Side side) const {
    return Real(temperature_ * logs_[node(side)]);
  }
  [[nodiscard]] const Real& density(Index j) const { return densities_[j]; }
  [[nodiscard]] Real number(const BoundedMesh<Real>& mesh) const {
    return mesh.integral(densities_);
  }
  /// ln Γ
  [[nodiscard]] Real log_flux(Side side) const { return Real(logs_[node(side)] + log(speed_)); }

  /// `charge` is ρ, and `densest` the largest Σ |q| n. Throws `Unconverged`.
  void solve(const Edges<Real>& edges, const Profile<Real>& charge, const Real& densest,
             Boundary walls) {
    const Real most = larger(densest, supply_);
    coupled_ = *std::max_element(permittivity.begin(), permittivity.end()) > Real(0);
    empty_ = most == Real(0);
    if (empty_) {
      const BoundedMesh<Real>& mesh = edges.mesh;
      logs_[0] = Real(0);
      logs_.back() = walls.voltage.value_or(Real(0)) / temperature_;
      for (Index j = 0; j < mesh.cells(); ++j)
        logs_[j + 1] = logs_.back() * (mesh.center(j) - mesh.edge(0)) / mesh.length();
      std::fill(densities_.begin(), densities_.end(), Real(0));
      return reset();
    }
    const Real floor = vacuum_floor<Real>() * most;
    leave_some_electrons(edges.mesh, charge, walls);
    if (!warm_ || !coupled_) {
      for (Index j = 0; j < edges.cells(); ++j)
        logs_[j + 1] = log(Real(larger(charge[j], Real(0)) + floor));
    }
    if (!warm_) guess_walls(edges.mesh, walls, floor);
    if (supply_ > Real(0)) logs_[0] = log(supply_);
    if (supply_ > Real(0) && walls.voltage) logs_.back() = logs_[0] + *walls.voltage / temperature_;
    warm_ = true;
    iterate(edges, charge, floor, walls);
    for (Index j = 0; j < edges.cells(); ++j)
      densities_[j] = coupled_ ? Real(exp(logs_[j + 1])) : Real(larger(charge[j], Real(0)) + floor);
  }

 private:
  void iterate(const Edges<Real>& edges, const Profile<Real>& charge, const Real& floor,
               const Boundary& walls) {
    // Newton's method converges quadratically, so a step of √ε leaves an error of ε.
    const Real tolerance = square_root<Real>(epsilon<Real>());
    Real last(1);
    for (int iteration = 0, small = 0; iteration < 1000; ++iteration) {
      linearise_cells(edges, charge, floor);
      for (const Side side : sides) linearise_wall(edges.mesh, side, walls);
      const Real change = improve(walls);
      if (!is_finite(change) || (change <= tolerance && ++small >= (is_plain<Real> ? 1 : 2)))
        return;
      // With hardly any electrons, the round-off of the charge moves the level of ψ by more.
      if (change <= Real(Real(30) * tolerance) && change > Real(last / Real(2))) return;
      last = change;
    }
    throw Unconverged("the potential of the Boltzmann electrons does not converge");
  }

  [[nodiscard]] Index node(Side side) const { return side == Side::left ? 0 : count(logs_) - 1; }

  /// Their number is ∫ ρ dx and the walls' charges. What a term takes beyond it, the walls hold.
  void leave_some_electrons(const BoundedMesh<Real>& mesh, const Profile<Real>& charge,
                            Boundary& walls) const {
    const Real number = mesh.integral(charge) + walls.charges[0] + walls.charges[1];
    for (const Side side : sides) {
      if (number < Real(0) && supply_ == Real(0) && absorbs(mesh, side))
        nth(walls.charges, Index(side)) -= number / integer<Real>(absorbing_walls(mesh));
    }
  }

  /// From above, where Newton's method cannot overshoot.
  void guess_walls(const BoundedMesh<Real>& mesh, const Boundary& walls, const Real& floor) {
    for (const Side side : sides) {
      const Real& offered = nth(walls.charges, Index(side));
      Real& guess = logs_[node(side)] = logs_[1 + cell_from(mesh, side)];
      if (absorbs(mesh, side) && offered > Real(0))
        guess = log(Real(offered / (walls.duration * speed_) + floor));
    }
    if (!walls.voltage) return;
    const Real rise = *walls.voltage / temperature_;
    logs_[0] = larger(logs_[0], logs_.back()) - larger(rise, Real(0));
    logs_.back() = logs_[0] + rise;
  }

  /// Unless they are coupled, the cells have their values, and only the walls are left to find.
  void linearise_cells(const Edges<Real>& edges, const Profile<Real>& charge, const Real& floor) {
    const bool known = !coupled_;
    for (Index j = 0; j < edges.cells(); ++j) {
      chain_.masses[j + 1] = known ? Real(1) : Real(edges.mesh.width(j) * Real(exp(logs_[j + 1])));
      steps_[j + 1] =
          known ? Real(0) : Real(edges.mesh.width(j) * (charge[j] + floor) - chain_.masses[j + 1]);
    }
    for (Index e = 1; e < edges.cells(); ++e) {
      chain_.couplings[e] = permittivity[e] * temperature_ / edges.gap(e);
      const Real flux = chain_.couplings[e] * (logs_[e + 1] - logs_[e]) - offset[e];
      steps_[e] += flux;
      steps_[e + 1] -= flux;
    }
  }

  void linearise_wall(const BoundedMesh<Real>& mesh, Side side, const Boundary& walls) {
    const Index wall = node(side);
    const Index cell = 1 + cell_from(mesh, side);
    Real& coupling = chain_.couplings[std::min(wall, cell)] = Real(0);
    chain_.masses[wall] = Real(1);
    steps_[wall] = Real(0);
    if (!absorbs(mesh, side)) return;
    const Real capacitance = nth(walls.capacitances, Index(side)) * temperature_;
    const Real held = capacitance * (logs_[wall] - logs_[cell]);
    if (coupled_) steps_[cell] += held;
    if (holds(side, walls.voltage.has_value())) {
      if (coupled_) chain_.masses[cell] += capacitance;
      return;
    }
    const Real lost = walls.duration * Real(exp(log_flux(side)));
    steps_[wall] = nth(walls.charges, Index(side)) - lost - held;
    chain_.masses[wall] = coupled_ ? lost : Real(lost + capacitance);
    if (coupled_) coupling = capacitance;
  }

  /// One step of Newton's method, and its size. A rise by δ is cut to ln(1 + δ), which cannot
  /// overshoot.
  Real improve(const Boundary& walls) {
    chain_.factor();
    chain_.solve(steps_.data());
    if (walls.voltage && supply_ == Real(0)) keep_voltage(*walls.voltage);
    Real change(0);
    for (Index i = 0; i < count(logs_); ++i) {
      logs_[i] += steps_[i] > ratio<Real>(1, 8) ? Real(log(Real(Real(1) + steps_[i]))) : steps_[i];
      change = larger(magnitude(steps_[i]), change);
    }
    return change;
  }

  /// Adds to the steps what a charge does that passes from the left wall to the right one.
  void keep_voltage(const Real& voltage) {
    std::fill(response_.begin(), response_.end(), Real(0));
    response_[0] = Real(-1);
    response_.back() = Real(1);
    chain_.solve(response_.data());
    const Real lacking =
        voltage / temperature_ - (logs_.back() + steps_.back() - logs_[0] - steps_[0]);
    const Real charge = lacking / (response_.back() - response_[0]);
    for (Index i = 0; i < count(steps_); ++i) steps_[i] += charge * response_[i];
  }

  Real temperature_;
  Real supply_;  // the density at the left wall, or 0
  Real speed_ = Real(0);
  // The left wall, the cells and the right wall:
  Chain<Real> chain_;
  Profile<Real> logs_;  // ψ
  Profile<Real> steps_;
  Profile<Real> response_;
  Profile<Real> densities_;  // at the cells
  bool coupled_ = false;     // whether a cell feels its neighbours, as it does unless λ is 0
  bool warm_ = false;
  bool empty_ = false;
};

}  // namespace debye::detail
