#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include <debye/detail/function_ref.hpp>
#include <debye/errors.hpp>
#include <debye/kernels/walls/flux_table.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The x at which a falling function is 0. The search starts at 0, with steps of the size `scale`,
/// and goes on by the Illinois method (Dowell and Jarratt, BIT 11 (1971) 168). A dual number gets
/// its derivatives from one step of Newton's.
template <class Real>
Real falling_root(std::type_identity_t<FunctionRef<Real(const Real&)>> function, const Real& scale,
                  const char* name) {
  const auto value = [&](const Real& x) { return Real(primal(function(x))); };
  const auto finish = [&](const Real& x) {
    if constexpr (Dual<Real>) {
      const Real step = Real(primal(larger(scale, magnitude(x)))) / Real(1 << 15);
      const Real slope = (value(Real(x + step)) - value(Real(x - step))) / (Real(2) * step);
      if (slope < Real(0)) return Real(x - function(x) / slope);
    }
    return x;
  };
  Real a(0);
  Real at_a = value(a);
  if (at_a == Real(0) || !is_finite(at_a)) return finish(at_a);
  Real b = Real(at_a > Real(0) ? 1 : -1) * Real(primal(scale));
  Real at_b = value(b);
  const auto alike = [](const Real& x, const Real& y) { return (x > Real(0)) == (y > Real(0)); };
  for (int growth = 0; growth < 100 && at_b != Real(0) && alike(at_a, at_b); ++growth) {
    a = std::exchange(b, Real(Real(4) * b));
    at_a = std::exchange(at_b, value(b));
  }
  const Real tolerance = Real(8) * epsilon<Real>() * Real(primal(magnitude(b)));
  for (int iteration = 1; iteration < 2000 && is_finite(at_b); ++iteration) {
    if (at_b == Real(0) || magnitude(Real(b - a)) <= tolerance) return finish(b);
    if (alike(at_a, at_b)) break;
    // Bisection in between bounds the work where the function has a corner.
    const Real share = iteration % 6 == 0 ? ratio<Real>(1, 2) : Real(at_b / (at_b - at_a));
    const Real step = larger(Real(share * magnitude(Real(a - b))), Real(tolerance / Real(2)));
    const Real x = a > b ? Real(b + step) : Real(b - step);
    const Real at_x = value(x);
    if (alike(at_x, at_b)) {
      at_a /= Real(2);
    } else {
      a = b;
      at_a = at_b;
    }
    b = x;
    at_b = at_x;
  }
  throw Unconverged(std::string(name) + " cannot be found");
}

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
  };

  template <class Basis>
  Sheath(const Plasma<Real, Basis>& plasma, Side side) {
    for (const auto& one : plasma.species) {
      const VelocityGrid<Real>& grid = axis_of(one.basis, 0);
      const OneWay<Real> way(grid, outward(side));
      species.push_back({one.charge, Real(Real(2) * one.charge / one.mass), way, {way.squares, 1}});
      if (one.charge == Real(0)) continue;
      const Real energy = one.mass * power(Real((grid.right() - grid.left()) / Real(8)), 2);
      scale_ = larger(scale_, Real(energy / magnitude(one.charge)));
    }
  }

  Vector<Member> species;
  Vector<Emitter<Real>> emitters;

  /// Finds what the emitters give in a drift of this length, whose middle is at `time`.
  void open(const Real& time, const Real& duration) {
    factors_.clear();
    for (Emitter<Real>& one : emitters)
      factors_.push_back(Real(one.strength(time, one.flux) * (one.cause < 0 ? duration : Real(1))));
  }

  /// The slowest of the arriving particles that pass the jump.
  [[nodiscard]] Place threshold(Index s, const Real& jump) const {
    return species[s].arriving.place(Real(species[s].squares_per_jump * jump));
  }

  [[nodiscard]] Real absorbed(Index s, const Real& jump) const {
    return species[s].arriving.faster(threshold(s, jump));
  }

  /// The factor of an emitter's flux, over the whole drift.
  [[nodiscard]] Real factor(Index e, const Real& jump) const {
    return emitters[e].cause < 0 ? factors_[e]
                                 : Real(factors_[e] * absorbed(emitters[e].cause, jump));
  }

  /// Where those particles of an emitter begin that have at least this square in the plasma.
  [[nodiscard]] Place emitted_from(Index e, const Real& square, const Real& jump) const {
    return emitters[e].flux.place(
        Real(square - species[emitters[e].species].squares_per_jump * jump));
  }

  [[nodiscard]] Real emitted(Index e, const Real& jump, Index column = Emitter<Real>::all) const {
    return Real(factor(e, jump) * emitters[e].flux.faster(emitted_from(e, Real(0), jump), column));
  }

  /// What the wall gains in the drift. It falls as the jump rises.
  [[nodiscard]] Real charge_gained(const Real& jump) const {
    Real sum(0);
    for (Index s = 0; s < count(species); ++s) sum += species[s].charge * absorbed(s, jump);
    for (Index e = 0; e < count(emitters); ++e)
      sum -= species[emitters[e].species].charge * emitted(e, jump);
    return sum;
  }

  /// The U with capacitance·U = charge + charge_gained(U).
  [[nodiscard]] Real jump(const Real& charge, const Real& capacitance) const {
    if (scale_ == Real(0)) return Real(charge / capacitance);
    const auto surplus = [&](const Real& u) {
      return Real(charge + charge_gained(u) - capacitance * u);
    };
    const Real bound = magnitude(surplus(Real(0))) / capacitance;
    return falling_root<Real>(surplus,
                              bound > Real(0) ? std::min(scale_, Real(Real(2) * bound)) : scale_,
                              "the drop of a sheath");
  }

 private:
  Real scale_ = Real(0);  // of a usual jump
  Profile<Real> factors_;
};

}  // namespace debye::detail
