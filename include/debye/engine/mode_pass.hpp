#pragma once

#include <algorithm>
#include <cassert>
#include <span>

#include <debye/detail/threads.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/workspace.hpp>

namespace debye::detail {

/// Adjacent linear substeps in one pass over memory: each tile goes through all of them while it is
/// in cache. A step may end anywhere among them; there the state is filtered and recorded.
template <class Real, LinearFlow<Real> Flow>
class ModePass {
 public:
  explicit ModePass(Index longest_run) : tasks_(longest_run, {0, 0}) {}

  void reserve(const Flow& flow, Index threads) {
    while (count(workers_) < (Flow::traits.by_tiles ? threads : 1)) {
      workers_.push_back({{flow.scratch_size(), Real(0)}, true});
    }
  }

  void clear() {
    queued_ = 0;
    step_end_ = -1;
  }
  void queue(const LinearTask& task) {
    assert(queued_ < count(tasks_));
    tasks_[queued_++] = task;
  }

  void queue_step_end() {
    assert(!ends_step() && "a nonlinear substep lies between any two ends");
    step_end_ = queued_;
  }

  [[nodiscard]] Index queued() const { return queued_; }
  [[nodiscard]] bool ends_step() const { return step_end_ >= 0; }

  /// Runs what is queued, and tells whether the step that ended was finite. Every row feeds the
  /// low ones in a linear stage, so only the `last` pass of a run needs to look at them all.
  bool run(Flow& flow, Workspace<Real>& work, const Profile<Real>& filter, bool last,
           Index threads) {
    assert(count(workers_) >= (Flow::traits.by_tiles ? threads : 1));
    for (Worker& worker : workers_) worker.finite = true;
    const Index parts = Flow::traits.by_tiles ? work.tiles() : 1;
    for_each_item_ahead<Real>(parts, threads, [&](Index part, Index next, Index thread) {
      Worker& worker = workers_[thread];
      const Real* const factors = filter.empty() ? nullptr : &filter[part * tile_width<Real>];
      run_part(flow, work, factors, part, next, worker.scratch.data());
      for (Index t = part; ends_step() && t < end_of(work, part); ++t) {
        if (!work.recorded_finite(t) || (last && !work.bounded(t))) worker.finite = false;
      }
    });
    clear();
    return std::all_of(workers_.begin(), workers_.end(),
                       [](const Worker& worker) { return worker.finite; });
  }

 private:
  struct Worker {
    Aligned<Real> scratch;
    bool finite;
  };

  static Index end_of(const Workspace<Real>& work, Index part) {
    return Flow::traits.by_tiles ? part + 1 : work.tiles();
  }

  void run_part(Flow& flow, Workspace<Real>& work, const Real* factors, Index part, Index next,
                Real* scratch) const {
    if constexpr (Flow::traits.merges_substeps) {
      if (queued_ == 2 && step_end_ == 1 && flow.merges(tasks_[0], tasks_[1])) {
        if (factors != nullptr) work.scale(part, factors);
        flow.apply_across(work, part, tasks_[0], scratch);
        return flow.output(work, part, false);
      }
    }
    constexpr bool enters = Flow::traits.own_variables;
    if constexpr (enters) flow.enter(work, part, scratch);
    for (Index i = 0; i <= queued_; ++i) {
      if (i == step_end_) {
        if constexpr (!Flow::traits.by_tiles) flow.filter(work);
        if (factors != nullptr) work.scale(part, factors);
        for (Index t = part; t < end_of(work, part); ++t) flow.output(work, t, true);
      }
      if (i == queued_) break;
      const bool repeats = i > 0 && tasks_[i - 1].length == tasks_[i].length;
      flow.apply(work, part, tasks_[i], scratch, {next, i, queued_, repeats, i < step_end_});
    }
    for (Index t = part; t < end_of(work, part); ++t) flow.output(work, t, false);
    if constexpr (enters) flow.leave(work, part, scratch);
  }

  Vector<Worker> workers_;
  Vector<LinearTask> tasks_;
  Index queued_ = 0;
  Index step_end_ = -1;  // how many of the tasks come before it
};

}  // namespace debye::detail
