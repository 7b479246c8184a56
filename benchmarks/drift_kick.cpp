// A step of DriftKick against that of the default scheme on the same basis, and the share of its
// field where the density is steep.

#include <numbers>

#include "memory.hpp"
#include "product_case.hpp"
#include "timed.hpp"

namespace {

using namespace bench;

std::vector<std::pair<std::string, std::array<double, 2>>> cases;  // with both memories

/// `make(scheme)` returns a solver with the scheme of that type.
template <class Make, class Start>
void compare(const std::string& name, Index steps, const Make& make, const Start& start) {
  const auto add = [&](const std::string& kind, auto scheme) {
    Timings::add(kind + name, 7, [=] {
      auto solver = make(scheme);
      auto initial = solver.project(start);
      return step_from(std::move(solver), std::move(initial), {.steps = steps});
    });
    return memory_over_state([&] { return make(scheme); }, start);
  };
  cases.push_back({name,
                   {add("default ", debye::DefaultScheme<debye::VelocityGrid<double>>()),
                    add("kick ", debye::DriftKick())}});
}

template <class Mesh, class Axes>
void compare_on(const std::string& name, const Mesh& mesh, const Axes& basis) {
  const auto make = [=]<class Scheme>(Scheme) {
    return debye::Solver<Mesh, Axes, Scheme>(mesh, basis,
                                             {.debye_length = 1e-3, .time_step = 0.05});
  };
  compare(name, 20, make, diagonal_wave);
}

/// Electrons over heavy ions on 64² cells, with this contrast of the density. At λ = 1e3 the field
/// takes one evaluation, and the rest of the step is the same.
Timed layer_step(Index degree, double contrast, double debye_length) {
  using Point = std::array<double, 2>;
  using Axes = debye::TensorBasis<Basis, Basis>;
  const auto axes = [&](double variance) {
    return Axes(Basis({degree, variance}), Basis({degree, variance}));
  };
  const Line line({0, 2 * std::numbers::pi, 64, {36}});
  const double size = std::log(contrast) / 4;
  const auto density = [=](const Point& x) {
    return std::exp(size * (std::cos(x[0]) + std::cos(x[1]))) /
           std::pow(std::cyl_bessel_i(0, size), 2);
  };
  // Where the plasma's own field is too weak to hold the electrons, an external one does.
  const auto held = [=](double, const Point& x) {
    return Point{size * std::sin(x[0]), size * std::sin(x[1])};
  };
  using Solver = debye::Solver<decltype(square(3)), Axes, debye::DriftKick>;
  Solver solver(debye::TensorMesh(line, line), {{axes(1), -1}, {axes(1e-8), 1, 1e8}},
                {debye_length, 0.05, held});
  const debye::LocalMaxwellian start(
      density, [](const Point&) { return Point{}; }, [](const Point&) { return 1.0; });
  auto initial = solver.project(start, start);
  return step_from(std::move(solver), std::move(initial), {.steps = 20});
}

}  // namespace

int main(int argc, char** argv) {
  using Grid = debye::VelocityGrid<double>;
  for (const Size size : {Size{64, 256}, {128, 512}, {256, 256}, {512, 1024}, {2048, 2048}}) {
    const auto make = [=]<class Scheme>(Scheme) {
      return debye::Solver<Line, Grid, Scheme>(Line({-10, 10, size.cells}),
                                               Grid({-8, 8, size.degree}), {1, 0.05});
    };
    compare("Grid, " + size.name(), size.unknowns() < 1e6 ? 100 : 20, make,
            debye::LocalMaxwellian([](double) { return 1.0; }, [](double) { return 0.0; },
                                   smooth_temperature));
  }
  for (const Index degree : {15, 31}) {
    const Basis axis({degree});
    for (const Index cells : {64, 128}) {
      compare_on(std::to_string(cells) + "², degree " + std::to_string(degree), square(cells),
                 debye::TensorBasis(axis, axis));
    }
    for (const double length : {0.0, 1e3}) {
      Timings::add("layer " + std::to_string(degree) + (length > 0 ? " plain" : ""), 9,
                   [=] { return layer_step(degree, 1000, length); });
    }
  }
  const Basis axis({7});
  compare_on("32³, degree 7", cube(32), debye::TensorBasis(axis, axis, axis));
  Timings t;
  if (!t.run(argc, argv)) return 2;

  std::puts(
      "\n| Case | `DriftKick` / default step | Memory / state | The default's "
      "|\n|---|---|---|---|");
  for (const auto& [name, memory] : cases) {
    std::printf("| %s | %.2f | %.2f | %.2f |\n", name.c_str(),
                t["kick " + name] / t["default " + name], memory[1], memory[0]);
  }
  for (const std::string degree : {"15", "31"}) {
    std::printf(
        "\nAt a contrast of 1000 and degree %s, the field's iteration takes %.0f %% of a step.\n",
        degree.c_str(), 100 * (1 - t["layer " + degree + " plain"] / t["layer " + degree]));
  }
  return 0;
}
