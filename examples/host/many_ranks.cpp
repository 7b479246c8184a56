// An oblique wave across a magnetic field in 3D3V, on any number of ranks. Its first energy is
// known in closed form, and must last.

#include <cmath>
#include <cstdio>
#include <filesystem>

#include <debye/debye.hpp>
#include <debye/io/netcdf.hpp>
#include <debye/mpi.hpp>

namespace {

bool simulate(int rank) {
  const debye::Mesh<double, debye::Uniform, debye::Spectral> line({0, 4 * M_PI, 12});
  const debye::HermiteBasis<double> hermite({.degree = 9});
  const debye::TensorMesh box(line, line, line);
  debye::Solver solver(debye::distribute(box, MPI_COMM_WORLD),
                       debye::TensorBasis(hermite, hermite, hermite),
                       {.debye_length = 1, .time_step = 0.05, .magnetic_field = {0, 0, 2}});

  using Triple = std::array<double, 3>;
  const auto wave = [](const Triple& x) { return 1 + 0.01 * std::cos((x[0] + x[1] + x[2]) / 2); };
  auto state = solver.project(debye::LocalMaxwellian(
      wave, [](const Triple&) { return Triple{}; }, [](const Triple&) { return 1.0; }));

  std::error_code failure;  // Without the folder, the series throws, and on all ranks.
  std::filesystem::create_directories("output/many_ranks", failure);
  debye::NetcdfSeries fields("output/many_ranks/fields.nc", solver, state);
  solver.advance(state, 40, [&](const auto& now) {
    if (now.steps() % 4 != 0) return;
    fields.append(solver, now);
    const double energy = debye::field_energy(solver, now);  // All ranks take part in a total.
    if (rank == 0) std::printf("t = %.1f  field energy = %.4e\n", now.time(), energy);
  });

  const double of_field = box.length() * 0.01 * 0.01 / 3;
  const double error = (debye::total_energy(solver, state) - 1.5 * box.length()) / of_field - 1;
  if (rank == 0) std::printf("The wave's energy is off by %.1e\n", error);
  return std::abs(error) < 1e-2;
}

}  // namespace

int main(int argc, char** argv) {
  int granted = 0;
  int rank = 0;
  if (MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted) != MPI_SUCCESS ||
      granted < MPI_THREAD_FUNNELED || MPI_Comm_rank(MPI_COMM_WORLD, &rank) != MPI_SUCCESS) {
    std::fputs("MPI did not start, or allows no threads\n", stderr);
    return 1;
  }
  bool sound = false;
  try {
    sound = simulate(rank);
  } catch (const std::exception& error) {
    // debye throws on all ranks, so one report is enough.
    if (rank == 0) std::fprintf(stderr, "%s\n", error.what());
  }
  return MPI_Finalize() == MPI_SUCCESS && sound ? 0 : 1;
}
