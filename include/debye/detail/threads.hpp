#pragma once

// Loops that threads share. Without OpenMP, they run on the caller's thread.

#include <algorithm>
#include <array>
#include <type_traits>

#include <debye/detail/simd/flush_subnormals.hpp>
#include <debye/detail/simd/pack.hpp>
#include <debye/detail/thread_pool.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// The threads worth starting for a pass over so many scalars. Other scalars than the built-in ones
/// get one, since their arithmetic may throw or keep its precision in thread-local settings.
///
/// A pass hands much of the state from core to core, which a small problem does not earn back. A
/// step with more `work` for each scalar than a Fourier step has does so sooner.
template <class Real>
Index useful_threads([[maybe_unused]] Index scalars, [[maybe_unused]] Index work = 1) {
#ifdef _OPENMP
  constexpr Index least_bytes = Index{3} << 20;
  constexpr Index bytes_per_thread = Index{1} << 19;
  const Index bytes = work * scalars * Index{sizeof(Real)};
  if (std::is_floating_point_v<Real> && bytes >= least_bytes && omp_in_parallel() == 0 &&
      omp_get_max_active_levels() > 0) {
    return std::min<Index>(bytes / bytes_per_thread,
                           std::min(omp_get_max_threads(), omp_get_thread_limit()));
  }
#endif
  return 1;
}

/// `next++`, for a counter that so many threads share.
inline Index take_next(Index& next, [[maybe_unused]] Index threads) {
#ifdef _OPENMP
  if (threads > 1) {
    Index item = 0;
#pragma omp atomic capture
    item = next++;
    return item;
  }
#endif
  return next++;
}

/// Calls `work(thread, claim)` on up to `threads` threads, with subnormals flushed. Between them,
/// the calls of `claim()` return 0, 1, 2, …
template <class Real, class Work>
void on_threads([[maybe_unused]] Index threads, const Work& work) {
  Index next = 0;
  const auto claim = [&] { return take_next(next, threads); };
  const auto run = [&](Index thread) {
    const FlushSubnormals flush(vectorized<Real>);
    work(thread, claim);
  };
#ifdef _OPENMP
  if (threads > 1) return ThreadPool::mine().run(threads, run);
#endif
  run(0);
}

/// Calls `task(item, thread)` for every item. Items start in order, so one may wait for an earlier.
template <class Real, class Task>
void for_each_item(Index items, Index threads, const Task& task) {
  on_threads<Real>(items > 1 ? threads : 1, [&](Index thread, const auto& claim) {
    for (Index item = claim(); item < items; item = claim()) task(item, thread);
  });
}

/// Calls `task(item, thread)` for independent items. Each thread begins with a range of its own,
/// the same in each call, and so finds much of it in its cache. It then helps the others.
template <class Real, class Task>
void for_each_in_shares(Index items, Index threads, const Task& task) {
  struct alignas(cache_line) ShareCounter {
    Index next;
  };
  constexpr Index most_shares = 64;
  std::array<ShareCounter, most_shares> all;
  const Index shares = std::clamp<Index>(std::min(threads, items), 1, most_shares);
  const auto start = [&](Index share) { return share * items / shares; };
  for (Index i = 0; i < shares; ++i) nth(all, i).next = start(i);
  on_threads<Real>(items > 1 ? threads : 1, [&](Index thread, const auto& /*claim*/) {
    for (Index turn = 0; turn < shares; ++turn) {
      const Index share = (thread + turn) % shares;
      for (Index item = 0; (item = take_next(nth(all, share).next, threads)) < start(share + 1);)
        task(item, thread);
    }
  });
}

/// Calls `task(item, next, thread)` for independent items. `next` is the thread's next item if that
/// is known, and otherwise this one. The last few are claimed late, to end together.
template <class Real, class Task>
void for_each_item_ahead(Index items, Index threads, const Task& task) {
  on_threads<Real>(items > 1 ? threads : 1, [&](Index thread, const auto& claim) {
    for (Index item = claim(); item < items;) {
      const bool early = item + 2 * threads - 1 < items;
      const Index next = early ? claim() : item;
      task(item, next < items ? next : item, thread);
      item = early ? next : claim();
    }
  });
}

/// How far one item has come, for the next one to wait on.
class alignas(cache_line) Progress {
 public:
  void reset() { done_ = 0; }

  void reach(Index point) {
#ifdef _OPENMP
#pragma omp atomic write release
#endif
    done_ = point;
  }

  /// Returns how far it has come, once that is past `point`.
  [[nodiscard]] Index wait_past([[maybe_unused]] Index point) const {
#ifdef _OPENMP
    Index seen = 0;
    wait_until([&] { return (seen = reached()) > point; });
    return seen;
#else
    return reached();
#endif
  }

 private:
  [[nodiscard]] Index reached() const {
    Index seen = 0;
#ifdef _OPENMP
#pragma omp atomic read acquire
#endif
    seen = done_;
    return seen;
  }

  Index done_ = 0;
};

}  // namespace debye::detail
