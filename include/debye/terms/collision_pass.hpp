#pragma once

#include <algorithm>
#include <optional>

#include <debye/detail/threads.hpp>
#include <debye/space/line.hpp>
#include <debye/terms/tile.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// Takes tiles of cells through the `CollisionOperator`s, in the middle of a leapfrog's kick. It
/// tells the field what they will take from the current, and the ledger what they have taken.
template <class Real>
class CollisionPass {
  static constexpr Index w = tile_width<Real>;

 public:
  template <class Mesh, class Basis>
  CollisionPass(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                const Vector<BoundTerm<Real>>& terms)
      : tiles_(divide_up(mesh.cells(), w)),
        widths_(tiles_ * w, Real(0)),
        species_(count(plasma.species)) {
    for (Index j = 0; j < mesh.cells(); ++j) widths_[j] = mesh.width(j);
    for (const BoundTerm<Real>& term : terms) {
      deferred_.resize(deferred_.size() + std::size_t(term.processes), 0);
      const auto made = term.make_operator(terms);
      if (!made) continue;
      const auto& basis = plasma.species[made->species].basis;
      members_.push_back({*made, basis.moment_rule(), axis_of(basis, 0)});
      scratch_size_ =
          std::max({scratch_size_, made->scratch_size, members_.back().rule.size() * w});
    }
    taken_ = zero_profiles<double>(tiles_, count(deferred_));
  }

  void operator()(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    prepare(sweep.duration);
    if (sweep.trial) return find_drags(work, sweep);
    while (count(scratch_) < sweep.threads) scratch_.emplace_back(scratch_size_, Real(0));
    number_ = sweep.kick == Kick::opening ? 0 : number_ + 1;
    Vector<Profiles<Real>>& changes = work.yield.collided;
    changes.resize(std::size_t(species_));
    for (const Member& one : members_)
      changes[one.own.species].assign(sweep.measures_all ? std::size_t(one.rule.size()) : 0,
                                      Profile<Real>(tiles_ * w, Real(0)));
    for_each_item<Real>(tiles_, sweep.threads, [&](Index tile, Index thread) {
      sweep.before(tile, thread);
      Real* const scratch = scratch_[thread].data();
      std::fill(taken_[tile].begin(), taken_[tile].end(), 0.0);
      for (Member& one : members_) {
        if (sweep.measures_all) add_low_rows(work, one, tile, ratio<Real>(-1, 2), scratch);
        one.apply(
            {work, tile, sweep.kick, number_, &widths_[tile * w], taken_[tile].data(), scratch});
        if (sweep.measures_all) add_low_rows(work, one, tile, ratio<Real>(1, 2), scratch);
      }
      sweep.after(tile, thread);
    });
    book(sweep.kick, work.yield.taken);
  }

 private:
  struct Member {
    CollisionOperator<Real> own;
    MomentRule<Real> rule;
    VelocityGrid<Real> grid;  // along x
    typename CollisionOperator<Real>::Apply apply{};
    // The weights of the rows in a `Drag`:
    Profile<Real> opening_flux = {};
    Profile<Real> flux = {};
    Profile<Real> density = {};
  };

  void prepare(const Real& time_step) {
    if (prepared_ && surely_equal(*prepared_, time_step)) return;
    prepared_.reset();
    for (Member& one : members_) {
      one.apply = one.own.prepare(time_step);
      weigh_drag(one, time_step);
    }
    prepared_ = time_step;
  }

  /// A whole kick loses the share β = νh/(1 + νh/2) of the flux, and at most all. Its first half
  /// has moved f by then, so it also loses ∂(βv)/∂v/2 of what it adds. An opening one loses νh/2.
  static void weigh_drag(Member& one, const Real& time_step) {
    const Index points = one.grid.points();
    const auto half = [&](Index row) {
      return std::min(Real(one.own.rates[row] * time_step / Real(2)), Real(1));
    };
    const auto lost = [&](Index row) {
      return Real(Real(2) * half(row) / (Real(1) + half(row)) * one.grid.velocity(row % points));
    };
    one.opening_flux = one.flux = one.density = one.own.rates;
    for (Index row = 0; row < count(one.own.rates); ++row) {
      const Real volume = one.rule.volume(row / points);
      const Index below = row % points > 0 ? row - 1 : row;
      const Index above = row % points < points - 1 ? row + 1 : row;
      one.opening_flux[row] = volume * half(row) * one.grid.velocity(row % points);
      one.flux[row] = volume * lost(row);
      one.density[row] = volume * (lost(above) - lost(below)) /
                         (integer<Real>(2 * (above - below)) * one.grid.spacing());
    }
  }

  void find_drags(Workspace<Real>& work, const TermSweep<Real>& sweep) const {
    Vector<Drag<Real>>& drags = work.yield.drags;
    drags.resize(std::size_t(species_));
    for (const Member& one : members_) {
      drags[one.own.species].flux.assign(widths_.size(), Real(0));
      drags[one.own.species].density.assign(widths_.size(), Real(0));
    }
    for_each_item<Real>(tiles_, sweep.threads, [&](Index tile, Index /*thread*/) {
      for (const Member& one : members_)
        add_drag(one, work.rows(one.own.species, tile), sweep.kick, tile * w,
                 drags[one.own.species]);
    });
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE static void add_drag(const Member& one, const Real* rows, Kick kick, Index first,
                                      Drag<Real>& drag) {
    using Row = Twice<V>;
    const Real* const weights = (kick == Kick::opening ? one.opening_flux : one.flux).data();
    Row flux = load<Row>(&drag.flux[first]);
    Row density = load<Row>(&drag.density[first]);
    for (Index k = 0, end = count(one.flux); k < end; ++k) {
      const Row f = load<Row>(rows + k * w);
      flux = mul_add<Row>(splat<Row>(weights[k]), f, flux);
      density = mul_add<Row>(splat<Row>(one.density[k]), f, density);
    }
    store<Row>(&drag.flux[first], flux);
    if (kick != Kick::opening) store<Row>(&drag.density[first], density);
  }

  static void add_low_rows(Workspace<Real>& work, const Member& one, Index tile, const Real& factor,
                           Real* scratch) {
    sum_low_rows<Real>(one.rule, work.rows(one.own.species, tile),
                       [&](Index m) { return scratch + m * w; });
    for (Index m = 0; m < one.rule.size(); ++m)
      add_row(&work.yield.collided[one.own.species][m][tile * w], factor, scratch + m * w, 1, w);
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
  Index species_;
  Vector<Member> members_;
  Index scratch_size_ = 0;
  Vector<Aligned<Real>> scratch_;  // of each thread
  Profiles<double> taken_;         // in each tile, by each process
  Profile<double> deferred_;
  Index number_ = 0;
  std::optional<Real> prepared_;
};

/// The term of collisions with so many `processes`. `make(all)` gets all such terms of the solver,
/// and returns its `CollisionOperator`, or nothing if that of another term covers it.
template <class Mesh, class Real, class Basis, class Make>
BoundTerm<Real> collision_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma, Index processes,
                               Make make) {
  const auto pass = [mesh, plasma](const Vector<BoundTerm<Real>>& all) {
    return SweepOver<Real>(CollisionPass<Real>(mesh, plasma, all));
  };
  return {.make_operator = std::move(make), .make_pass = pass, .processes = processes};
}

}  // namespace debye::detail
