// Compiled twice, for two instruction sets, into one program. Solvers cross between the halves.

#include <memory>

#include "../support/cases.hpp"

using Even = test::SolverOf<debye::SecondOrder>;
using Stretched = test::SolverOf<debye::SecondOrder, test::StretchedMesh>;
using Sparse = test::SolverOf<test::SecondOrderLu, test::StretchedMesh>;

struct Solvers {
  Even even;
  Stretched stretched;
  Sparse sparse;
};

struct Half {
  std::unique_ptr<Solvers> (*make)();
  bool (*check_and_destroy)(std::unique_ptr<Solvers>);
};

extern const Half narrow;
extern const Half wide;

namespace {

std::unique_ptr<Solvers> make() {
  const test::Basis basis({12, 1.2});
  const auto mesh = test::stretched_mesh(24);
  return std::make_unique<Solvers>(Solvers{{test::paper_mesh(37), basis, {0.05, 0.1}},
                                           {mesh, basis, {0.05, 0.1}},
                                           {mesh, basis, {0.05, 0.1}}});
}

template <class Solver>
bool gives(Solver& solver, double field_norm) {
  auto state = solver.project(test::smooth);
  solver.advance(state, 10);
  return std::abs(debye::l2_norm(solver.mesh(), state.field()) - field_norm) < 1e-10;
}

// The values are rows of data/scheme.csv.
bool check_and_destroy(std::unique_ptr<Solvers> solvers) {
  return gives(solvers->even, 0.00174718431584) && gives(solvers->stretched, 0.00227672382732) &&
         gives(solvers->sparse, 0.00227672382732);
}

}  // namespace

#ifdef __AVX2__
const Half wide{make, check_and_destroy};
#else
const Half narrow{make, check_and_destroy};

int main() {
  return wide.check_and_destroy(narrow.make()) && narrow.check_and_destroy(wide.make()) ? 0 : 1;
}
#endif
