#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("the filter in space multiplies each wave by its factor, once a step") {
  // Without charge or thermal speed, nothing else acts.
  const Species still{.basis = Basis({4, 1e-30}), .charge = 0};
  debye::Solver solver(UniformMesh({0, 2 * pi, 20, {3, 4}}), {still}, {0, 0.1});
  for (const double wave : {0, 3, 9}) {
    auto state = solver.make_state();
    for (Index j = 0; j < 20; ++j)
      state.perturbation(3, j) = std::cos(wave * solver.mesh().center(j));
    const double before = state.perturbation(3, 2);
    solver.advance(state, 2);
    CHECK(relative_error(state.perturbation(3, 2), before * std::exp(-6 * std::pow(wave / 10, 4))) <
          1e-12);
  }
}

TEST_CASE("the filter in space removes the false twin of an unstable wave") {
  const auto twin_share = [](double strength, bool found) {
    const UniformMesh mesh({0, 10 * pi, 64, {strength}});
    debye::Solver solver(mesh,
                         {{.basis = Basis({60, 1, 3}), .density = 0.5},
                          {.basis = Basis({60, 1, -3}), .density = 0.5}},
                         {1, 0.05});
    auto state = solver.make_state();
    for (Index j = 0; j < 64; ++j)
      state.perturbation(1, j) = 1e-8 * static_cast<double>(j * j * j % 67 - 33);
    const double mass = debye::total_mass(solver, state);
    solver.advance_to(state, 30);
    CHECK(relative_error(debye::total_mass(solver, state), mass) < 1e-14);
    CHECK((findings(solver, state).find("filter in space") != std::string::npos) == found);
    return std::abs(amplitude(mesh, state.field(), 6.2) / amplitude(mesh, state.field(), 0.2));
  };
  CHECK(twin_share(0, true) > 0.1);
  CHECK(twin_share(36, false) < 1e-6);
}

TEST_CASE("the filter in space keeps the limit") {
  const auto field = [](double lambda) {
    debye::Solver solver(UniformMesh({-10, 10, 16, {1, 4}}), Basis({40}), {lambda, 0.2});
    auto state = solver.project(smooth);
    solver.advance(state, 20);
    return state.field();
  };
  CHECK(relative_error(distance(field(1e-4), field(0)), 100 * distance(field(1e-5), field(0))) <
        0.01);
}

TEST_CASE("a collisional shock tube has the solution of gas dynamics for γ = 3") {
  // The pressure between the waves, at which the rarefaction and the shock agree on the velocity.
  const auto behind_fan = [](double p) { return std::sqrt(3) * (1 - std::cbrt(p)); };
  double p = 0.5;
  for (double change = 0.2; change > 1e-12; change /= 2) {
    p += behind_fan(p) > (p - 0.1) * std::sqrt(4 / (p + 0.05)) ? change : -change;
  }
  const double u = behind_fan(p);
  const double shocked = 0.125 * (p + 0.05) / (p / 2 + 0.1);
  constexpr double time = 0.1;
  const auto exact = [&](double x) {
    const double speed = (std::abs(x) - 0.5) / time;
    if (speed > u) return speed > u * shocked / (shocked - 0.125) ? 0.125 : shocked;
    return std::clamp((1 - speed / std::sqrt(3)) / 2, std::cbrt(p), 1.0);
  };

  const auto error = [&](Index cells, double frequency, double charge) {
    const Species gas{Basis({40}), charge, 1, 0.5625, frequency};
    debye::Solver solver(UniformMesh({-1, 1, cells, {36, 16}}), {gas},
                         {1e6, 0.128 / static_cast<double>(cells)});
    auto state = solver.project([](double x, double v) {
      return std::abs(x) < 0.5 ? maxwellian(v) : 0.125 * maxwellian(v, 0.8);
    });
    solver.advance_to(state, time);
    const auto temperature = debye::temperature(solver, state);
    CHECK(*std::min_element(temperature.begin(), temperature.end()) > 0);
    auto gaps = debye::density(solver, state);
    for (Index j = 0; j < cells; ++j) gaps[j] = std::abs(gaps[j] - exact(solver.mesh().center(j)));
    return solver.mesh().integral(gaps) / (2 * 0.5625);
  };
  // The mean free path widens each wave.
  const double coarse = error(128, 100, 1);
  const double fine = error(1024, 1600, 0);
  MESSAGE("the shock tube's density is off by ", coarse, ", and with more collisions by ", fine);
  CHECK(coarse < 0.05);
  CHECK(fine < coarse / 2);
}

}  // namespace
}  // namespace test
