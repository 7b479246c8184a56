// The point of the method: one time step for every λ, and a run that tends to the quasineutral one.

#include <cstdio>

#include <debye/debye.hpp>

#include "driver/csv.hpp"
#include "driver/driver.hpp"
#include "driver/progress.hpp"

namespace {

constexpr debye::Index steps = 50;

struct Run {
  debye::Profile<double> field;
  double seconds_per_step;
};

Run run(double debye_length, driver::CsvFile& series) {
  const debye::Mesh<double> mesh({.left = -10, .right = 10, .cells = 100});
  const debye::HermiteBasis<double> basis({.degree = 400});
  debye::Solver solver(mesh, basis, {.debye_length = debye_length, .time_step = 0.2});
  const auto initial = solver.project([](double x, double v) {
    return driver::maxwellian(v, 1 + 0.1 * std::cos(driver::pi * x / 10));
  });

  auto state = initial;
  solver.advance(state, steps, [&](const auto& now) {
    series.write(driver::digits(debye_length),
                 std::array{now.time(), debye::l2_norm(mesh, now.field())});
  });
  Run result{state.field(), HUGE_VAL};
  for (int repeat = 0; repeat < 5; ++repeat) {
    state = initial;
    const driver::Stopwatch watch;
    solver.advance(state, steps);
    result.seconds_per_step = std::min(result.seconds_per_step, watch.seconds() / steps);
  }
  return result;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::filesystem::path folder = argc > 1 ? argv[1] : "output/quasineutral_limit";
  driver::make_folder(folder);
  driver::CsvFile series(folder / "fields.csv");
  driver::CsvFile table(folder / "limit.csv");
  series.write("debye_length,time,field_norm");
  table.write("debye_length,distance,seconds_per_step");

  std::puts(
      "The smooth case on 100 cells × degree 400 with Δt = 0.2, at t = 10. E₀ is the field at λ = "
      "0.\n");
  std::puts("       λ     ‖E − E₀‖   ‖E − E₀‖/λ²   µs per step");
  const debye::Mesh<double> mesh({.left = -10, .right = 10, .cells = 100});
  const Run limit = run(0, series);
  for (const double lambda : {1.0, 0.1, 1e-2, 1e-3, 1e-6, 0.0}) {
    Run found = lambda == 0 ? limit : run(lambda, series);
    for (debye::Index j = 0; j < mesh.cells(); ++j) found.field[j] -= limit.field[j];
    const double distance = debye::l2_norm(mesh, found.field);
    table.write(driver::digits(lambda), std::array{distance, found.seconds_per_step});
    std::printf("%8g   %10.2e   ", lambda, distance);
    lambda == 0 ? std::printf("%11s", "") : std::printf("%11.3g", distance / (lambda * lambda));
    std::printf("   %11.0f\n", 1e6 * found.seconds_per_step);
  }
  series.close();
  table.close();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "quasineutral_limit: %s\n", error.what());
  return driver::failed;
}
