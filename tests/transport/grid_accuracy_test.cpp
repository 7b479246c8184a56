#include "../support/nonlinear_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

const SpectralMesh smooth_mesh({-10, 10, 16});

double largest(const debye::Profile<double>& values) {
  return distance(values, debye::Profile<double>(std::ssize(values), 0));
}

TEST_CASE_TEMPLATE("plasmas far from a Maxwellian have the reference's field, and no findings",
                   Scheme, Shifted, debye::DriftKick) {
  for (const std::string name :
       {"shaken", "cold_driven", "cold_beams", "buneman", "kappa", "strong_field"}) {
    CAPTURE(name);
    const Record record = reference("nonlinear.csv", name).front();
    const NonlinearCase problem = nonlinear_case(name);
    auto solver = problem.on_grid<Scheme>(record.count("cells"), record.count("points"),
                                          record.number("time_step"));
    auto state = problem.start(solver);
    const double mass = debye::total_mass(solver, state);
    const auto fields = quarter_fields(solver, state, record.number("end"));
    std::size_t quarter = 0;
    for (const char* column : {"first", "second", "third", "fourth"}) {
      CHECK(relative_error(fields.at(quarter++), record.number(column)) < 0.02);
    }
    CHECK(relative_error(debye::total_mass(solver, state), mass) < 1e-12);
    CHECK(findings(solver, state) == "");
  }
}

/// Electrons, or electrons and ions with a common density wave, at t = 5.
template <class AnyBasis>
auto smooth_run(const AnyBasis& light, const AnyBasis* heavy, double debye_length,
                double time_step) {
  std::vector<debye::Species<double, AnyBasis>> species{{.basis = light, .charge = -1}};
  if (heavy != nullptr) species.push_back({.basis = *heavy, .mass = 4});
  debye::Solver solver(SpectralMesh({-10, 10, 24}), species, {debye_length, time_step});
  const auto wave = [](double x) { return 1 + 0.15 * std::sin(pi * x / 10); };
  auto state =
      heavy == nullptr
          ? solver.project(smooth)
          : solver.project([&](double x, double v) { return wave(x) * smooth(x, v); },
                           [&](double x, double v) { return wave(x) * maxwellian(v, 0.25); });
  const double size = largest(debye::slow_field(solver, state));
  solver.advance_to(state, 5);
  return std::pair{state.field(), size};
}

TEST_CASE("the grid keeps the limit, for one species and for two") {
  const Basis light({120, 1.2});
  const Basis heavy({120, 0.3});
  const Grid fast({-8, 8, 128});
  const Grid slow({-4, 4, 128});
  for (const bool two : {false, true}) {
    const auto [exact, size] = smooth_run(light, two ? &heavy : nullptr, 0, 0.005);
    for (const double debye_length : {1e-6, 0.0}) {
      CAPTURE(two);
      CHECK(distance(smooth_run(fast, two ? &slow : nullptr, debye_length, 0.1).first, exact) <
            1e-3 * size);
    }
    for (const double debye_length : {1.0, 0.0}) {
      const auto field = [&](double step) {
        return smooth_run(fast, two ? &slow : nullptr, debye_length, step).first;
      };
      const auto middle = field(0.05);
      CHECK(std::abs(std::log2(distance(field(0.1), middle) / distance(middle, field(0.025))) - 2) <
            0.1);
    }
  }
}

TEST_CASE_TEMPLATE("the grid has the roots of the dispersion relation", Scheme, Shifted,
                   debye::DriftKick) {
  for (const Record& record : reference("dispersion.csv")) {
    CAPTURE(record.line);
    const std::string& name = record.text("case");
    const double k = record.number("wavenumber");
    const auto seeded = [&](auto shape) {
      return [=](double x, double v) { return (1 + 1e-9 * std::cos(k * x)) * shape(v); };
    };
    const auto beams = [](double v) { return (maxwellian(v - 2.4) + maxwellian(v + 2.4)) / 2; };
    const auto bump = [](double v) {
      return 0.9 * maxwellian(v) + 0.1 * maxwellian(v - 4.5, 0.25);
    };
    const auto humps = [](double v) { return two_humps(v, 1); };
    const double lambda = record.number("debye_length");
    debye::Solver<SpectralMesh, Grid, Scheme> solver(wave_mesh(k), Grid({-11, 11, 512}),
                                                     {lambda, 0.04 * std::max(lambda, 0.05)});
    const double rate = record.root().imag();
    std::complex<double> root;
    if (name == "landau") {
      root = ringing(solver, solver.project(density_wave(1e-6, k)), k, 10, 0.4, 30);
    } else if (name == "ion_acoustic") {
      decltype(solver) both(
          wave_mesh(k), {{Grid({-7, 7, 512}), -1}, {Grid({-0.5, 0.5, 128}), 1, 25}}, {lambda, 0.1});
      root = ringing(both, both.project(density_wave(1e-6, k), density_wave(1e-6, k, 0.004)), k,
                     150, 5, 40);
    } else {
      const auto state = name == "two_stream"  ? solver.project(seeded(humps))
                         : name == "two_beams" ? solver.project(seeded(beams))
                                               : solver.project(seeded(bump));
      root = growth(solver, state, k, 9 / rate, 12 / rate);
    }
    CHECK(std::abs(std::abs(root.real()) - record.root().real()) < 0.01 * std::abs(record.root()));
    CHECK(relative_error(root.imag(), rate) < 0.01);
  }
}

