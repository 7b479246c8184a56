#pragma once

#include <algorithm>
#include <optional>

#include <debye/detail/simd/rows.hpp>
#include <debye/detail/threads.hpp>
#include <debye/terms/tile.hpp>

namespace debye::detail {

/// Takes tiles of cells through the `CollisionOperator`s, in the middle of a leapfrog's kick. It
/// tells the observer what they change of the moments, and the ledger what they take.
template <class Real>
class CollisionPass {
  static constexpr Index w = tile_width<Real>;

 public:
  /// Takes the widths of the cells, and the rule of each species.
  CollisionPass(const Profile<Real>& widths, Vector<MomentRule<Real>> rules,
                const Vector<BoundTerm<Real>>& terms)
      : tiles_(divide_up(count(widths), w)),
        widths_(tiles_ * w, Real(0)),
        charge_(widths_),
        cells_(count(widths)),
        species_(count(rules)),
        rules_(std::move(rules)) {
    std::copy(widths.begin(), widths.end(), widths_.begin());
    for (Index number = 0; number < count(terms); ++number) {
      const BoundTerm<Real>& term = terms[number];
      deferred_.resize(deferred_.size() + std::size_t(term.processes), 0);
      const auto made = term.make_operator(terms, number);
      if (!made) continue;
      members_.push_back({*made});
      scratch_size_ =
          std::max({scratch_size_, made->scratch_size, rules_[made->species].size() * w});
      changed_.push_back(made->species);
      changed_.insert(changed_.end(), made->products.begin(), made->products.end());
    }
    std::sort(changed_.begin(), changed_.end());
    changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
    taken_ = zero_profiles<double>(tiles_, count(deferred_));
  }

  void operator()(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    prepare(sweep.duration);
    if (sweep.trial) return find_scattered(work, sweep);
    while (count(scratch_) < sweep.threads) scratch_.emplace_back(scratch_size_, Real(0));
    Vector<Profiles<Real>>& changes = work.yield.collided;
    changes.resize(std::size_t(species_));
    for (const Index s : changed_) {
      if (count(changes[s]) != (sweep.measures_all ? rules_[s].size() : 0))
        changes[s] = zero_profiles<Real>(sweep.measures_all ? rules_[s].size() : 0, tiles_ * w);
      clear(changes[s]);
    }
    for_each_in_shares<Real>(tiles_, sweep.threads, [&](Index tile, Index thread) {
      sweep.before(tile, thread);
      Real* const scratch = scratch_[thread].data();
      std::fill(taken_[tile].begin(), taken_[tile].end(), 0.0);
      std::fill_n(&charge_[tile * w], w, Real(0));
      if (sweep.measures_all) add_low_rows(work, tile, ratio<Real>(-1, 2), scratch);
      for (Member& one : members_)
        one.apply({work, tile, sweep.kick, &widths_[tile * w], taken_[tile].data(),
                   &charge_[tile * w], scratch});
      if (sweep.measures_all) add_low_rows(work, tile, ratio<Real>(1, 2), scratch);
      sweep.after(tile, thread);
    });
    book(sweep.kick, work.yield.taken);
    if (std::all_of(charge_.begin(), charge_.end(),
                    [](const Real& value) { return value == Real(0); }))
      return;
    work.yield.charge.resize(std::size_t(cells_), Real(0));
    add_row(work.yield.charge.data(), Real(1), charge_.data(), 1, cells_);
  }

 private:
  struct Member {
    CollisionOperator<Real> own;
    typename CollisionOperator<Real>::Apply apply{};
  };

  void prepare(const Real& time_step) {
    if (prepared_ && surely_equal(*prepared_, time_step)) return;
    prepared_.reset();
    for (Member& one : members_) one.apply = one.own.prepare(time_step);
    prepared_ = time_step;
  }

  /// The implicit half of the trapezoid rule has taken the share νh/2 of the flux that it left, and
  /// no more than all of that.
  void find_scattered(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    Profiles<Real>& fluxes = work.yield.scattered;
    fluxes.assign(std::size_t(species_), widths_);
    clear(fluxes);
    for (const Member& one : members_) {
      const Index s = one.own.species;
      const MomentRule<Real>& rule = rules_[s];
      const AxisRule<Real>& along = rule.axes[0];
      for (Index row = 0; row < count(one.own.rates); ++row) {
        const Real share = std::min(Real(one.own.rates[row] * sweep.duration / Real(2)), Real(1));
        const Index k = row % along.extent;
        const Real velocity = along.drift + along.speed * along.weights[1][k] / along.weights[0][k];
        const Real weight = rule.volume(row / along.extent) * share * velocity;
        for (Index tile = 0; tile < tiles_; ++tile)
          add_row(&fluxes[s][tile * w], weight, work.rows(s, tile) + row * w, 1, w);
      }
    }
  }

  void add_low_rows(Workspace<Real>& work, Index tile, const Real& factor, Real* scratch) const {
    for (const Index s : changed_) {
      sum_low_rows<Real>(rules_[s], work.rows(s, tile), [&](Index m) { return scratch + m * w; });
      for (Index m = 0; m < rules_[s].size(); ++m)
        add_row(&work.yield.collided[s][m][tile * w], factor, scratch + m * w, 1, w);
    }
  }

  /// A step ends in the middle of a whole kick's collisions, so half of them wait for the next.
  void book(Kick kick, Profile<double>& taken) {
    taken.resize(deferred_.size(), 0);
    for (Index p = 0; p < count(taken); ++p) {
      double sum = 0;
      for (const Profile<double>& of_tile : taken_) sum += of_tile[p];
      const double later = kick == Kick::whole ? sum / 2 : 0;
      taken[p] += sum - later + (kick == Kick::opening ? 0 : deferred_[p]);
      deferred_[p] = later;
    }
  }

  Index tiles_;
  Profile<Real> widths_;  // padded to whole tiles
  Profile<Real> charge_;  // that the last sweep made
  Index cells_;
  Index species_;
  Vector<MomentRule<Real>> rules_;
  Vector<Index> changed_;  // the species
  Vector<Member> members_;
  Index scratch_size_ = 0;
  Vector<Aligned<Real>> scratch_;  // of each thread
  Profiles<double> taken_;         // in each tile, by each process
  Profile<double> deferred_;
  std::optional<Real> prepared_;
};

/// The term of collisions with so many `processes`. `make(all, number)` gets all such terms of the
/// solver with its own place, and returns its `CollisionOperator`, or nothing if that of another
/// term covers it.
template <class Real, class Make>
BoundTerm<Real> collision_term(Index processes, Make make) {
  const auto pass = [](const Profile<Real>& widths, const Vector<MomentRule<Real>>& rules,
                       const Vector<BoundTerm<Real>>& all) {
    return SweepOver<Real>(CollisionPass<Real>(widths, rules, all));
  };
  return {.make_operator = std::move(make), .make_pass = pass, .processes = processes};
}

}  // namespace debye::detail
