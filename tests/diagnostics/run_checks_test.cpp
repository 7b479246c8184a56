// Each fault is found by its kind, and the remedy in its message cures it.

#include "../support/steady_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

using HermiteSolver = SolverOf<Shifted, SpectralMesh>;

template <class Solver, class... Starts>
auto run_to(Solver& solver, double time, const Starts&... starts) {
  auto state = solver.project(starts...);
  solver.advance_to(state, time);
  return state;
}

TEST_CASE("sound that a step damps through stiff collisions is found") {
  const auto wave = [](double size) { return [=](double x) { return 1 + size * std::cos(x); }; };
  const debye::LocalMaxwellian sound(
      wave(1e-3), [](double x) { return std::sqrt(3e-6) * std::cos(x); }, wave(2e-3));
  for (const double step : {0.1, 1e-3}) {
    HermiteSolver solver(wave_mesh(1), {{Basis({8}), 0, 1, 1, 1e4}}, {1, step});
    const auto state = run_to(solver, 40 * pi / std::sqrt(3), sound);
    const double kept = std::abs(amplitude(solver.mesh(), debye::density(solver, state), 1)) / 1e-3;
    CHECK(kinds_found(solver, state) == (step == 0.1 ? Kinds{Kind::long_step} : Kinds{}));
    CHECK((kept > 0.95) == (step < 0.1));
    if (step == 0.1) check_mentions(findings(solver, state), "ν·Δt is 1000");
  }
}

TEST_CASE("a flow or a wave across B that a step near the plasma period damps is found") {
  for (const double step : {0.1, 0.008}) {
    SlabSolver solver(Slab(wave_mesh(1, 12)), plane_basis(6), {0.01, step, {}, true, {0, 0, 5}});
    const auto state = run_to(solver, 200, sheared_flow(0.1, 0.01, 5));
    const double speed = -amplitude(wave_mesh(1, 12), debye::current(solver, state)[1], 1).imag();
    CHECK(kinds_found(solver, state) == (step == 0.1 ? Kinds{Kind::long_step} : Kinds{}));
    CHECK((relative_error(speed, 0.1) < 0.03) == (step < 0.1));
  }
  auto solver = WaveAcrossField::solver(0.07);
  auto state = WaveAcrossField::start(solver);
  solver.advance_to(state, 10000);
  CHECK(kinds_found(solver, state) == Kinds{Kind::long_step});
}

TEST_CASE("the echo of a Landau wave is found on both bases") {
  const auto check = [](auto solver, double time, bool echoes) {
    const auto start = solver.project(density_wave(1e-3, 0.5));
    const auto state = run_to(solver, time, density_wave(1e-3, 0.5));
    const double left =
        debye::l2_norm(solver.mesh(), state.field()) / debye::l2_norm(solver.mesh(), start.field());
    CHECK((left > 1e-3) == echoes);
    CHECK(kinds_found(solver, state) == (echoes ? Kinds{Kind::echo} : Kinds{}));
  };
  check(HermiteSolver(wave_mesh(0.5), Basis({400}), {1, 0.1}), 83, true);
  check(HermiteSolver(wave_mesh(0.5), Basis({.degree = 400, .filter = {36}}), {1, 0.1}), 83, false);
  check(GridSolver(wave_mesh(0.5), Grid({-8, 8, 64}), {1, 0.1}), 50, false);
  check(GridSolver(wave_mesh(0.5 / 32, 160), Grid({-8, 8, 64}), {1, 0.1}), 50, true);
  check(GridSolver(wave_mesh(0.5 / 32, 160), Grid({-8, 8, 64, 32}), {1, 0.1}), 50, false);
}

TEST_CASE("a field of round-off is found") {
  const auto kinds = [](auto step) {
    using Real = decltype(step);
    debye::Solver solver(debye::Mesh<Real, debye::Uniform, debye::Spectral>({0, Real(2 * pi), 24}),
                         debye::VelocityGrid<Real>({-8, 8, 64}), {0, step});
    auto state =
        solver.project([](Real x, Real v) { return maxwellian(v, 1 + 0.1 * std::cos(x)); });
    solver.advance_to(state, 1);
    return kinds_found(solver, state);
  };
  CHECK(kinds(0.01F) == Kinds{Kind::round_off});
  CHECK(kinds(0.125F).empty());
  CHECK(kinds(0.01).empty());
}

