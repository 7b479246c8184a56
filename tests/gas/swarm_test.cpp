// Test particles in a uniform field.

#include "../support/gas_cases.hpp"
#include "../support/reference.hpp"

namespace lab {
namespace {

struct Drift {
  double energy;
  double velocity;
  double last_rate;  // of the last process, for each particle
  std::string findings;
};

Swarm in_field(const Population& kind, double field, double step) {
  return {Line({0, 1, 4}),
          std::vector{kind},
          {.debye_length = 1, .time_step = step, .external_field = [=](double, double) {
             return field;
           }}};
}

Drift drift_of(Swarm& solver, double temperature, Index steps) {
  auto state = solver.project(uniform(1, temperature));
  solver.advance(state, steps);
  const double n = debye::density(solver, state)[0];
  return {debye::kinetic_energy_density(solver, state)[0] / n,
          debye::current(solver, state)[0] / solver.species(0).charge / n,
          debye::collision_rates(solver, state).back()[0] / n, test::findings(solver, state)};
}

Processes lucas(Impact kind) {
  return {{Impact::elastic, gases::in_si([](double e) { return 4 / std::sqrt(e); })},
          {kind, gases::in_si([](double e) { return 0.1 * (e - 15.6); }), 15.6 * electronvolt}};
}

TEST_CASE("electrons have the published swarms of Reid's ramp and of Lucas and Saelee") {
  const Processes ramp{{Impact::elastic, constant(6e-20)},
                       {Impact::excitation, gases::in_si([](double e) { return 10 * (e - 0.2); }),
                        0.2 * electronvolt}};
  for (const test::Record& row : test::reference("swarms.csv")) {
    const std::string name = row.text("gas");
    if (name == "helium_ions") continue;
    CAPTURE(name);
    const bool reid = name == "reid";
    const Gas gas{1e22, 0, reid ? 4 * si::atomic_mass : 1000 * si::electron_mass};
    Swarm solver = in_field({ball(reid ? 8e5 : 4.5e6, 48, 16), -charge, si::electron_mass},
                            -row.number("townsend") * 1e-21 * gas.density, reid ? 1e-9 : 2e-9);
    solver.add(GasCollisions(
        0, gas, reid ? ramp : lucas(name == "lucas_1" ? Impact::ionisation : Impact::excitation)));
    const Drift found = drift_of(solver, (reid ? 0.1 : 3) * electronvolt, reid ? 2000 : 6000);
    CHECK(relative_error(found.energy / electronvolt, row.number("mean_energy_eV")) < 0.01);
    CHECK(relative_error(found.velocity, row.number("drift_m_per_s")) < 0.01);
    if (name == "lucas_1")
      CHECK(relative_error(found.last_rate / gas.density, row.number("ionisation_m3_per_s")) <
            0.01);
    CHECK(found.findings == "");
  }
}

TEST_CASE("helium's ions drift as in a Monte Carlo run") {
  const Gas gas{1e22, 300 * si::kelvin, gases::helium_mass};
  for (const test::Record& row : test::reference("swarms.csv")) {
    if (row.text("gas") != "helium_ions") continue;
    const double townsend = row.number("townsend");
    CAPTURE(townsend);
    const double top = 6e3 + 65 * townsend;
    Swarm solver = in_field(
        {Axial({-6e3, top, Index(top / 600) + 14}, {top / 2 + 2e3, 10, 4}), charge, gas.mass},
        townsend * 1e-21 * gas.density, 4e-9);
    solver.add(GasCollisions(0, gas, gases::helium_ions()));
    const Drift found = drift_of(solver, gas.temperature, 1000);
    CHECK(relative_error(found.velocity, row.number("drift_m_per_s")) < 0.01);
    CHECK(found.findings == "");
  }
}

// From here on the units are scaled: the gas has density, temperature and mass 1.

TEST_CASE("Maxwell's model has its exact drift and energy at any ratio of masses") {
  for (const double mass : {0.002, 0.009, 0.011, 1.0, 100.0}) {
    for (const double field : {0.0, 1.0}) {
      CAPTURE(mass);
      CAPTURE(field);
      const double reduced = mass / (1 + mass);
      const double thermal = std::sqrt((1 + field / 3) / mass);
      Swarm solver = in_field(
          {Axial({-6.5 * thermal, field + 7 * thermal, mass > 50 ? 48 : 32}, {7 * thermal, 12}), 1,
           mass},
          field * reduced, 0.5);
      solver.add(GasCollisions(0, Gas{1, 1, 1}, {at_rate(Impact::elastic, 1, reduced)}));
      const Drift found = drift_of(solver, 1.2, Index(20 * (1 + mass) / reduced));
      CHECK(std::abs(found.velocity - field) < 1e-3);
      CHECK(relative_error(found.energy, 1.5 + (1 + mass) * field / 2) < 0.01);
      CHECK(relative_error(found.last_rate, 1) < 0.01);
    }
  }
}

TEST_CASE("two gases mix by Blanc's law, and charge exchange takes all of the momentum") {
  Swarm solver = in_field({Axial({-7, 12, 40}, {8, 10}), 1, 1}, 1, 0.05);
  solver.add(GasCollisions(0, Gas{1, 1, 1}, {at_rate(Impact::charge_exchange, 1, 0.5)}));
  solver.add(GasCollisions(0, Gas{2, 1, 3}, {at_rate(Impact::elastic, 1, 0.75)}));
  CHECK(relative_error(drift_of(solver, 1, 200).velocity, 1 / (1 + 2 * 0.75)) < 2e-3);
}

TEST_CASE("attachment hands electrons to the negative ions, and the ledger has their energy") {
  const double light = 1e-4;
  Swarm solver(Line({0, 1, 4}),
               std::vector<Population>{{ball(600, 32, 12), -1, light}, {ball(6, 16, 6), -1, 1}},
               {.debye_length = 1, .time_step = 0.02});
  solver.add(
      GasCollisions(0, Gas{1, 1, 1},
                    {at_rate(Impact::elastic, 3, light), at_rate(Impact::attachment, 0.5, light)},
                    {.negative_ions = 1}));
  auto state = solver.project(uniform(1, 1), uniform(1, 1));
  const double all = particles(solver, state, 0) + particles(solver, state, 1);
  solver.advance(state, 100);
  CHECK(relative_error(particles(solver, state, 0), std::exp(-1)) < 1e-3);
  CHECK(relative_error(particles(solver, state, 0) + particles(solver, state, 1), all) < 1e-13);
  const debye::EnergyLedger ledger = debye::energy_ledger(solver, state);
  REQUIRE(ledger.processes.size() == 2);
  CHECK(std::abs(ledger.gap()) < 1e-10);
}

TEST_CASE("ions recombine as the law of mass action says, and never below 0") {
  const auto make = [](double other_charge, double step) {
    return Swarm(
        Line({0, 1, 4}),
        std::vector<Population>{{ball(6, 16, 6), 1, 1, 3}, {ball(3, 20, 5), other_charge, 4}},
        {.debye_length = 1e3, .time_step = step});
  };
  for (const double coefficient : {0.5, 1e9}) {
    Swarm solver = make(-1, 0.02);
    solver.add(GasCollisions(0, Gas{1, 1, 1}, {at_rate(Impact::elastic, 1, 0.5)}));
    solver.add(debye::Recombination(1, 0, coefficient));
    auto state = solver.project(uniform(3, 1), uniform(1, 1));
    solver.advance(state, 60);
    solver.advance(state, 40);
    const double left = particles(solver, state, 1);
    CHECK(std::abs(left - 2 / (3 * std::exp(std::min(4 * coefficient, 700.0)) - 1)) < 2e-5);
    CHECK(relative_error(particles(solver, state, 0) - left, 2) < 1e-12);
    CHECK(least_value(state, 1) >= 0);
    CHECK(std::abs(debye::collision_rates(solver, state)[1][0] - coefficient * left * (left + 2)) <
          1e-12);
    // Each pair takes the energy 3/2 of both.
    CHECK(relative_error(debye::energy_ledger(solver, state).processes[1], 3 * (1 - left)) < 2e-3);
  }
  CHECK_REFUSED("opposite charges, but have 1 and -2",
                make(-2, 1).add(debye::Recombination(0, 1, 1)));
  CHECK_REFUSED("opposite charges", make(-1, 1).add(debye::Recombination(1, 1, 1)));
  CHECK_REFUSED("a species of a Recombination", make(-1, 1).add(debye::Recombination(0, 2, 1)));
  CHECK_REFUSED("the coefficient", make(-1, 1).add(debye::Recombination(0, 1, -1)));
}

TEST_CASE("the field's power is what the gas takes, and energies are those of a Maxwellian") {
  Swarm solver = in_field({ball(8, 32, 12), 1, 1}, 0.25, 0.1);
  solver.add(GasCollisions(0, Gas{1, 1, 1}, {at_rate(Impact::elastic, 1, 0.5)}));
  auto state = solver.project(uniform(1, 1));
  const std::vector<double> edges{0, 0.5, 1, 2, 4, 8};
  const auto below = [](double e) {
    return std::erf(std::sqrt(e)) - 2 * std::sqrt(e / std::numbers::pi) * std::exp(-e);
  };
  const auto amounts = debye::energy_distribution(solver, state, 2, edges);
  for (std::size_t i = 0; i + 1 < edges.size(); ++i)
    CHECK(relative_error(amounts[Index(i)], below(edges[i + 1]) - below(edges[i])) < 0.02);

  solver.advance(state, 300);
  const double before = debye::energy_ledger(solver, state).processes[0];
  solver.advance(state, 10);
  CHECK(relative_error(debye::field_power(solver, state)[0], 0.125) < 1e-3);  // q²E²/(μν)
  CHECK(relative_error(debye::energy_ledger(solver, state).processes[0] - before, 0.125) < 2e-3);
}

TEST_CASE("a step of many collisions is stable, and is reported with a step that serves") {
  for (const double mass : {1e-3, 1.0}) {
    CAPTURE(mass);
    const double reduced = mass / (1 + mass);
    Swarm solver = in_field({ball(7 / std::sqrt(mass), 32, 12), 1, mass}, 1e-4 * reduced, 100);
    solver.add(GasCollisions(0, Gas{1, 1, 1}, {at_rate(Impact::elastic, 1, reduced)}));
    const Drift hasty = drift_of(solver, 1, 200);
    CHECK(relative_error(hasty.energy, 1.5) < 0.05);
    test::check_mentions(hasty.findings, "use a time_step below 1.");
    solver.set_time_step(1.5);
    const Drift right = drift_of(solver, 1, 200);
    CHECK(relative_error(right.velocity, 1e-4) < 0.01);
    CHECK(right.findings == "");
  }
}

TEST_CASE("a gas that cannot be is refused by name") {
  Swarm solver(Line({0, 1, 4}),
               std::vector<Population>{{ball(600, 16, 6), -1, 1e-4}, {ball(6, 16, 6), 1, 1}},
               {.debye_length = 1, .time_step = 0.1});
  const auto add = [&](Index s, Gas gas, debye::Process<double> process,
                       debye::Products ions = {}) {
    solver.add(GasCollisions(s, gas, {std::move(process)}, ions));
  };
  const debye::Process<double> plain{Impact::elastic, constant(1)};
  const Gas gas{1, 1, 1};
  CHECK_REFUSED("the species of GasCollisions", add(2, gas, plain));
  CHECK_REFUSED("the gas's density", add(0, {-1, 1, 1}, plain));
  CHECK_REFUSED("the gas's temperature", add(0, {1, NAN, 1}, plain));
  CHECK_REFUSED("the gas's mass", add(0, {1, 1, 0}, plain));
  CHECK_REFUSED("the number of processes", solver.add(GasCollisions(0, gas, {})));
  CHECK_REFUSED("cross", add(0, gas, {Impact::elastic, constant(NAN)}));
  CHECK_REFUSED("cross", add(0, gas, {Impact::elastic, constant(-1)}));
  CHECK_REFUSED("cross", add(0, gas, {}));
  CHECK_REFUSED("loss", add(0, gas, {Impact::excitation, constant(1), -1}));
  CHECK_REFUSED("charge exchange", add(0, gas, {Impact::charge_exchange, constant(1)}));
  CHECK_REFUSED("only electrons", add(1, gas, {Impact::ionisation, constant(1), 1}));
  CHECK_REFUSED("another species", add(0, gas, plain, {.ions = 0}));
  CHECK_REFUSED("the charge of species 1", add(0, gas, plain, {.negative_ions = 1}));
  CHECK_REFUSED("4 thermal speeds", add(0, {1, 9, 1}, plain, {.ions = 1}));
}

}  // namespace
}  // namespace lab
