#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("on grids, a Maxwellian follows the orbit of its centre in any E and B") {
  const Grid grid({-6.5, 7, 36, 0});
  const Triple start{0.5, -0.3, 0.2};
  for (const Triple& field : {Triple{0, 0, 1.5}, {0, -2, 0}, {0.3, -1, 0.7}}) {
    debye::Solver<Slab, debye::TensorBasis<Grid, Grid, Grid>, debye::DriftKick> solver(
        Slab(wave_mesh(1, 3)), {{debye::TensorBasis(grid, grid, grid), -2, 3}},
        {1, 0.5, [](double, const Single&) { return Single{0.4}; }, true, field});
    auto state = solver.project([&](const Single&, const Triple& v) {
      return maxwellian(v[0] - start[0], 0.5) * maxwellian(v[1] - start[1], 0.5) *
             maxwellian(v[2] - start[2], 0.5);
    });
    std::array<debye::Profile<double>, 3> observed;
    auto further = state;
    solver.advance(further, 7, [&](const auto& now) {
      if (now.steps() == 6) observed = debye::current(solver, now);
    });
    solver.advance(state, 6);
    Triple u = start;
    for (int n = 0; n < 30000; ++n) {
      const auto force = [&](const Triple& v, std::size_t a) {
        return -2 *
               ((a == 0 ? 0.4 : 0) + v[(a + 1) % 3] * field[(a + 2) % 3] -
                v[(a + 2) % 3] * field[(a + 1) % 3]) /
               3;
      };
      const Triple middle{u[0] + 5e-5 * force(u, 0), u[1] + 5e-5 * force(u, 1),
                          u[2] + 5e-5 * force(u, 2)};
      for (std::size_t a = 0; a < 3; ++a) u[a] += 1e-4 * force(middle, a);
    }
    for (std::size_t a = 0; a < 3; ++a) {
      CHECK(gap(debye::current(solver, state).at(a)[1], -2 * u[a]) < 1e-6);
      CHECK(gap(observed.at(a)[1], -2 * u[a]) < 1e-6);
    }
    CHECK(gap(debye::distribution_at(solver, state, 0, {0.5, 0, -1}),
              maxwellian(0.5 - u[0], 0.5) * maxwellian(u[1], 0.5) * maxwellian(1 + u[2], 0.5)) <
          1e-6);
  }
}

// The value is the mean over 60000 traced orbits.
TEST_CASE("a wave across B heats test particles on grids as it does traced ones") {
  const Grid grid({-6.5, 6.5, 80});
  SlabGridKicker solver(
      Slab(SpectralMesh({0, 2 * pi, 16, {36}})), Grids(grid, grid),
      {1e8,
       0.1,
       [](double t, const Single& x) { return Single{0.95 * std::cos(x[0] - 0.4567 * t)}; },
       true,
       {0, 0, 1}});
  auto state = solver.project(
      [](const Single&, const Pair& v) { return maxwellian(v[0]) * maxwellian(v[1]); });
  solver.advance_to(state, 100);
  MESSAGE("the mean energy is ", debye::kinetic_energy(solver, state) / (2 * pi));
  CHECK(relative_error(debye::kinetic_energy(solver, state) / (2 * pi), 1.71) < 0.02);
}

TEST_CASE("on grids, the ring's instability has its rate, and saturates") {
  const Record record = reference("waves.csv", "ring").front();
  const double k = record.number("wavenumber");
  const Grid grid({-4.5, 4.5, 64});
  SlabGridKicker solver(
      Slab(SpectralMesh({0, 2 * pi / k, 16, {36}})), Grids(grid, grid),
      {.time_step = 0.5, .magnetic_field = {0, 0, record.number("magnetic_field")}});
  auto state = solver.project({.normalize = true}, [&](const Single& x, const Pair& v) {
    const double square = 3 * (v[0] * v[0] + v[1] * v[1]);
    return (1 + 1e-7 * std::sin(4 * std::atan2(v[1], v[0]) - k * x[0])) * std::pow(square, 6) *
           std::exp(-square);
  });
  const double energy = debye::total_energy(solver, state);
  std::vector<double> field;
  solver.advance_to(state, 1000, [&](const auto& now) {
    field.push_back(debye::l2_norm(solver.mesh(), now.field(0)));
  });
  CHECK(relative_error(std::log(field[900] / field[700]) / 100, record.number("growth_rate")) <
        0.01);
  const auto peak = std::max_element(field.begin(), field.end());
  MESSAGE("the ring's field peaks at t = ", double(peak - field.begin()) / 2, ", at ", *peak);
  CHECK(field.end() - peak > 200);
  CHECK(*peak > 1e3 * field[500]);
  CHECK(relative_error(debye::total_energy(solver, state), energy) < 1e-3);
}

template <class Mesh>
void check_against_splitting(const Mesh& mesh, double debye_length) {
  const std::vector<GridSpecies> species{{Grid({-8, 8, 50, 0}), -1, 1, 1, 0.5},
                                         {Grid({-5, 5, 48, 0}), 1, 3}};
  const debye::SolverParameters<double> parameters{
      debye_length, 0.01,
      [](double t, double x) { return 0.1 * std::cos(t) * (1 + std::sin(pi * x / 10)); }};
  const auto start = [](double mass) {
    return [=](double x, double v) {
      return (1 + 0.3 * std::sin(pi * x / 10)) *
             maxwellian(v, (1 + 0.1 * std::cos(pi * x / 10)) / mass);
    };
  };
  debye::Solver<Mesh, Grid> splitting(mesh, species, parameters);
  debye::Solver<Mesh, Grid, debye::DriftKick> kicker(mesh, species, parameters);
  auto expected = splitting.project({.normalize = true}, start(1), start(3));
  // Cell by cell in the host's array.
  std::vector<double> array(std::size_t(98 * mesh.cells()));
  auto state = kicker.wrap(array.data(), {1, 98});
  kicker.assign(state, expected);
  splitting.advance_to(expected, 1.005);
  debye::Profile<double> observed;
  kicker.advance_to(state, 1.005,
                    [&](const auto& now) { observed = debye::temperature(kicker, now); });
  CHECK(distance(state, expected) < 2e-5);
  CHECK(distance(state.field(), expected.field()) < 2e-5);
  CHECK(distance(observed, debye::temperature(kicker, state)) < 1e-9);
  auto further = kicker.make_state();
  kicker.assign(further, state);
  kicker.advance(further, 2, [&](const auto& now) {
    if (now.steps() == state.steps() + 1) observed = debye::temperature(kicker, now);
  });
  kicker.advance(state, 1);
  CHECK(distance(observed, debye::temperature(kicker, state)) < 1e-9);
}

TEST_CASE("DriftKick agrees with the splitting on each mesh, with collisions and a drive") {
  for (const double lambda : {1.0, 0.0}) {
    check_against_splitting(SpectralMesh({-10, 10, 21, {4}}), lambda);
    check_against_splitting(stretched_mesh(20), lambda);
  }
}

}  // namespace
}  // namespace test
