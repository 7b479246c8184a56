#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a Maxwellian of another temperature has its closed-form coefficients") {
  // C_2m = (T/T0 − 1)^m √((2m)!)/(2^m m!)
  for (const double ratio : {0.3, 1.1, 1.8}) {
    const Basis basis({.degree = 2000, .temperature = 2.5});
    const auto found = basis.project([&](double v) { return maxwellian(v, 2.5 * ratio); });
    debye::Profile<double> expected(2001, 0);
    expected[0] = 1;
    for (int k = 2; k <= 2000; k += 2) {
      expected[k] = expected[k - 2] * (ratio - 1) * std::sqrt((k - 1.0) / k);
    }
    CHECK(distance(found, expected) < 5e-14);
  }
}

TEST_CASE("a drifting Maxwellian has its closed-form coefficients, and evaluates back") {
  // C_k = u^k/√(k!), with u the distance from the basis's drift
  const Basis basis({.degree = 60, .drift = 3});
  const auto found = basis.project([](double v) { return maxwellian(v - 4.5); });
  debye::Profile<double> expected(61, 1);
  for (int k = 1; k <= 60; ++k) expected[k] = expected[k - 1] * 1.5 / std::sqrt(k);
  CHECK(distance(found, expected) < 1e-14);
  for (const double v : {-1e3, 0.0, 3.3, 6.0}) {
    CHECK(std::abs(basis.evaluate(found, v) - maxwellian(v - 4.5)) < 1e-14);
  }
}

TEST_CASE("the quadrature's round-off gives no field") {
  const debye::Solver solver(paper_mesh(100), Basis({.degree = 16}),
                             {.debye_length = 1e-10, .time_step = 1});
  CHECK(debye::l2_norm(solver.mesh(), solver.project(smooth).field()) == 0);
}

TEST_CASE("the two-stream case fits the basis at any degree") {
  const debye::Solver solver(paper_mesh(4), Basis({.degree = 2}), {.time_step = 1});
  const auto state = solver.project([](double, double v) { return two_humps(v, 1); });
  CHECK(std::abs(state.perturbation(2, 0) - 5 * std::sqrt(2.0) / 6) < 1e-14);
}

TEST_CASE("a bad distribution is refused by name") {
  for (const Index degree : {4, 64, 2000}) {
    const debye::Solver solver(paper_mesh(3), Basis({.degree = degree}), {.time_step = 1});
    for (const double hot : {2.0, 3.0, 50.0}) {
      CHECK_REFUSED("Raise the basis's temperature",
                    solver.project([&](double, double v) { return maxwellian(v, hot); }));
    }
  }
  const debye::Solver solver(paper_mesh(8), Basis({.degree = 8}),
                             {.debye_length = 0, .time_step = 1});
  const auto heavy = [](double x, double v) { return 1.25 * smooth(x, v); };
  CHECK_REFUSED("mean density of the distribution is 1.2", solver.project(heavy));
  CHECK(distance(solver.project({.normalize = true}, heavy), solver.project(smooth)) < 1e-15);
  CHECK_REFUSED("density", solver.project({.normalize = true}, [](double, double) { return 0; }));
  CHECK_REFUSED("distribution at x = -8.75, v =",
                solver.project([](double, double v) { return std::sqrt(v); }));
  CHECK_REFUSED("must be uniform where debye_length is 0",
                solver.project(density_wave(1e-8, pi / 10)));
  CHECK_REFUSED("number of distributions is 2", solver.project(smooth, smooth));
}

TEST_CASE("a bad basis or species is refused by name") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK_REFUSED("degree is 1", Basis({.degree = 1}));
  CHECK_REFUSED("degree", Basis({.degree = Index{1} << 40}));
  CHECK_REFUSED("temperature is 0", Basis({.degree = 8, .temperature = 0}));
  CHECK_REFUSED("temperature is nan", Basis({.degree = 8, .temperature = nan}));
  CHECK_REFUSED("drift", Basis({.degree = 8, .drift = HUGE_VAL}));
  CHECK_REFUSED("filter.strength", Basis({.degree = 8, .filter = {.strength = -1}}));
  CHECK_REFUSED("filter.order", Basis({.degree = 8, .filter = {.order = 0}}));
  CHECK_REFUSED("filter.cutoff", Basis({.degree = 8, .filter = {.cutoff = 2}}));
  const Basis basis({.degree = 8});
  const auto solver_of = [](const std::vector<Species>& species) {
    return debye::Solver(paper_mesh(8), species, {.time_step = 1});
  };
  CHECK_REFUSED("number of species is 0", solver_of({}));
  CHECK_REFUSED("charge is nan", solver_of({{.basis = basis, .charge = nan}}));
  CHECK_REFUSED("mass is -1", solver_of({{.basis = basis, .mass = -1}}));
  CHECK_REFUSED("density is nan", solver_of({{.basis = basis, .density = nan}}));
  CHECK_REFUSED("collision_frequency", solver_of({{.basis = basis, .collision_frequency = -1}}));
}

}  // namespace
}  // namespace test
