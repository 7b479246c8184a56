// Policies that do not fit. misfits.sh compiles each case, and looks for the words after `expect`.

#include <list>

#include <debye/debye.hpp>

using Mesh = debye::Mesh<double>;
using Basis = debye::HermiteBasis<double>;
using Grid = debye::VelocityGrid<double>;
using Step = debye::RKStepper<debye::Sdirk2>;
using Linear = debye::LinearStep<Step>;
using Nonlinear = debye::NonlinearStep<Step>;

struct Empty {
  static constexpr int stages = 1;
  template <class Real>
  struct Sweep {
    static constexpr int carried = 1;
  };
};

#if CASE == 1  // expect matrix
debye::RKStepper<Empty> stepper;
#elif CASE == 2   // expect substeps
debye::SplittingScheme<Empty, Linear, Nonlinear> scheme;
#elif CASE == 3   // expect next
debye::SplittingScheme<debye::Lie, Linear, Empty> scheme;
#elif CASE == 4   // expect data
debye::Solver<Mesh, Basis, debye::SecondOrder, std::list<double> >* solver;
#elif CASE == 5   // expect needs Centered<2>
static_assert(sizeof(debye::Mesh<double, debye::Nonuniform, debye::Spectral>) > 0);
#elif CASE == 6   // expect Spectral one is not sparse
using Sparse =
    debye::SplittingScheme<debye::Lie, debye::LinearStep<Step, debye::SparseLu>, Nonlinear>;
using Line = debye::Mesh<double, debye::Uniform, debye::Spectral>;
const debye::Solver<Line, Basis, Sparse> solver(Line({0, 1, 9}), Basis({4}), {});
#elif CASE == 7   // expect same scalar type
static_assert(sizeof(debye::Solver<Mesh, debye::HermiteBasis<float> >) > 0);
#elif CASE == 8   // expect StepperPolicy
debye::LinearStep<debye::ExactShift> step;
#elif CASE == 9   // expect all HermiteBasis or all VelocityGrid
static_assert(sizeof(debye::TensorBasis<Basis, Grid>) > 0);
#elif CASE == 10  // expect needs a TensorMesh
static_assert(sizeof(debye::Solver<Mesh, debye::TensorBasis<Basis, Basis> >) > 0);
#elif CASE == 11  // expect at least as many axes
static_assert(sizeof(debye::Solver<debye::TensorMesh<Mesh, Mesh>, debye::TensorBasis<Basis> >) > 0);
#elif CASE == 12  // expect HermiteBasis
static_assert(sizeof(debye::Solver<Mesh, Grid, debye::UniformlyAccurate>) > 0);
#elif CASE == 13  // expect use value(k, j)
double first(const debye::Solver<Mesh, Grid>::state_type& state) {
  return state.perturbation(0, 0);
}
#elif CASE == 14  // expect symbol(angle)
static_assert(sizeof(debye::Mesh<double, debye::Uniform, Empty>) > 0);
#elif CASE == 15  // expect use advance_to
void run(debye::Solver<Mesh, Basis>& solver, debye::State<double>& state) {
  solver.advance(state, 2.5);
}
#elif CASE == 16  // expect project takes, for each species
auto start(const debye::Solver<Mesh, Basis>& solver) {
  return solver.project([](double x) { return x; });
}
#elif CASE == 17  // expect an observer takes one argument
void run(debye::Solver<Mesh, Basis>& solver, debye::State<double>& state) {
  solver.advance(state, 2, [](const debye::State<double>&) {});
}
#elif CASE == 18  // expect LocalMaxwellian(n(x), u(x), T(x))
auto start(const debye::Solver<Mesh, Basis>& solver) {
  return solver.project(debye::LocalMaxwellian(1.0, 0.0, 1.0));
}
#elif CASE == 19  // expect DriftKick needs a VelocityGrid or a TensorBasis
static_assert(sizeof(debye::Solver<Mesh, Basis, debye::DriftKick>) > 0);
#elif CASE == 20  // expect add takes a Source, a Relaxation, or a term
void add(debye::Solver<Mesh, Basis>& solver) {
  solver.add([](double x, double v) { return x * v; });
}
#elif CASE == 21  // expect a Source takes a species, a shape f(x, v)
void add(debye::Solver<Mesh, Basis>& solver) {
  solver.add(debye::Source(0, [](double x) { return x; }));
}
#elif CASE == 22  // expect Hermite functions cannot hold the jump
static_assert(sizeof(debye::Solver<debye::BoundedMesh<double>, Basis>) > 0);
#elif CASE == 23  // expect an Inflow needs a wall
void add(debye::Solver<Mesh, Grid>& solver) {
  solver.add(debye::Inflow(0, debye::Side::left, [](double v) { return v; }));
}
#elif CASE == 24  // expect a SimplexBasis needs DriftKick
static_assert(sizeof(debye::Solver<debye::TensorMesh<Mesh>, debye::SimplexBasis<Basis, Basis>,
                                   debye::SecondOrder>) > 0);
#elif CASE == 25  // expect an AxialGrid needs DriftKick
static_assert(sizeof(debye::Solver<Mesh, debye::AxialGrid<double>, debye::SecondOrder>) > 0);
#elif CASE == 26  // expect a Reflection needs a wall
void add(debye::Solver<Mesh, Grid>& solver) {
  solver.add(debye::Reflection(0, debye::Side::left, 1));
}
#else
// What the messages and the manual recommend.
void advised(const Mesh& line, const Basis& axis) {
  const debye::Solver solver(debye::TensorMesh{line}, debye::TensorBasis{axis}, {.time_step = 1});
  static_assert(std::same_as<debye::Solver<Mesh, Grid, debye::DefaultScheme<Grid> >,
                             debye::Solver<Mesh, Grid> >);
}
#endif
