// A program whose solver is compiled once, in solver.cpp. Edits to this file compile quickly.

#include <cmath>
#include <cstdio>

#include "solver.hpp"

int main() {
  const Mesh mesh({.left = -10, .right = 10, .cells = 100});
  debye::Solver solver(mesh, Basis({.degree = 400}), {.debye_length = 1e-3, .time_step = 0.2});
  auto state = solver.project([](double x, double v) {
    const double temperature = 1 + 0.1 * std::cos(M_PI * x / 10);
    return std::exp(-v * v / (2 * temperature)) / std::sqrt(2 * M_PI * temperature);
  });
  solver.advance(state, 20, [&](const auto& now) {
    std::printf("t = %3.1f  |E| = %.6e\n", now.time(), debye::l2_norm(mesh, now.field()));
  });
}
