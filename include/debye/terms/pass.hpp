#pragma once

#include <algorithm>
#include <exception>
#include <utility>

#include <debye/detail/ranks.hpp>
#include <debye/detail/threads.hpp>
#include <debye/engine/term_sweep.hpp>
#include <debye/terms/tile.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Takes tiles of cells through the terms, on threads.
template <class Real>
class TermPass {
 public:
  template <class Basis>
  TermPass(const Plasma<Real, Basis>& plasma, Index cells, Ranks ranks,
           Vector<BoundTerm<Real>> terms)
      : terms_(std::move(terms)), cells_(cells), ranks_(std::move(ranks)) {
    for (const auto& one : plasma.species) {
      blank_.moments.emplace_back(one, tile_width<Real>);
      before.emplace_back(one, round_up(cells, tile_width<Real>));
    }
    after = before;
    for (const BoundTerm<Real>& term : terms_) {
      if (term.scratch_size > count(blank_.scratch)) blank_.scratch = {term.scratch_size, Real(0)};
      keeps_density_ = keeps_density_ && term.keeps_density;
    }
  }

  /// The moments on both sides of the last sweep that was `measured`, padded to whole tiles.
  Vector<Moments<Real>> before;
  Vector<Moments<Real>> after;

  [[nodiscard]] bool keeps_density() const { return keeps_density_; }

  /// What a term throws comes out on the calling thread.
  void run(Workspace<Real>& work, const TermSweep<Real>& sweep) {
    while (count(workers_) < sweep.threads) workers_.push_back({blank_, {}});
    for_each_item<Real>(divide_up(cells_, tile_width<Real>), sweep.threads,
                        [&](Index tile, Index thread) {
                          Worker& worker = workers_[thread];
                          if (worker.failure) return;
                          try {
                            if (sweep.before) sweep.before(tile, thread);
                            apply(work, sweep, tile, worker.tile);
                            if (sweep.after) sweep.after(tile, thread);
                          } catch (...) {
                            worker.failure = std::current_exception();
                          }
                        });
    std::exception_ptr failure;
    for (Worker& worker : workers_) {
      if (worker.failure) failure = std::exchange(worker.failure, nullptr);
    }
    if (failure) std::rethrow_exception(failure);
  }

  /// The charge that the measured sweep made in cell j.
  [[nodiscard]] Real charge_made(Index j) const {
    Real sum(0);
    for (Index s = 0; s < count(after); ++s)
      sum += after[s].charge * (after[s].rows[0][j] - before[s].rows[0][j]);
    return sum;
  }

  /// By how much that varies in x, or differs from 0 if no mean is `cancelled`. It is 0 if that is
  /// no more than the error of a quadrature.
  [[nodiscard]] double varying_charge(bool cancelled = true) const {
    const double first = cancelled ? ranks_.first(estimate(charge_made(0))) : 0;
    double spread = 0;
    double noise = 0;
    for (Index j = 0; j < cells_; ++j) {
      spread = larger(spread, std::abs(estimate(charge_made(j)) - first));
      for (Index s = 0; s < count(after); ++s) {
        const double made = std::abs(estimate(Real(after[s].rows[0][j] - before[s].rows[0][j])));
        const double round_off = 200 * estimate(Real(epsilon<Real>() * after[s].density(j)));
        noise = larger(noise, std::abs(estimate(after[s].charge)) * (1e-6 * made + round_off));
      }
    }
    spread = ranks_.largest(spread);
    return spread > ranks_.largest(noise) ? spread : 0;
  }

 private:
  struct Worker {
    TermTile<Real> tile;
    std::exception_ptr failure;
  };

  void apply(Workspace<Real>& work, const TermSweep<Real>& sweep, Index number,
             TermTile<Real>& tile) {
    tile.work = &work;
    tile.tile = number;
    tile.cells = std::min(tile_width<Real>, cells_ - number * tile_width<Real>);
    tile.time = sweep.time;
    tile.duration = sweep.duration;
    const auto measure = [&](Vector<Moments<Real>>& all) {
      for (Index s = 0; sweep.measured && s < count(all); ++s)
        sum_low_rows<Real>(all[s].rule, tile.rows(s),
                           [&](Index m) { return &all[s].rows[m][number * tile_width<Real>]; });
    };
    measure(before);
    for (Index i = 0; i < count(terms_); ++i)
      terms_[sweep.reversed ? count(terms_) - 1 - i : i].apply(tile);
    measure(after);
  }

  Vector<BoundTerm<Real>> terms_;
  Index cells_;
  Ranks ranks_;
  bool keeps_density_ = true;
  TermTile<Real> blank_;
  Vector<Worker> workers_;
};

/// Refuses a charge that the measured sweep of this length made, where the step cannot take one.
template <class Real, class Basis>
void require_no_charge(const TermPass<Real>& pass, const Plasma<Real, Basis>& plasma,
                       const Real& duration, bool cancelled = true) {
  const double made = pass.varying_charge(cancelled);
  if (made == 0) return;
  refuse(std::string("the terms make a charge") + (cancelled ? " that varies in x" : "") +
         ", at a rate of " + rounded_text(made / estimate(duration), 2) +
         (plasma.quasineutral()
              ? ", but where debye_length is 0 the plasma must stay neutral: give each source a "
                "partner of the opposite charge, or use Boltzmann electrons"
              : ", and a splitting follows the current that carries it off only while ω_p·Δt is at "
                "most 1: use DriftKick, or a smaller time_step"));
}

}  // namespace debye::detail
