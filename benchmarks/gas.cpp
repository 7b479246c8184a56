// What a gas adds to a step, and how time and memory grow with the size of a discharge.

#include "discharge_case.hpp"
#include "timed.hpp"

namespace {

using namespace bench;
using Case = Scaled<double>;

/// Turner's fourth case, but for the electrons' cross sections, which are argon's and so need no
/// file. Their excitation is cut into parts, to make so many `processes`.
Discharge with_processes(Index processes) {
  gases::Processes all = gases::argon_electrons();
  const debye::Process<double> exciting = all[1];
  all.erase(all.begin() + 1);
  const auto parts = double(processes - 2);
  for (Index p = 2; p < processes; ++p) {
    all.push_back(exciting);
    all.back().loss *= 1 + 0.1 * double(p - 2) / parts;
    all.back().cross_section = [=](double energy) {
      return exciting.cross_section(energy) / parts;
    };
  }
  return turner_4(all);
}

/// A step, two periods after the start. With 0 `processes` there is no gas from then on.
std::function<Timed()> steps_of(const Grids& grids, Index processes, int threads = 1) {
  return once([=] {
    const Case scaled(with_processes(std::max<Index>(processes, 4)));
    Case::Solver solver = scaled.solver(grids);
    Case::State state = scaled.start(solver);
    solver.advance(state, 2 * grids.steps);
    return step_from(processes > 0 ? std::move(solver) : scaled.without_gas(grids, false),
                     std::move(state), {.steps = 200, .threads = threads, .observed = false});
  });
}

double memory_of(const Grids& grids) {
  const Case scaled(with_processes(4));
  const double before = held_bytes();
  Case::Solver solver = scaled.solver(grids);
  Case::State state = scaled.start(solver);
  solver.advance(state, 1);
  return held_bytes() - before;
}

/// From nothing to the end of the first step.
template <class Make>
std::function<Timed()> set_up_of(Make make) {
  return [=]() -> Timed {
    return [=] {
      return seconds_of([&] {
        auto solver = make();
        auto state = solver.make_state();
        solver.advance(state, 1);
      });
    };
  };
}

/// Each has a term and a gas of its own.
Case::Solver many_species(Index number) {
  const Case::Axial grid({-6, 6, 16}, {6, 4});
  Case::Solver solver(Case::Cells({0, 1, 16}, {}),
                      std::vector<debye::Species<double, Case::Axial>>(std::size_t(number), {grid}),
                      {.debye_length = 1, .time_step = 0.01});
  for (Index s = 0; s < number; ++s) {
    solver.add(debye::Relaxation(s, 1.0));
    solver.add(
        debye::GasCollisions(s, debye::Gas<double>{1, 0, 1},
                             {{debye::Impact::charge_exchange, [](double) { return 1.0; }}}));
  }
  return solver;
}

}  // namespace

int main(int argc, char** argv) {
  const Grids usual;
  const Grids cells{.cells = 1280};
  const Grids points{.points = 152, .rings = 51};
  Timings::add("plain", 41, steps_of(usual, 0));
  Timings::add("gas", 41, steps_of(usual, 4));
  Timings::add("processes", 41, steps_of(usual, 100));
  Timings::add("threads", 41, steps_of(usual, 4, 2));
  Timings::add("cells", 7, steps_of(cells, 4));
  Timings::add("points", 7, steps_of(points, 4));
  for (const Index rows : {336, 4080}) {
    Timings::add("ions " + std::to_string(rows), 3, set_up_of([=] {
                   return Case(with_processes(4)).solver({.ion_points = rows / 6});
                 }));
  }
  for (const Index number : {100, 1000})
    Timings::add("species " + std::to_string(number), 5,
                 set_up_of([=] { return many_species(number); }));
  Timings t;
  if (!t.run(argc, argv)) return 2;

  std::printf("\nA step with a gas takes %.0f µs.\n", 1e6 * t["gas"]);
  std::printf("With the gas / without: %.2f\n", t["gas"] / t["plain"]);
  std::printf("100 processes / 4: %.2f\n", t["processes"] / t["gas"]);
  std::printf("One core / two: %.2f\n", t["gas"] / t["threads"]);
  const double memory = memory_of(usual);
  std::printf("Ten times the cells: %.1f times the step, %.1f times the memory\n",
              t["cells"] / t["gas"], memory_of(cells) / memory);
  std::printf("Ten times the electrons' rows: %.1f times the step, %.1f times the memory\n",
              t["points"] / t["gas"], memory_of(points) / memory);
  std::printf("Set-up with 336 rows of ions: %.2g s; with 4080: %.2g s\n", t["ions 336"],
              t["ions 4080"]);
  std::printf("Set-up of 1000 species / 100: %.1f\n", t["species 1000"] / t["species 100"]);
  return 0;
}
