#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

/// The field's part along sin(phase(x)), every `every` steps.
template <class Solver, class State, class Phase>
std::vector<double> signal_of(Solver& solver, State state, Index steps, Index every,
                              const Phase& phase) {
  std::vector<double> signal;
  solver.advance(state, steps, [&](const auto& now) {
    if (now.steps() % every != 0) return;
    double& sum = signal.emplace_back();
    for (Index j = 0; j < now.cells(); ++j)
      sum += now.field(0)[j] * std::sin(phase(solver.mesh().center(j)));
  });
  return signal;
}

template <class Point, class Velocity = Point, class Phase>
auto seeded_wave(const Phase& phase) {
  return debye::LocalMaxwellian([=](const Point& x) { return 1 + 1e-6 * std::cos(phase(x)); },
                                [](const Point&) { return Velocity{}; },
                                [](const Point&) { return 1.0; });
}

void check_wave_root(std::complex<double> found, const std::string& name) {
  const std::complex<double> root = reference("waves.csv", name).front().root();
  CHECK(relative_error(found.real(), root.real()) < 0.01);
  CHECK(relative_error(found.imag(), root.imag()) < 0.01);
}

TEST_CASE_TEMPLATE("oblique waves have Landau's damping, in two dimensions and in three", Scheme,
                   Shifted, debye::DriftKick) {
  const SpectralMesh line = wave_mesh(0.5, 3);
  const auto phase = [](const auto& x) { return std::accumulate(x.begin(), x.end(), 0.0) / 2; };
  debye::Solver<Plane, PlaneBasis, Scheme> plane(Plane(line, line), plane_basis(60), {1, 0.05});
  auto signal = signal_of(plane, plane.project(seeded_wave<Pair>(phase)), 200, 5, phase);
  check_wave_root(standing_frequency({signal.begin() + 20, signal.end()}, 0.25), "landau_2d");

  const Basis axis({32});
  debye::Solver<Cube, CubeBasis, Scheme> cube(debye::TensorMesh(line, line, line),
                                              debye::TensorBasis(axis, axis, axis), {1, 0.05});
  signal = signal_of(cube, cube.project(seeded_wave<Triple>(phase)), 160, 5, phase);
  check_wave_root(standing_frequency({signal.begin() + 20, signal.end()}, 0.25), "landau_3d");
}

TEST_CASE("a simplex has Landau's damping too, in three dimensions") {
  const SpectralMesh line = wave_mesh(0.5, 3);
  const auto phase = [](const Triple& x) { return (x[0] + x[1] + x[2]) / 2; };
  const Basis axis({64});
  debye::Solver cube(Cube(line, line, line), debye::SimplexBasis(axis, axis, axis),
                     {.time_step = 0.05});
  const auto signal = signal_of(cube, cube.project(seeded_wave<Triple>(phase)), 160, 5, phase);
  check_wave_root(standing_frequency({signal.begin() + 20, signal.end()}, 0.25), "landau_3d");
}

/// A solver for waves along x. A simplex shares its type with other tests, and so has a second
/// axis.
template <class Solver>
Solver across_field(double k, double temperature, double time_step, double field) {
  const auto basis = plane_basis<typename Solver::basis_type>(32, temperature);
  const typename Solver::parameters_type parameters{.time_step = time_step,
                                                    .magnetic_field = {0, 0, field}};
  if constexpr (Solver::mesh_type::dimensions == 1) {
    return {Slab(wave_mesh(k, 3)), basis, parameters};
  } else {
    return {Plane(wave_mesh(k, 3), wave_mesh(k, 3)), basis, parameters};
  }
}

