#pragma once

#include <algorithm>
#include <optional>

#include <debye/detail/falling_root.hpp>
#include <debye/transport/remap/flux_table.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The sheath within the last cell at one wall, as a jump U of the potential. It turns back the
/// particles with m v²/2 < qU, and those from the wall with m v²/2 < −qU. At λ = 0 it is the
/// logical sheath of Parker and others, J. Comput. Phys. 104 (1993) 41.
template <class Real>
class Sheath {
 public:
  using Place = typename FluxTable<Real>::Place;

  /// One species in one drift.
  struct Member {
    Real charge;
    Real squares_per_jump;  // 2q/m
    OneWay<Real> way;       // towards the wall
    FluxTable<Real> arriving;
    Profile<Real> volumes;     // in v, of a point on each line
    Profile<Real> tangential;  // and the square of its velocity along the wall
    Real mass;
    Index points;               // along the normal
    Real taken = Real(1);       // the share of those that strike the wall which it does not reflect
    Real inner_jump = Real(0);  // the part of U that has acted on it within the cell
  };

  /// Boltzmann electrons have the flux exp(log_flux + U/temperature) to the wall.
  struct Thermal {
    Real log_flux;
    Real temperature;
  };

  template <class Basis>
  Sheath(const Plasma<Real, Basis>& plasma, Side side) {
    for (const auto& one : plasma.species) {
      const VelocityGrid<Real>& grid = axis_of(one.basis, 0);
      const OneWay<Real> way(grid, outward(side));
      species.push_back({one.charge,
                         Real(Real(2) * one.charge / one.mass),
                         way,
                         {way.squares, 1},
                         one.basis.moment_rule().volumes(),
                         tangential_squares(one.basis),
                         one.mass,
                         grid.points()});
      if (one.charge == Real(0)) continue;
      const Real energy = one.mass * power(Real((grid.right() - grid.left()) / Real(8)), 2);
      scale_ = larger(scale_, Real(energy / magnitude(one.charge)));
    }
  }

  Vector<Member> species;
  std::optional<Thermal> electrons;

  [[nodiscard]] const Vector<Emitter<Real>>& emitters() const { return emitters_; }
  /// The size of a usual jump, or 0 if nothing is charged.
  [[nodiscard]] const Real& scale() const { return scale_; }

  void add(const Emitter<Real>& emitter) {
    if (emitter.reflected) {
      species[emitter.species].taken *= Real(1) - *emitter.reflected;
      return;
    }
    emitters_.push_back(emitter);
    strengths_ = second_yields_ = factors_ = passing_ = {count(emitters_), Real(0)};
    chains_ = zero_profiles<Real>(count(emitters_), count(emitters_));
  }

  /// Finds what the emitters offer in the drift of this length from `time` on.
  void open(const Real& time, const Real& duration) {
    duration_ = duration;
    for (Index e = 0; e < count(emitters_); ++e) {
      Emitter<Real>& own = emitters_[e];
      strengths_[e] = second_yields_[e] =
          own.yield ? Real(0) : own.strength(time, duration, own.flux);
      for (const Emitter<Real>& other : emitters_) {
        if (own.yield && other.species == own.cause)
          strengths_[e] = second_yields_[e] = own.yield(other.energy_of_return);
      }
    }
  }

  /// Sets the yields that depend on the energy to their means over the `amounts` of each row of
  /// species s, as they pass this jump.
  void weigh_yields(Index s, const Profile<Real>& amounts, const Real& jump) {
    const Member& member = species[s];
    const Real square = barrier(s, jump);
    for (Index e = 0; e < count(emitters_); ++e) {
      if (!emitters_[e].yield || emitters_[e].cause != s) continue;
      Real all(0);
      Real freed(0);
      for (Index i = 0; i < count(member.way.points); ++i) {
        const Real& most = member.way.squares[i + 1];
        if (square >= most) continue;
        const Real passing =
            std::min(Real((most - square) / (most - member.way.squares[i])), Real(1));
        for (Index line = 0; line < count(member.tangential); ++line) {
          const Real amount = passing * amounts[line * member.points + member.way.points[i]];
          if (vanishes(amount)) continue;
          all += amount;
          freed += amount * emitters_[e].yield(Real(member.mass *
                                                    (member.way.mean_square(i, square) - square +
                                                     member.tangential[line]) /
                                                    Real(2)));
        }
      }
      if (all > Real(0)) strengths_[e] = freed / all;
    }
  }

  /// By how much the square of a particle's normal velocity falls on its way to the wall.
  [[nodiscard]] Real barrier(Index s, const Real& jump) const {
    return Real(species[s].squares_per_jump * (jump - species[s].inner_jump));
  }

