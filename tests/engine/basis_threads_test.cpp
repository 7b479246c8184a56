#ifdef _OPENMP

#include <omp.h>

#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("on a grid and on a product too, the bits do not depend on the threads") {
  const auto check = [](const auto& make, const auto& start) {
    const auto run = [&](int threads) {
      omp_set_num_threads(threads);
      auto solver = make();
      auto state = solver.project(start, start);
      REQUIRE(debye::detail::useful_threads<double>(2 * state.cells() * solver.basis().rows()) ==
              threads);
      solver.advance(state, 2);
      return state;
    };
    CHECK(identical(run(1), run(3)));
  };
  const int usual = omp_get_max_threads();
  const Grid grid({-9, 9, 700});
  check(
      [&] {
        return GridSolver(SpectralMesh({-10, 10, 301}), {{grid, -1, 1, 1, 0.1}, {grid, 1, 2}},
                          {0, 0.05});
      },
      smooth);
  check(
      [] {
        return vortex_solver(square(30), 15, 2, {.time_step = 0.05, .magnetic_field = {0, 0, 1}});
      },
      vortices(0.1, 1));
  const auto with_terms = [](auto solver) {
    solver.add(debye::Source(0, smooth));
    solver.add(debye::Relaxation(1, 0.5));
    solver.add([](const auto& patch) {
      if (patch.time() > 1) throw std::domain_error("too late");
      for (Index j = 0; j < patch.cells(); ++j)
        patch.species(1).value(350, j) += patch.duration() * patch.temperature(0, j);
    });
    return solver;
  };
  const std::vector<GridSpecies> pair{{grid, -1}, {grid, 1, 2}};
  check([&] { return with_terms(GridSolver(SpectralMesh({-10, 10, 301}), pair, {1, 0.05})); },
        smooth);
  GridKicker kicker = with_terms(GridKicker(SpectralMesh({-10, 10, 301}), pair, {1, 0.05}));
  check([&] { return kicker; }, smooth);
  auto late = kicker.project(smooth, smooth);
  late.set_time(1);
  CHECK_THROWS_AS(kicker.advance(late, 1), std::domain_error);
  omp_set_num_threads(usual);
}

}  // namespace
}  // namespace test

#endif
