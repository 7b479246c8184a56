// files FOLDER [GIGABYTES]: save and load against a plain write and sync of as many bytes.

#include <cstdio>
#include <debye/io/hdf5.hpp>

#include "memory.hpp"
#include "product_case.hpp"

int main(int argc, char** argv) {
  using namespace bench;
  const std::filesystem::path path =
      std::filesystem::path(argc > 1 ? argv[1] : ".") / "benchmark.h5";
  const auto cells = Index(std::sqrt((argc > 2 ? std::stod(argv[2]) : 0.5) * 1e9 / 8 / 1024));
  const auto solver = product_solver(square(cells), 31);
  std::optional state = solver.project(diagonal_wave);
  const Index bytes = Index{8} * 1024 * cells * cells;
  const double before = peak_bytes();
  std::array<double, 3> best{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  const auto time = [&](std::size_t which, const auto& work) {
    best.at(which) = std::min(best.at(which), seconds_of(work));
  };
  for (int repetition = 0; repetition < 3; ++repetition) {
    time(0, [&] {
      debye::detail::Replacement plain(path);
      plain.file().write(0, state->species(0).data(), bytes);
      plain.commit();
    });
    std::filesystem::remove(path);
    time(1, [&] { debye::save(path, solver, *state); });
    state.reset();
    time(2, [&] { state = debye::load(path, solver); });
    std::filesystem::remove(path);
  }
  std::printf(
      "\n%.1f GB: a plain write and sync takes %.2f s. `save` has %.2f of its speed and `load` "
      "%.2f, with %.1f %% of the state in extra memory.\n",
      1e-9 * double(bytes), best[0], best[0] / best[1], best[0] / best[2],
      100 * (peak_bytes() - before) / double(bytes));
  return 0;
}
