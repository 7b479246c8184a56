// The test that looks for faults where features meet. DEBYE_SEEDS=5000 runs more than the sample.

#include "../support/crossing.hpp"

#include <cstdlib>

namespace test {
namespace {

Crossing::Verdict run_any_solver(Crossing& crossing) {
  using Narrow = debye::Mesh<float, debye::Uniform, debye::Spectral>;
  switch (crossing.pick(24)) {
    case 0:
    case 1:
      return crossing.run<SolverOf<Shifted, SpectralMesh>>("Hermite", false);
    case 2:
      return crossing.run<SolverOf<debye::FourthOrder, SpectralMesh>>("FourthOrder", false);
    case 3:
      return crossing.run<SolverOf<debye::UniformlyAccurate, SpectralMesh>>("UniformlyAccurate",
                                                                            false);
    case 4:
    case 5:
    case 6:
      return crossing.run<GridSolver>("grid", false);
    case 7:
    case 8:
      return crossing.run<debye::Solver<Narrow, debye::VelocityGrid<float>>>("float", false);
    case 9:
      return crossing.run<PlaneSolver>("2D2V", true);
    case 10:
      return crossing.run<debye::Solver<Plane, PlaneBasis, debye::FirstOrder>>("FirstOrder", true);
    case 11:
    case 12:
    case 13:
      return crossing.run<GridKicker>("DriftKick on a grid", false);
    case 14:
    case 15:
    case 16:
      return crossing.run<SlabKicker>("DriftKick in 1D2V", true);
    case 17:
      return crossing.run<PlaneKicker>("DriftKick in 2D2V", true);
    case 18:
      return crossing.run<SlabGridKicker>("DriftKick on grids in 1D2V", true);
    case 19:
    case 20:
      return crossing.run<TriangleSolver>("a simplex in 2D2V", true);
    default:
      return crossing.run<SlabSolver>("1D2V", true);
  }
}

TEST_CASE("a run from an exact solution is right, is refused, or says that it is wrong") {
  const char* const wanted = std::getenv("DEBYE_SEEDS");
  const unsigned seeds = wanted != nullptr ? unsigned(std::stoul(wanted)) : 150;
  std::array<unsigned, 4> verdicts{};
  for (unsigned seed = 0; seed < seeds; ++seed) {
    Crossing crossing(seed);
    const Crossing::Verdict verdict = run_any_solver(crossing);
    CHECK_MESSAGE(verdict != Crossing::Verdict::wrong, crossing.story());
    if (std::getenv("DEBYE_STORIES") != nullptr) MESSAGE(int(verdict), ": ", crossing.story());
    ++verdicts.at(std::size_t(verdict));
  }
  MESSAGE(verdicts[0], " right, ", verdicts[1], " refused, ", verdicts[2], " reported");
  // Refusing or reporting everything would pass the check above.
  CHECK(3 * verdicts[0] > 2 * seeds);
}

}  // namespace
}  // namespace test
