// What each feature and each awkward size costs, as a ratio to a plain step.

#include "timed.hpp"

namespace {

using namespace bench;
using Species = debye::Species<double>;

constexpr std::array<Size, 2> feature_sizes{{{100, 400}, {500, 1200}}};
constexpr Size largest{2000, 2000};

Timed step_with(Size size, const std::vector<Species>& species, bool driven = false) {
  debye::SolverParameters<double> parameters{1e-3, 0.2};
  if (driven)
    parameters.external_field = [](double t, double x) { return std::sin(pi * x / 10 - t); };
  return step(debye::Solver(debye::Mesh<double>({-10, 10, size.cells}), species, parameters));
}

Timed stretched_step(Size size) {
  std::vector<double> edges;
  for (int j = 0; j <= size.cells; ++j) {
    const double s = static_cast<double>(j) / size.cells;
    edges.push_back(20 * s - 10 + std::sin(2 * pi * s));
  }
  return step(debye::Solver(debye::Mesh<double, debye::Nonuniform>(edges), Basis({size.degree}),
                            {1e-3, 0.2}),
              {.steps = 10});
}

int next_prime(int n) {
  for (int divisor = 2; divisor * divisor <= n; ++divisor) {
    if (n % divisor == 0) return next_prime(n + 1);
  }
  return n;
}

std::vector<std::pair<std::string, Timed (*)(Size)>> features() {
  return {
      {"plain", [](Size s) { return step(smooth_solver(s)); }},
      {"The next prime number of cells",
       [](Size s) { return step(smooth_solver({next_prime(s.cells), s.degree})); }},
      {"Two species",
       [](Size s) { return step_with(s, std::vector(2, Species{Basis({s.degree})})); }},
      {"Three species",
       [](Size s) { return step_with(s, std::vector(3, Species{Basis({s.degree})})); }},
      {"One species of three times the degree",
       [](Size s) { return step(smooth_solver({s.cells, 3 * s.degree})); }},
      {"A basis with a drift", [](Size s) { return step_with(s, {{Basis({s.degree, 1, 0.5})}}); }},
      {"The filter", [](Size s) { return step_with(s, {{Basis({s.degree, 1, 0, {36}})}}); }},
      {"Collisions",
       [](Size s) {
         return step_with(s, {{.basis = Basis({s.degree}), .collision_frequency = 0.1}});
       }},
      {"An external field", [](Size s) { return step_with(s, {{Basis({s.degree})}}, true); }},
      {"The filter in space",
       [](Size s) {
         return step(debye::Solver(debye::Mesh<double>({-10, 10, s.cells, {36}}), Basis({s.degree}),
                                   {1e-3, 0.2}));
       }},
      {"No guard",
       [](Size s) {
         return step(debye::Solver(debye::Mesh<double>({-10, 10, s.cells}), Basis({s.degree}),
                                   {.debye_length = 1e-3, .time_step = 0.2, .guard = false}));
       }},
      {"`ExactShift`", [](Size s) { return step(smooth_solver<double, Shifted>(s)); }},
      {"`FirstOrder`", [](Size s) { return step(smooth_solver<double, debye::FirstOrder>(s)); }},
      {"`FourthOrder`",
       [](Size s) { return step(smooth_solver<double, debye::FourthOrder>(s), {.steps = 20}); }},
      {"A `Nonuniform` mesh", stretched_step}};
}

void add_large_timings() {
  for (const Size size : {Size{200, 2000}, largest, Size{2003, 2000}}) {
    add("large", size, [=] { return step(smooth_solver(size), {.steps = 30}); });
  }
  Timings::add("project", 5, []() -> Timed {
    return [solver = smooth_solver(largest)] {
      return seconds_of([&] { benchmark::DoNotOptimize(solver.project(smooth)); });
    };
  });
  Timings::add("grid", 5, []() -> Timed {
    const auto solver = smooth_solver(largest);
    std::vector<double> velocities(1000);
    for (std::size_t i = 0; i < velocities.size(); ++i)
      velocities[i] = 0.01 * static_cast<double>(i) - 5;
    return [=, state = smooth_state(solver)] {
      return seconds_of(
          [&] { benchmark::DoNotOptimize(debye::distribution_grid(solver, state, velocities)); });
    };
  });
}

}  // namespace

int main(int argc, char** argv) {
  for (const auto& [name, set_up] : features()) {
    for (const Size size : feature_sizes) {
      add(name, size, [size, make = set_up] { return make(size); });
    }
  }
  add_large_timings();
  Timings t;
  if (!t.run(argc, argv)) return 2;

  std::printf("\n| Step with … / plain step | %s | %s |\n|---|---|---|\n",
              feature_sizes[0].name().c_str(), feature_sizes[1].name().c_str());
  for (const auto& [name, set_up] : features()) {
    if (name == "plain") continue;
    std::printf("| %s |", name.c_str());
    for (const Size size : feature_sizes) {
      std::printf(" %.2f |", t[key(name, size)] / t[key("plain", size)]);
    }
    std::puts("");
  }
  const double large = t[key("large", largest)];
  std::puts("\n| At 2000 × 2000 | |\n|---|---|");
  std::printf("| Time per unknown / that at 200 × 2000 | %.2f |\n",
              large / 10 / t[key("large", {200, 2000})]);
  std::printf("| Step on 2003 cells / step | %.2f |\n", t[key("large", {2003, 2000})] / large);
  std::printf("| `project` | %.2f s, or %.0f steps |\n", t["project"], t["project"] / large);
  std::printf("| `distribution_grid` at 1000 velocities | %.2f s, or %.0f steps |\n", t["grid"],
              t["grid"] / large);
  return 0;
}