template <class Scheme, class Mesh>
void check_against_hermite(const Mesh& mesh, double tolerance, double frequency = 0) {
  const debye::SolverParameters<double> parameters{
      0.7, 0.01,
      [](double t, double x) { return 0.1 * std::cos(t) * (1 + std::sin(pi * x / 10)); }};
  debye::Solver<Mesh, Basis, Shifted> hermite(
      mesh, {{.basis = Basis({60}), .collision_frequency = frequency}}, parameters);
  debye::Solver<Mesh, Grid, Scheme> grid(
      mesh, {{.basis = Grid({-9, 9, 74, 0}), .collision_frequency = frequency}}, parameters);
  auto expected = hermite.project(smooth);
  auto state = grid.project(smooth);
  hermite.advance(expected, 100);
  debye::Profile<double> seen;
  grid.advance(state, 100, [&](const auto& now) { seen = debye::temperature(grid, now); });
  CHECK(distance(seen, debye::temperature(grid, state)) < 1e-13);
  CHECK(distance(seen, debye::temperature(hermite, expected)) < tolerance);
  CHECK(distance(state.field(), expected.field()) < tolerance);
  CHECK(distance(debye::current(grid, state), debye::current(hermite, expected)) < tolerance);
  CHECK(gap(debye::distribution_at(grid, state, 3, 0.77),
            debye::distribution_at(hermite, expected, 3, 0.77)) < tolerance);
}

TEST_CASE("the grid agrees with Hermite functions on each mesh and scheme, with a drive") {
  check_against_hermite<Shifted>(SpectralMesh({-10, 10, 37, {36}}), 5e-6);
  check_against_hermite<Shifted>(stretched_mesh(12), 5e-6);
  check_against_hermite<debye::FourthOrder>(smooth_mesh, 5e-6);
  check_against_hermite<debye::FirstOrder>(smooth_mesh, 3e-3);
  check_against_hermite<Shifted>(smooth_mesh, 5e-6, 2);
}

TEST_CASE("collisions on a grid conserve, and relax at the exact rate, for any ν·Δt") {
  const auto beams = [](double, double v) {
    return 0.7 * maxwellian(v - 1, 0.2) + 0.3 * maxwellian(v + 1.5, 0.1);
  };
  const double mean = 0.25;
  const double variance = 0.7 * 1.2 + 0.3 * 2.35 - mean * mean;
  for (const Index points : {128, 131}) {
    for (const double frequency : {0.5, 1e9}) {
      GridSolver solver(wave_mesh(1, 4),
                        {{.basis = Grid({-10, 11, points, 0}), .collision_frequency = frequency}},
                        {1, 0.5});
      auto state = solver.project(beams);
      const double energy = debye::total_energy(solver, state);
      solver.advance(state, 2);
      // Each beam stays a Maxwellian.
      const double kappa = std::exp(-frequency);
      const auto beam = [&](double v, double u, double t) {
        return maxwellian(v - mean - kappa * (u - mean), variance + kappa * kappa * (t - variance));
      };
      for (const double v : {-1.0, 0.3, 2.0}) {
        CHECK(gap(debye::distribution_at(solver, state, 1, v),
                  0.7 * beam(v, 1, 0.2) + 0.3 * beam(v, -1.5, 0.1)) < 1e-9);
      }
      CHECK(relative_error(debye::total_energy(solver, state), energy) < 1e-13);
      CHECK(relative_error(debye::total_momentum(solver, state), 2 * pi * mean) < 1e-13);
    }
  }
}

TEST_CASE("smoothing damps a wave in v at its stated rate") {
  GridSolver solver(wave_mesh(0.5, 4), Grid({-8, 8, 64, 3}), {.time_step = 0.1, .guard = false});
  auto state = solver.make_state();
  for (Index k = 0; k < 64; ++k)
    debye::as_matrix(state).row(k).setConstant(std::cos(pi * static_cast<double>(k) / 2));
  solver.advance(state, 5);
  CHECK(relative_error(state.value(0, 0), std::exp(-3 * 2 * 16 / (4 * pi) * 0.5 / 16)) < 1e-9);
}

}  // namespace
}  // namespace test
