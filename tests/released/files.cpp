// The names for files of release be6e9b0. It writes into the present folder.

#include <debye/debye.hpp>
#include <debye/io/hdf5.hpp>

int main() {
  const auto drive = [](double t, double x) { return 1e-3 * t * x; };
  debye::Solver solver(debye::Mesh<double>({0, 1, 8}), debye::HermiteBasis<double>({4}),
                       {.debye_length = 1, .time_step = 0.1, .external_field = drive});
  auto state = solver.make_state();
  solver.advance(state, 2);
  debye::save("restart.h5", solver, state);
  debye::SnapshotSeries series("snapshots");
  const std::filesystem::path path = series.append(solver, state);

  debye::Restart<decltype(solver)> restart = debye::restore<decltype(solver)>("restart.h5", drive);
  auto loaded = debye::load(path, solver);
  restart.solver.advance(restart.state, 2);
  solver.advance(loaded, 2);
  try {
    static_cast<void>(debye::load("missing.h5", solver));
  } catch (const debye::FileError&) {
    return loaded.field() == restart.state.field() && loaded.field()[1] != 0 ? 0 : 1;
  }
  return 1;
}
