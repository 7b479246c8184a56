#pragma once

#include <deque>

#include <debye/diagnostics/moments.hpp>
#include <debye/models/gap.hpp>

namespace debye::detail {

/// Calls `use(number)` for all of a state that steps change, but its clock and its history.
template <class State, class Use>
void for_each_number(State& state, const Use& use) {
  for (Index s = 0; s < state.species_count(); ++s) {
    const auto rows = strided(state.species(s));
    for (Index k = 0, end = state.species(s).rows(); k < end; ++k) {
      for (Index j = 0, cells = state.cells(); j < cells; ++j) use(rows(k, j));
    }
  }
  for (auto& axis : Access::field(state)) std::for_each(axis.begin(), axis.end(), use);
  const auto named = [&](const char* /*name*/, auto& value) { use(value); };
  for (auto& wall : Access::walls(state)) {
    wall.visit(latest_format, named);
    for (auto& traffic : wall.species) {
      traffic.visit(latest_format, named);
      std::for_each(traffic.impacts.begin(), traffic.impacts.end(), use);
    }
  }
}

/// Keeps copies of the last states, and makes a state of a sum of them.
///
/// Whatever is linear in a state then holds for the sum too: the balance of the charge, and the
/// mass of a closed box.
template <class Solver, class State>
class Mixer {
  using Real = typename Solver::real_type;

 public:
  Mixer(const Solver& solver, State& state) : solver_(solver), state_(state) {}

  /// Keeps the present state, and as many before it as make a `number`.
  void keep(Index number) {
    while (count(kept_) >= number) kept_.pop_front();
    Profile<Real>& copy = kept_.emplace_back();
    copy.reserve(kept_.front().size());
    for_each_number(state_, [&](const Real& value) { copy.push_back(value); });
    history_ = Access::history(state_);
  }

  /// Takes from the last state these `shares` of its differences from each earlier one.
  void mix(const Profile<double>& shares) {
    const Profile<Real> held = held_and_taken();
    Index i = 0;
    for_each_number(state_, [&](Real& value) {
      Real change(0);
      for (Index n = 0; n < count(shares); ++n)
        change += Real(shares[n]) * (kept_[std::size_t(n)][i] - value);
      value += change;
      ++i;
    });
    if constexpr (family_of<Solver>.walls || Ringed<typename Solver::basis_type>) {
      for (Index s = 0; s < solver_.species_count(); ++s) cut_below_zero(s);
    }
    if constexpr (family_of<Solver>.walls) mend_walls(held);
    // The field stays that of the rows. The energy has jumped, so its accounts are opened anew.
    Access::history(state_).energy.reset();
    Access::history(state_).fingerprint = fingerprint_of(state_, plasma_of(solver_).signature());
  }

  /// Goes back to the last state that was kept. No step may have been taken since.
  void take_back() {
    Index i = 0;
    for_each_number(state_, [&](Real& value) { value = kept_.back()[i++]; });
    Access::history(state_) = history_;
  }

 private:
  /// The particles of each species, with those that the walls have taken.
  [[nodiscard]] Profile<Real> held_and_taken() const {
    Profile<Real> all;
    for (Index s = 0; family_of<Solver>.walls && s < solver_.species_count(); ++s) {
      all.push_back(solver_.mesh().integral(density(solver_, state_, s)));
      for (const auto& wall : Access::walls(state_)) all.back() += wall.species[s].count;
    }
    return all;
  }

  /// Each cell keeps its density if that is above 0, and the species keeps its particles.
  void cut_below_zero(Index s) {
    const auto rows = strided(state_.species(s));
    const Index size = solver_.basis(s).rows();
    const Profile<Real> wanted = density(solver_, state_, s);
    for (Index k = 0; k < size; ++k) {
      for (Index j = 0; j < count(wanted); ++j) rows(k, j) = larger(rows(k, j), Real(0));
    }
    Profile<Real> scales = density(solver_, state_, s);
    Profile<Real> possible = wanted;
    for (Real& n : possible) n = larger(n, Real(0));
    const Real all = solver_.mesh().integral(possible);
    const Real share =
        all > Real(0) ? Real(larger(solver_.mesh().integral(wanted), Real(0)) / all) : all;
    for (Index j = 0; j < count(wanted); ++j)
      scales[j] = scales[j] > Real(0) ? Real(share * possible[j] / scales[j]) : Real(0);
    for (Index k = 0; k < size; ++k) {
      for (Index j = 0; j < count(wanted); ++j) rows(k, j) *= scales[j];
    }
  }

  /// The sum stands for a later time, up to which sources would have made more. The clock does not
  /// go there, so the walls' counts give that back.
  void mend_walls(const Profile<Real>& held) {
    const Profile<Real> now = held_and_taken();
    for (const Side side : sides) {
      auto& wall = Access::walls(state_)[Index(side)];
      wall.electron_outflow = larger(wall.electron_outflow, Real(0));
      for (Index s = 0; absorbs(solver_.mesh(), side) && s < count(held); ++s) {
        wall.species[s].count +=
            (held[s] - now[s]) / integer<Real>(absorbing_walls(solver_.mesh()));
        for (Real& flux : wall.species[s].impacts) flux = larger(flux, Real(0));
      }
    }
  }

  const Solver& solver_;
  State& state_;
  std::deque<Profile<Real>> kept_;
  History history_;  // of the last
};

}  // namespace debye::detail
