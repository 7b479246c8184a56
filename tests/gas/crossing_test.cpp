// A gas, crossed with the other features.

#include "../support/gas_cases.hpp"
#include "../support/verdicts.hpp"

namespace lab {
namespace {

using walls::Draws;
using walls::Verdict;

/// In Maxwell's model the temperature nears the gas's as one exponential.
template <class Solver>
Verdict judge_cooling(const typename Solver::mesh_type& mesh, Draws& draws) {
  const double mass = draws.pick("mass", {0.005, 0.02, 1, 4});
  const double gas_temperature = draws.pick("gas temperature", {1, 1, 1, 1, 0.3, 0.01});
  const double start = draws.pick("temperature", {0.5, 1.5});
  const double rate = 2 * mass / std::pow(1 + mass, 2);
  const double step = draws.pick("step", {0.002, 0.05, 0.3, 5}) * (mass < 0.1 ? 5 : 1);
  const double top = draws.pick("top", {7.5, 7.5, 7.5, 12}) / std::sqrt(mass);
  const Axial grid({-top, top, Index(draws.pick("points", {20, 32, 32, 32}))},
                   {top, 10, draws.pick("stretch", {1, 3})});
  Solver solver(
      mesh,
      std::vector<Population>{{.basis = grid,
                               .mass = mass,
                               .collision_frequency = rate * draws.pick("Dougherty", {0, 0, 3})}},
      {.debye_length = draws.pick("λ", {0, 1}), .time_step = step, .electrons = {1}});
  const auto parts = Index(draws.pick("gases", {1, 2}));
  for (Index i = 0; i < parts; ++i)
    solver.add(GasCollisions(0, Gas{1 / double(parts), gas_temperature, 1},
                             {at_rate(Impact::elastic, 1, mass / (1 + mass))}));
  if (draws.pick("bath", {0, 0, 1}) > 0) solver.add(debye::Relaxation(0, rate));
  auto state = solver.project(uniform(1, start));
  solver.advance(state, std::clamp<Index>(Index(draws.pick("time", {1, 8}) / rate / step), 1, 600));

  const double expected =
      gas_temperature + (start - gas_temperature) * std::exp(-rate * state.time());
  const double found = debye::temperature(solver, state)[2];
  draws.story += ": " + std::to_string(found) + " for " + std::to_string(expected);
  if (relative_error(particles(solver, state, 0), mesh.length()) > 1e-9) return Verdict::wrong;
  if (!debye::diagnose(solver, state).empty()) return Verdict::reported;
  return relative_error(found, expected) < 0.05 ? Verdict::right : Verdict::wrong;
}

TEST_CASE("a species cools in a gas as it should, or is refused, or says that it is wrong") {
  CHECK(walls::share_right(40, [](unsigned seed, Draws& draws) {
          if (seed % 3 == 0) return judge_cooling<Swarm>(Line({0, 1e3, 4}), draws);
          return judge_cooling<Chamber>(
              seed % 3 == 1
                  ? Cells({0, 1e3, 8}, mirrors)
                  : Cells(std::vector<double>{0, 100, 220, 350, 500, 660, 820, 1e3}, mirrors),
              draws);
        }) > 0.4);
}

TEST_CASE("a discharge keeps its charge, its sign and its ledger with any circuit and walls") {
  CHECK(walls::share_right(12, [](unsigned /*seed*/, Draws& draws) {
          Discharge argon{.electrons = ball(5e6, 40, 12),
                          .ions = {{-1.2e4, 1.2e4, 72}, {4.8e3, 5, 16}}};
          if (draws.pick("graded", {0, 1, 1}) > 0)
            argon.cells = Cells::graded({0, 0.025, 32}, {}, 3e-4);
          argon.density = draws.pick("density", {1e13, 1e15, 1e15});
          argon.gas.temperature *= draws.pick("gas temperature", {1, 1, 0.01});
          argon.wave = [](double phase) { return 100 * std::sin(phase); };
          argon.steps = Index(draws.pick("steps", {30, 200, 200, 4000}));
          argon.circuit = {draws.pick("R", {0, 1, 1e4}), draws.pick("L", {0, 1e-9, 1e-5}),
                           draws.pick("C", {0, 1e-11, 1e-7})};
          Chamber solver = argon.solver();
          solver.add(debye::Reflection(0, Side::left, draws.pick("reflection", {0, 0.5, 1})));
          const double yield = draws.pick("yield", {0, 0.2});
          solver.add(debye::Emission(
              1, 0, Side::right, Shape([=](double e) { return yield * e / (e + electronvolt); }),
              electronvolt));
          solver.add(debye::Recombination(0, 1, draws.pick("recombination", {0, 1e-13, 1e-8})));
          auto state = argon.start(solver);
          const double first = particles(solver, state, 0);
          solver.advance(state, 300);

          const auto ever = [&](Index s) {
            return particles(solver, state, s) + debye::wall_count(solver, state, Side::left, s) +
                   debye::wall_count(solver, state, Side::right, s);
          };
          const double on_walls = debye::wall_charge(solver, state, Side::left) +
                                  debye::wall_charge(solver, state, Side::right);
          CHECK(relative_error(ever(0), ever(1)) < 1e-11);
          CHECK(std::abs(particles(solver, state, 1) - particles(solver, state, 0) +
                         on_walls / charge) < 1e-11 * first);
          CHECK(least_value(state, 0) == 0);
          CHECK(least_value(state, 1) == 0);
          const debye::EnergyLedger ledger = debye::energy_ledger(solver, state);
          if (std::abs(ledger.gap()) < 0.05 * (ledger.start + std::abs(ledger.voltage)))
            return Verdict::right;
          draws.story += ": " + test::findings(solver, state);
          return test::findings(solver, state).find("its ledger") == std::string::npos
                     ? Verdict::wrong
                     : Verdict::reported;
        }) > 0.5);
}

}  // namespace
}  // namespace lab
