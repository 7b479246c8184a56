#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a simplex has the modes with Σ k/degree ≤ 1, in the order of its product") {
  const Basis nine({9});
  CHECK(debye::SimplexBasis(nine, nine, nine).rows() == 220);
  const debye::SimplexBasis simplex(Basis({6}), Basis({4}), Basis({3}));
  const CubeBasis product(Basis({6}), Basis({4}), Basis({3}));
  Index next = 0;
  for (Index k = 0; k < product.rows(); ++k) {
    const auto mode = product.indices(k);
    if (2 * mode[0] + 3 * mode[1] + 4 * mode[2] > 12) {
      CHECK_REFUSED("not in the SimplexBasis", simplex.row(mode));
      continue;
    }
    CHECK(simplex.row(mode) == next);
    CHECK(simplex.indices(next++) == mode);
  }
  CHECK(next == simplex.rows());
  CHECK_REFUSED("must have one degree",
                TriangleSolver(square(4), Triangle(nine, Basis({8})),
                               {.time_step = 0.1, .magnetic_field = {0, 0, 1}}));
}

TEST_CASE("on a simplex, a Maxwellian gyrates about an oblique B, and collisions leave it alone") {
  const Basis axis({12});
  const SpectralMesh line = wave_mesh(1, 3);
  using Tetrahedron = debye::SimplexBasis<Basis, Basis, Basis>;
  // A third of a turn about the diagonal takes each axis to the one before.
  const double part = 2 * pi / 3 / std::sqrt(3.0);
  debye::Solver<Cube, Tetrahedron> solver(
      Cube(line, line, line),
      {{.basis = Tetrahedron(axis, axis, axis), .collision_frequency = 0.5}},
      {.time_step = 0.1, .magnetic_field = {part, part, part}});
  auto state = solver.project(debye::LocalMaxwellian(
      [](const Triple&) { return 1.0; }, [](const Triple&) { return Triple{0.1, 0.2, -0.3}; },
      [](const Triple&) { return 1.0; }));
  solver.advance(state, 10);
  CHECK(gap(debye::distribution_at(solver, state, 5, {1, 0, -1}),
            maxwellian(0.8) * maxwellian(0.3) * maxwellian(1.1)) < 1e-10);
}

TEST_CASE(
    "with species, terms, collisions and a drive, a simplex agrees with its product, and a state "
    "moves between them") {
  const auto make = []<class Solver>(std::type_identity<Solver>) {
    using Axes = typename Solver::basis_type;
    Solver solver(
        square(10),
        {{Axes(Basis({16, 1, 0.1}), Basis({14, 1.1})), -1, 1, 1, 0.3},
         {plane_basis<Axes>(14, 0.5), 1, 4}},
        {0.3, 0.05, [](double t, const Pair& x) { return Pair{0.1 * std::sin(x[1] - t), 0}; }});
    solver.add(debye::Source(1, vortices(0.1, 2), [](double t) { return t / 10; }));
    solver.add(debye::Relaxation(0, 0.5));
    solver.add(debye::Relaxation(1, 0.5, 2.0));
    return solver;
  };
  auto simplex = make(std::type_identity<TriangleSolver>());
  auto product = make(std::type_identity<PlaneKicker>());
  auto few = vortex_state(simplex, 0.1);
  auto many = debye::transfer(simplex, few, product);
  CHECK(distance(vortex_measures(product, many), vortex_measures(simplex, few)) < 1e-13);
  simplex.advance_to(few, 0.53);
  product.advance_to(many, 0.53);
  CHECK(distance(vortex_measures(product, many), vortex_measures(simplex, few)) < 1e-7);
  CHECK(findings(simplex, few) == "");
  const auto back = debye::transfer(product, many, simplex);
  const Index row = simplex.basis().row({2, 3});
  CHECK(gap(back.perturbation(row, 7), many.perturbation(product.basis().row({2, 3}), 7)) < 1e-14);
  CHECK(gap(back.perturbation(row, 7), few.perturbation(row, 7)) < 1e-6);

  TriangleSolver coarse(square(8), plane_basis<Triangle>(3), {1, 0.05});
  auto state = vortex_state(coarse, 0.1);
  coarse.advance_to(state, 3);
  check_mentions(findings(coarse, state), "is too low");
}

}  // namespace
}  // namespace test
