// A derivative, a tableau, a splitting and a nonlinear step of one's own, and their orders.

#include <cmath>
#include <cstdio>

#include <debye/debye.hpp>

/// Padé's compact derivative, (u′_{j−1} + 4u′_j + u′_{j+1})/6 = (u_{j+1} − u_{j−1})/(2Δx): fourth
/// order.
struct Compact4 {
  template <class Real>
  static Real symbol(const Real& angle) {
    using std::cos, std::sin;
    return 3 * sin(angle) / (2 + cos(angle));
  }
};

/// Alexander's three-stage method: third order and L-stable.
struct Sdirk3 {
  static constexpr debye::Index stages = 3;

  template <class Real>
  static debye::ButcherMatrix<Real, stages> matrix() {
    Real g = Real(4) / Real(9);  // Newton's method finds the root of 6γ³ − 18γ² + 9γ − 1.
    for (int i = 0; i < 8; ++i) g -= (((6 * g - 18) * g + 9) * g - 1) / ((18 * g - 36) * g + 9);
    return {{{g, Real(0), Real(0)},
             {(1 - g) / 2, g, Real(0)},
             {(16 * g - 6 * g * g - 1) / 4, (6 * g * g - 20 * g + 5) / 4, g}}};
  }
};

/// Ruth's splitting: third order.
struct Ruth {
  template <class Real>
  static std::array<debye::Substep<Real>, 6> substeps() {
    using debye::Flow;
    return {{{Flow::nonlinear, Real(7) / 24},
             {Flow::linear, Real(2) / 3},
             {Flow::nonlinear, Real(3) / 4},
             {Flow::linear, Real(-2) / 3},
             {Flow::nonlinear, Real(-1) / 24},
             {Flow::linear, Real(1)}}};
  }
};

/// The first terms of the exponential, C + A(C + A(C + AC/3)/2), where (AC)_k = a_k C_{k−1}.
struct Taylor3 {
  template <class Real>
  struct Sweep {
    static constexpr debye::Index carried = 3;

    template <class Value>
    Value next(std::span<Value> above, const Value& coupling, const Value& row) const {
      Value result = row + coupling * above[0];
      above[0] = row + coupling * above[1] / Real(2);
      above[1] = row + coupling * above[2] / Real(3);
      above[2] = row;
      return result;
    }
  };
};

using ThirdOrder =
    debye::SplittingScheme<Ruth, debye::LinearStep<debye::RKStepper<Sdirk3>>, Taylor3>;

namespace {

Eigen::MatrixXd run(double debye_length, int steps) {
  const debye::Mesh<double> mesh({.left = 0, .right = 4 * M_PI, .cells = 16});
  const debye::HermiteBasis<double> basis({.degree = 24});
  debye::Solver<debye::Mesh<double>, debye::HermiteBasis<double>, ThirdOrder> solver(
      mesh, basis, {.debye_length = debye_length, .time_step = 2.0 / steps});
  auto state = solver.project([](double x, double v) {
    const double temperature = 1 + 0.3 * std::cos(x / 2);
    return std::exp(-v * v / (2 * temperature)) / std::sqrt(2 * M_PI * temperature);
  });
  solver.advance(state, steps);
  return debye::as_matrix(state);
}

/// The field of a small wave at t = 2, which does not depend on where the cells lie.
double field_norm(debye::Index cells) {
  const debye::Mesh<double, debye::Uniform, Compact4> mesh(
      {.left = 0, .right = 4 * M_PI, .cells = cells});
  debye::Solver solver(mesh, debye::HermiteBasis<double>({.degree = 24}), {.time_step = 0.05});
  auto state = solver.project([](double x, double v) {
    return (1 + 0.001 * std::cos(x / 2)) * std::exp(-v * v / 2) / std::sqrt(2 * M_PI);
  });
  solver.advance(state, 40);
  return debye::l2_norm(mesh, state.field());
}

}  // namespace

int main() {
  bool third_order = true;
  for (const double lambda : {1.0, 0.0}) {
    const Eigen::MatrixXd middle = run(lambda, 80);
    const double order =
        std::log2((run(lambda, 40) - middle).norm() / (middle - run(lambda, 160)).norm());
    std::printf("λ = %g: order %.2f\n", lambda, order);
    third_order = third_order && std::abs(order - 3) < 0.1;
  }
  const double order =
      std::log2((field_norm(16) - field_norm(32)) / (field_norm(32) - field_norm(64)));
  std::printf("Compact4: order %.2f in space\n", order);
  return third_order && std::abs(order - 4) < 0.1 ? 0 : 1;
}
