#include <debye/io/hdf5.hpp>

#include "../support/gas_cases.hpp"
#include "../support/reference.hpp"
#include "../support/scratch_folder.hpp"

namespace lab {
namespace {

TEST_CASE("argon settles from a uniform start to the table's discharge") {
  const test::Record row = test::reference("discharges.csv", "argon")[0];
  const double top = row.number("ion_top");
  const Discharge argon{.cells = Cells({0, row.number("gap"), 128}, {}),
                        .electrons = ball(row.number("electron_top"), row.count("electron_points"),
                                          row.count("rings")),
                        .ions = Axial({-top, top, row.count("ion_points")}, {0.4 * top, 6, 16}),
                        .steps = row.count("steps")};
  Chamber solver = argon.solver();
  auto state = argon.start(solver);
  REQUIRE(debye::settle(solver, state, {.period = argon.period}).settled);
  CHECK(state.steps() <= 400 * argon.steps);
  const auto mean = debye::period_mean(solver, state, argon.period, [&](const auto& now) {
    return std::array{
        debye::density(solver, now, 1)[64],
        debye::kinetic_energy_density(solver, now)[64] / debye::density(solver, now)[64],
        debye::outflow(solver, now, Side::left, 1),
        solver.mesh().integral(debye::collision_rates(solver, now)[2])};
  });
  CHECK(relative_error(mean[0], row.number("ion_density")) < 0.03);
  CHECK(relative_error(mean[1] / 1.5 / electronvolt, row.number("electron_temperature")) < 0.03);
  CHECK(relative_error(mean[2] * charge, row.number("ion_current")) < 0.03);
  CHECK(relative_error(2 * mean[2], mean[3]) < 0.01);
  CHECK(test::findings(solver, state) == "");
}

TEST_CASE("a coarse tail and a cold group are reported, with the grid to take") {
  const Discharge coarse{.electrons = ball(7e6, 24, 8)};
  Chamber solver = coarse.solver();
  auto state = coarse.start(solver);
  solver.advance(state, 20 * coarse.steps);
  test::check_mentions(test::findings(solver, state), "does not resolve the tail that ionises");
  test::check_mentions(test::findings(solver, state), "rings, on a grid that reaches");

  Discharge thin{.electrons = ball(5e6, 64, 16)};
  thin.gas.density = 2.07e21;
  const Chamber holder = thin.solver();
  auto grouped =
      holder.project(uniform(1.6e15, 0.3 * electronvolt), uniform(2e15, thin.gas.temperature));
  const auto warm =
      holder.project(uniform(4e14, 3 * electronvolt), uniform(2e15, thin.gas.temperature));
  for (Index k = 0; k < thin.electrons.rows(); ++k) {
    for (Index j = 0; j < warm.cells(); ++j)
      grouped.species(0).value(k, j) += warm.species(0).value(k, j);
  }
  test::check_mentions(test::findings(holder, grouped), "has a cold group");
}

TEST_CASE("a discharge in its circuit restarts to the same bits, and not without its circuit") {
  const Discharge argon{.cells = Cells::graded({0, 0.025, 32}, {}, 4e-4),
                        .circuit = {0.5, 1e-9, 1e-7}};
  Chamber solver = argon.solver();
  solver.add(debye::Reflection(0, Side::left, 0.2));
  solver.add(debye::Emission(0, 0, Side::right,
                             Shape([](double e) { return e / (e + 50 * electronvolt); }),
                             electronvolt));
  auto state = argon.start(solver);
  solver.advance(state, 37);
  const test::ScratchFolder folder;
  debye::save(folder / "a.h5", solver, state);
  auto again = debye::load(folder / "a.h5", solver);
  solver.advance(state, 50);
  solver.advance(again, 50);
  debye::save(folder / "b.h5", solver, state);
  for (const Index s : {0, 1}) {
    const auto rows = solver.basis(s).rows();
    Index different = 0;
    for (Index k = 0; k < rows * state.cells(); ++k)
      different += Index(state.species(s).value(k % rows, k / rows) !=
                         again.species(s).value(k % rows, k / rows));
    CHECK(different == 0);
  }
  CHECK(debye::circuit_current(solver, state) == debye::circuit_current(solver, again));
  CHECK(debye::energy_ledger(solver, state).collisions() ==
        debye::energy_ledger(solver, again).collisions());

  Discharge other = argon;
  other.electrons = ball(4e6, 32, 12);
  test::check_file_refused("rings", [&] { return debye::load(folder / "a.h5", other.solver()); });
}

#ifdef _OPENMP
TEST_CASE("a small discharge takes threads, and its bits do not depend on them") {
  const int usual = omp_get_max_threads();
  for (const Cells& cells :
       {Cells({0, 0.025, 150}, {}), Cells::graded({0, 0.025, 150}, {}, 1e-4)}) {
    const Discharge argon{.cells = cells, .steps = 200};
    const auto run = [&](int threads) {
      omp_set_num_threads(threads);
      Chamber solver = argon.solver();
      auto state = argon.start(solver);
      solver.advance(state, 40);
      return std::pair(debye::density(solver, state, 1),
                       debye::energy_ledger(solver, state).collisions());
    };
    CHECK(run(1) == run(3));
  }
  omp_set_num_threads(usual);
}
#endif

TEST_CASE("a hundred parts of a process share its work, and count from the step after `add`") {
  const Discharge argon;
  Chamber whole = argon.solver();
  Chamber parted = whole;
  auto state = argon.start(whole);
  auto other = state;
  whole.advance(state, 5);
  parted.advance(other, 5);
  const debye::Process<double> extra = gases::argon_electrons()[1];
  Processes parts(100, extra);
  for (std::size_t p = 0; p < parts.size(); ++p)
    parts[p].cross_section = [=](double e) {
      return extra.cross_section(e) * double(p + 1) / 5050;
    };
  whole.add(GasCollisions(0, argon.gas, Processes{extra}));
  parted.add(GasCollisions(0, argon.gas, parts));
  whole.advance(state, 20);
  Chamber(parted).advance(other, 20);
  const auto one = debye::energy_ledger(whole, state).processes;
  const auto many = debye::energy_ledger(parted, other).processes;
  REQUIRE(many.size() == 105);
  for (std::size_t p = 0; p < many.size(); ++p)
    CHECK(relative_error(many[p], p < 5 ? one[p] : one[5] * double(p - 4) / 5050) < 1e-8);
}

TEST_CASE("the same discharge in scaled units agrees with SI") {
  const Discharge argon;
  Chamber solver = argon.solver();
  auto state = argon.start(solver);
  solver.advance(state, 200);

  // The units are the electron, the electronvolt, the gap and the first density.
  const double speed = std::sqrt(electronvolt / si::electron_mass);
  const double length = 0.025;
  const double period = argon.period * speed / length;
  const auto grid = [&](const Axial& of, double stretch) {
    return Axial({of.axis().left() / speed, of.axis().right() / speed, of.axis().points()},
                 {of.radius() / speed, of.rings(), stretch});
  };
  const auto scaled = [&](Processes all) {
    for (auto& one : all) {
      one.cross_section = [area = one.cross_section, atoms = argon.gas.density * length](double e) {
        return atoms * area(e * electronvolt);
      };
      one.loss /= electronvolt;
      one.sharing /= electronvolt;
    }
    return all;
  };
  const Gas gas{1, argon.gas.temperature / electronvolt, argon.gas.mass / si::electron_mass};
  Chamber twin(
      Cells({0, 1, 32}, {}),
      std::vector<Population>{{grid(argon.electrons, 1), -1}, {grid(argon.ions, 16), 1, gas.mass}},
      {.debye_length = si::debye_length / std::sqrt(argon.density * charge) / length,
       .time_step = period / double(argon.steps),
       .voltage = [&](double t) { return argon.wave(2 * std::numbers::pi * t / period); }});
  twin.add(GasCollisions(0, gas, scaled(gases::argon_electrons()), {.ions = 1}));
  twin.add(GasCollisions(1, gas, scaled(gases::argon_ions())));
  auto other =
      twin.project(uniform(1, 30000 * si::kelvin / electronvolt), uniform(1, gas.temperature));
  twin.advance(other, 200);
  CHECK(relative_error(debye::density(twin, other)[3] * argon.density,
                       debye::density(solver, state)[3]) < 1e-6);
  CHECK(relative_error(debye::potential(twin, other)[16], debye::potential(solver, state)[16]) <
        1e-6);
}

TEST_CASE("secondary electrons break a gas down where Townsend's condition says") {
  // In scaled units, with a loss of 1 and atoms about as light as they may be.
  const Gas gas{1, 0.02, 200};
  const Processes impacts{{Impact::elastic, constant(1)},
                          {Impact::excitation, constant(0.07), 0.5},
                          {Impact::ionisation, constant(0.3), 1}};
  const Population electrons{ball(3.2, 32, 10), -1, 1};
  const double yield = 1e-4;
  const double field = 0.12;

  // To first order, Townsend's α is the swarm's rate of ionisation over its drift.
  Swarm swarm(Line({0, 1, 4}), std::vector{electrons},
              {.debye_length = 1, .time_step = 0.1, .external_field = [=](double, double) {
                 return -field;
               }});
  swarm.add(GasCollisions(0, gas, impacts));
  auto cloud = swarm.project(uniform(1, 0.2));
  swarm.advance(cloud, 3000);
  const double alpha =
      -debye::collision_rates(swarm, cloud)[2][0] / debye::current(swarm, cloud)[0];
  const double gap = std::log(1 + 1 / yield) / alpha;

  // Light ions that fly freely make a generation short.
  const auto make = [&](double share) {
    Chamber solver(
        Cells({0, gap, 48}, {}),
        std::vector<Population>{electrons, {Axial({-2.2, 0.2, 36}, {0.2, 4}), 1, 100}},
        {.debye_length = 1e12, .time_step = 0.5, .voltage = constant(share * field * gap)});
    solver.add(GasCollisions(0, gas, impacts, {.ions = 1}));
    solver.add(debye::Emission(1, 0, Side::left, yield, 0.1));
    solver.add(debye::Reflection(0, Side::left, 1.0));  // Townsend's electrons never go back.
    return solver;
  };
  const auto start = [](const Chamber& solver) {
    return solver.project(uniform(1, 0.2), uniform(1, 0.1));
  };
  for (const double share : {0.97, 1.06}) {
    Chamber solver = make(share);
    auto state = start(solver);
    std::array<double, 3> ions{};
    for (double& count : ions) {
      solver.advance(state, 6000);  // about a generation
      count = debye::wall_count(solver, state, Side::left, 1);
    }
    CHECK((ions[2] - ions[1] > ions[1] - ions[0]) == (share > 1));
  }
  Chamber solver = make(1.3);
  auto state = start(solver);
  test::check_mentions(debye::settle(solver, state).reason, "runs away");
}

}  // namespace
}  // namespace lab
