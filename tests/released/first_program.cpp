#include <cmath>
#include <cstdio>
#include <debye/debye.hpp>

int main() {
  debye::Mesh<double> mesh({.left = -10, .right = 10, .cells = 100});
  debye::HermiteBasis<double> basis({.degree = 400});
  // One step is 200 times the Debye length, and spans 32 plasma periods.
  debye::Solver solver(mesh, basis, {.debye_length = 1e-3, .time_step = 0.2});

  // A Maxwellian whose temperature varies in space.
  auto state = solver.project([](double x, double v) {
    const double temperature = 1 + 0.1 * std::cos(M_PI * x / 10);
    return std::exp(-v * v / (2 * temperature)) / std::sqrt(2 * M_PI * temperature);
  });

  solver.advance(state, 20, [&](const auto& now) {
    std::printf("t = %3.1f  |E| = %.6e\n", now.time(), debye::l2_norm(mesh, now.field()));
  });
}
