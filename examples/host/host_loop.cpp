// A host code that keeps the coefficients in its own array, runs its own loop, and restarts.

#include <cmath>
#include <cstdio>
#include <memory_resource>

#include <debye/debye.hpp>
#include <debye/io/hdf5.hpp>
#include <debye/io/netcdf.hpp>

int main(int argc, char** argv) try {
  const std::filesystem::path folder = argc > 1 ? argv[1] : "output/host_loop";
  using Mesh = debye::Mesh<double>;
  using Basis = debye::HermiteBasis<double>;

  const Mesh mesh({.left = 0, .right = 4 * M_PI, .cells = 32});
  const debye::Species<double> electrons{.basis = Basis({.degree = 63, .filter = {.strength = 36}}),
                                         .charge = -1};
  const debye::Species<double> ions{
      .basis = Basis({.degree = 15, .temperature = 0.004}), .mass = 25, .collision_frequency = 0.1};
  const auto drive = [](double t, double x) { return 1e-3 * std::cos(0.5 * x - t); };
  debye::Solver solver(mesh, std::vector{electrons, ions},
                       {.debye_length = 1, .time_step = 0.1, .external_field = drive});

  // 64 + 16 rows of 32 cells, with two ghost cells at each end of a row
  std::vector<double> memory(std::size_t{80} * 36);
  auto state = solver.wrap(&memory[2], {.mode_stride = 36, .cell_stride = 1});

  debye::SnapshotSeries snapshots(folder);
  for (const double time : {0.25, 1.0, 2.0}) {
    debye::as_matrix(state.species(0)).row(2).array() += 1e-3;  // The host heats the electrons.
    solver.advance_to(state, time);
    snapshots.append(solver, state);
    solver.set_time_step(0.05);
  }

  debye::save(folder / "restart.h5", solver, state);
  auto restart = debye::restore<decltype(solver)>(folder / "restart.h5", drive);
  solver.assign(state, debye::load(folder / "restart.h5", solver));

  std::pmr::monotonic_buffer_resource arena;
  debye::Solver<Mesh, Basis, debye::SecondOrder, std::pmr::vector<double>> pooled(
      mesh, {electrons, ions}, solver.parameters());
  auto in_arena = pooled.make_state(&arena);
  pooled.assign(in_arena, state);

  solver.advance(state, 10);
  restart.solver.advance(restart.state, 10);
  pooled.advance(in_arena, 10);
  const bool same = state.field() == restart.state.field() && state.field() == in_arena.field();
  std::printf("At t = %g the three runs %s.\n", state.time(),
              same ? "have the same bits" : "differ");

  std::filesystem::remove(folder / "fields.nc");
  debye::NetcdfSeries fields(folder / "fields.nc", solver, state);
  solver.advance(state, 3, [&](const auto& now) { fields.append(solver, now); });
  return same ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "host_loop: %s\n", error.what());
  return 1;
}
