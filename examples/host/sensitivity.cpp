// The derivatives of the field energy with respect to λ and to the amplitude, by dual numbers.

#include <cmath>
#include <cstdio>

#include <debye/debye.hpp>

#include <unsupported/Eigen/AutoDiff>

namespace {

template <class Real>
Real final_field_energy(const Real& debye_length, const Real& amplitude) {
  using std::cos, std::exp;
  const debye::Mesh<Real> mesh({.left = 0, .right = 4 * M_PI, .cells = 16});
  const debye::HermiteBasis<Real> basis({.degree = 32});
  debye::Solver solver(mesh, basis, {.debye_length = debye_length, .time_step = 0.1});
  auto state = solver.project([&](const Real& x, const Real& v) -> Real {
    return (1 + amplitude * cos(x / 2)) * exp(-v * v / 2) / std::sqrt(2 * M_PI);
  });
  solver.advance(state, 20);
  return debye::field_energy(solver, state);
}

}  // namespace

int main() {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  const Dual energy = final_field_energy(Dual(0.7, 2, 0), Dual(0.1, 2, 1));
  const Eigen::Vector2d& gradient = energy.derivatives();

  const double h = 1e-5;
  const Eigen::Vector2d differences(
      (final_field_energy(0.7 + h, 0.1) - final_field_energy(0.7 - h, 0.1)) / (2 * h),
      (final_field_energy(0.7, 0.1 + h) - final_field_energy(0.7, 0.1 - h)) / (2 * h));
  std::puts("              dual numbers   finite differences");
  std::printf("d/dλ          %12.9f   %12.9f\n", gradient(0), differences(0));
  std::printf("d/damplitude  %12.9f   %12.9f\n", gradient(1), differences(1));
  return (gradient - differences).norm() < 1e-7 * gradient.norm() ? 0 : 1;
}
