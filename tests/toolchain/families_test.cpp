// Each family of solvers with its terms, for every compiler, instruction set, floating-point mode
// and sanitizer. With OpenMP, each is large enough for threads.

#include "../support/gas_cases.hpp"
#include "../support/reference.hpp"
#include "../support/sheath_cases.hpp"
#include "../support/term_cases.hpp"

namespace test {
namespace {

/// The cells with which so many rows get threads, if there are any.
Index cells_for([[maybe_unused]] Index rows) {
#ifdef _OPENMP
  omp_set_num_threads(3);
  const Index cells = 400000 / rows + 1;
  REQUIRE(debye::detail::useful_threads<double>(cells * rows) == 3);
  return cells;
#else
  return 19;
#endif
}

TEST_CASE_TEMPLATE("each periodic family has the closed forms of a wave, a source and a bath",
                   Solver, SolverOf<debye::SecondOrder, SpectralMesh>, GridSolver, GridKicker) {
  const auto basis = fitting_basis<typename Solver::basis_type>(1, 40);
  Solver solver(wave_mesh(1, cells_for(basis.rows())), basis,
                {.debye_length = 1, .time_step = 0.01});
  solver.add(debye::Source(0, maxwellian_for<Solver>(ripple(0), 1)));
  solver.add(debye::Relaxation(0, 0.5));
  auto state = solver.project(maxwellian_for<Solver>(ripple(1e-4), 1));
  solver.advance_to(state, 0.045);
  const double t = state.time();
  CHECK(relative_error(debye::total_mass(solver, state), 2 * pi * (1 + t)) < 1e-10);
  // The pressure and the field each take t²/2 of the wave.
  CHECK(relative_error(1e-4 - cosine_part(solver.mesh(), debye::density(solver, state)),
                       1e-4 * t * t) < 0.02);
  CHECK(std::abs(debye::energy_ledger(solver, state).gap()) < 1e-9);
}

TEST_CASE("walls have the table's sheaths, on equal and on graded cells") {
  using walls::cells_of;
  const Record decay = reference("bounded.csv", "decay")[1];
  for (const double width : {0.0, 0.004}) {
    walls::Run run = walls::decay(cells_of(40, width), decay.number("debye_length"), 0.01, 48);
    CHECK(relative_error(walls::finish("decay", run)[0], decay.number("potential")) < 0.03);
  }
  const Record presheath = reference("bounded.csv", "presheath")[0];
  walls::Run run = walls::start({"presheath", 0, 1836, 1, 16, 0.02, 48});
  CHECK(relative_error(walls::finish("presheath", run)[0], presheath.number("potential")) < 0.01);
  CHECK_REFUSED("time_step", run.solver.set_time_step(std::stod("nan")));
}

TEST_CASE("walls keep the particles and the energy under a voltage, collisions and emitters") {
  using debye::Side;
  std::vector<walls::Kind> species = walls::pair_of(25, 64);
  species[1].collision_frequency = 1;
  const Index cells = cells_for(128);
  walls::Solver solver(
      walls::cells_of(cells, 0.5 / double(cells), {}), species,
      {.debye_length = 0.05, .time_step = 0.002, .voltage = [](double t) { return t; }});
  solver.add(debye::Source(0, walls::at_rest(0.5, 1)));
  solver.add(debye::Relaxation(0, 1.0, 1.0));
  solver.add(debye::Emission(0, 0, Side::left, 0.3, 0.5));
  solver.add(
      debye::Inflow(0, Side::right, walls::Shape([](double v) { return walls::bell(v, 1); })));
  auto state = solver.project(walls::at_rest(1, 1), walls::at_rest(1, 1));
  solver.advance(state, 5);
  const double taken =
      debye::wall_count(solver, state, Side::left) + debye::wall_count(solver, state, Side::right);
  CHECK(relative_error(solver.mesh().integral(debye::density(solver, state)) + taken, 1.005) <
        1e-10);
  CHECK(std::abs(debye::energy_ledger(solver, state).gap()) < 1e-4);
}

TEST_CASE("a discharge makes its particles in pairs, and pays for each") {
  const lab::Discharge argon{.cells = lab::Cells({0, 0.025, cells_for(480)}, {}),
                             .steps = 800,
                             .circuit = {.capacitance = 1e-7}};
  lab::Chamber solver = argon.solver();
  auto state = argon.start(solver);
  const double first = lab::particles(solver, state, 1);
  const auto rate = [&] {
    return solver.mesh().integral(debye::collision_rates(solver, state)[2]);
  };
  const double first_rate = rate();
  solver.advance(state, 2);
  const auto made = [&](Index s) {
    return lab::particles(solver, state, s) +
           debye::wall_count(solver, state, debye::Side::left, s) +
           debye::wall_count(solver, state, debye::Side::right, s) - first;
  };
  CHECK(relative_error(made(0), made(1)) < 1e-6);
  CHECK(relative_error(made(1), (first_rate + rate()) / 2 * state.time()) < 0.02);
  const debye::EnergyLedger ledger = debye::energy_ledger(solver, state);
  CHECK(relative_error(ledger.processes[2], made(1) * 15.8 * lab::electronvolt) < 0.01);
}

TEST_CASE("a gyration between walls turns a flow, and keeps its heat") {
  const walls::Points axis = walls::up_to(7, 16);
  walls::CubeSolver solver(walls::Gap({0, 1, cells_for(4096)}, walls::mirrors),
                           walls::Cube(axis, axis, axis),
                           {.time_step = 0.02, .magnetic_field = {10, 0, 0}, .electrons = {1}});
  auto state = solver.project(debye::LocalMaxwellian(
      [](double) { return 1.0; }, [](double) { return walls::Velocity{0, 0.5, 0}; },
      [](double) { return 1.0; }));
  solver.advance(state, 3);
  CHECK(std::abs(debye::current(solver, state)[2][3] + 0.5 * std::sin(0.6)) < 1e-6);
  CHECK(std::abs(debye::temperature(solver, state)[3] - 1) < 1e-6);
}

}  // namespace
}  // namespace test