  /// The slowest of the arriving particles that pass the jump.
  [[nodiscard]] Place threshold(Index s, const Real& jump) const {
    return species[s].arriving.place(barrier(s, jump));
  }

  [[nodiscard]] Real absorbed(Index s, const Real& jump) const {
    return Real(species[s].taken * species[s].arriving.faster(threshold(s, jump)));
  }

  /// Where those particles of an emitter begin that have at least this square in the plasma.
  [[nodiscard]] Place emitted_from(Index e, const Real& square, const Real& jump) const {
    return emitters_[e].flux.place(Real(square - barrier(emitters_[e].species, jump)));
  }

  /// The factor of each emitter's flux over the whole drift, until the next call.
  ///
  /// What the jump turns back strikes the wall as any particle does. So the factor of an emission
  /// is its yield times the particles of its cause that arrive or are turned back, and the factors
  /// solve a linear system.
  const Profile<Real>& factors(const Real& jump) {
    const Index size = count(emitters_);
    for (Index e = 0; e < size; ++e)
      passing_[e] = emitters_[e].flux.faster(emitted_from(e, Real(0), jump));
    for (Index e = 0; e < size; ++e) {
      const Index cause = emitters_[e].cause;
      factors_[e] = strengths_[e] * (cause < 0 ? duration_ : absorbed(cause, jump));
      for (Index other = 0; other < size; ++other) {
        Real& chain = chains_[e][other] = Real(e == other ? 1 : 0);
        if (cause != emitters_[other].species || multiplies(cause)) continue;
        chain -= second_yields_[e] * (emitters_[other].flux.faster({0, Real(0)}) - passing_[other]);
      }
    }
    solve_chains();
    return factors_;
  }

  /// What the Boltzmann electrons lose to the wall for each unit of time.
  [[nodiscard]] Real electron_flux(const Real& jump) const {
    if (!electrons) return Real(0);
    // A search for the jump may try any value.
    const Real exponent = std::min(Real(jump / electrons->temperature), Real(30));
    return Real(exp(Real(electrons->log_flux + exponent)));
  }

  /// What the wall gains in the drift. It falls as the jump rises.
  [[nodiscard]] Real charge_gained(const Real& jump) {
    Real sum = -duration_ * electron_flux(jump);
    for (Index s = 0; s < count(species); ++s) sum += species[s].charge * absorbed(s, jump);
    factors(jump);
    for (Index e = 0; e < count(emitters_); ++e)
      sum -= species[emitters_[e].species].charge * factors_[e] * passing_[e];
    return sum;
  }

  /// The U with capacitance·U = charge + charge_gained(U).
  [[nodiscard]] Real jump(const Real& charge, const Real& capacitance) {
    if (scale_ == Real(0)) return Real(charge / capacitance);
    const auto surplus = [&](const Real& u) {
      return Real(charge + charge_gained(u) - capacitance * u);
    };
    const Real bound = magnitude(surplus(Real(0))) / capacitance;
    return falling_root<Real>(
        surplus, std::clamp(Real(Real(2) * bound), Real(epsilon<Real>() * scale_), scale_),
        "the drop of a sheath");
  }

 private:
  /// Whether a particle frees more than one of its own sign. Those that are turned back would then
  /// multiply without end, so they free none.
  [[nodiscard]] bool multiplies(Index s) const {
    Real yield(0);
    for (Index e = 0; e < count(emitters_); ++e) {
      const Real alike = species[emitters_[e].species].charge * species[s].charge;
      if (emitters_[e].cause == s && alike > Real(0)) yield += second_yields_[e];
    }
    return yield > Real(Real(1) + Real(4) * epsilon<Real>());
  }

  /// Gaussian elimination. A pivot is the share of a chain that ends, and is 0 only if the wall
  /// gives back all and the jump lets nothing pass.
  void solve_chains() {
    const Index size = count(emitters_);
    for (Index e = 0; e < size; ++e) {
      chains_[e][e] = larger(chains_[e][e], square_root<Real>(epsilon<Real>()));
      for (Index row = 0; row < size; ++row) {
        if (row == e || vanishes(chains_[row][e])) continue;
        const Real share = chains_[row][e] / chains_[e][e];
        for (Index i = e; i < size; ++i) chains_[row][i] -= share * chains_[e][i];
        factors_[row] -= share * factors_[e];
      }
    }
    for (Index e = 0; e < size; ++e) factors_[e] /= chains_[e][e];
  }

  Vector<Emitter<Real>> emitters_;
  Real scale_ = Real(0);
  Real duration_ = Real(0);
  // For each emitter:
  Profile<Real> strengths_;
  Profile<Real> second_yields_;  // for emitted particles that the jump turns back
  Profile<Real> factors_;
  Profile<Real> passing_;  // the part of its flux that passes the jump
  Profiles<Real> chains_;
};

}  // namespace debye::detail
