// Every public name of release be6e9b0 but those of files, with what it must give.

#include <cmath>
#include <cstdio>
#include <memory_resource>

#include <debye/debye.hpp>

using debye::Index;
using Mesh = debye::Mesh<double>;
using Basis = debye::HermiteBasis<double>;
using Solver = debye::Solver<Mesh, Basis>;

static_assert(std::is_same_v<Solver, debye::Solver<Mesh, Basis, debye::SecondOrder>>);
static_assert(std::is_same_v<Solver::state_type, debye::State<double, std::vector<double>>>);
static_assert(std::is_same_v<Solver::mesh_type, debye::Mesh<double, debye::Uniform>>);
static_assert(std::is_same_v<Solver::real_type, Basis::real_type>);
static_assert(debye::MeshPolicy<Mesh> && debye::BasisPolicy<Basis>);
static_assert(debye::MeshPolicy<debye::Mesh<float, debye::Uniform, debye::Centered<6>>>);
static_assert(debye::SchemePolicy<debye::FirstOrder> && debye::SchemePolicy<debye::FourthOrder>);
static_assert(debye::TableauPolicy<debye::ImplicitEuler> && debye::TableauPolicy<debye::Sdirk4>);
static_assert(debye::SplittingPolicy<debye::Lie> && debye::SplittingPolicy<debye::TripleJump>);
static_assert(debye::StepperPolicy<debye::RKStepper<debye::Sdirk2>>);
static_assert(debye::LinearStepPolicy<debye::LinearStep<debye::RKStepper<debye::Sdirk2>>>);
static_assert(debye::NonlinearStepPolicy<debye::NonlinearStep<debye::ExactShift>>);
static_assert(debye::MethodPolicy<debye::Modal> && debye::MethodPolicy<debye::SparseLu>);
static_assert(debye::StoragePolicy<std::pmr::vector<double>, double>);

