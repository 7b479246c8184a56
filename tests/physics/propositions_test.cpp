#include "../support/support.hpp"

namespace test {
namespace {

using Errors = debye::LimitErrors<double>;

Errors worst(const Errors& a, const Errors& b) {
  return {worse(a.field, b.field), worse(a.current, b.current)};
}

TEST_CASE("the continuous proposition: ℰ0 ~ λ^(1−α) and ℰ1 ~ λ^(2−α)") {
  for (const double alpha : {0.0, 0.5, 1.0}) {
    CAPTURE(alpha);
    const auto errors = [&](double lambda) {
      debye::Solver solver(paper_mesh(32), Basis({.degree = 32}), {lambda, 1.6 * lambda * lambda});
      auto state = solver.project(near_equilibrium(lambda, alpha));
      const debye::Oscillation oscillation(solver, state);
      Errors largest{0, 0};
      solver.advance_to(state, 1, [&](const auto& now) {
        largest = worst(largest, debye::continuous_errors(solver, now, oscillation));
      });
      return largest;
    };
    const Errors coarse = errors(0.025);
    const Errors fine = errors(0.0125);
    CHECK(std::abs(std::log2(coarse.field / fine.field) - (1 - alpha)) < 0.1);
    CHECK(std::abs(std::log2(coarse.current / fine.current) - (2 - alpha)) < 0.1);
  }
}

TEST_CASE("the discrete proposition: at a fixed step, ℰ0 and ℰ1 are O(λ), even for α = 1") {
  const auto errors = [](double lambda) {
    SolverOf<debye::FirstOrder, StretchedMesh> solver(stretched_mesh(24), Basis({.degree = 16}),
                                                      {lambda, 0.2});
    auto state = solver.project([&](double x, double v) {
      return (1 + 0.1 * lambda * std::sin(pi * x / 10)) * smooth(x, v);
    });
    Errors largest{0, 0};
    solver.advance(state, 20, [&](const auto& now) {
      Errors present = debye::discrete_errors(solver, now);
      if (now.steps() < 2) present.field = 0;  // The field's bound holds from the second step.
      largest = worst(largest, present);
    });
    return largest;
  };
  for (const double lambda : {1e-4, 1e-6}) {
    const Errors coarse = errors(lambda);
    const Errors fine = errors(lambda / 10);
    CHECK(std::abs(std::log10(coarse.field / fine.field) - 1) < 0.05);
    CHECK(std::abs(std::log10(coarse.current / fine.current) - 1) < 0.05);
  }
}

TEST_CASE("the first-order scheme obeys the discrete reformulated Poisson equation") {
  // λ² δ_tt ∂E + ∂(E C_0) = ∂²(√2 T0 C_2^(1) + T0 C_0) + λ² ∂(E ∂E − E_old ∂E_old)
  // On an odd number of cells and with a mean density of 1, C_0 − 1 is λ² ∂E exactly.
  const double lambda = 0.3;
  const double step = 0.1;
  const double t0 = 1.2;
  const StretchedMesh mesh = stretched_mesh(25);
  SolverOf<debye::FirstOrder, StretchedMesh> solver(mesh, Basis({12, t0}), {lambda, step});
  using Array = Eigen::ArrayXd;
  const auto array = [](const debye::Profile<double>& values) -> Array {
    return Eigen::Map<const Array>(values.data(), std::ssize(values));
  };
  const auto d = [&](const Array& u) {
    return array(mesh.derivative({u.data(), static_cast<std::size_t>(u.size())}));
  };
  auto state = solver.project({.normalize = true}, [](double x, double v) {
    return (1 + 0.05 * std::sin(pi * x / 10)) * smooth(x, v);
  });
  Array older = array(state.field());
  solver.advance(state, 1);
  for (int n = 0; n < 10; ++n) {
    const Array old = array(state.field());
    solver.advance(state, 1);
    const Array e = array(state.field());
    const Array c0 = array(row(state, 0)) + 1;
    const Array c2_after_linear_step =
        array(row(state, 2)) - step * std::sqrt(2 / t0) * e * array(row(state, 1));
    const Array left = lambda * lambda * d(e - 2 * old + older) / (step * step) + d(e * c0);
    const Array right = d(d(std::sqrt(2.0) * t0 * c2_after_linear_step + t0 * c0)) +
                        lambda * lambda * d(e * d(e) - old * d(old));
    CHECK(left.abs().maxCoeff() > 1e-3);
    CHECK((left - right).abs().maxCoeff() < 1e-12);
    older = old;
  }
}

TEST_CASE("α = 1 with Δt = 0.2 blows up at λ = 0.1 and 0.01, and is damped at 0.001") {
  const auto run = [](double lambda) {
    debye::Solver solver(paper_mesh(64), Basis({.degree = 128}), {lambda, 0.2});
    auto state = solver.project(near_equilibrium(lambda, 1));
    solver.advance(state, 100);
    return debye::l2_norm(solver.mesh(), state.field());
  };
  CHECK_THROWS_AS(run(0.1), debye::NumericalBlowUp);
  CHECK_THROWS_AS(run(0.01), debye::NumericalBlowUp);
  CHECK(run(0.001) < 1e-3);  // from 1e3
}

}  // namespace
}  // namespace test
