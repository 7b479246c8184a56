#pragma once

#include <algorithm>
#include <span>

#include <debye/detail/threads.hpp>
#include <debye/steps/workspace.hpp>

namespace debye::detail {

/// Adjacent linear substeps in one pass over memory: each tile goes through all of them while it is
/// in cache. A step may end anywhere among them.
template <class Real, class Flow>
class ColumnPass {
 public:
  ColumnPass(Flow flow, Index longest_run) : flow_(std::move(flow)), tasks_(longest_run, {0, 0}) {}

  [[nodiscard]] Flow& flow() { return flow_; }

  void reserve(Index threads) {
    while (count(workers_) < (Flow::by_tiles ? threads : 1)) {
      workers_.push_back({{flow_.scratch_size(), Real(0)}, true});
    }
  }

  void clear() {
    queued_ = 0;
    step_end_ = -1;
  }
  void queue(const LinearTask& task) { tasks_[queued_++] = task; }
  void queue_step_end() { step_end_ = queued_; }
  [[nodiscard]] Index queued() const { return queued_; }
  [[nodiscard]] bool ends_step() const { return step_end_ >= 0; }

  /// Runs what is queued, and tells whether the step that ended was finite. Every row feeds the
  /// first three in a linear stage, so only the `last` pass of a run needs to look at them all.
  bool run(Workspace<Real>& work, bool last, Index threads) {
    for (Worker& worker : workers_) worker.finite = true;
    const Index parts = Flow::by_tiles ? work.tiles() : 1;
    const Index tiles_in_part = work.tiles() / parts;
    for_each_item_ahead<Real>(parts, threads, [&](Index part, Index next, Index thread) {
      Worker& worker = workers_[thread];
      const auto each_tile = [&](const auto& use) {
        for (Index t = 0; t < tiles_in_part; ++t) use(part * tiles_in_part + t);
      };
      for (Index i = 0; i <= queued_; ++i) {
        if (i == step_end_) {
          each_tile([&](Index tile) {
            if (!work.record(tile) || (last && !work.bounded(tile))) worker.finite = false;
          });
        }
        if (i < queued_)
          flow_.apply(work, part, tasks_[i], worker.scratch.data(), {next, i, queued_});
      }
      each_tile([&](Index tile) { work.export_moments(tile); });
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

  Flow flow_;
  Vector<Worker> workers_;
  Vector<LinearTask> tasks_;
  Index queued_ = 0;
  Index step_end_ = -1;  // how many of the tasks come before it
};

}  // namespace debye::detail
