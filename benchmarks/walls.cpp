// A step between walls against FFTW's transforms of each row. With `race`, the time to 0.5 % on
// `decay`, against plain kicks and drifts; with `sweep`, the wall's potential over λ as a table.

#include "../tests/support/wall_cases.hpp"
#include "plain_sheath.hpp"
#include "timed.hpp"

namespace {

using namespace bench;
using walls::Gap;

constexpr std::array<Size, 4> wall_sizes{{{128, 256}, {512, 256}, {512, 1024}, {2048, 1024}}};

/// Electrons over a background, with a step in which the fastest cross four equal cells.
walls::Solver sheath(Size size, bool graded) {
  const debye::MeshParameters<double> cells{0, 1, size.cells};
  const double width = 1.0 / size.cells;
  return {
      graded ? Gap::graded(cells, walls::one_wall, width / 10) : Gap(cells, walls::one_wall),
      std::vector<walls::Kind>{{walls::up_to(8, size.degree), -1}},
      {.debye_length = width, .time_step = width / 2, .background = [](double) { return 1.0; }}};
}

Timed sheath_step(Size size, bool graded, int threads) {
  walls::Solver solver = sheath(size, graded);
  walls::State initial = solver.project(walls::at_rest(1, 1));
  return step_from(std::move(solver), std::move(initial), {.steps = 50, .threads = threads});
}

int time_steps(int argc, char** argv) {
  for (const Size size : wall_sizes) {
    const int times = size.unknowns() < 2e5 ? 15 : 5;
    Timings::add(key("uniform", size), times, [=] { return sheath_step(size, false, 1); });
    Timings::add(key("graded", size), times, [=] { return sheath_step(size, true, 1); });
    Timings::add(key("threads", size), times, [=] { return sheath_step(size, false, 2); });
    Timings::add(key("fftw", size), times,
                 [=] { return fftw_pair({size.cells, size.degree - 1}, FftwPair::Layout::rows); });
  }
  Timings t;
  if (!t.run(argc, argv)) return 2;
  std::puts(
      "\n| Cells × points | Uniform / FFTW's pair | Graded / FFTW's pair | One core / two | Memory "
      "/ state, uniform | Graded |\n|---|---|---|---|---|---|");
  for (const Size size : wall_sizes) {
    const auto memory = [&](bool graded) {
      return memory_over_state([&] { return sheath(size, graded); }, walls::at_rest(1, 1));
    };
    const double pair = t[key("fftw", size)];
    std::printf("| %s | %.2f | %.2f | %.2f | %.2f | %.2f |\n", size.name().c_str(),
                t[key("uniform", size)] / pair, t[key("graded", size)] / pair,
                t[key("uniform", size)] / t[key("threads", size)], memory(false), memory(true));
  }
  return 0;
}

std::array<double, 2> decay_figures(const Gap& mesh, double debye_length, double time_step,
                                    Index points) {
  walls::Run run = walls::decay(mesh, debye_length, time_step, points);
  return walls::finish("decay", run);
}

/// Prints each resolution in turn, and returns the seconds of the first within 0.5 % of
/// bounded.csv.
double first_right(const char* name, const std::vector<std::array<Index, 3>>& resolutions,
                   const std::function<std::array<double, 2>(Index, Index, double)>& run) {
  for (const auto& one : resolutions) {
    std::array<double, 2> found{};
    const double seconds = seconds_of([&] { found = run(one[0], one[1], 1.0 / double(one[2])); });
    const double error =
        std::max(std::abs(found[0] / 0.90391 - 1), std::abs(found[1] / 0.73087 - 1));
    std::printf("%s on %td × %td with Δt = 1/%td: %.2f %% in %.3g s\n", name, one[0], one[1],
                one[2], 100 * error, seconds);
    if (error <= 0.005) return seconds;
  }
  return NAN;
}

void race() {
  const double ours = first_right(
      "debye",
      {{16, 48, 50}, {32, 48, 50}, {32, 64, 50}, {32, 64, 100}, {48, 96, 100}, {64, 128, 100}},
      [](Index cells, Index points, double step) {
        return decay_figures(Gap({0, 1, cells}, walls::one_wall), 0.005, step, points);
      });
  const double plain = first_right("plain",
                                   {{200, 64, 400},
                                    {400, 64, 400},
                                    {400, 64, 800},
                                    {400, 128, 800},
                                    {800, 128, 800},
                                    {1600, 128, 1600}},
                                   [](Index cells, Index points, double step) {
                                     return plain_decay(0.005, cells, points, step);
                                   });
  std::printf("The plain scheme takes %.0f times as long.\n", plain / ours);
}

void sweep() {
  std::puts("debye_length,potential,resolved");
  for (const double length : {0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001, 1e-4, 0.0}) {
    const double resolved = length < 0.005
                                ? NAN
                                : plain_decay(length, std::lround(std::max(4 / length, 128.0)), 128,
                                              std::min(length / 5, 0.004))[0];
    std::printf("%g,%.5f,%.5f\n", length,
                -decay_figures(Gap({0, 1, 64}, walls::one_wall), length, 0.01, 128)[0], -resolved);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::string task = argc == 2 ? argv[1] : "";
  if (task == "race") race();
  if (task == "sweep") sweep();
  return task == "race" || task == "sweep" ? 0 : time_steps(argc, argv);
}
