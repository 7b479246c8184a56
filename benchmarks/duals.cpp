// A sheath with two derivatives, against the same run in `double`.

#include <debye/debye.hpp>

#include <unsupported/Eigen/AutoDiff>

#include "../examples/driver/stopwatch.hpp"
#include "harness.hpp"

namespace {

/// A plasma decays to a floating wall. Returns the seconds, with the set-up.
template <class Real>
double sheath(const Real& debye_length, const Real& ion_temperature) {
  using Grid = debye::VelocityGrid<Real>;
  const driver::Stopwatch watch;
  debye::Solver solver(
      debye::BoundedMesh<Real>({0, 1, 64}, {debye::Wall::mirror, debye::Wall::absorbing}),
      std::vector<debye::Species<Real, Grid>>{{Grid({-6, 6, 96}), -1},
                                              {Grid({-0.6, 0.6, 96}), 1, 100}},
      {.debye_length = debye_length, .time_step = 0.01});
  const auto constant = [](const Real& value) { return [value](const Real&) { return value; }; };
  auto state =
      solver.project(debye::LocalMaxwellian(constant(1), constant(0), constant(1)),
                     debye::LocalMaxwellian(constant(1), constant(0), constant(ion_temperature)));
  solver.advance(state, 500);
  benchmark::DoNotOptimize(debye::potential(solver, state).data());
  return watch.seconds();
}

}  // namespace

int main(int argc, char** argv) {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  bench::Timings::add("double", 15, [] { return [] { return sheath(0.02, 0.5); }; });
  bench::Timings::add("dual", 15,
                      [] { return [] { return sheath(Dual(0.02, 2, 0), Dual(0.5, 2, 1)); }; });
  bench::Timings t;
  if (!t.run(argc, argv)) return 2;
  std::printf("\nA sheath with two derivatives / in double: %.0f\n", t["dual"] / t["double"]);
  return 0;
}