namespace {

int failures = 0;

void expect(const char* what, double found, double wanted, double tolerance = 1e-12) {
  if (std::abs(found - wanted) <= tolerance) return;
  std::printf("%s is %.15g, not %.15g\n", what, found, wanted);
  ++failures;
}

double smooth(double x, double v) {
  const double temperature = 1 + 0.1 * std::cos(M_PI * x / 10);
  return std::exp(-v * v / (2 * temperature)) / std::sqrt(2 * M_PI * temperature);
}

struct Midpoint {
  static constexpr Index stages = 1;
  template <class Real>
  static debye::ButcherMatrix<Real, 1> matrix() {
    return {{{Real(1)}}};
  }
};

struct Pair {
  template <class Real>
  static std::array<debye::Substep<Real>, 2> substeps() {
    return {{{debye::Flow::linear, Real(1)}, {debye::Flow::nonlinear, Real(1)}}};
  }
};

struct Implicit {
  template <class Real>
  struct Sweep {
    static constexpr Index carried = 1;
    template <class Value>
    Value next(std::span<Value> above, const Value& coupling, const Value& row) const {
      return above[0] = row + coupling * above[0];
    }
  };
};

void diagnostics() {
  const debye::MeshParameters<double> interval{-10, 10, 16};
  const debye::Filter<double> filter{.strength = 0, .order = 36, .cutoff = 0.5};
  const debye::BasisParameters<double> modes{24, 1, 0, filter};
  const debye::Mesh<double, debye::Uniform, debye::Spectral> mesh(interval);
  const Basis basis(modes);
  const debye::Species<double> species{basis, 1, 1, 1, 0};
  debye::SolverParameters<double> parameters{0.5, 0.1, [](double, double) { return 0.25; }};
  const debye::Solver solver(mesh, std::vector{species}, parameters);
  const debye::State<double> state = solver.project(debye::ProjectionOptions{true}, smooth);

  const double x = mesh.center(3);
  const double warmth = 1 + 0.1 * std::cos(M_PI * x / 10);
  const double slope = -0.01 * M_PI * std::sin(M_PI * x / 10);
  const debye::Profile<double> temperature = debye::temperature(solver, state, 0);
  expect("temperature", temperature[3], warmth);
  expect("derivative", mesh.derivative(temperature)[3], slope);
  expect("antiderivative", mesh.antiderivative(mesh.derivative(temperature))[3], warmth - 1);
  expect("geometry", mesh.edge(16) + mesh.width(0) + mesh.length(), 31.25);
  expect("integral", mesh.integral(debye::density(solver, state)), 20);
  expect("current", debye::current(solver, state)[3], 0);
  expect("energy density", debye::kinetic_energy_density(solver, state)[3], warmth / 2);
  expect("potential", debye::potential(solver, state)[3], 0);
  expect("total field", debye::total_field(solver, state)[3], 0.25);
  expect("slow field", debye::slow_field(solver, state)[3], slope);
  expect("mass", debye::total_mass(solver, state) + debye::total_momentum(solver, state), 20);
  expect("energy", debye::kinetic_energy(solver, state) + debye::field_energy(solver, state), 10);
  expect("total energy", debye::total_energy(solver, state), 10);
  expect("norms", debye::sobolev_norm(mesh, temperature, 0), debye::l2_norm(mesh, temperature));
  const debye::Oscillation oscillation(solver, state);
  expect("oscillation", oscillation.field(0)[3] + oscillation.current(0)[3], -slope);
  const debye::LimitErrors<double> errors = debye::continuous_errors(solver, state, oscillation);
  expect("continuous errors", errors.field + errors.current, 0);
  expect("discrete errors", debye::discrete_errors(solver, state).field,
         0.01 * M_PI * std::sqrt(10));
  expect("f", debye::distribution_at(solver, state, 3, 0.5), smooth(x, 0.5));
  expect("grid", debye::distribution_grid(solver, state, std::vector{0.5})[0][3], smooth(x, 0.5));
  expect("spectrum", debye::hermite_spectrum(solver, state)[2], 0.1 * std::sqrt(5));
  expect("tail", debye::spectral_tail(solver, state), 0, 1e-6);
  expect("basis", basis.evaluate(basis.project([&](double v) { return smooth(x, v); }), 0.5),
         smooth(x, 0.5));
  expect("functions", basis.functions(0)[0] * basis.recurrence(4), 2 / std::sqrt(2 * M_PI));
}

void storage_and_policies() {
  std::vector<double> edges;
  for (int j = 0; j <= 8; ++j) edges.push_back(2.5 * j - 10);
  using Stretched = debye::Mesh<double, debye::Nonuniform>;
  using Linear = debye::LinearStep<debye::RKStepper<Midpoint>, debye::SparseLu>;
  debye::Solver<Stretched, Basis, debye::SplittingScheme<Pair, Linear, Implicit>,
                std::pmr::vector<double>>
      own(Stretched(edges), Basis({6}), {0.5, 1});
  debye::Solver<Mesh, Basis, debye::FirstOrder> usual(Mesh({-10, 10, 8}), Basis({6}), {0.5, 0.1});
  own.set_time_step(0.1);

  auto pooled = own.make_state(std::pmr::get_default_resource());
  own.assign(pooled, usual.project(smooth));
  std::vector<double> memory(56);
  debye::WrappedState<double> wrapped =
      usual.wrap(std::vector{debye::HostArray<double>{memory.data(), debye::Layout{1, 7}}});
  usual.assign(wrapped, pooled);
  usual.solve_field(wrapped);

  double seen = 0;
  own.advance(pooled, 3, [&](const debye::Observation<double>& now) {
    const debye::Observation<double>::Rows rows = now.species(0);
    seen = rows.perturbation(2, 1) + now.perturbation(1, 1) + now.field()[1];
  });
  usual.advance_to(wrapped, 0.3);
  const debye::Coefficients<double> rows = wrapped.species(0);
  expect("observed", seen, rows.data()[9] + debye::as_matrix(wrapped)(1, 1) + wrapped.field()[1]);
  expect("counts", static_cast<double>(rows.degree() + rows.cells() + wrapped.steps()), 17);
  expect("time", pooled.time(), 0.3);

  wrapped.set_time(0);
  wrapped.perturbation(2, 1) = 1e30;
  try {
    usual.advance(wrapped, 1000);
    expect("a blow-up", 0, 1);
  } catch (const debye::NumericalBlowUp& error) {
    expect("its time", error.time(), 0.1 * static_cast<double>(error.step() - 3));
  }
  expect("a user's blow-up", debye::NumericalBlowUp(3, 0.5).time(), 0.5);
}

}  // namespace

int main() {
  diagnostics();
  storage_and_policies();
  return failures;
}
