#pragma once

// Helper threads that give way when they wait. OpenMP says how many to use and where they run, but
// its own barriers spin for milliseconds, which starves a second run on the same cores.

#ifdef _OPENMP

#include <omp.h>

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

#include <debye/types.hpp>

namespace debye::detail {

/// Waits until `ready()`, and lets other threads have the core meanwhile.
template <class Ready>
void wait_until(const Ready& ready) {
  for (int tries = 0; !ready(); tries += tries < 64 ? 1 : 0) {
    if (tries == 64) std::this_thread::yield();
  }
}

class ThreadPool {
 public:
  using Job = void (*)(const void* context, Index thread);

  /// The calling thread's own pool, which ends with it.
  static ThreadPool& mine() {
    thread_local std::unique_ptr<ThreadPool, Retire> pool;
    if (!pool || pool->process_ != process()) pool.reset(new ThreadPool());
    return *pool;
  }

  /// Runs the job as thread 0, and on those of the threads 1 to `threads` − 1 that come before
  /// that returns. No thread waits for one that has not started.
  void run(Index threads, Job job, const void* context) {
    grow(threads);
    job_ = job;
    context_ = context;
    wanted_ = threads;
    open_ = ++rounds_;
    if (sleeping_ > 0) wake();
    job(context, 0);
    open_ = 0;
    wait_until([&] { return inside_ == 0; });
  }

 private:
  /// After a fork the threads are gone, and can be neither joined nor told.
  struct Retire {
    void operator()(ThreadPool* pool) const {
      if (pool->process_ != process()) return;
      pool->open_ = -1;
      pool->wake();
      for (std::thread& helper : pool->helpers_) helper.join();
      delete pool;
    }
  };

  static long process() {
#if __has_include(<unistd.h>)
    return ::getpid();
#else
    return 0;
#endif
  }

  void wake() {
    const std::lock_guard lock(mutex_);
    awake_.notify_all();
  }

  /// A thread that cannot be started is done without.
  void start_helper() noexcept {
    try {
      helpers_.emplace_back([this, number = count(helpers_) + 1] { serve(number); });
    } catch (const std::exception&) {
      return;
    }
  }

  void grow(Index threads) {
    if (threads <= asked_) return;
    const int first = static_cast<int>(std::exchange(asked_, threads));
    const int team = static_cast<int>(threads);
    if (omp_get_proc_bind() == omp_proc_bind_false) {
      for (int thread = first; thread < team; ++thread) start_helper();
      return;
    }
    // A thread inherits the cores of the one that starts it, so each starts from its own place.
#pragma omp parallel num_threads(team)
    if (omp_get_thread_num() >= first) {
      const std::lock_guard lock(mutex_);
      start_helper();
    }
  }

  void serve(Index number) {
    for (Index done = 0;;) {
      Index round = 0;
      const auto called = [&] { return (round = open_) != 0 && round != done; };
      int patience = 400;  // about 0.1 ms on an idle core
      wait_until([&] { return called() || --patience == 0; });
      if (patience == 0) {
        std::unique_lock lock(mutex_);
        ++sleeping_;
        awake_.wait(lock, called);
        --sleeping_;
      }
      if (round < 0) return;
      ++inside_;
      if (open_ == round && number < wanted_) job_(context_, number);
      --inside_;
      done = round;
    }
  }

  long process_ = process();
  std::vector<std::thread> helpers_;
  Index asked_ = 1;
  Job job_ = nullptr;
  const void* context_ = nullptr;
  Index wanted_ = 0;
  Index rounds_ = 0;
  std::atomic<Index> open_ = 0;  // the round that helpers may join: 0 for none, and −1 to end
  std::atomic<Index> inside_ = 0;
  std::atomic<Index> sleeping_ = 0;
  std::mutex mutex_;
  std::condition_variable awake_;
};

}  // namespace debye::detail

#endif
