#pragma once

#include <algorithm>
#include <array>

#include <debye/errors.hpp>
#include <debye/kernels/walls/edges.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Boltzmann electrons between walls. With n = exp ψ and φ = Tψ, Gauss's law is
///
///     −λ² T ∂²ψ = ρ − exp ψ.
///
/// It has no slope at a mirror. At an absorbing wall, the electrons' flux exp ψ √(T/2πm) carries
/// the current of the species. Where B is oblique, that flux is along B.
template <class Real>
class WallElectrons {
 public:
  template <class Basis>
  WallElectrons(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : temperature_(plasma.others.electron_temperature),
        stiffness_(plasma.permittivity() * temperature_),
        chain_(mesh.cells()),
        logs_(mesh.cells(), Real(0)),
        steps_(logs_) {
    if (absorbing_walls(mesh) == 0) return;
    speed_ = square_root<Real>(
        Real(temperature_ / (Real(2) * pi<Real>() * plasma.others.electron_mass)));
    const auto& [x, y, z] = plasma.magnetic_field;
    if (y != Real(0) || z != Real(0))
      speed_ *= magnitude(x) / square_root<Real>(Real(x * x + y * y + z * z));
  }

  /// The next solution starts afresh.
  void reset() { warm_ = false; }

  [[nodiscard]] Real potential(Index j) const { return Real(temperature_ * logs_[j]); }
  [[nodiscard]] Real wall_potential(Side side) const {
    return Real(temperature_ * nth(wall_logs_, Index(side)));
  }
  [[nodiscard]] Real density(Index j) const { return empty_ ? Real(0) : Real(exp(logs_[j])); }

  /// `charge` is ρ, and `currents` are those of the species to each wall. With a `voltage`, the
  /// walls balance only their sum. Throws `Unconverged`.
  void solve(const Edges<Real>& edges, const Profile<Real>& charge,
             const std::array<Real, 2>& currents, const Real* voltage) {
    const Real most = *std::max_element(charge.begin(), charge.end());
    empty_ = !(most > Real(0));
    if (empty_) {
      std::fill(logs_.begin(), logs_.end(), Real(0));
      wall_logs_ = {Real(0), voltage != nullptr ? Real(*voltage / temperature_) : Real(0)};
      return reset();
    }
    const Real floor = vacuum_floor<Real>() * most;
    if (absorbing_walls(edges.mesh) > 0)
      set_walls(currents, voltage, Real(floor * speed_ / Real(100)));
    if (!warm_ || stiffness_ == Real(0)) {
      for (Index j = 0; j < count(logs_); ++j)
        logs_[j] = log(Real(larger(charge[j], Real(0)) + floor));
    }
    warm_ = true;
    if (vanishes(stiffness_)) return;
    // Newton's method converges quadratically, so a step of √ε leaves an error of ε.
    const Real tolerance = square_root<Real>(epsilon<Real>());
    for (int iteration = 0, small = 0; iteration < 200; ++iteration) {
      const Real change = improve(edges, charge, floor);
      if (!is_finite(change) || (change <= tolerance && ++small >= (is_plain<Real> ? 1 : 2)))
        return;
    }
    throw Unconverged("the potential of the Boltzmann electrons does not converge");
  }

 private:
  void set_walls(const std::array<Real, 2>& currents, const Real* voltage, const Real& least) {
    const auto log_of = [&](const Real& current) {
      if (current < Real(-least))
        refuse(
            "a wall gives off more positive charge than it takes, which Boltzmann electrons cannot "
            "balance: use kinetic electrons");
      return Real(log(Real((larger(current, Real(0)) + least) / speed_)));
    };
    if (voltage == nullptr) {
      wall_logs_ = {log_of(currents[0]), log_of(currents[1])};
      return;
    }
    const Real rise = *voltage / temperature_;
    const Real higher = log_of(Real(currents[0] + currents[1])) -
                        Real(log(Real(Real(1) + Real(exp(Real(-magnitude(rise)))))));
    wall_logs_[0] = higher - larger(rise, Real(0));
    wall_logs_[1] = wall_logs_[0] + rise;
  }

  /// One step of Newton's method, and its size. A rise by δ is cut to ln(1 + δ), which cannot
  /// overshoot.
  Real improve(const Edges<Real>& edges, const Profile<Real>& charge, const Real& floor) {
    const Index n = edges.cells();
    for (Index j = 0; j < n; ++j) {
      chain_.masses[j] = edges.mesh.width(j) * Real(exp(logs_[j]));
      steps_[j] = edges.mesh.width(j) * (charge[j] + floor) - chain_.masses[j];
    }
    for (Index e = 1; e < n; ++e) {
      chain_.couplings[e - 1] = stiffness_ / edges.gap(e);
      const Real flux = chain_.couplings[e - 1] * (logs_[e] - logs_[e - 1]);
      steps_[e - 1] += flux;
      steps_[e] -= flux;
    }
    for (const Side side : sides) {
      if (!absorbs(edges.mesh, side)) continue;
      const Index j = cell_from(edges.mesh, side);
      const Real coupling = Real(2) * stiffness_ / edges.mesh.width(j);
      chain_.masses[j] += coupling;
      steps_[j] += coupling * (nth(wall_logs_, Index(side)) - logs_[j]);
    }
    chain_.factor();
    chain_.solve(steps_.data());
    Real change(0);
    for (Index j = 0; j < n; ++j) {
      logs_[j] += steps_[j] > ratio<Real>(1, 8) ? Real(log(Real(Real(1) + steps_[j]))) : steps_[j];
      change = larger(magnitude(steps_[j]), change);
    }
    return change;
  }

  Real temperature_;
  Real stiffness_;  // λ² T
  Real speed_ = Real(0);
  Chain<Real> chain_;
  Profile<Real> logs_;  // ψ
  Profile<Real> steps_;
  std::array<Real, 2> wall_logs_{Real(0), Real(0)};
  bool warm_ = false;
  bool empty_ = false;
};

}  // namespace debye::detail
