// Each rank runs these, and compares its share with a serial run of its own.

#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>
#include <sys/resource.h>

#include <csignal>
#include <debye/io/hdf5.hpp>
#include <debye/io/netcdf.hpp>
#include <debye/mpi.hpp>
#include <fstream>

#include "../support/product_cases.hpp"
#include "../support/scratch_folder.hpp"
#include "../support/support.hpp"

namespace {

using namespace test;  // NOLINT(google-build-using-namespace)

int rank = 0;
int ranks = 1;

bool last_rank() { return rank == ranks - 1; }

/// The largest difference between this rank's rows and field and those of the whole.
template <class Solver, class State>
double share_distance(const Solver& spread, const State& share, const State& whole) {
  const Index first = spread.mesh().first_cell();
  double largest = 0;
  for (Index j = 0; j < share.cells(); ++j) {
    for (Index s = 0; s < share.species_count(); ++s) {
      largest = worse(largest, (debye::as_matrix(share.species(s)).col(j) -
                                debye::as_matrix(whole.species(s)).col(first + j))
                                   .norm());
    }
    for (Index a = 0; a < Solver::mesh_type::dimensions; ++a)
      largest = worse(largest, gap(share.field(a)[j], whole.field(a)[first + j]));
  }
  return largest;
}

template <class Mesh, class Make, class Start>
void check_against_serial(const Mesh& mesh, const Make& make, const Start& start) {
  auto serial = make(mesh);
  auto spread = make(debye::distribute(mesh, MPI_COMM_WORLD));
  auto whole = start(serial);
  auto share = start(spread);
  double observed = 0;
  serial.advance_to(whole, 0.17);
  spread.advance_to(share, 0.17,
                    [&](const auto& now) { observed = debye::total_energy(spread, now); });
  CHECK(share_distance(spread, share, whole) < 1e-11);
  CHECK(relative_error(observed, debye::total_energy(serial, whole)) < 1e-13);
  CHECK(gap(debye::total_momentum(spread, share)[1], debye::total_momentum(serial, whole)[1]) <
        1e-11);
  CHECK(gap(debye::potential(spread, share)[1],
            debye::potential(serial, whole)[spread.mesh().first_cell() + 1]) < 1e-11);
  if (mesh.cells() < 100) CHECK(findings(spread, share) == findings(serial, whole));
}

TEST_CASE("2D2V with two species, B, a drive and the filter agrees with the serial run") {
  for (const double lambda : {1.0, 0.0}) {
    // The last is large enough for threads in each rank.
    for (const auto& size : {std::array<Index, 3>{9, 7, 5}, {3, 4, 3}, {48, 45, 20}}) {
      const auto make = [&](const Plane& mesh) {
        const auto drive = [](double t, const Pair& x) {
          return Pair{0.1 * std::sin(x[1] - t), 0.1 * std::cos(x[1])};
        };
        return vortex_solver(mesh, size[2], 2, {lambda, 0.05, drive, true, {0, 0, 1.5}});
      };
      check_against_serial(Plane(SpectralMesh({0, 2 * pi, size[0], {4}}), wave_mesh(1, size[1])),
                           make, [](const auto& solver) { return vortex_state(solver, 0.1); });
    }
  }
}

TEST_CASE_TEMPLATE("DriftKick agrees with the serial run, where the density varies much", Solver,
                   PlaneKicker, TriangleSolver) {
  const auto make = [&](const Plane& mesh) {
    const auto drive = [](double t, const Pair& x) {
      return Pair{0.1 * std::sin(x[1] - t), 0.1 * std::cos(x[1])};
    };
    return vortex_solver<Solver>(mesh, 7, 2, {0.02, 0.05, drive, true, {0, 0, 1.5}});
  };
  check_against_serial(Plane(SpectralMesh({0, 2 * pi, 9, {4}}), wave_mesh(1, 11)), make,
                       [](const auto& solver) { return vortex_state(solver, 0.4); });
}

TEST_CASE_TEMPLATE("terms, a background and Boltzmann electrons agree with the serial run", Solver,
                   PlaneSolver, PlaneKicker) {
  for (const double electrons : {0, 1}) {
    const auto make = [&](const Plane& mesh) {
      Solver solver(mesh, plane_basis(5),
                    {.debye_length = 0.06,
                     .time_step = 0.05,
                     .background = [](const Pair& x) { return 1e-4 * std::cos(x[1]); },
                     .electrons = {electrons}});
      solver.add(debye::Source(0, vortices(1e-4, 1), [](double t) { return t; }));
      solver.add(debye::Relaxation(0, 2.0));
      solver.add([](const auto& patch) {
        if (patch.time() > 50 && last_rank()) throw std::runtime_error("no term");
        for (Index j = 0; j < patch.cells(); ++j)
          patch.species(0).perturbation(1, j) += patch.duration() * std::sin(patch.position(j)[1]);
      });
      return solver;
    };
    const Plane mesh(wave_mesh(1, 9), wave_mesh(1, 13));
    check_against_serial(mesh, make, [](const auto& solver) { return vortex_state(solver, 1e-4); });
    Solver solver = make(debye::distribute(mesh, MPI_COMM_WORLD));
    auto state = vortex_state(solver, 0);
    solver.advance(state, 9, [](const auto& now) {
      return now.steps() == 2 && last_rank() ? debye::Next::stop : debye::Next::step;
    });
    CHECK(state.steps() == 2);
    state.set_time(50);
    check_mentions(message_of<std::runtime_error>([&] { solver.advance(state, 2); }), "no term");
  }
}

TEST_CASE("settle finds the state of the serial run, and one rank can stop it") {
  const auto make = [](const Plane& mesh) {
    const auto well = [](double, const Pair& x) {
      return Pair{0.1 * std::sin(x[0]), 0.1 * std::sin(x[1])};
    };
    auto solver = vortex_solver(mesh, 5, 1, {1, 0.05, well});
    solver.add(debye::Relaxation(0, 4.0, 1.0));
    return solver;
  };
  const Plane mesh(wave_mesh(1, 9), wave_mesh(1, 7));
  auto serial = make(mesh);
  auto spread = make(debye::distribute(mesh, MPI_COMM_WORLD));
  auto whole = vortex_state(serial, 0.1);
  auto share = vortex_state(spread, 0.1);
  CHECK(debye::settle(serial, whole).settled);
  CHECK(debye::settle(spread, share).settled);
  CHECK(share_distance(spread, share, whole) < 1e-4);
  const auto stop = [](const debye::Settling&, const auto&) {
    return last_rank() ? debye::Next::stop : debye::Next::step;
  };
  CHECK(debye::settle(spread, share, {.tolerance = 1e-9}, stop).rounds == 1);
}

TEST_CASE("3D3V on grids, from a function, agrees with the serial run") {
  const Grid grid({-7, 7, 14});
  const auto make = [&](const auto& mesh) {
    return debye::Solver(mesh, debye::TensorBasis(grid, grid, grid),
                         {.debye_length = 0.5, .time_step = 0.05});
  };
  const auto f = [](const Triple& x, const Triple& v) {
    return (1 + 0.1 * std::cos(x[0] - x[1] + x[2])) * maxwellian(v[0]) *
           maxwellian(v[1] - 0.2 * std::sin(x[2])) * maxwellian(v[2]);
  };
  check_against_serial(debye::TensorMesh(wave_mesh(1, 3), wave_mesh(1, 4), wave_mesh(1, 5)), make,
                       [&](const auto& solver) { return solver.project(f); });
}

TEST_CASE("a file restarts on any number of ranks, or without MPI") {
  const Plane mesh(wave_mesh(1, 61), wave_mesh(1, 67));
  const PlaneSolver serial = vortex_solver(mesh, 7, 1, {1, 0.05});
  PlaneSolver spread = vortex_solver(debye::distribute(mesh, MPI_COMM_WORLD), 7, 1, {1, 0.05});
  auto share = vortex_state(spread, 0.1);
  debye::NetcdfSeries series("spread.nc", spread, share);
  spread.advance(share, 2, [&](const auto& now) {
    if (now.steps() == 1) series.append(spread, now);
  });
  series.append(spread, share);
  // The run before this one left it.
  if (std::filesystem::exists("run.h5"))
    CHECK(distance(debye::load("run.h5", spread), share) < 1e-12);
  debye::save("run.h5", spread, share);
  const auto whole = debye::load("run.h5", serial);
  CHECK(share_distance(spread, share, whole) == 0);
  CHECK(identical(debye::load("run.h5", spread), share));
  CHECK(identical(debye::load(debye::SnapshotSeries("snapshots").append(spread, share), spread),
                  share));

  // The last record starts with the density.
  const std::string own = "serial" + std::to_string(rank) + ".nc";
  std::filesystem::remove(own);
  const debye::NetcdfSeries alone(own, serial, whole);
  const std::string expected = read_bytes(own);
  const std::string found = read_bytes("spread.nc");
  const std::size_t record = (found.size() - expected.size()) / 2;
  const auto fields = std::size_t(mesh.cells() * 6 * 8);
  REQUIRE(record > fields);
  CHECK((found.substr(found.size() - record, fields) ==
         expected.substr(expected.size() - record, fields)));
}

/// What Linux has counted of this process, or 0 elsewhere.
Index io_counter(const std::string& wanted) {
  std::string name;
  Index count = 0;
  std::ifstream counters("/proc/self/io");
  while (counters >> name >> count && name != wanted) continue;
  return count;
}

TEST_CASE("uneven slabs are saved in a few writes") {
  const PlaneSolver solver =
      vortex_solver(debye::distribute(Plane(wave_mesh(1, 4), wave_mesh(1, 121)), MPI_COMM_WORLD), 4,
                    1, {1, 0.05});
  const auto state = vortex_state(solver, 0.1);
  const Index before = io_counter("syscw:");
  debye::save("uneven.h5", solver, state);
  if (rank > 0) CHECK(io_counter("syscw:") - before < 10);
  CHECK(identical(debye::load("uneven.h5", solver), state));
}

TEST_CASE("a distributed mesh that two threads use at once is refused on all ranks") {
  int level = 0;
  REQUIRE(MPI_Query_thread(&level) == MPI_SUCCESS);
  if (ranks == 1 || level < MPI_THREAD_SERIALIZED) return;
  PlaneSolver solver = vortex_solver(debye::distribute(square(8), MPI_COMM_WORLD), 4, 1, {1, 0.05});
  auto state = vortex_state(solver, 0.1);
  const auto copy = state;
  std::string of_second;
  std::jthread second;
  const std::string of_first = message_of<std::logic_error>([&] {
    solver.advance(state, 100000, [&](const auto& now) {
      if (now.steps() > 1 || !last_rank()) return;
      second = std::jthread([&] {
        of_second = message_of<std::logic_error>([&] { return debye::total_mass(solver, copy); });
      });
    });
  });
  second = {};
  check_mentions(of_first, "two threads at once");
  if (last_rank()) check_mentions(of_second, "two threads at once");
}

TEST_CASE("each rank writes its own cells, unless one of them sees another folder") {
  const Plane mesh(wave_mesh(1, 61), wave_mesh(1, 12));
  const PlaneSolver serial = vortex_solver(mesh, 20, 2, {1, 0.05});
  const PlaneSolver spread =
      vortex_solver(debye::distribute(mesh, MPI_COMM_WORLD), 20, 2, {1, 0.05});
  const auto share = vortex_state(spread, 0.1);
  const auto written = [] { return io_counter("wchar:"); };
  const Index own = share.cells() * 2 * 21 * 21 * 8;
  const Index before = written();
  debye::save("shared.h5", spread, share);
  if (before > 0) CHECK(relative_error(double(written() - before), double(own)) < 0.03);
  CHECK(share_distance(spread, share, debye::load("shared.h5", serial)) == 0);
  CHECK(identical(debye::load("shared.h5", spread), share));

  // The last rank finds a file under the name of the new copy, which is not that.
  const bool apart = ranks > 1 && last_rank();
  if (apart) {
    std::filesystem::create_directory("apart");
    std::filesystem::current_path("apart");
    std::ofstream("gathered.h5.partial0") << "another run's";
  }
  debye::save("gathered.h5", spread, share);
  if (apart) {
    CHECK(read_bytes("gathered.h5.partial0") == "another run's");
    std::filesystem::current_path("..");
  }
  CHECK(share_distance(spread, share, debye::load("gathered.h5", serial)) == 0);
}

TEST_CASE("a failure on one rank throws on all, with its cause, and leaves the state") {
  const Plane mesh = debye::distribute(square(12), MPI_COMM_WORLD);
  const auto drive = [](double t, const Pair&) {
    if (t > 0.32 && last_rank()) throw std::runtime_error("no drive");
    return Pair{0, 0};
  };
  PlaneSolver solver = vortex_solver(mesh, 9, 1, {1, 0.05, drive});
  auto state = vortex_state(solver, 0.1);
  const auto before = state;
  check_mentions(message_of<std::runtime_error>([&] { solver.advance(state, 10); }), "no drive");
  check_mentions(message_of<std::logic_error>([&] {
                   solver.advance(state, 3, [&](const auto& now) {
                     if (now.steps() == 2 && last_rank()) throw std::logic_error("no observer");
                     static_cast<void>(debye::total_energy(solver, now));
                   });
                 }),
                 "no observer");
  CHECK_REFUSED("is nan", solver.project([](const Pair& x, const Pair& v) {
    return x[1] > 6 ? std::nan("") : maxwellian(v[0]) * maxwellian(v[1]);
  }));
  CHECK_REFUSED("time_step", vortex_solver(mesh, 4, 1, {1, last_rank() ? -1 : 0.05}));
  CHECK_REFUSED("must be uniform", vortex_state(vortex_solver(mesh, 4, 1, {0, 0.05}), 0.1));
  CHECK(identical(state, before));

  PlaneSolver unstable = vortex_solver(mesh, 9, 1, {0.03, 0.2});
  CHECK_THROWS_AS(unstable.advance(state, 500), debye::NumericalBlowUp);
  CHECK(identical(state, before));

  debye::save("full.h5", solver, state);
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{20000, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  if (rank == 0) setrlimit(RLIMIT_FSIZE, &tight);
  check_file_refused("File too large", [&] { debye::save("full.h5", solver, state); });
  check_file_refused("File too large", [&] {
    debye::NetcdfSeries series("full.nc", solver, state);
    solver.advance(state, 5, [&](const auto& now) { series.append(solver, now); });
  });
  setrlimit(RLIMIT_FSIZE, &usual);
  if (last_rank()) setrlimit(RLIMIT_FSIZE, &tight);
  check_file_refused("File too large", [&] { debye::save("full.h5", solver, state); });
  setrlimit(RLIMIT_FSIZE, &usual);
  if (last_rank()) state.perturbation(5, 0) = HUGE_VAL;
  CHECK_REFUSED("perturbation(5, 0)", debye::save("full.h5", solver, state));
  CHECK_REFUSED("perturbation(5, 0)", solver.advance(state, 1));
  CHECK(identical(debye::load("full.h5", solver), before));
  check_file_refused("No such file", [&] { return debye::load("none.h5", solver); });
}

TEST_CASE("ranks that cannot share a run are refused") {
  CHECK_REFUSED("MPI_COMM_NULL", debye::distribute(square(4), MPI_COMM_NULL));
  if (ranks == 1) return;
  if (ranks > 3)
    CHECK_REFUSED("number of ranks is 4", debye::distribute(square(3), MPI_COMM_WORLD));
  CHECK_REFUSED("differs from that of rank 0", debye::distribute(square(8 + rank), MPI_COMM_WORLD));
  PlaneSolver solver = vortex_solver(debye::distribute(square(8), MPI_COMM_WORLD), 4, 1, {1, 0.05});
  auto state = vortex_state(solver, 0.1);
  check_mentions(message_of<std::logic_error>([&] {
                   solver.advance(state, 2, [&](const auto& now) {
                     if (rank == 0) static_cast<void>(debye::total_mass(solver, now));
                   });
                 }),
                 "different calls");
}

TEST_CASE("ranks that differ in their problem, their clock or their files all throw") {
  if (ranks == 1) return;
  const Plane mesh = debye::distribute(square(8), MPI_COMM_WORLD);
  const double own = last_rank() ? 2 : 1;
  CHECK_REFUSED("debye_length is 2 on rank", vortex_solver(mesh, 4, 1, {own, 0.05}));
  CHECK_REFUSED("time_step is 2 on rank", vortex_solver(mesh, 4, 1, {1, own}));
  CHECK_REFUSED("magnetic_field[2] is 2",
                vortex_solver(mesh, 4, 1, {1, 0.05, {}, true, {0, 0, own}}));
  CHECK_REFUSED("number of species is 2", vortex_solver(mesh, 4, Index(own), {1, 0.05}));
  CHECK_REFUSED("mass of species 0 is 2", PlaneSolver(mesh, {{plane_basis(4), 1, own}}, {1, 0.05}));
  PlaneSolver solver = vortex_solver(mesh, 4, 1, {1, 0.05});
  auto state = vortex_state(solver, 0.1);
  CHECK_REFUSED("time_step is 2", solver.set_time_step(own));
  CHECK_REFUSED("steps is 2", solver.advance(state, Index(own)));
  CHECK_REFUSED("advance to is 2", solver.advance_to(state, own));
  debye::save("1.h5", solver, state);
  debye::save("2.h5", solver, vortex_state(solver, 0.2));
  check_file_refused("another file",
                     [&] { return debye::load(last_rank() ? "2.h5" : "1.h5", solver); });
  CHECK_REFUSED("another on rank 0", debye::save(last_rank() ? "2.h5" : "1.h5", solver, state));
  CHECK_REFUSED("another on rank 0",
                debye::NetcdfSeries(last_rank() ? "2.nc" : "1.nc", solver, state));
  debye::SnapshotSeries series(last_rank() ? "1.h5/folder" : "folder");
  check_file_refused("as a folder", [&] { series.append(solver, state); });
  state.set_time(own);
  CHECK_REFUSED("the state's time is 2", solver.advance(state, 1));

  struct Scarce : std::vector<double> {
    explicit Scarce(std::size_t size) : std::vector<double>(size) {
      if (last_rank()) throw std::bad_alloc();
    }
  };
  const debye::Solver<Plane, PlaneBasis, PlaneSolver::scheme_type, Scarce> short_of_memory(
      mesh, plane_basis(4), {1, 0.05});
  CHECK_THROWS_AS(static_cast<void>(short_of_memory.make_state()), std::bad_alloc);
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  if (MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided) != MPI_SUCCESS ||
      MPI_Comm_rank(MPI_COMM_WORLD, &rank) != MPI_SUCCESS ||
      MPI_Comm_size(MPI_COMM_WORLD, &ranks) != MPI_SUCCESS) {
    return 1;
  }
  const int status = doctest::Context(argc, argv).run();
  return MPI_Finalize() == MPI_SUCCESS ? status : 1;
}
