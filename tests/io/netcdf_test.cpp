// The drivers' tests open these files with xarray and VTK.

#include <csignal>
#include <debye/io/netcdf.hpp>

#include "../support/scratch_folder.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a netCDF series that is continued equals one that was never broken") {
  const ScratchFolder folder;
  debye::Solver solver(paper_mesh(8), Basis({6}), {1, 0.1});
  auto state = solver.project(smooth);
  auto checkpoint = state;
  const auto run = [&](const char* name, auto now, int steps) {
    debye::NetcdfSeries series(folder / name, solver, now);
    for (int n = 0; n < steps; ++n) {
      solver.advance(now, 1);
      series.append(solver, now);
      if (now.steps() == 3) checkpoint = now;
    }
    CHECK_REFUSED("after the last one", series.append(solver, now));
  };
  run("whole.nc", state, 9);
  run("broken.nc", state, 5);
  write_bytes(folder / "broken.nc", read_bytes(folder / "broken.nc") + "half a record");
  run("broken.nc", checkpoint, 6);
  const std::string whole = read_bytes(folder / "whole.nc");
  CHECK(read_bytes(folder / "broken.nc") == whole);
  CHECK(whole.starts_with(std::string("CDF\2\0\0\0\12", 8)));

  checkpoint.perturbation(2, 0) += 0.1;
  check_file_refused("of another run", [&] { run("whole.nc", checkpoint, 1); });
  solver = debye::Solver(paper_mesh(8), Basis({6}), {0.5, 0.1});
  check_file_refused("these parameters", [&] { run("whole.nc", checkpoint, 1); });
  CHECK(read_bytes(folder / "whole.nc") == whole);
}

TEST_CASE("a series is continued by a build that rounds otherwise, and under a reader's lease") {
  const ScratchFolder folder;
  debye::Solver solver(paper_mesh(7), Basis({6}), {0.3, 0.1});
  auto state = solver.project(smooth);
  solver.advance(state, 1);
  const debye::NetcdfSeries first(folder / "run.nc", solver, state);
  const debye::Solver other(UniformMesh({-10, std::nextafter(10, 11), 7}), Basis({6}),
                            {0.1 + 0.2, 0.1});
  debye::NetcdfSeries second(folder / "run.nc", other, state);
  solver.advance(state, 1);

  // The holder of a lease learns by a signal that a writer waits.
  static int reader = -1;
  reader = open((folder / "run.nc").c_str(), O_RDONLY);
  const auto handler = std::signal(SIGIO, [](int) { fcntl(reader, F_SETLEASE, F_UNLCK); });
  if (fcntl(reader, F_SETLEASE, F_RDLCK) != 0) MESSAGE("this file system has no leases");
  second.append(other, state);
  close(reader);
  std::signal(SIGIO, handler);
  CHECK(read_bytes(folder / "run.nc").starts_with(std::string("CDF\2\0\0\0\2", 8)));
}

}  // namespace
}  // namespace test
