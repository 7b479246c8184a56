#pragma once

// The things that are timed.

#ifdef _OPENMP
#include <omp.h>
#endif

#include "fftw.hpp"
#include "harness.hpp"
#include "memory.hpp"
#include "smooth_case.hpp"

namespace bench {

struct Size {
  int cells;
  int degree;

  [[nodiscard]] std::string name() const {
    return std::to_string(cells) + " × " + std::to_string(degree);
  }
  [[nodiscard]] double unknowns() const { return cells * (degree + 1.0); }
  [[nodiscard]] int repetitions() const {
    return unknowns() < 1e5 ? 33 : unknowns() < 1e6 ? 15 : 9;
  }
};

inline constexpr std::array<Size, 5> sizes{
    {{64, 128}, {100, 400}, {2048, 128}, {500, 1200}, {2000, 2000}}};

struct Calls {
  Index steps = 50;  // in each call of `advance`
  Index calls = 1;
  int threads = 1;
  bool observed = true;
};

/// A step, as a rule with an observer that reads the field. It includes its share of the
/// conversions on entering and leaving `advance`.
template <class Solver, class State>
Timed step_from(Solver solver, State initial, Calls plan) {
  return [solver = std::move(solver), initial = std::move(initial), plan]() mutable {
#ifdef _OPENMP
    omp_set_num_threads(plan.threads);
#endif
    const auto observe = [](const auto& now) { benchmark::DoNotOptimize(now.field(0)[0]); };
    auto state = initial;
    solver.advance(state, 1);  // warms the caches
    const double seconds = seconds_of([&] {
      for (Index call = 0; call < plan.calls; ++call)
        plan.observed ? solver.advance(state, plan.steps, observe)
                      : solver.advance(state, plan.steps);
    });
    return seconds / static_cast<double>(plan.steps * plan.calls);
  };
}

template <class Solver>
Timed step(Solver solver, Calls plan = {}) {
  auto initial = smooth_state(solver);
  return step_from(std::move(solver), std::move(initial), plan);
}

template <class Real = double, class Scheme = debye::SecondOrder>
auto smooth_solver(Size size) {
  return debye::Solver<debye::Mesh<Real>, debye::HermiteBasis<Real>, Scheme>(
      debye::Mesh<Real>({-10, 10, size.cells}), debye::HermiteBasis<Real>({size.degree}),
      {Real(1) / 1000, Real(1) / 5});
}

inline Timed timed_pair(const std::shared_ptr<debye::detail::Aligned<double>>& memory,
                        const std::shared_ptr<FftwPair>& pair, int repeats) {
  // Zeros, which cost what other numbers do, and which the unscaled pair cannot overflow.
  std::fill(memory->begin(), memory->end(), 0);
  return [memory, pair, repeats] {
    const auto repeat = [&](int times) {
      for (int i = 0; i < times; ++i) {
        pair->forward();
        pair->backward();
      }
    };
    repeat(1);
    return seconds_of([&] { repeat(repeats); }) / repeats;
  };
}

inline Timed fftw_pair(Size size, FftwPair::Layout layout) {
  const int rows = size.degree + 1;
  const Index scalars = Index{size.cells / 2 + 1} * 2 * rows;
  const auto memory = std::make_shared<debye::detail::Aligned<double>>(2 * scalars + 8, 0);
  double* const spectrum =
      memory->data() +
      (layout == FftwPair::Layout::rows_in_place ? 0 : debye::detail::round_up(scalars, 8));
  return timed_pair(memory,
                    std::make_shared<FftwPair>(size.cells, rows, layout, memory->data(),
                                               reinterpret_cast<std::complex<double>*>(spectrum)),
                    10);
}

/// The name of a timing.
inline std::string key(const std::string& kind, Size size) { return kind + " " + size.name(); }

inline void add(const std::string& kind, Size size, const std::function<Timed()>& set_up) {
  Timings::add(key(kind, size), size.repetitions(), set_up);
}

/// Adds the step, and FFTW's pair in place and out of place.
inline void add_step_and_pair(Size size) {
  using Layout = FftwPair::Layout;
  add("step", size, [=] { return step(smooth_solver(size), {.steps = 100}); });
  add("fftw", size, [=] { return fftw_pair(size, Layout::rows); });
  add("fftw in place", size, [=] { return fftw_pair(size, Layout::rows_in_place); });
}

/// The step over the faster of FFTW's two pairs.
inline double step_over_pair(const Timings& t, Size size) {
  return t[key("step", size)] / std::min(t[key("fftw", size)], t[key("fftw in place", size)]);
}

inline void print_size_header(const char* first) {
  std::printf("\n| %s |", first);
  for (const Size size : sizes) std::printf(" %s |", size.name().c_str());
  std::puts("\n|---|---|---|---|---|---|");
}

template <class Figure>
void print_size_row(const char* name, const char* format, const Figure& figure) {
  std::printf("| %s |", name);
  for (const Size size : sizes) {
    const double value = figure(size);
    if (std::isnan(value)) {
      std::printf(" not run");
    } else {
      std::printf(format, value);
    }
    std::printf(" |");
  }
  std::puts("");
}

}  // namespace bench
