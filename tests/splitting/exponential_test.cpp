#include "../support/support.hpp"

namespace test {
namespace {

using Exact = SolverOf<debye::UniformlyAccurate, SpectralMesh>;

constexpr double smooth_field = pi / 100;

Exact exact_solver(double lambda, double time_step, Index cells = 16, Index degree = 48) {
  return {SpectralMesh({0, 20, cells}), Basis({degree}), {lambda, time_step}};
}

TEST_CASE("the exact linear flow matches the table at every Debye length") {
  for (const Record& record : reference("uniform.csv")) {
    CAPTURE(record.line);
    const double lambda = record.number("debye_length");
    Exact solver = exact_solver(lambda, 0.1);
    auto state = solver.project(smooth);
    solver.advance_to(state, record.number("time"));
    for (const int m : {1, 2}) {
      const double sine = -amplitude(solver.mesh(), state.field(), m * pi / 10).imag();
      CHECK(gap(sine, record.number("sine_" + std::to_string(m))) <
            (lambda >= 0.1 ? 2e-5 : 1e-3) * smooth_field);
    }
  }
}

TEST_CASE("a step that is a multiple of half the plasma period loses nothing") {
  for (const int halves : {1, 2, 3, 4, 9, 20}) {
    const double lambda = 0.2 / (pi * halves);
    SolverOf<debye::FourthOrder, SpectralMesh> fine(SpectralMesh({0, 20, 16}), Basis({48}),
                                                    {lambda, 0.02 / halves});
    auto truth = fine.project(smooth);
    auto state = truth;
    fine.advance_to(truth, 5);
    exact_solver(lambda, 0.2).advance_to(state, 5);
    CHECK(distance(state.field(), truth.field()) < 3e-3 * smooth_field);
  }
}

/// The order towards `FourthOrder` with a short step, where ω_p·Δt is below 2.
template <class Mesh>
void check_exact_order(const Mesh& mesh, const std::vector<Species>& species,
                       debye::SolverParameters<double> parameters) {
  const auto run = [&]<class Scheme>(Scheme /*scheme*/, double time_step) {
    parameters.time_step = time_step;
    SolverOf<Scheme, Mesh> solver(mesh, species, parameters);
    const auto start = [&](std::size_t s) {
      return [&one = species[s]](double x, double v) {
        return smooth(x + one.mass, v - one.basis.drift());
      };
    };
    auto state =
        species.size() == 1 ? solver.project(start(0)) : solver.project(start(0), start(1));
    solver.advance_to(state, 1.03);
    return state;
  };
  const auto truth = run(debye::FourthOrder(), 0.001);
  const auto coarse = run(debye::UniformlyAccurate(), 0.103);
  const auto fine = run(debye::UniformlyAccurate(), 0.0515);
  CHECK(gap(std::log2(distance(coarse, truth) / distance(fine, truth)), 2.0) < 0.1);
  CHECK(distance(fine.field(), truth.field()) < 1e-3 * smooth_field);
}

TEST_CASE("the exact linear flow is of second order with every feature") {
  const auto drive = [](double t, double x) { return 0.01 + 0.02 * std::sin(pi * x / 10 - 2 * t); };
  const SpectralMesh mesh({-10, 10, 21});
  check_exact_order(mesh, {{Basis({90, 1.1, 0.7}), -2, 3, 1, 0.5}}, {0.3});
  check_exact_order(stretched_mesh(18), {{Basis({12})}}, {0.1, 0, drive});
  check_exact_order(paper_mesh(20), {{Basis({70}), -1}, {Basis({9}), 1, 4}}, {0.3, 0, drive});
  check_exact_order(mesh, {{Basis({20, 1, 3})}, {Basis({80, 1, -2}), 2, 2}}, {0.2, 0, drive});
  check_exact_order(mesh, {{Basis({20})}, {Basis({20}), 0, 2}}, {0.2});
}

TEST_CASE("a drive and drifting species are followed with a step past the plasma period") {
  const auto drive = [](double t, double x) { return 0.02 * std::sin(pi * x / 10 - 2 * t); };
  const SpectralMesh mesh({-10, 10, 12});
  const std::vector<Species> beams{{Basis({30, 1, 0.3})}, {Basis({24, 1, -0.3})}};
  const auto run = [&](auto solver) {
    auto state = solver.project([](double x, double v) { return smooth(x, v - 0.3); },
                                [](double x, double v) { return smooth(x + 3, v + 0.3); });
    solver.advance_to(state, 2);
    return state.field();
  };
  const auto truth =
      run(SolverOf<debye::FourthOrder, SpectralMesh>(mesh, beams, {0.005, 2e-4, drive}));
  CHECK(distance(run(Exact(mesh, beams, {0.005, 0.1, drive})), truth) < 3e-3 * smooth_field);
  const auto limit = run(SolverOf<debye::FourthOrder, SpectralMesh>(mesh, beams, {0, 0.01, drive}));
  CHECK(distance(run(Exact(mesh, beams, {0, 0.1, drive})), limit) < 1e-3 * smooth_field);
}

TEST_CASE("the oscillation keeps its energy, and is dropped only where its phase has no digits") {
  const auto swing = [](double lambda) {
    SolverOf<debye::UniformlyAccurate> solver(paper_mesh(100), Basis({200, 1, 0, {36}}),
                                              {lambda, 0.2});
    auto state = solver.project(smooth);
    const auto size = [&] {
      debye::Profile<double> fast = debye::slow_field(solver, state);
      for (Index j = 0; j < 100; ++j) fast[j] -= state.field()[j];
      return std::hypot(debye::l2_norm(solver.mesh(), fast),
                        lambda > 0 ? debye::l2_norm(solver.mesh(), row(state, 1)) / lambda : 0);
    };
    const double before = size();
    solver.advance_to(state, 60);
    CHECK(findings(solver, state) == "");
    return lambda > 0 ? size() / before : size();
  };
  for (const double lambda : {1e-2, 1e-5, 1e-10}) CHECK(gap(swing(lambda), 1.0) < 0.01);
  CHECK(swing(0) < 1e-12);
  auto limit = exact_solver(0, 0.1).project(smooth);
  auto state = limit;
  exact_solver(0, 0.1).advance(limit, 10);
  exact_solver(1e-20, 0.1).advance(state, 10);
  CHECK(distance(state.field(), limit.field()) < 1e-13);
}

TEST_CASE("an observer of merged half steps sees the states of single steps") {
  Exact solver(SpectralMesh({0, 20, 40, {3, 4}}), Basis({70, 1, 0.2, {36}}), {0.01, 0.1});
  auto merged = solver.project([](double x, double v) { return smooth(x, v - 0.2); });
  auto single = merged;
  Exact other = solver;
  solver.advance(merged, 5, [&](const auto& now) {
    other.advance(single, 1);
    CHECK(distance(now.field(), single.field()) < 1e-12);
    for (Index k = 0; k < 3; ++k) CHECK(distance(row(now, k), row(single, k)) < 1e-14);
  });
  CHECK(distance(merged, single) < 1e-14);
}

TEST_CASE("the exact linear flow refuses what it cannot do") {
  const SpectralMesh mesh({0, 20, 16});
  CHECK_REFUSED("different q/m", Exact(mesh, {{Basis({8}), -1}, {Basis({8}), 1, 4}}, {0.01, 0.1}));
  CHECK_REFUSED("time_step is 0.2", exact_solver(1, 0.2, 2000, 2000));
  Exact solver(mesh, {{Basis({8}), -1}, {Basis({8}), 1, 4}}, {0.1, 0.1});
  CHECK_REFUSED("different q/m", solver.set_time_step(1));
  auto state = solver.project(smooth, smooth);
  solver.advance(state, 2);
  CHECK(state.time() == 0.2);
}

}  // namespace
}  // namespace test