TEST_CASE("a negative temperature under a positive energy is found") {
  const HermiteSolver solver(wave_mesh(1), Basis({4}), {1, 0.1});
  auto state = solver.make_state();
  for (Index j = 0; j < 8; ++j) state.perturbation(1, j) = 1.2 * std::cos(solver.mesh().center(j));
  CHECK(kinds_found(solver, state).at(0) == Kind::impossible_moments);
  check_mentions(findings(solver, state), "negative temperature");
}

TEST_CASE("a drift of the energy is found, unless the host or a drive has changed it") {
  const auto drifts = [](const auto& solver, const auto& state) {
    const Kinds kinds = kinds_found(solver, state);
    return std::count(kinds.begin(), kinds.end(), Kind::energy_drift) == 1;
  };
  const auto oscillating = [](double x, double v) { return maxwellian(v - 0.3 * std::sin(x)); };
  GridSolver solver(wave_mesh(1, 16), Grid({-8, 8, 64}), {0.02, 0.2});
  auto state = run_to(solver, 1, oscillating);
  CHECK(drifts(solver, state));
  solver.set_time_step(0.002);
  state = run_to(solver, 1, oscillating);
  CHECK(!drifts(solver, state));
  debye::as_matrix(state) *= 1.1;
  solver.advance(state, 1);
  CHECK(!drifts(solver, state));
  GridSolver driven(wave_mesh(1), Grid({-8, 8, 64}), {1, 0.05, [](double, double) { return 1.0; }});
  CHECK(!drifts(driven, run_to(driven, 1, density_wave(0.01, 1))));
}

TEST_CASE("UniformlyAccurate refuses to lose a Doppler shift, and has it on a basis that drifts") {
  const auto field = [](double flow, double drift) {
    SolverOf<debye::UniformlyAccurate, SpectralMesh> solver(wave_mesh(1, 16), Basis({32, 1, drift}),
                                                            {1e-3, 0.05});
    const auto state = run_to(
        solver, 2, [=](double x, double v) { return maxwellian(v - flow, 1 + 0.1 * std::cos(x)); });
    CHECK(kinds_found(solver, state).empty());
    return amplitude(solver.mesh(), state.field(), 1);
  };
  CHECK_REFUSED("flows at 0.2 relative to its basis", field(0.2, 0));
  CHECK(std::abs(field(0.2, 0.2) - field(0, 0) * std::polar(1.0, -0.4)) < 1e-6);
  CHECK(std::abs(field(1e-3, 0) - field(0, 0) * std::polar(1.0, -2e-3)) < 3e-4);
}

TEST_CASE("the guard names the Hermite filter for a cold shear layer, which cures it") {
  const auto field = [](double strength) {
    const Basis axis({7, 0.01, 0, {strength}});
    SlabSolver solver(Slab(wave_mesh(1, 32)), PlaneBasis(axis, axis),
                      {1, 0.05, {}, true, {0, 0, 10}});
    return debye::l2_norm(solver.mesh(),
                          run_to(solver, 200, sheared_flow(0.05, 1, 10, 0.01)).field(0));
  };
  check_mentions(message_of<debye::NumericalBlowUp>([&] { field(0); }), "the Hermite filter");
  CHECK(relative_error(field(36), std::sqrt(pi) / 2) < 1e-3);
}

TEST_CASE("a beam far outside its basis is named, with or without normalize") {
  const auto beam = [](double, double v) {
    return 0.9 * maxwellian(v) + 0.1 * maxwellian(v - 60, 0.01);
  };
  const HermiteSolver hermite(wave_mesh(1), Basis({16}), {1, 0.1});
  CHECK_REFUSED("particles at v = 60", hermite.project(beam));
  CHECK_REFUSED("particles at v = 60", hermite.project({.normalize = true}, beam));
  CHECK_REFUSED("move the grid's end",
                GridSolver(wave_mesh(1), Grid({-8, 8, 64}), {1, 0.1}).project(beam));
  const GridSolver wide(wave_mesh(1), Grid({-8, 62, 1400}), {1, 0.1});
  CHECK(relative_error(debye::current(wide, wide.project(beam))[0], 6) < 1e-9);
  CHECK_REFUSED("normalize", hermite.project([](double, double v) { return maxwellian(v) / 2; }));
}

TEST_CASE("shares are written without an exponent") {
  CHECK(debye::detail::percent(0.997) == "100 %");
  CHECK(debye::detail::percent(12.5) == "1250 %");
  CHECK(debye::detail::percent(0.0123) == "1.2 %");
}

}  // namespace
}  // namespace test
