#pragma once

#include <functional>
#include <memory>
#include <optional>

#include <debye/collisions/operator.hpp>
#include <debye/transport/low_rows.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// All rows of all species on one tile of cells, during a substep. Each thread has one.
template <class Real>
struct TermTile {
  Workspace<Real>* work = nullptr;
  Index tile = 0;
  Index cells = 0;  // without those that fill up the last tile
  Real time = Real(0);
  Real duration = Real(0);
  Real strength = Real(1);             // of the term that is at work
  Vector<Moments<Real>> moments = {};  // as last measured
  Aligned<Real> scratch = {};

  [[nodiscard]] Real* rows(Index s) const { return work->rows(s, tile); }

  const Moments<Real>& measure(Index s) {
    Moments<Real>& one = moments[s];
    sum_low_rows<Real>(one.rule, rows(s), [&](Index m) { return one.rows[m].data(); });
    return one;
  }
};

template <class Real>
struct Emitter;
template <class Real>
struct BoundGas;
template <class Real>
struct GasExam;

/// A term as a solver keeps it. It acts on tiles, at a wall, or in the middle of a kick.
template <class Real>
struct BoundTerm {
  std::function<void(TermTile<Real>&)> apply{};
  bool keeps_density = false;
  Index scratch_size = 0;
  Index species = -1;  // the only one that it changes, if there is one
  /// A factor that is found once for all tiles: its mean over a duration from a time on.
  std::function<Real(const Real& time, const Real& duration)> strength{};
  /// If they do not depend on f: the low rows that it adds for a unit of strength and time, padded.
  std::shared_ptr<const Profiles<Real>> gains = {};
  /// The rate at which it relaxes its species.
  double rate = 0;
  std::shared_ptr<const Emitter<Real>> emitter = {};
  /// Of collisions, as `collision_term` sets them. Both get all such terms of the solver, and the
  /// first its own number among them.
  std::function<std::optional<CollisionOperator<Real>>(const Vector<BoundTerm>&, Index)>
      make_operator{};
  SweepOver<Real> (*make_pass)(const Profile<Real>& widths, const Vector<MomentRule<Real>>& rules,
                               const Vector<BoundTerm>&) = nullptr;
  Index processes = 0;  // that have an account in the ledger
  Index account = 0;    // of the first of them
  std::shared_ptr<const BoundGas<Real>> gas = {};
  /// Of a process that is no gas's: its events for each unit of volume and time, from the
  /// densities.
  std::function<Profile<Real>(FunctionRef<Profile<Real>(Index s)> density)> events{};
  /// The checks of `diagnose` for all gases.
  void (*check_gases)(const GasExam<Real>&) = nullptr;
  /// The least rate at which it brings a flow to rest, times the usual mass density of its species.
  double friction = 0;
};

}  // namespace debye::detail
