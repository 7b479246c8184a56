// Walls that reflect, and yields that depend on the energy.

#include "../support/checks.hpp"
#include "../support/wall_cases.hpp"

namespace walls {
namespace {

/// Two species that make no field.
Solver without_field(const Gap& mesh) {
  return {mesh,
          std::vector<Kind>{{up_to(7, 112)}, {up_to(7, 112)}},
          {.debye_length = 1e6, .time_step = 0.002}};
}

TEST_CASE("a yield is the mean over the energies of impact, and a wall reflects its share") {
  const double flux =
      bell(0, 1);  // of a Maxwellian, whose energies at a wall have the density exp(−ε)
  for (const double share : {0.0, 0.3, 1.0}) {
    CAPTURE(share);
    Solver solver = without_field(Gap({0, 1, 32}, {}));
    solver.add(debye::Reflection(0, Side::right, share));
    solver.add(
        debye::Emission(0, 1, Side::right, Shape([](double e) { return std::exp(-e); }), 1.0));
    State state = solver.project(at_rest(1, 1), at_rest(0, 1));
    solver.advance(state, 20);
    CHECK(std::abs(debye::outflow(solver, state, Side::right) / flux - (1 - share)) < 2e-3);
    CHECK(std::abs(debye::outflow(solver, state, Side::right, 1) / flux + (1 - share) / 2) < 2e-3);
    CHECK(std::abs(debye::outflow(solver, state, Side::left) / flux - 1) < 2e-3);
    CHECK(std::abs(debye::energy_ledger(solver, state).gap()) < 1e-4);
  }
}

TEST_CASE("reflected electrons lower a sheath by the logarithm of the share that is kept") {
  const auto drop = [](double share, double debye_length) {
    Solver solver(Gap({0, 1, 32}, one_wall), pair_of(1e6, 64),
                  {.debye_length = debye_length, .time_step = 0.01});

    solver.add(debye::Relaxation(0, 10.0, 1.0));
    solver.add(debye::Reflection(0, Side::right, share));
    State state = solver.project(at_rest(1, 1), at_rest(1, 1));
    solver.advance_to(state, 20);
    return debye::potential(solver, state)[0] - debye::wall_potential(solver, state, Side::right);
  };
  for (const double debye_length : {0.0, 0.001})
    CHECK(std::abs(drop(0.5, debye_length) - drop(0, debye_length) - std::log(0.5)) < 0.05);
}

TEST_CASE("a yield and a share that cannot be are refused by name") {
  Solver solver = without_field(Gap({0, 1, 8}, one_wall));
  CHECK_REFUSED("the share of a Reflection", solver.add(debye::Reflection(0, Side::right, 1.5)));
  CHECK_REFUSED("the species of a Reflection", solver.add(debye::Reflection(2, Side::right, 0.5)));
  CHECK_REFUSED("is a mirror", solver.add(debye::Reflection(0, Side::left, 0.5)));
  solver.add(debye::Emission(0, 1, Side::right, Shape([](double e) { return 1 - e; }), 1.0));
  State state = solver.project(at_rest(1, 1), at_rest(0, 1));
  CHECK_REFUSED("the yield of an Emission at the energy", solver.advance(state, 2));
}

}  // namespace
}  // namespace walls
