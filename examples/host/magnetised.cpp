// A shear flow across a magnetic field, at λ = 0. The field that carries it is E = −u × B, up to
// the square of the Larmor radius.

#include <cmath>
#include <cstdio>

#include <debye/debye.hpp>

int main() {
  const debye::Mesh<double, debye::Uniform, debye::Spectral> line({0, 2 * M_PI, 16});
  const debye::HermiteBasis<double> hermite({.degree = 11});
  debye::Solver solver(debye::TensorMesh(line, line), debye::TensorBasis(hermite, hermite),
                       {.debye_length = 0, .time_step = 0.02, .magnetic_field = {0, 0, 10}});

  using Pair = std::array<double, 2>;
  const auto one = [](const Pair&) { return 1.0; };
  const auto flow = [](const Pair& x) { return Pair{0.1 * std::sin(x[1]), 0}; };
  auto state = solver.project(debye::LocalMaxwellian(one, flow, one));
  solver.advance_to(state, 2);
  for (const auto& finding : debye::diagnose(solver, state)) std::puts(finding.message.c_str());

  const double norm = debye::l2_norm(solver.mesh(), state.field(1));
  const double expected = std::sqrt(2) * M_PI;
  std::printf("‖E‖ = %.4f, and ‖u × B‖ = %.4f\n", norm, expected);
  return std::abs(norm / expected - 1) < 0.05 ? 0 : 1;
}
