#pragma once

// The cases of data/nonlinear.csv, which are far from a Maxwellian.

#include <array>

#include "cases.hpp"

namespace test {

struct NonlinearCase {
  struct Member {
    Distribution distribution;
    double left;
    double right;
    double temperature = 1;  // and the drift, of a Hermite basis that fits its start
    double drift = 0;
    double charge = 1;
    double mass = 1;
  };

  double length;
  std::vector<Member> species;
  debye::SolverParameters<double> parameters = {};

  /// `basis(member)` makes the basis of each species.
  template <class... Scheme, class MakeBasis>
  [[nodiscard]] auto solver(Index cells, double time_step, const MakeBasis& basis) const {
    std::vector<debye::Species<double, decltype(basis(species[0]))>> all;
    for (const Member& one : species) all.push_back({basis(one), one.charge, one.mass});
    debye::SolverParameters<double> stepped = parameters;
    stepped.time_step = time_step;
    return debye::Solver<SpectralMesh, decltype(basis(species[0])), Scheme...>(
        SpectralMesh({0, length, cells, {36}}), all, stepped);
  }

  template <class... Scheme>
  [[nodiscard]] auto on_grid(Index cells, Index points, double time_step) const {
    return solver<Scheme...>(
        cells, time_step, [&](const Member& one) { return Grid({one.left, one.right, points}); });
  }

  template <class Solver>
  [[nodiscard]] auto start(const Solver& solver) const {
    return species.size() == 1 ? solver.project(species[0].distribution)
                               : solver.project(species[0].distribution, species[1].distribution);
  }
};

inline NonlinearCase nonlinear_case(const std::string& name) {
  const auto wave = [](double amplitude, double wavenumber, auto shape) -> Distribution {
    return
        [=](double x, double v) { return (1 + amplitude * std::cos(wavenumber * x)) * shape(v); };
  };
  if (name == "trapping") return {2 * pi / 0.3, {{density_wave(0.1, 0.3), -8, 8}}};
  if (name == "large_wave") return {8 * pi, {{density_wave(0.5, 0.25), -14, 14}}};
  if (name == "strong_field") return {20, {{density_wave(0.03, pi / 10), -9, 9}}, {0.3}};
  if (name == "shaken") {
    return {4 * pi, {{density_wave(0.001, 0.5), -10, 10}}, {1, 0, [](double t, double) {
                                                              return 2 * std::cos(t);
                                                            }}};
  }
  if (name == "cold_driven") {
    return {20,
            {{density_wave(0, 0, 0.005), -0.6, 0.6, 0.005, 0, -1}},
            {1, 0, [](double t, double x) { return 0.05 * std::sin(pi * x / 10 - 3 * t); }}};
  }
  if (name == "cold_beams") {
    const auto beams = [](double v) {
      return (maxwellian(v - 1, 0.04) + maxwellian(v + 1, 0.04)) / 2;
    };
    return {4 * pi, {{wave(0.001, 0.5, beams), -5, 5}}};
  }
  if (name == "weak_beam") {
    const auto beam = [](double v) { return 0.99 * maxwellian(v) + 0.01 * maxwellian(v - 10); };
    return {20 * pi, {{wave(0.001, 0.1, beam), -8, 22, 4}}};
  }
  if (name == "buneman") {
    const auto stream = [](double v) { return maxwellian(v - 0.159, 4e-4); };
    return {1,
            {{wave(0.02, 2 * pi, stream), -1, 1, 4e-4, 0.159, -1},
             {density_wave(0, 0, 1e-4), -0.2, 0.2, 1e-4, 0, 1, 25}}};
  }
  const auto kappa = [](double v) {
    return 8 / (3 * pi * std::sqrt(3)) * std::pow(1 + v * v / 3, -3);
  };
  return {4 * pi, {{wave(0.1, 0.5, kappa), -30, 30}}};
}

/// The root mean square of E over x and over each quarter of a run, by the trapezoid rule in time.
template <class Solver, class State>
std::array<double, 4> quarter_fields(Solver& solver, State& state, double end) {
  const auto square = [&](const auto& now) {
    return std::pow(debye::l2_norm(solver.mesh(), now.field()), 2) / solver.mesh().length();
  };
  const Index steps = std::lround(end / solver.parameters().time_step / 4);
  std::array<double, 4> fields{};
  for (double& field : fields) {
    double sum = square(state) / 2;
    solver.advance(state, steps, [&](const auto& now) { sum += square(now); });
    field = std::sqrt((sum - square(state) / 2) / static_cast<double>(steps));
  }
  return fields;
}

}  // namespace test
