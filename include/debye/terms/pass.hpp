#pragma once

#include <algorithm>
#include <exception>
#include <utility>

#include <debye/detail/ranks.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/detail/threads.hpp>
#include <debye/engine/term_sweep.hpp>
#include <debye/space/line.hpp>
#include <debye/terms/tile.hpp>
#include <debye/transport/low_rows.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Takes tiles of cells through the terms, on threads, and notes the energy and the charge that
/// they make.
template <class Real>
class TermPass {
 public:
  template <class Mesh, class Basis>
  TermPass(const Mesh& mesh, const Plasma<Real, Basis>& plasma, Vector<BoundTerm<Real>> terms,
           bool cancels_mean)
      : terms_(std::move(terms)),
        strengths_(count(terms_), Real(1)),
        cells_(mesh.cells()),
        ranks_(ranks_of(mesh)),
        cancels_mean_(cancels_mean),
        touched_(count(plasma.species), 0),
        measured_(touched_),
        charge_(cells_, Real(0)),
        first_charge_(charge_) {
    for (const auto& one : plasma.species) {
      blank_.moments.emplace_back(one, tile_width<Real>);
      before.emplace_back(one, round_up(cells_, tile_width<Real>));
      // A change has no equilibrium.
      totals_.emplace_back(one, 1).mean_density = Real(0);
    }
    after = before;
    for (Index j = 0; j < cells_; ++j) widths_.push_back(mesh.width(j));
    for (const BoundTerm<Real>& term : terms_) {
      if (term.scratch_size > count(blank_.scratch)) blank_.scratch = {term.scratch_size, Real(0)};
      keeps_density_ = keeps_density_ && term.keeps_density;
      for (Index s = 0; s < count(touched_); ++s) {
        if (term.species >= 0 && term.species != s) continue;
        touched_[s] = 1;
        if (!term.gains) measured_[s] = 1;
      }
    }
  }

  /// The moments on both sides of the last sweep, padded to whole tiles. Unless it `measures_all`,
  /// only their differences have a meaning.
  Vector<Moments<Real>> before;
  Vector<Moments<Real>> after;

  [[nodiscard]] bool keeps_density() const { return keeps_density_; }
  /// The charge that the last sweep made in cell j.
  [[nodiscard]] const Real& charge_made(Index j) const { return charge_[j]; }
  /// The most of it that has a field. It is 0 if that is no more than the error of a quadrature.
  [[nodiscard]] double largest_charge() const { return largest_charge_; }
  /// Whether a charge that is the same everywhere has none.
  [[nodiscard]] bool cancels_mean() const { return cancels_mean_; }

  /// The second sweep of a pair adds what both made to the work space's `yield`. What a term throws
  /// comes out on the calling thread.
  void run(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    sweep_tiles(work, sweep);
    find_charge();
    const double energy = energy_made();
    if (!sweep.reversed) {
      first_energy_ = energy;
      first_charged_ = largest_charge_ > 0;
      if (first_charged_) first_charge_ = charge_;
      return;
    }
    work.yield.energy += first_energy_ + energy;
    if (first_charged_) work.yield.add_charge(first_charge_);
    if (largest_charge_ > 0) work.yield.add_charge(charge_);
  }

  /// Sets the work space's `source` by a sweep that is then taken back. A term that is not defined
  /// so far ahead goes on as it did.
  void foresee(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    try {
      sweep_tiles(work, sweep);
    } catch (const std::bad_alloc&) {
      throw;
    } catch (...) {
      if (ranks_.alone()) return;
      after = before;
    }
    find_charge();
    work.yield.source.resize(std::size_t(largest_charge_ > 0 ? cells_ : 0), Real(0));
    for (Index j = 0; j < count(work.yield.source); ++j)
      work.yield.source[j] = charge_[j] / sweep.duration;
  }

 private:
  struct Worker {
    TermTile<Real> tile;
    Profiles<Real> kept;  // each species' rows, during a trial
    std::exception_ptr failure;
  };

  void sweep_tiles(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    while (count(workers_) < sweep.threads) workers_.push_back({blank_, {count(after), {}}, {}});
    for (Index i = 0; i < count(terms_); ++i) {
      if (terms_[i].strength) strengths_[i] = terms_[i].strength(sweep.time, sweep.duration);
    }
    for (Index s = 0; !sweep.measures_all && s < count(after); ++s) {
      if (touched_[s] != 0 && measured_[s] == 0) sum_gains(s, sweep.duration);
    }
    if (sweep.trial && std::find(measured_.begin(), measured_.end(), 1) == measured_.end()) return;
    for_each_item<Real>(
        divide_up(cells_, tile_width<Real>), sweep.threads, [&](Index tile, Index thread) {
          Worker& worker = workers_[thread];
          if (worker.failure) return;
          try {
            if (sweep.before) sweep.before(tile, thread);
            apply(work, sweep, tile, worker);
            if (sweep.after) sweep.after(tile, thread);
          } catch (...) {
            worker.failure = std::current_exception();
          }
          for (Index s = 0; sweep.trial && s < count(after); ++s) {
            std::copy(worker.kept[s].begin(), worker.kept[s].end(), work.rows(s, tile));
            worker.kept[s].clear();
          }
        });
    std::exception_ptr failure;
    for (Worker& worker : workers_) {
      if (worker.failure) failure = std::exchange(worker.failure, nullptr);
    }
    if (failure) std::rethrow_exception(failure);
  }

