// A step on a velocity grid against FFTW's transforms in x and in v, and against the grid solver.

#include "grid_solver.hpp"
#include "timed.hpp"

namespace {

using namespace bench;

/// Their degree is one less than their points.
constexpr std::array<Size, 5> grid_sizes{
    {{64, 255}, {128, 511}, {256, 255}, {512, 1023}, {2048, 2047}}};

auto grid_solver(Size size) {
  return debye::Solver(MeshWith<debye::Spectral>({-10, 10, size.cells}),
                       debye::VelocityGrid<double>({-8, 8, size.degree + 1}), {1, 0.05});
}

const debye::LocalMaxwellian start([](double) { return 1.0; }, [](double) { return 0.0; },
                                   smooth_temperature);

Timed grid_step(Size size, int threads) {
  auto solver = grid_solver(size);
  auto initial = solver.project(start);
  return step_from(std::move(solver), std::move(initial),
                   {.steps = size.unknowns() < 1e6 ? 100 : 30, .threads = threads});
}

Timed rival_step(Size size) {
  const auto solver = std::make_shared<GridSolver>(size.cells, size.degree + 1, 8, 1);
  solver->start(0.05);
  return [solver] { return seconds_of([&] { solver->advance(10); }) / 10.5; };
}

}  // namespace

int main(int argc, char** argv) {
  for (const Size size : grid_sizes) {
    const auto add = [&](const char* kind, const std::function<Timed()>& set_up) {
      Timings::add(key(kind, size), size.repetitions() / 3, set_up);
    };
    add("step", [=] { return grid_step(size, 1); });
    add("threads", [=] { return grid_step(size, 2); });
    add("rival", [=] { return rival_step(size); });
    add("in x", [=] { return fftw_pair(size, FftwPair::Layout::rows); });
    add("in v",
        [=] { return fftw_pair({size.degree + 1, size.cells - 1}, FftwPair::Layout::columns); });
    add("in v, transposed",
        [=] { return fftw_pair({size.degree + 1, size.cells - 1}, FftwPair::Layout::rows); });
  }
  Timings::add("project", 9, []() -> Timed {
    return [solver = debye::Solver(debye::Mesh<double>({-10, 10, 64}),
                                   debye::VelocityGrid<double>({-8, 8, 64}), {1, 0.1})] {
      return seconds_of([&] { benchmark::DoNotOptimize(solver.project(smooth)); }) / 64;
    };
  });
  Timings t;
  if (!t.run(argc, argv)) return 2;
  std::puts(
      "\n| cells × points | Step, in µs | / FFTW's pairs | / the same, each along rows | / the "
      "grid solver's | One core / two | Memory / state |\n|---|---|---|---|---|---|---|");
  for (const Size size : grid_sizes) {
    const auto time = [&](const char* kind) { return t[key(kind, size)]; };
    const double step = time("step");
    std::printf("| %d × %d | %.0f | %.2f | %.2f | %.2f | %.2f | %.2f |\n", size.cells,
                size.degree + 1, 1e6 * step, step / (time("in x") + time("in v")),
                step / (time("in x") + time("in v, transposed")), step / time("rival"),
                step / time("threads"),
                memory_over_state([&] { return grid_solver(size); }, start));
  }
  std::printf("\n`project` of a smooth function on 64 points takes %.1f µs a cell.\n",
              1e6 * t["project"]);
  return 0;
}
