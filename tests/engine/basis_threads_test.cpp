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
  omp_set_num_threads(usual);
}

}  // namespace
}  // namespace test

#endif
