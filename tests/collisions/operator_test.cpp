// A collision operator from outside the library, as docs/architecture.md describes it.

#include <debye/terms/collision_pass.hpp>

#include "../support/support.hpp"

namespace seam {

/// ∂f/∂t = ν (f(−v) − f(v))/2, which takes the momentum at the rate ν and keeps the energy.
struct Reversal {
  double rate;
};

template <class Mesh>
auto bind_term(const Mesh& /*mesh*/,
               const debye::detail::Plasma<double, debye::VelocityGrid<double>>& plasma,
               Reversal term) {
  using namespace debye::detail;
  const debye::Index points = plasma.species[0].basis.points();
  const auto prepare = [=](const double& step) {
    return [=](const CollisionTile<double>& tile) {
      const double x = term.rate * step / 2;
      const double kept =
          (tile.kick == Kick::closing ? 1 : 1 - x) / (tile.kick == Kick::opening ? 1 : 1 + x);
      for (debye::Index i = 0; i < points / 2 * tile_width<double>; ++i) {
        const debye::Index k = i / tile_width<double>;
        double& lower = tile.work.rows(0, tile.tile)[i];
        double& upper = (&lower)[(points - 1 - 2 * k) * tile_width<double>];
        const double passed = (1 - kept) * (upper - lower) / 2;
        lower += passed;
        upper -= passed;
      }
    };
  };
  const CollisionOperator<double> made{
      .species = 0, .rates = {points, term.rate}, .scratch_size = 0, .prepare = prepare};
  return collision_term<double>(
      0, [made](const auto& /*all*/, debye::Index /*number*/) { return std::optional(made); });
}

}  // namespace seam

TEST_CASE("an operator in the middle of the kick gives Ohm's law at any step") {
  using Line = debye::Mesh<double>;
  using Points = debye::VelocityGrid<double>;
  const debye::LocalMaxwellian start([](double) { return 1.0; }, [](double) { return 0.0; },
                                     [](double) { return 1.0; });
  for (const double step : {0.05, 0.4}) {
    // Smoothing would carry a trace of f around the ends of the grid.
    debye::Solver<Line, Points, debye::DriftKick> solver(
        Line({0, 1, 8}), Points({-9, 9, 64, 0}),
        {.time_step = step, .external_field = [](double, double) { return 0.1; }});
    solver.add(seam::Reversal{4});
    auto state = solver.project(start);
    solver.advance_to(state, 8.0);
    // Within a call and at its end, the state is in the middle of the collisions.
    solver.advance(state, 3, [&](const auto& now) {
      CHECK(std::abs(debye::current(solver, now)[0] / (0.1 / 4) - 1) < 1e-8);
    });
    CHECK(std::abs(debye::current(solver, state)[0] / (0.1 / 4) - 1) < 1e-8);
  }
  debye::Solver splitting(Line({0, 1, 8}), Points({-9, 9, 64}), {.time_step = 0.1});
  CHECK_THROWS_WITH(splitting.add(seam::Reversal{4}),
                    doctest::Contains("need the scheme DriftKick"));
}
