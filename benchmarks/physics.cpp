// What terms and Boltzmann electrons add to a step.

#include <numbers>

#include "product_case.hpp"
#include "timed.hpp"

namespace {

using namespace bench;

std::vector<std::string> on_grids;
std::vector<std::string> on_planes;

auto rippled(double temperature, double ripple) {
  return debye::LocalMaxwellian(
      [=](double x) { return 1 + ripple * std::cos(std::numbers::pi * x / 10); },
      [](double) { return 0.0; }, [=](double) { return temperature; });
}

template <class Scheme>
void add_terms(const std::string& scheme, const Size& size) {
  using Grid = debye::VelocityGrid<double>;
  const std::string name = on_grids.emplace_back(scheme + ", " + size.name());
  for (const std::string term : {"plain", "source", "bath", "BGK"}) {
    Timings::add(name + term, 31, [=] {
      debye::Solver<Line, Grid, Scheme> solver(Line({-10, 10, size.cells}),
                                               Grid({-8, 8, size.degree}), {1, 0.05});
      if (term == "source")
        solver.add(debye::Source(0, rippled(1, 0.1), [](double) { return 1e-3; }));
      if (term == "bath") solver.add(debye::Relaxation(0, 0.1, 1.0));
      if (term == "BGK") solver.add(debye::Relaxation(0, 0.1));
      auto initial = solver.project(rippled(1, 0.1));
      return step_from(std::move(solver), std::move(initial),
                       {.steps = size.unknowns() < 1e5 ? 100 : 20});
    });
  }
}

template <class Scheme>
void add_electrons(const std::string& scheme, Index degree) {
  using Point = std::array<double, 2>;
  const std::string name =
      on_planes.emplace_back(scheme + ", 64², degree " + std::to_string(degree));
  const debye::LocalMaxwellian start([](const Point& x) { return 1 + 0.2 * std::cos(x[0] + x[1]); },
                                     [](const Point&) { return Point{}; },
                                     [](const Point&) { return 1.0; });
  for (const int kind : {0, 1, 2}) {
    Timings::add(name + std::to_string(kind), 15, [=] {
      const Line line({0, 2 * std::numbers::pi, 64});
      const debye::TensorBasis axes(Basis({degree}), Basis({degree}));
      debye::Solver<debye::TensorMesh<Line, Line>, debye::TensorBasis<Basis, Basis>, Scheme> solver(
          debye::TensorMesh(line, line), axes,
          {.debye_length = kind == 1 ? 0 : 0.7,
           .time_step = 0.02,
           .electrons = {kind > 0 ? 1.0 : 0.0}});
      auto initial = solver.project(start);
      return step_from(std::move(solver), std::move(initial), {.steps = 10});
    });
  }
}

}  // namespace

int main(int argc, char** argv) {
  using Default = debye::DefaultScheme<debye::VelocityGrid<double>>;
  for (const Size size : {Size{128, 512}, {512, 1024}}) {
    add_terms<Default>("default", size);
    add_terms<debye::DriftKick>("`DriftKick`", size);
  }
  for (const Index degree : {15, 31}) {
    add_electrons<Default>("default", degree);
    add_electrons<debye::DriftKick>("`DriftKick`", degree);
  }
  Timings t;
  if (!t.run(argc, argv)) return 2;

  const auto added = [&](const std::string& with, const std::string& without) {
    return 100 * (t[with] / t[without] - 1);
  };
  std::puts("\n| On a grid | A source | A bath | BGK |\n|---|---|---|---|");
  for (const std::string& name : on_grids) {
    std::printf("| %s | %.0f %% | %.0f %% | %.0f %% |\n", name.c_str(),
                added(name + "source", name + "plain"), added(name + "bath", name + "plain"),
                added(name + "BGK", name + "plain"));
  }
  std::puts("\n| Boltzmann electrons in 2D2V | λ = 0 | λ = 0.7 |\n|---|---|---|");
  for (const std::string& name : on_planes)
    std::printf("| %s | %.0f %% | %.0f %% |\n", name.c_str(), added(name + "1", name + "0"),
                added(name + "2", name + "0"));
  return 0;
}
