#include "../support/support.hpp"

namespace test {
namespace {

template <class Scheme>
double order_in_time(const debye::SolverParameters<double>& parameters, Index steps) {
  return observed_order(steps, [&](Index n) {
    SolverOf<Scheme> solver(paper_mesh(16), Basis({.degree = 24}), parameters);
    solver.set_time_step(2.0 / static_cast<double>(n));
    auto state = solver.project(smooth);
    solver.advance(state, n);
    return state;
  });
}

TEST_CASE("each scheme has its order, with and without a drive, down to λ = 0") {
  using External = decltype(debye::SolverParameters<double>::external_field);
  const External drive = [](double t, double x) {
    return 0.1 * std::sin(t + 1) * std::cos(pi * x / 10 - t);
  };
  for (const External& external : {External(), drive}) {
    for (const double lambda : {1.0, 1e-6, 0.0}) {
      CAPTURE(lambda);
      const debye::SolverParameters<double> parameters{lambda, 1, external};
      CHECK(std::abs(order_in_time<debye::FirstOrder>(parameters, 200) - 1) < 0.05);
      CHECK(std::abs(order_in_time<debye::SecondOrder>(parameters, 20) - 2) < 0.05);
      CHECK(std::abs(order_in_time<Shifted>(parameters, 20) - 2) < 0.05);
      CHECK(std::abs(order_in_time<debye::FourthOrder>(parameters, 20) - 4) < 0.1);
    }
  }
}

struct ShortLie {
  template <class Real>
  static std::array<debye::Substep<Real>, 2> substeps() {
    return {{{debye::Flow::linear, Real(1)}, {debye::Flow::nonlinear, Real(0.5)}}};
  }
};

struct TwoDiagonals {
  static constexpr Index stages = 2;
  template <class Real>
  static debye::ButcherMatrix<Real, 2> matrix() {
    return {{{0.25, 0}, {0.5, 0.5}}};
  }
};

TEST_CASE("coefficients that make no method are refused") {
  using debye::detail::Schedule;
  using debye::detail::Stages;
  CHECK_REFUSED("nonlinear substeps is 0.5", Schedule<double>(ShortLie::substeps<double>()));
  CHECK_REFUSED("entry (1, 1) is 0.5", Stages<double, debye::RKStepper<TwoDiagonals>>());
}

}  // namespace
}  // namespace test