TEST_CASE_TEMPLATE("Bernstein's waves have their frequencies", Solver, SlabSolver, SlabKicker,
                   TriangleSolver) {
  using Place = typename Solver::mesh_type::point_type;
  for (const Record& record : reference("waves.csv", "bernstein")) {
    CAPTURE(record.line);
    const double k = record.number("wavenumber");
    const auto phase = [=](const Place& x) { return k * x[0]; };
    auto solver = across_field<Solver>(k, 1, 0.1, record.number("magnetic_field"));
    const auto signal =
        signal_of(solver, solver.project(seeded_wave<Place, Pair>(phase)), 4000, 4, phase);
    // The highest peak of the windowed spectrum within 8 % of the root.
    std::pair<double, double> peak;
    for (int i = -80; i <= 80; ++i) {
      const double frequency = record.number("frequency") * (1 + i / 1000.0);
      std::complex<double> sum;
      for (std::size_t n = 0; n < signal.size(); ++n) {
        const auto time = 0.4 * static_cast<double>(n);
        sum +=
            signal[n] * std::pow(std::sin(pi * time / 400), 2) * std::polar(1.0, frequency * time);
      }
      peak = std::max(peak, {std::abs(sum), frequency});
    }
    CHECK(relative_error(peak.second, record.number("frequency")) < 0.01);
  }
}

TEST_CASE_TEMPLATE("a ring has the instability of Dory, Guest and Harris", Solver, SlabSolver,
                   SlabKicker, TriangleSolver) {
  using Place = typename Solver::mesh_type::point_type;
  for (const Record& record : reference("waves.csv", "ring")) {
    CAPTURE(record.line);
    const double k = record.number("wavenumber");
    auto solver = across_field<Solver>(k, 1.0 / 6, 0.25, record.number("magnetic_field"));
    const auto state = solver.project({.normalize = true}, [&](const Place& x, const Pair& v) {
      const double square = 3 * (v[0] * v[0] + v[1] * v[1]);
      return (1 + 1e-10 * std::pow(v[0], 4) * std::cos(k * x[0])) * std::pow(square, 6) *
             std::exp(-square);
    });
    const auto signal =
        signal_of(solver, state, 3200, 40, [&](const Place& x) { return k * x[0] + 0.4; });
    const double rate = record.number("growth_rate");
    if (record.number("frequency") == 0) {
      CHECK(relative_error(std::log(signal[59] / signal[49]) / 100, rate) < 0.01);
    } else {
      const auto root = standing_frequency({signal.begin() + 55, signal.end()}, 10);
      CHECK(relative_error(root.real(), record.number("frequency")) < 0.01);
      CHECK(relative_error(root.imag(), rate) < 0.01);
    }
  }
}

TEST_CASE_TEMPLATE("ions that stream across B and ignore it drive the cyclotron drift instability",
                   Scheme, Shifted, debye::DriftKick) {
  constexpr double speed = 1.2;
  constexpr double variance = 1e-4;
  // The dielectric function at k = λ = Ω = 1, for ions of mass 100.
  const auto dielectric = [&](std::complex<double> omega) {
    std::complex<double> sum = 2;
    for (int n = -12; n <= 12; ++n)
      sum -= std::exp(-1) * std::cyl_bessel_i(std::abs(n), 1) * omega / (omega - double(n));
    const std::complex<double> inverse = std::pow(omega - speed, -2);
    return sum - 0.01 * inverse *
                     (1.0 + variance * inverse *
                                (3.0 + variance * inverse * (15.0 + 105 * variance * inverse)));
  };
  std::complex<double> root(1.15, 0.06);
  for (int n = 0; n < 30; ++n)
    root -= 1e-7 * dielectric(root) / (dielectric(root + 1e-7) - dielectric(root));
  REQUIRE(std::abs(dielectric(root)) < 1e-9);

  const PlaneBasis streaming(Basis({24, variance, speed}), Basis({2, variance}));
  debye::Solver<Slab, PlaneBasis, Scheme> solver(
      Slab(wave_mesh(1, 3)),
      {{plane_basis(16), -1}, {.basis = streaming, .mass = 100, .magnetised = false}},
      {.time_step = 0.05, .magnetic_field = {0, 0, 1}});
  auto state = solver.make_state();
  for (Index j = 0; j < 3; ++j)
    state.perturbation(0, j) = 1e-12 * std::cos(solver.mesh().center(j)[0]);
  std::array<double, 2> sizes{};
  for (double& size : sizes) {
    solver.advance_to(state, state.time() > 0 ? 220 : 160);
    size = debye::l2_norm(solver.mesh(), state.field(0));
  }
  CHECK(relative_error(std::log(sizes[1] / sizes[0]) / 60, root.imag()) < 0.01);
  CHECK(gap(debye::current(solver, state, 1)[1][0], 0.0) < 1e-15);
}

}  // namespace
}  // namespace test
