#include "../support/steady_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a layer on a grid keeps its field at a density contrast of 1000") {
  for (const auto& [contrast, step, tolerance] :
       {Triple{300, 0.1, 1e-3}, {1000, 0.02, 1e-3}, {1000, 0.1, 3e-3}}) {
    const BoltzmannLayer layer(contrast);
    GridSolver solver(wave_mesh(1, 48), BoltzmannLayer::on_grids(), {0, step});
    auto state = layer.start(solver);
    solver.advance_to(state, 2);
    CHECK(layer.error(solver.mesh(), state) < tolerance);
  }
}

TEST_CASE("in a plane, the field is found across any contrast, or the failure is named") {
  const Plane mesh = square(48);
  debye::detail::Dielectric<double, debye::detail::ProductTransform<double>> dielectric(mesh);
  auto exact = debye::detail::zero_profiles<double>(2, mesh.cells());
  auto displacement = exact;
  auto field = exact;
  debye::Profile<double> permittivity(mesh.cells());
  for (Index j = 0; j < mesh.cells(); ++j) {
    const auto [x, y] = mesh.center(j);
    permittivity[j] = std::pow(1000, (std::cos(x) + std::sin(y + x)) / 4);
    exact[0][j] = std::cos(x) * std::cos(2 * y);
    exact[1][j] = -2 * std::sin(x) * std::sin(2 * y);
    // With a part that has no divergence.
    displacement[0][j] = permittivity[j] * exact[0][j] + std::sin(y);
    displacement[1][j] = permittivity[j] * exact[1][j] + 1;
  }
  dielectric.set_permittivity(permittivity);
  dielectric.solve(displacement, field);
  CHECK(worse(distance(field[0], exact[0]), distance(field[1], exact[1])) < 1e-9);
  permittivity[5] = -1;
  dielectric.set_permittivity(permittivity);
  CHECK_REFUSED("density has fallen", dielectric.solve(displacement, field));
}

TEST_CASE("a wave across B keeps its size over 60000 steps at λ = 0") {
  auto solver = WaveAcrossField::solver(0);
  auto state = WaveAcrossField::start(solver);
  const double size = WaveAcrossField::size(state);
  std::array<double, 2> peaks{};
  solver.advance(state, 60000, [&](const auto& now) {
    double& peak = peaks.at(now.steps() > 1000 ? 1 : 0);
    peak = worse(peak, debye::l2_norm(solver.mesh(), now.field(0)));
  });
  CHECK(peaks[1] < 1.05 * peaks[0]);
  CHECK(relative_error(WaveAcrossField::size(state), size) < 0.02);
}

TEST_CASE("a Maxwellian that is shaken across B stays one, at any degree") {
  for (const Index degree : {24, 48}) {
    SlabSolver solver(Slab(wave_mesh(1, 3)), plane_basis(degree),
                      {1,
                       0.05,
                       [](double t, const Single&) { return Single{std::cos(t / 2)}; },
                       true,
                       {0, 0, 1}});
    auto state = solver.make_state();
    solver.advance_to(state, 100);
    const Pair u{(2 * std::sin(100) - std::sin(50)) * 2 / 3,
                 (std::cos(100) - std::cos(50)) * 4 / 3};
    for (const Pair& v : {Pair{0, 0}, {1, -2}, {-3, 0.5}, {4, 4}}) {
      CHECK(gap(debye::distribution_at(solver, state, 0, v),
                maxwellian(v[0] - u[0]) * maxwellian(v[1] - u[1])) < 1e-5);
    }
  }
}

TEST_CASE("one Hermite axis as a product is of second order at λ = 0 with a mean flow") {
  const double order = observed_order(10, [](Index steps) {
    debye::Solver solver(Slab(wave_mesh(1, 12)), debye::TensorBasis(Basis({20})),
                         {.debye_length = 0, .time_step = 1 / double(steps)});
    auto state = solver.project(debye::LocalMaxwellian(
        unit, [](const Single&) { return Single{0.3}; },
        [](const Single& x) { return 1 + 0.1 * std::cos(x[0]); }));
    solver.advance(state, steps);
    return state;
  });
  CHECK(gap(order, 2.0) < 0.1);
}

}  // namespace
}  // namespace test
