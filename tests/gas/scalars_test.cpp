// A gas, a circuit and `settle` in other scalars.

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include "../support/gas_cases.hpp"

namespace lab {
namespace {

/// The settled flux of ions to the cathode of a small discharge with a source, in scaled units.
template <class Real>
Real ion_flux(const Real& voltage, double tolerance) {
  const auto r = [](double value) { return static_cast<Real>(value); };
  const auto flat = [&](double value) {
    return std::function<Real(const Real&)>([kept = r(value)](const Real&) { return kept; });
  };
  const auto bell = [&](double density) {
    return debye::LocalMaxwellian(flat(density), flat(0), flat(1));
  };
  using Rings = debye::AxialGrid<Real>;
  const debye::Gas<Real> gas{r(1), r(1), r(200)};
  debye::Solver solver(debye::BoundedMesh<Real>({r(0), r(2), 12}, {}),
                       std::vector<debye::Species<Real, Rings>>{
                           {Rings({r(-7), r(7), 16}, {r(6), 6}), r(-1), r(1)},
                           {Rings({r(-2), r(2), 16}, {r(1.5), 4}), r(1), r(16)}},
                       {.debye_length = r(0.3),
                        .time_step = r(0.05),
                        .voltage = [=](const Real&) { return voltage; },
                        .circuit = {.resistance = r(1)}});
  for (const Index s : {0, 1}) solver.add(debye::Source(s, bell(0.1)));
  solver.add(debye::Relaxation(0, r(2), r(1)));
  solver.add(GasCollisions<Real>(
      0, gas, {{Impact::elastic, flat(1)}, {Impact::ionisation, flat(0.02), r(3)}}, {.ions = 1}));
  solver.add(GasCollisions<Real>(1, gas, {{Impact::elastic, flat(3)}}));
  auto state = solver.project(bell(1), bell(1));
  const debye::Settling result = debye::settle(solver, state, {.tolerance = tolerance});
  CHECK_MESSAGE(result.settled, result.reason);
  return debye::outflow(solver, state, Side::left, 1);
}

TEST_CASE("the derivative of the ions' current by the voltage settles to a finite difference") {
  using Dual = Eigen::AutoDiffScalar<Eigen::Matrix<double, 1, 1>>;
  const Dual flux = ion_flux(Dual(2, 1, 0), 1e-4);
  const double above = ion_flux(2.01, 1e-7);
  const double below = ion_flux(1.99, 1e-7);
  CHECK(relative_error(flux.value(), (above + below) / 2) < 2e-4);
  CHECK(relative_error(flux.derivatives()(0), (above - below) / 0.02) < 2e-3);
}

TEST_CASE("a drift of dual numbers has the values of one in double, on equal and graded cells") {
  const auto densities = []<class Real>(const Real& wall_width) {
    using Rings = debye::AxialGrid<Real>;
    using Mesh = debye::BoundedMesh<Real>;
    using Profile = std::function<Real(const Real&)>;
    const debye::MeshParameters<Real> cells{Real(0), Real(2), 12};
    debye::Solver solver(wall_width > 0 ? Mesh::graded(cells, {}, wall_width) : Mesh(cells, {}),
                         std::vector<debye::Species<Real, Rings>>{
                             {Rings({Real(-7), Real(7), 16}, {Real(6), 6}), Real(0)}},
                         {.debye_length = Real(1), .time_step = Real(0.02)});
    auto state = solver.project(
        debye::LocalMaxwellian(Profile([](const Real& x) { return Real(1 + x * x); }),
                               Profile([](const Real&) { return Real(0); }),
                               Profile([](const Real&) { return Real(1); })));
    solver.advance(state, 10);
    return debye::density(solver, state);
  };
  for (const double width : {0.0, 0.05}) {
    const auto dual = densities(Eigen::AutoDiffScalar<Eigen::Matrix<double, 1, 1>>(width));
    const auto plain = densities(width);
    for (Index j = 0; j < 12; ++j) CHECK(relative_error(dual[j].value(), plain[j]) < 1e-12);
  }
}

TEST_CASE("float agrees in scaled units, and is refused in SI with the remedy") {
  CHECK(relative_error(ion_flux(2.0F, 1e-3), ion_flux(2.0, 1e-5)) < 2e-3);
  using Rings = debye::AxialGrid<float>;
  CHECK_REFUSED(
      "use double, or scale the units",
      debye::Solver(debye::BoundedMesh<float>({0, 0.025F, 16}, {}),
                    std::vector<debye::Species<float, Rings>>{
                        {Rings({-4e6F, 4e6F, 16}, {4e6F, 6}), -1.6e-19F, 9.1e-31F, 1e15F}},
                    {.debye_length = 3e-6F, .time_step = 1e-10F}));
}

}  // namespace
}  // namespace lab
