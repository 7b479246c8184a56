// Policies that do not fit. misfits.sh compiles each case, and looks for the words after `expect`.

#include <list>

#include <debye/debye.hpp>

using Mesh = debye::Mesh<double>;
using Basis = debye::HermiteBasis<double>;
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
#elif CASE == 2  // expect substeps
debye::SplittingScheme<Empty, Linear, Nonlinear> scheme;
#elif CASE == 3  // expect next
debye::SplittingScheme<debye::Lie, Linear, Empty> scheme;
#elif CASE == 4  // expect data
debye::Solver<Mesh, Basis, debye::SecondOrder, std::list<double> >* solver;
#elif CASE == 5  // expect needs Centered<2>
static_assert(sizeof(debye::Mesh<double, debye::Nonuniform, debye::Spectral>) > 0);
#elif CASE == 6  // expect Spectral one is not sparse
using Sparse =
    debye::SplittingScheme<debye::Lie, debye::LinearStep<Step, debye::SparseLu>, Nonlinear>;
static_assert(
    sizeof(debye::Solver<debye::Mesh<double, debye::Uniform, debye::Spectral>, Basis, Sparse>) > 0);
#elif CASE == 7  // expect same scalar type
static_assert(sizeof(debye::Solver<Mesh, debye::HermiteBasis<float> >) > 0);
#elif CASE == 8  // expect StepperPolicy
debye::LinearStep<debye::ExactShift> step;
#endif
