// Walls against computed values and against theory.

#include "../support/reference.hpp"
#include "../support/checks.hpp"
#include "../support/wall_cases.hpp"

namespace walls {
namespace {

using std::numbers::pi;
using test::relative_error;

Setting setting_of(const test::Record& row) {
  return {row.text("case"),   row.number("debye_length"), row.number("A"),    row.number("B"),
          row.count("cells"), row.number("time_step"),    row.count("points")};
}

double worse_error(const test::Record& row, Run& run) {
  const auto [potential, figure] = finish(row.text("case"), run);
  return std::max(relative_error(potential, row.number("potential")),
                  relative_error(figure, row.number("figure")));
}

TEST_CASE("every row of bounded.csv is matched, and better with twice the resolution") {
  for (const test::Record& row : test::reference("bounded.csv")) {
    CAPTURE(row.line);
    Setting setting = setting_of(row);
    Run listed = start(setting);
    const double error = worse_error(row, listed);
    CHECK(error < 0.015);
    CHECK(test::findings(listed.solver, listed.state) == "");
    setting.cells *= 2;
    setting.points *= 2;
    setting.time_step /= 2;
    Run refined = start(setting);
    // The table is good to about 0.2 %.
    CHECK(worse_error(row, refined) < std::max(0.7 * error, 0.002));
  }
}

TEST_CASE("graded cells and a grid that is not symmetric give the same decay") {
  for (const test::Record& row : test::reference("bounded.csv", "decay")) {
    CAPTURE(row.line);
    const double length = row.number("debye_length");
    Run graded = decay(Gap::graded({0, 1, 64}, one_wall, 1e-3), length, 0.005, 128);
    CHECK(worse_error(row, graded) < 0.005);
    Solver solver(
        Gap({0, 1, 64}, one_wall),
        std::vector<Kind>{{Points({-6, 6.7, 150}), -1}, {Points({-0.55, 0.7, 140}), 1, 100}},
        {length, 0.01});
    Run skewed{solver, solver.project(at_rest(1, 1), at_rest(1, 1))};
    CHECK(worse_error(row, skewed) < 0.01);
  }
}

TEST_CASE("two mirrors give the periodic smooth case at second order") {
  using Ring = debye::Mesh<double, debye::Uniform, debye::Spectral>;
  const debye::LocalMaxwellian smooth(
      Shape([](double) { return 1.0; }), Shape([](double) { return 0.0; }),
      Shape([](double x) { return 1 + 0.1 * std::cos(pi * x / 10); }));
  for (const double length : {1.0, 0.0}) {
    CAPTURE(length);
    // The paper's scheme on Hermite functions, as a sum of sines.
    const Ring ring({-10, 10, 32});
    debye::Solver periodic(ring, debye::HermiteBasis<double>({100}), {length, 0.002});
    auto exact = periodic.project(smooth);
    periodic.advance_to(exact, 2);
    const auto expected = [&](double x) {
      double sum = 0;
      for (int m = 1; m < 12; ++m) {
        for (Index j = 0; j < 32; ++j)
          sum += exact.field()[j] * std::sin(m * pi * ring.center(j) / 10) *
                 std::sin(m * pi * x / 10) / 16;
      }
      return sum;
    };
    const auto error = [&](Index cells) {
      Solver solver(Gap({0, 10, cells}, mirrors), up_to(8, 192),
                    {.debye_length = length,
                     .time_step = 2.0 / double(cells),
                     .background = [](double) { return -1.0; }});
      State state = solver.project(smooth);
      solver.advance_to(state, 2);
      debye::Profile<double> gap = state.field();
      for (Index j = 0; j < cells; ++j) gap[j] -= expected(solver.mesh().center(j));
      return debye::l2_norm(solver.mesh(), gap);
    };
    const double fine = error(64);
    CHECK(fine < 1e-4);
    CHECK(std::log2(error(32) / fine) > 1.85);
  }
}

TEST_CASE("a colder cathode gives a current nearer that of Child and Langmuir") {
  constexpr double length = 0.1;
  const double child = 4 * std::sqrt(2.0) / 9 * length * length;  // at a voltage of 1
  double last = HUGE_VAL;
  for (const double temperature : {1e-2, 1e-3, 1e-4}) {
    CAPTURE(temperature);
    const double thermal = std::sqrt(temperature);
    const auto points = Index(5.4 / thermal) + 40;
    Solver solver(
        Gap::graded({0, 1, 64}, {}, thermal / 30),
        std::vector<Kind>{
            {Points({-20 * thermal / 3, double(points - 20) * thermal / 3, points}), -1}},
        {.debye_length = length, .time_step = 0.01, .voltage = [](double) { return 1.0; }});
    // It offers three times that current.
    solver.add(debye::Inflow(0, Side::left, Shape([=](double v) {
                               return 3 * child / temperature *
                                      std::exp(-v * v / (2 * temperature));
                             }),
                             Shape([](double t) { return std::min(t / 4, 1.0); })));
    State state = solver.make_state();
    solver.advance_to(state, 12);
    const double current = debye::outflow(solver, state, Side::right) / child;
    // Langmuir's series, for the potential's minimum: it is T ln(offered/passed) deep.
    const double voltage = 1 + temperature * std::log(3 / current);
    const auto potential = debye::potential(solver, state);
    const double gap =
        1 - solver.mesh().center(std::min_element(potential.begin(), potential.end()) -
                                 potential.begin());
    CHECK(relative_error(current, std::pow(voltage, 1.5) / (gap * gap) *
                                      (1 + 2.66 * std::sqrt(temperature / voltage))) < 0.02);
    CHECK(current - 1 < last / 2);
    last = current - 1;
    MESSAGE("T = ", temperature, ": ", current, " of Child's current");
  }
  CHECK(last < 0.05);
}

TEST_CASE("Pierce's diode grows at its rate") {
  const Shape beam = [](double v) { return bell(v - 1, 1e-4); };
  Solver solver(Gap({0, 1, 256}, {}), std::vector<Kind>{{Points({0.75, 1.25, 200}), -1}},
                {.debye_length = 1 / (1.5 * pi),
                 .time_step = 0.0025,
                 .background = [](double) { return 1.0; },
                 .voltage = [](double) { return 0.0; }});
  solver.add(debye::Inflow(0, Side::left, beam));
  State state = solver.project(debye::LocalMaxwellian(
      Shape([](double x) { return 1 + 1e-5 * std::sin(pi * x); }),
      Shape([](double) { return 1.0; }), Shape([](double) { return 1e-4; })));
  // Differences take out any steady offset. By t = 3 the other modes have died, and past 5 the wave
  // is
  // no longer small.
  std::array<double, 3> charges{};
  for (std::size_t i = 0; i < 3; ++i) {
    solver.advance_to(state, 3 + double(i));
    charges[i] = debye::wall_charge(solver, state, Side::left);
  }
  const double rate = std::log((charges[2] - charges[1]) / (charges[1] - charges[0]));
  MESSAGE("Pierce's rate is ", rate);
  CHECK(relative_error(rate, 0.76575) < 0.01);
}

TEST_CASE("secondary electrons lower the drop of a floating sheath by −T ln(1 − γ)") {
  const auto drop = [](double length, double yield) {
    Solver solver(Gap({0, 1, 32}, one_wall), pair_of(1836, 96), {length, 0.02});
    for (const Index s : {0, 1}) solver.add(debye::Source(s, at_rest(0.02, 1)));
    solver.add(debye::Relaxation(0, 5.0, 1.0));
    solver.add(debye::Emission(0, 0, Side::right, yield, 0.05));
    State state = solver.project(at_rest(0.6, 1), at_rest(0.6, 1));
    solver.advance_to(state, 100);
    CHECK(relative_error(debye::outflow(solver, state, Side::right, 0),
                         debye::outflow(solver, state, Side::right, 1)) < 1e-3);
    return debye::potential(solver, state)[0];
  };
  for (const double length : {0.0, 1e-3}) {
    const double plain = drop(length, 0);
    for (const double yield : {0.3, 0.6}) {
      const double lowered = plain - drop(length, yield);
      MESSAGE("γ = ", yield, ": ", lowered / -std::log(1 - yield), " of −T ln(1 − γ)");
      CHECK(relative_error(lowered, -std::log(1 - yield)) < 0.1);
    }
  }
}

TEST_CASE("under a voltage, Boltzmann electrons carry the ions' current to both walls together") {
  const auto middle = [](double voltage) {
    Solver solver(Gap({-1, 1, 32}, {}), up_to(7, 64),
                  {.debye_length = 0,
                   .time_step = 0.02,
                   .electrons = {1, 1.0 / 1836},
                   .voltage = [=](double) { return voltage; }});
    solver.add(debye::Source(0, at_rest(0.5, 1)));
    State state = solver.make_state();
    solver.advance_to(state, 6);
    return debye::potential(solver, state)[16];
  };
  for (const double voltage : {3.0, -10.0})
    CHECK(std::abs(middle(voltage) - middle(0) - std::log((1 + std::exp(-voltage)) / 2)) < 1e-6);
}

TEST_CASE("collisions between walls keep the energy, and relax the kurtosis at 4ν") {
  const auto error = [](Index points) {
    Solver solver(
        Gap({0, 1, 8}, mirrors),
        std::vector<Kind>{{.basis = up_to(9, points), .charge = 0, .collision_frequency = 1}},
        {1, 0.002});
    State state = solver.make_state();
    for (Index k = 0; k < points; ++k) {
      const double v = solver.basis().velocity(k);
      std::fill_n(&state.value(k, 0), 8, (bell(v - 1, 0.5) + bell(v + 1, 0.5)) / 2);
    }
    solver.advance_to(state, 0.3);
    CHECK(relative_error(debye::total_energy(solver, state), 0.75) < 1e-12);
    double fourth = 0;
    for (Index k = 0; k < points; ++k)
      fourth +=
          std::pow(solver.basis().velocity(k), 4) * state.value(k, 3) * solver.basis().spacing();
    return relative_error(fourth - 3 * 1.5 * 1.5, -2 * std::exp(-4 * 0.3));
  };
  CHECK(error(192) < 0.004);
  CHECK(error(96) / error(192) > 3.7);
}

TEST_CASE("ions gain the sheath's drop, and electrons strike with their own temperature") {
  Run run = start({"presheath", 0, 1836, 1, 64, 0.01, 128});
  run.solver.advance_to(run.state, 16);
  // The source gives a unit flux of particles with the mean energy T, which then fall from where
  // they are made.
  const double fall = run.solver.mesh().integral(debye::potential(run.solver, run.state));
  const double flux = debye::outflow(run.solver, run.state, Side::right);
  CHECK(relative_error(flux, 1) < 0.01);
  CHECK(relative_error(debye::energy_outflow(run.solver, run.state, Side::right),
                       flux * (1 + fall)) < 0.01);
  const double last = debye::potential(run.solver, run.state).back();
  const auto bins = debye::impact_energies(run.solver, run.state, Side::right,
                                           std::vector{0.0, 0.95 * last, 1e3});
  CHECK(bins[0] < 1e-3 * flux);
  CHECK(relative_error(bins[0] + bins[1], flux) < 1e-12);
  CHECK(relative_error(debye::electron_density(run.solver, run.state)[0], 1.135) < 0.005);

  Run kinetic = decay(Gap({0, 1, 64}, one_wall), 0, 0.002, 256);
  kinetic.solver.advance(kinetic.state, 20);
  const auto shares = debye::impact_energies(kinetic.solver, kinetic.state, Side::right,
                                             std::vector{0.0, 1.0, 2.0});
  CHECK(relative_error(shares[1] / shares[0], std::exp(-1.0)) < 0.01);
}

}  // namespace
}  // namespace walls
