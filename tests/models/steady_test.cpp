#include "../support/steady_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

/// How much the current of the first species along y changes from step 100 to step 1000. The state
/// at the end of a step has an offset of its own.
template <class State>
double change_of_current(SlabKicker& solver, State state) {
  std::array<double, 2> sums{};
  solver.advance(state, 1100, [&](const auto& now) {
    if (now.steps() % 1000 > 100 || now.steps() == 1000) return;
    sums.at(std::size_t(now.steps() / 1000)) +=
        std::abs(amplitude(wave_mesh(1), debye::current(solver, now)[1], 1));
  });
  CHECK(findings(solver, state) == "");
  return relative_error(sums[1], sums[0]);
}

TEST_CASE("DriftKick keeps a sheared flow and a diamagnetic layer at every λ") {
  for (const double lambda : {1.0, 0.3, 0.1, 0.05, 0.02, 0.01, 1e-3, 0.0}) {
    CAPTURE(lambda);
    const SlabKicker::parameters_type parameters{lambda, 0.1, {}, true, {0, 0, 5}};
    const double larmor = std::exp(1.0 / 50);  // exp(k²ρ²/2)
    SlabKicker one(Slab(wave_mesh(1)), plane_basis(8), parameters);
    CHECK(change_of_current(one, one.project(steady_across_field(
                                     1e-3, 1e-3 * (1 + lambda * lambda) * larmor, 5))) < 0.005);
    SlabKicker two(Slab(wave_mesh(1)), {{plane_basis(8)}, {plane_basis(8), -1}}, parameters);
    CHECK(change_of_current(two, two.project(steady_across_field(0, 0.3, 5),
                                             steady_across_field(0, 0.3, -5))) < 0.005);
  }
}

TEST_CASE("DriftKick keeps the field of a layer with a density contrast of 1000") {
  for (const double lambda : {0.0, 1e-3, 0.03}) {
    const BoltzmannLayer layer(1000);
    GridKicker solver(SpectralMesh({0, 2 * pi, 48, {36}}), BoltzmannLayer::on_grids(),
                      {lambda, 0.05});
    auto state = layer.start(solver);
    double worst = 0;
    solver.advance_to(
        state, 20, [&](const auto& now) { worst = worse(worst, layer.error(solver.mesh(), now)); });
    CHECK(worst < 0.005);
  }
}

TEST_CASE("with DriftKick a wave across B neither grows nor decays over 20000 steps") {
  auto solver = WaveAcrossField::solver<SlabKicker>(0);
  auto state = WaveAcrossField::start(solver);
  const double size = WaveAcrossField::size(state);
  solver.advance(state, 20000);
  CHECK(WaveAcrossField::size(state) < size);
  CHECK(WaveAcrossField::size(state) > 0.99 * size);
}

TEST_CASE("DriftKick is of second order when each step is a call of its own") {
  for (const double lambda : {1.0, 0.0}) {
    const auto run = [&](Index steps) {
      auto solver = vortex_solver<PlaneKicker>(square(12), 13, 2,
                                               {lambda, 0.5 / double(steps), {}, true, {0, 0, 1}});
      auto state = vortex_state(solver, 0.2);
      for (Index step = 0; step < steps; ++step) solver.advance(state, 1);
      return vortex_measures(solver, state);
    };
    CHECK(gap(observed_order(10, run), 2.0) < 0.1);
  }
}

TEST_CASE("diagnose says when particles cross too much of a wave in a step of DriftKick") {
  for (const double step : {0.2, 0.05}) {
    GridKicker solver(wave_mesh(4), Grid({-8, 8, 64}), {1, step});
    const auto state = solver.project(density_wave(0.01, 4));
    CHECK(kinds_found(solver, state) == (step > 0.1 ? Kinds{Kind::long_step} : Kinds{}));
    if (step > 0.1) check_mentions(findings(solver, state), "crosses 0.8 radians");
  }
}

}  // namespace
}  // namespace test
