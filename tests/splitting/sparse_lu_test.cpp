#include "../support/random_problem.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

template <class Scheme, class SchemeLu, class Mesh>
void check_against_lu(RandomProblem& problem, const Mesh& mesh) {
  SolverOf<Scheme, Mesh> modal(mesh, problem.species, problem.parameters);
  SolverOf<SchemeLu, Mesh> sparse(mesh, problem.species, problem.parameters);
  auto a = problem.state(modal);
  auto b = a;
  modal.advance(a, 4);
  sparse.advance(b, 4);
  CHECK(distance(a, b) < 1e-10);
  CHECK(distance(a.field(), b.field()) < 1e-10);
}

TEST_CASE("SparseLu equals Modal on random problems") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    RandomProblem problem(seed);
    if (seed % 3 == 0) {
      problem.parameters.external_field = [](double t, double x) {
        return 0.01 * std::cos(x * x + t);
      };
    }
    if (seed % 2 == 0) {
      check_against_lu<debye::FirstOrder, FirstOrderLu>(problem, problem.uniform_mesh());
      check_against_lu<debye::SecondOrder, SecondOrderLu>(problem, StretchedMesh(problem.edges));
    } else {
      check_against_lu<debye::SecondOrder, SecondOrderLu>(problem, problem.uniform_mesh());
      check_against_lu<debye::FirstOrder, FirstOrderLu>(problem, StretchedMesh(problem.edges));
    }
  }
}

TEST_CASE("SparseLu equals Modal at fourth order in time and sixth in space") {
  for (unsigned seed = 100; seed < 106; ++seed) {
    CAPTURE(seed);
    RandomProblem problem(seed);
    const debye::Mesh<double, debye::Uniform, debye::Centered<6>> mesh(
        {0, problem.edges.back(), std::ssize(problem.edges) - 1});
    check_against_lu<debye::FourthOrder, LuScheme<debye::TripleJump, debye::Sdirk4>>(problem, mesh);
  }
}

TEST_CASE("the eigenmodes do not depend on the unit of length") {
  for (const double unit : {1e-6, 1e6}) {
    RandomProblem problem(5);
    for (double& edge : problem.edges) edge *= unit;
    problem.parameters.time_step *= unit;
    problem.parameters.debye_length = 0;
    const StretchedMesh mesh(problem.edges);
    debye::Solver modal(mesh, problem.species, problem.parameters);
    auto a = problem.state(modal);
    auto b = a;
    modal.advance(a, 4);
    SolverOf<SecondOrderLu, StretchedMesh>(mesh, problem.species, problem.parameters).advance(b, 4);
    CHECK(distance(a, b) < 1e-10);
  }
}

}  // namespace
}  // namespace test
