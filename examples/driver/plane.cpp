#include <cstdlib>

#ifdef DEBYE_DRIVER_MPI
#include <debye/mpi.hpp>
#endif

#include "simulation_of.hpp"

namespace driver {
namespace {

using types::Box;
using types::Hermite;
using Axis = types::Spectral;
using Splitter = debye::Solver<Box, types::Product>;
using Kicker = debye::Solver<Box, types::Simplex>;

/// The rank that mpirun or srun gave this process, or −1. It is known before MPI starts.
long launched_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const char* rank = std::getenv(name)) return std::strtol(rank, nullptr, 10);
  }
  return -1;
}

#ifdef DEBYE_DRIVER_MPI
Box spread(const Box& box) {
  if (launched_rank() < 0) return box;
  static bool started = false;
  if (std::exchange(started, true)) return debye::distribute(box, MPI_COMM_WORLD);
  int level = 0;
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level) != MPI_SUCCESS ||
      std::atexit([] {
        if (MPI_Finalize() != MPI_SUCCESS) std::_Exit(failed);
      }) != 0) {
    throw Exit{failed, "MPI did not start"};
  }
  if (level < MPI_THREAD_FUNNELED) throw Exit{failed, "this MPI library allows no threads"};
  return debye::distribute(box, MPI_COMM_WORLD);
}

/// The sum over the ranks that share this one's memory.
double on_this_machine(double value) {
  if (launched_rank() < 0) return value;
  using debye::detail::check_mpi;
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, machine));
  check_mpi(MPI_Comm_free(&machine));
  return value;
}
#else
double on_this_machine(double value) { return value; }

Box spread(const Box& box) {
  require(launched_rank() < 0,
          "this was built without MPI: use examples/run --ranks N, or the CMake preset mpi");
  return box;
}
#endif

template <class Solver>
Solver make_solver(const Settings& settings, const Plane& problem) {
  const auto side = [&](std::size_t a) {
    return Axis({0,
                 problem.lengths.at(a),
                 problem.cells.at(a),
                 {settings.space_filter, settings.space_filter_order}});
  };
  // At a low degree, the usual filter would touch only the last mode.
  const Hermite axis({.degree = settings.degree,
                      .temperature = settings.basis_temperature,
                      .filter = {.strength = settings.filter, .order = 8, .cutoff = 0}});
  const typename Solver::basis_type basis(axis, axis);
  const Box box = spread(Box(side(0), side(1)));
  const double unknowns = on_this_machine(double(box.cells()) * double(basis.rows()));
  // All ranks refuse together, for the fullest machine.
  require_memory(debye::detail::ranks_of(box).largest(unknowns / machine_bytes()) *
                 machine_bytes());
  return {box,
          basis,
          {.debye_length = settings.debye_length,
           .time_step = settings.time_step,
           .magnetic_field = {0, 0, problem.magnetic_field}}};
}

template <class PlaneSolver>
class PlaneSimulation final : public SimulationOf<PlaneSolver, PlaneSimulation<PlaneSolver>> {
  using Base = SimulationOf<PlaneSolver, PlaneSimulation>;
  friend Base;
  using Base::solver;
  using Base::state;

 public:
  PlaneSimulation(const Settings& settings, Plane (*describe)(const Settings&))
      : Base(make_solver<PlaneSolver>(settings, describe(settings))),
        settings_(settings),
        describe_(describe),
        problem_(describe(settings)) {}

  void load(const std::filesystem::path& path) override {
    if (!settings_.resampled) return Base::load(path);
    const Settings old = as_resumed(settings_);
    if (old.scheme == Scheme::drift_kick)
      return this->load_through(make_solver<Kicker>(old, describe_(old)), path);
    this->load_through(make_solver<Splitter>(old, describe_(old)), path);
  }

  void start() override {
    state = solver.project(
        debye::LocalMaxwellian(problem_.density, problem_.velocity,
                               [this](const Point&) { return problem_.temperature; }));
  }

 private:
  template <class Now>
  [[nodiscard]] Measures measures_of(const Now& now) const {
    const double x = debye::l2_norm(solver.mesh(), now.field(0));
    const double y = debye::l2_norm(solver.mesh(), now.field(1));
    Measures line{now.steps(), {{"time", now.time()}, {"field_norm", std::hypot(x, y)}}};
    this->add_totals(line, now);
    const Point momentum = debye::total_momentum(solver, now);
    line.values.emplace_back("momentum_x", momentum[0]);
    line.values.emplace_back("momentum_y", momentum[1]);
    return line;
  }

  Settings settings_;
  Plane (*describe_)(const Settings&);
  Plane problem_;
};

}  // namespace

int run(int argc, char** argv, Settings defaults, Plane (*problem)(const Settings&)) {
  defaults.geometry = Geometry::plane;
  return run(argc, argv, defaults, launched_rank() <= 0, [&]() -> std::unique_ptr<Simulation> {
    if (defaults.scheme == Scheme::drift_kick)
      return std::make_unique<PlaneSimulation<Kicker>>(defaults, problem);
    return std::make_unique<PlaneSimulation<Splitter>>(defaults, problem);
  });
}

}  // namespace driver
