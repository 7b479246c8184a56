#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include <debye/detail/checks.hpp>
#include <debye/detail/function_ref.hpp>
#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// The bytes that go to each rank, or come from it: where they start, and how many they are.
struct Parcels {
  Vector<Index> offsets;
  Vector<Index> sizes;
};

/// Pairs of buffers, each of which sends and receives the same `Parcels`.
struct Buffers {
  Index number;
  FunctionRef<const char*(Index i)> from;
  FunctionRef<char*(Index i)> to;
};

/// What processes that share a mesh need from their means of communication. All of them make the
/// same calls in the same order.
class Link {
 public:
  /// From these bytes on, joining messages gains nothing.
  static constexpr Index large_message = Index{1} << 18;

  virtual ~Link() = default;
  [[nodiscard]] virtual Index rank() const = 0;
  [[nodiscard]] virtual Index size() const = 0;
  /// Every rank's `bytes` bytes, in order. They are valid until the next call.
  virtual const void* gather(const void* mine, Index bytes) = 0;
  /// Begins an exchange between all ranks. The last one must have been finished.
  virtual void start(const Buffers& buffers, const Parcels& sent, const Parcels& received) = 0;
  /// Waits for the exchange, if one is under way.
  virtual void finish() = 0;

  /// A whole exchange of one pair of buffers.
  void exchange(const void* from, const Parcels& sent, void* to, const Parcels& received) {
    start({1, [&](Index) { return static_cast<const char*>(from); },
           [&](Index) { return static_cast<char*>(to); }},
          sent, received);
    finish();
  }

  /// Runs `work()`. If it throws on any rank, this throws on all, even on those that are
  /// inside `gather` or `start`.
  virtual void collectively(FunctionRef<void()> work) = 0;
};

/// Whether this process is one of several. <debye/mpi.hpp> sets it, for what is built without a
/// mesh.
inline bool (*among_processes)() = [] { return false; };

/// The processes that share a mesh. By default there is one, and each member is trivial.
class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(std::shared_ptr<Link> link) : link_(std::move(link)) {}

  [[nodiscard]] bool alone() const { return link_ == nullptr; }
  [[nodiscard]] Index rank() const { return alone() ? 0 : link_->rank(); }
  [[nodiscard]] Index size() const { return alone() ? 1 : link_->size(); }
  [[nodiscard]] Link& link() const { return *link_; }

  /// Sums each value over the ranks, in their order, so that all get the same bits.
  template <class Real>
  void sum(std::span<Real> values) const {
    reduce(values, [](const Real& a, const Real& b) { return Real(a + b); });
  }

  template <class Real>
  [[nodiscard]] Real total(Real value) const {
    sum(std::span(&value, 1));
    return value;
  }

  template <class Real>
  [[nodiscard]] Real largest(Real value) const {
    reduce(std::span(&value, 1), [](const Real& a, const Real& b) { return larger(a, b); });
    return value;
  }

  /// The value of rank 0.
  template <class Real>
  [[nodiscard]] Real first(Real value) const {
    reduce(std::span(&value, 1), [](const Real& a, const Real&) { return a; });
    return value;
  }

  /// Refuses, on all ranks, the first of the named values that is not the same on each.
  DEBYE_NOINLINE void require_same(
      std::initializer_list<std::pair<std::string_view, double>> values) const {
    if (alone()) return;
    Vector<double> mine;
    for (const auto& named : values) mine.push_back(named.second);
    const Index n = count(mine);
    const auto* all =
        static_cast<const double*>(link_->gather(mine.data(), n * Index{sizeof(double)}));
    for (Index i = n; i < n * size(); ++i) {
      if (all[i] == all[i % n] || !(is_finite(all[i]) || is_finite(all[i % n]))) continue;
      refuse(std::string(values.begin()[i % n].first) + " is " + text(all[i]) + " on rank " +
             text(i / n) + " and " + text(all[i % n]) + " on rank 0, but must be the same on all");
    }
  }

  /// The same for a path.
  void require_same_path(const std::string& path) const {
    if (alone()) return;
    std::uint64_t hash = 0;
    for (const char letter : path)
      hash = 1099511628211U * hash + static_cast<unsigned char>(letter);
    if (hash != first(hash))
      refuse("the path is " + path + " on rank " + text(rank()) +
             " and another on rank 0, but must be the same on all");
  }

  /// Runs work that may fail on some ranks only, and then throws on all: the user's functions,
  /// checks, files and memory.
  template <class Work>
  auto collectively(const Work& work) const {
    using Result = decltype(work());
    if constexpr (std::is_void_v<Result>) {
      run(work);
    } else {
      std::optional<Result> result;
      collectively([&] { result.emplace(work()); });
      return std::move(*result);
    }
  }

 private:
  /// Out of line, so that the work is compiled once.
  DEBYE_NOINLINE void run(FunctionRef<void()> work) const {
    alone() ? work() : link_->collectively(work);
  }

  template <class Real, class Combine>
  void reduce(std::span<Real> values, const Combine& combine) const {
    if constexpr (std::is_arithmetic_v<Real>) {
      if (alone()) return;
      const Index n = count(values);
      const auto* all =
          static_cast<const Real*>(link_->gather(values.data(), n * Index{sizeof(Real)}));
      for (Index i = 0; i < n; ++i) {
        nth(values, i) = all[i];
        for (Index r = 1; r < size(); ++r) nth(values, i) = combine(nth(values, i), all[r * n + i]);
      }
    }
  }

  std::shared_ptr<Link> link_;
};

}  // namespace debye::detail
