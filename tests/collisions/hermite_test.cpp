#include "../support/support.hpp"

namespace test {
namespace {

template <class Scheme = debye::SecondOrder>
auto colliding(double frequency, double debye_length, double time_step) {
  const Species species{.basis = Basis({.degree = 40}), .collision_frequency = frequency};
  return SolverOf<Scheme>(paper_mesh(16), {species}, {debye_length, time_step});
}

TEST_CASE_TEMPLATE("collisions damp row k of a uniform state as exp(−kνt)", Scheme,
                   debye::FirstOrder, debye::SecondOrder, debye::FourthOrder, Shifted) {
  for (const double lambda : {1.0, 1e-6, 0.0}) {
    auto solver = colliding<Scheme>(0.3, lambda, 0.25);
    auto state = solver.make_state();
    debye::as_matrix(state).bottomRows(38).setConstant(0.01);
    solver.advance(state, 4);
    for (int k = 3; k <= 40; ++k) {
      CHECK(std::abs(state.perturbation(k, 5) - 0.01 * std::exp(-0.3 * k)) < 1e-16);
    }
  }
}

double uneven_beams(double /*x*/, double v) {
  return 0.75 * maxwellian(v - 0.6, 0.8) + 0.25 * maxwellian(v + 0.6, 0.8);
}

TEST_CASE_TEMPLATE("any ν·Δt ends on the Maxwellian of the same mass, momentum and energy", Scheme,
                   debye::SecondOrder, debye::FourthOrder) {
  for (const double frequency : {1.0, 1e3, 1e12}) {
    auto solver = colliding<Scheme>(frequency, 1, 0.5);
    auto state = solver.project(uneven_beams);
    solver.advance(state, 40);
    // The mean is 0.3, and the variance 0.8 + 0.36 − 0.09.
    const auto relaxed = solver.project([](double, double v) { return maxwellian(v - 0.3, 1.07); });
    CHECK(distance(state, relaxed) < 1e-14);
  }
}

TEST_CASE("collisions follow the exact Ornstein–Uhlenbeck solution at second order") {
  // Each beam's velocity and variance relax to those of the whole, as exp(−νt) and exp(−2νt).
  const auto exact = [](double, double v) {
    const double variance = 1.07 + (0.8 - 1.07) * std::exp(-2.0);
    return 0.75 * maxwellian(v - 0.3 - 0.3 * std::exp(-1.0), variance) +
           0.25 * maxwellian(v - 0.3 + 0.9 * std::exp(-1.0), variance);
  };
  const auto error = [&](int steps) {
    auto solver = colliding(1, 1, 1.0 / steps);
    auto state = solver.project(uneven_beams);
    solver.advance(state, steps);
    return distance(state, solver.project(exact));
  };
  CHECK(std::abs(std::log2(error(20) / error(40)) - 2) < 0.05);
}

TEST_CASE("a run with collisions is of second order, down to λ = 0") {
  for (const double lambda : {1.0, 1e-6, 0.0}) {
    const double order = observed_order(40, [&](Index steps) {
      auto solver = colliding(0.5, lambda, 2.0 / static_cast<double>(steps));
      auto state = solver.project(smooth);
      solver.advance(state, steps);
      return state;
    });
    CHECK(std::abs(order - 2) < 0.05);
  }
}

TEST_CASE("collisions add nothing to the error in mass, momentum or energy") {
  // Strang's last substep is linear, so one step of Lie shows what the collisions themselves did.
  auto free = colliding<debye::FirstOrder>(0, 1, 0.2);
  auto a = free.project(oscillatory);
  auto b = a;
  free.advance(a, 1);
  colliding<debye::FirstOrder>(50, 1, 0.2).advance(b, 1);
  for (Index k = 0; k <= 2; ++k) CHECK(distance(row(a, k), row(b, k)) < 1e-16);
  CHECK(distance(row(a, 4), row(b, 4)) > 1e-4);
}

}  // namespace
}  // namespace test
