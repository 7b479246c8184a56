// The step against its yardsticks, at the five sizes.

#include <atomic>
#include <thread>

#include "timed.hpp"

namespace {

using namespace bench;

/// The time for a cache line to go from one core to another.
double core_to_core() {
  constexpr int handovers = 20000;
  std::atomic<int> turn = 0;
  const auto play = [&](int first) {
    for (int i = first; i < handovers; i += 2) {
      while (turn != i) continue;
      turn = i + 1;
    }
  };
  const std::jthread partner(play, 1);
  return seconds_of([&] { play(0); }) / handovers;
}

}  // namespace

int main(int argc, char** argv) {
  const bool two_cores = std::thread::hardware_concurrency() >= 2;
  for (const Size size : sizes) {
    add_step_and_pair(size);
    add("float", size, [=] { return step(smooth_solver<float>(size), {.steps = 100}); });
    add("single", size, [=] { return step(smooth_solver(size), {.steps = 1, .calls = 10}); });
    if (two_cores) {
      add("threads", size, [=] { return step(smooth_solver(size), {.steps = 100, .threads = 2}); });
    }
    if (size.unknowns() < 1e6) {
      Timings::add(key("lu", size), size.repetitions() / 6,
                   once([=] { return step(smooth_solver<double, StoredLu>(size), {.steps = 2}); }));
    }
  }
  if (two_cores) Timings::add("core to core", 12, [] { return core_to_core; });
  Timings t;
  if (!t.run(argc, argv)) return 2;

  const auto ratio = [&t](const char* above, const char* below) {
    return [&t, above, below](Size size) { return t[key(above, size)] / t[key(below, size)]; };
  };
  if (two_cores)
    std::printf("A cache line goes from core to core in %.0f ns at best.\n",
                1e9 * t["core to core"]);
  print_size_header("cells × degree");
  print_size_row("Step, in µs", " %.0f", [&](Size size) { return 1e6 * t[key("step", size)]; });
  print_size_row("Stored LU / step", " %.0f", ratio("lu", "step"));
  print_size_row("`double` / `float`", " %.2f", ratio("step", "float"));
  print_size_row("`advance(state, 1)` / step", " %.2f", ratio("single", "step"));
  print_size_row("One core / two cores", " %.2f", ratio("step", "threads"));
  print_size_row("**Step / FFTW's pair**", " **%.2f**",
                 [&](Size size) { return step_over_pair(t, size); });
  return 0;
}