  void sum_gains(Index s, const Real& duration) {
    clear(before[s].rows);
    clear(after[s].rows);
    for (Index i = 0; i < count(terms_); ++i) {
      for (Index m = 0; terms_[i].species == s && m < count(after[s].rows); ++m)
        add_row(after[s].rows[m].data(), Real(strengths_[i] * duration),
                (*terms_[i].gains)[m].data(), 1, cells_);
    }
  }

  void apply(Workspace<Real>& work, const TermSweep<Real>& sweep, Index number, Worker& worker) {
    TermTile<Real>& tile = worker.tile;
    tile.work = &work;
    tile.tile = number;
    tile.cells = std::min(tile_width<Real>, cells_ - number * tile_width<Real>);
    tile.time = sweep.time;
    tile.duration = sweep.duration;
    for (Index s = 0; sweep.trial && s < count(after); ++s)
      worker.kept[s].assign(tile.rows(s),
                            tile.rows(s) + touched_[s] * work.shape.rows[s] * tile_width<Real>);
    const auto measure = [&](Vector<Moments<Real>>& all) {
      for (Index s = 0; s < count(all); ++s) {
        if (measured_[s] == 0 && !sweep.measures_all) continue;
        sum_low_rows<Real>(all[s].rule, tile.rows(s),
                           [&](Index m) { return &all[s].rows[m][number * tile_width<Real>]; });
      }
    };
    measure(before);
    for (Index i = 0; i < count(terms_); ++i) {
      const Index term = sweep.reversed ? count(terms_) - 1 - i : i;
      tile.strength = strengths_[term];
      terms_[term].apply(tile);
    }
    measure(after);
  }

  void find_charge() {
    if (keeps_density_) return;
    std::fill(charge_.begin(), charge_.end(), Real(0));
    double noise = 0;
    for (Index s = 0; s < count(after); ++s) {
      if (touched_[s] == 0) continue;
      double most_made = 0;
      double densest = 0;
      for (Index j = 0; j < cells_; ++j) {
        const Real made = after[s].rows[0][j] - before[s].rows[0][j];
        charge_[j] += after[s].charge * made;
        most_made = larger(most_made, std::abs(estimate(made)));
        densest = larger(densest, estimate(after[s].density(j)));
      }
      noise = larger(noise, std::abs(estimate(after[s].charge)) *
                                (1e-6 * most_made + 200 * estimate(epsilon<Real>()) * densest));
    }
    const double first = cancels_mean_ ? ranks_.first(estimate(charge_[0])) : 0;
    double spread = 0;
    for (const Real& value : charge_) spread = larger(spread, std::abs(estimate(value) - first));
    spread = ranks_.largest(spread);
    largest_charge_ = spread > ranks_.largest(noise) ? spread : 0;
  }

  /// The kinetic energy that the last sweep made on this rank.
  double energy_made() {
    double energy = 0;
    for (Index s = 0; s < count(after); ++s) {
      if (touched_[s] == 0) continue;
      Moments<Real>& total = totals_[s];
      for (Index m = 0; m < count(total.rows); ++m) {
        total.rows[m][0] = dot_of_difference(widths_.data(), after[s].rows[m].data(),
                                             before[s].rows[m].data(), cells_);
      }
      energy += estimate(total.energy(0, total.rows[0][0]));
    }
    return energy;
  }

  Vector<BoundTerm<Real>> terms_;
  Profile<Real> strengths_;  // of each, in the present sweep
  Index cells_;
  Ranks ranks_;
  bool cancels_mean_;
  bool keeps_density_ = true;
  Vector<int> touched_;   // 1 for each species that a term may change
  Vector<int> measured_;  // and for each whose change is not known beforehand
  Profile<Real> widths_;
  Vector<Moments<Real>> totals_;
  // Of the last sweep:
  Profile<Real> charge_;
  double largest_charge_ = 0;
  // Of the first sweep of a pair:
  Profile<Real> first_charge_;
  double first_energy_ = 0;
  bool first_charged_ = false;
  TermTile<Real> blank_;
  Vector<Worker> workers_;
};

/// Refuses a charge that the last sweep of this length made, where the step cannot take one.
template <class Real, class Basis>
void require_no_charge(const TermPass<Real>& pass, const Plasma<Real, Basis>& plasma,
                       const Real& duration) {
  if (pass.largest_charge() == 0) return;
  refuse(std::string("the terms make a charge") + (pass.cancels_mean() ? " that varies in x" : "") +
         ", at a rate of " + rounded_text(pass.largest_charge() / estimate(duration), 2) +
         (plasma.quasineutral()
              ? ", but where debye_length is 0 the plasma must stay neutral: give each source a "
                "partner of the opposite charge, or use Boltzmann electrons"
              : ", and a splitting follows the current that carries it off only while ω_p·Δt is at "
                "most 1: use DriftKick, or a smaller time_step"));
}

}  // namespace debye::detail
