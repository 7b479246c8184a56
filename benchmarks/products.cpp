// A step in 2D2V and 3D3V against FFTW's transforms of each row. With --large, one run of 2.6e8
// unknowns.

#include "product_case.hpp"
#include "timed.hpp"

namespace {

using namespace bench;

struct Box {
  int axes;
  int cells;
  int degree;

  [[nodiscard]] std::string name() const {
    return std::to_string(cells) + (axes == 2 ? "²" : "³") + ", degree " + std::to_string(degree);
  }

  /// `use(make)`, where `make()` returns the solver.
  template <class Use>
  [[nodiscard]] auto with_solver(double magnetic_field, const Use& use) const {
    if (axes == 2)
      return use([&] { return product_solver(square(cells), degree, magnetic_field); });
    return use([&] { return product_solver(cube(cells), degree, magnetic_field); });
  }

  [[nodiscard]] Timed step(double magnetic_field, int threads) const {
    return with_solver(magnetic_field, [&](const auto& make) {
      auto solver = make();
      auto initial = solver.project(diagonal_wave);
      return step_from(std::move(solver), std::move(initial), {.steps = 20, .threads = threads});
    });
  }

  [[nodiscard]] Timed start() const {
    return with_solver(0, [](const auto& make) -> Timed {
      return [solver = make()] {
        return seconds_of([&] { benchmark::DoNotOptimize(solver.project(diagonal_wave)); });
      };
    });
  }

  /// FFTW's plan for one row, applied to each in turn there and back.
  [[nodiscard]] Timed fftw() const {
    const int rows = int(std::pow(degree + 1, axes));
    const Index size = 2 * Index(std::pow(cells, axes - 1)) * (cells / 2 + 1);
    const auto memory = std::make_shared<debye::detail::Aligned<double>>(size * rows, 0);
    const auto pair =
        std::make_shared<FftwPair>(std::vector(std::size_t(axes), cells), 1, memory->data());
    std::fill(memory->begin(), memory->end(), 0);
    return [=] {
      return seconds_of([&] {
               for (int i = 0; i < 4 * rows; ++i)
                 pair->there_and_back(memory->data() + i % rows * size);
             }) /
             4;
    };
  }

  /// `use(make)` as for `with_solver`, with DriftKick on a product or a simplex.
  template <template <class...> class Axes, class Use>
  [[nodiscard]] auto with_kicker(const Use& use) const {
    const Basis axis({degree});
    const auto make = [&]<class Mesh, class All>(const Mesh& mesh, const All& basis) {
      return use([&] {
        return debye::Solver<Mesh, All, debye::DriftKick>(
            mesh, basis, {.debye_length = 1e-3, .time_step = 0.05});
      });
    };
    if (axes == 2) return make(square(cells), Axes<Basis, Basis>(axis, axis));
    return make(cube(cells), Axes<Basis, Basis, Basis>(axis, axis, axis));
  }
};

constexpr std::array<Box, 4> boxes{{{2, 64, 15}, {2, 64, 31}, {2, 128, 31}, {3, 24, 9}}};

const auto kicks = [](const auto& make) {
  auto solver = make();
  auto initial = solver.project(diagonal_wave);
  return step_from(std::move(solver), std::move(initial), {.steps = 20});
};

/// The bytes of a solver and its state, for each cell.
const auto bytes = [](const auto& make) {
  return memory_over_state(make, diagonal_wave) * double(make().basis().rows());
};

void run_large() {
  auto solver = product_solver(cube(64), 9, 1);
  auto state = solver.project(diagonal_wave);
  const double energy = debye::total_energy(solver, state);
  const double seconds = seconds_of([&] { solver.advance(state, 10); }) / 10;

  std::printf(
      "64³ cells at degree 9, with B: %.2f s a step, %.2f times the state's memory, energy error "
      "%.1e\n",
      seconds, peak_bytes() / (8 * std::pow(640, 3)),
      debye::total_energy(solver, state) / energy - 1);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 2 && argv[1] == std::string("--large")) {
    run_large();
    return 0;
  }
  for (const Box box : boxes) {
    Timings::add("step " + box.name(), 5, [=] { return box.step(0, 1); });
    Timings::add("magnetised " + box.name(), 5, [=] { return box.step(1, 1); });
    Timings::add("threads " + box.name(), 5, [=] { return box.step(0, 2); });
    Timings::add("start " + box.name(), 5, [=] { return box.start(); });
    Timings::add("fftw " + box.name(), 10, [=] { return box.fftw(); });
    Timings::add("kick " + box.name(), 5,
                 [=] { return box.with_kicker<debye::TensorBasis>(kicks); });
    Timings::add("simplex " + box.name(), 5,
                 [=] { return box.with_kicker<debye::SimplexBasis>(kicks); });
  }
  Timings::add("project", 1, []() -> Timed {
    const auto f = [](const std::array<double, 2>& x, const std::array<double, 2>& v) {
      return smooth(x[0] + x[1], v[0]) * smooth(x[1], v[1]);
    };
    return [f, solver = product_solver(square(64), 31)] {
      return seconds_of([&] { benchmark::DoNotOptimize(solver.project(f)); });
    };
  });
  Timings t;
  if (!t.run(argc, argv)) return 2;
  std::puts(
      "\n| Cells and degree | Step, in ms | / FFTW's pair | With B / without | One core / two | "
      "`LocalMaxwellian` / step | Memory / state |\n|---|---|---|---|---|---|---|");
  for (const Box box : boxes) {
    const double step = t["step " + box.name()];
    if (std::isnan(step)) continue;
    std::printf("| %s | %.1f | %.2f | %.2f | %.2f | %.1f | %.2f |\n", box.name().c_str(),
                1e3 * step, step / t["fftw " + box.name()], t["magnetised " + box.name()] / step,
                step / t["threads " + box.name()], t["start " + box.name()] / step,
                box.with_solver(
                    1, [](const auto& make) { return memory_over_state(make, diagonal_wave); }));
  }
  std::puts(
      "\n| Cells and degree | `DriftKick` / FFTW's pair | Default step / that on a simplex | Their "
      "memory |\n|---|---|---|---|");
  for (const Box box : boxes) {
    if (std::isnan(t["simplex " + box.name()])) continue;
    std::printf("| %s | %.2f | %.2f | %.2f |\n", box.name().c_str(),
                t["kick " + box.name()] / t["fftw " + box.name()],
                t["step " + box.name()] / t["simplex " + box.name()],
                box.with_solver(0, bytes) / box.with_kicker<debye::SimplexBasis>(bytes));
  }
  std::printf("\n`project` of a function on 64² cells at degree 31 takes %.1f s.\n", t["project"]);
  return 0;
}
