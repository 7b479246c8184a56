#pragma once

// Swarms and discharges, in SI unless a case says otherwise.

#include <functional>
#include <numbers>
#include <vector>

#include <debye/gas.hpp>

#include "../../examples/gases.hpp"
#include "checks.hpp"

namespace lab {

namespace si = debye::si;
using debye::GasCollisions;
using debye::Impact;
using debye::Index;
using debye::Side;
using gases::Processes;
using test::relative_error;
using Axial = debye::AxialGrid<double>;
using Gas = debye::Gas<double>;
using Population = debye::Species<double, Axial>;
using Cells = debye::BoundedMesh<double>;
using Line = debye::Mesh<double>;
using Chamber = debye::Solver<Cells, Axial>;
using Swarm = debye::Solver<Line, Axial>;
using Shape = std::function<double(double)>;

inline constexpr double electronvolt = si::electronvolt;
inline constexpr double charge = si::elementary_charge;
inline constexpr debye::Walls mirrors{.left = debye::Wall::mirror, .right = debye::Wall::mirror};

inline Shape constant(double value) {
  return [value](double) { return value; };
}

inline auto uniform(double density, double temperature, double velocity = 0) {
  return debye::LocalMaxwellian(constant(density), constant(velocity), constant(temperature));
}

inline Axial ball(double speed, Index points, Index rings) {
  return Axial({-speed, speed, points}, {speed, rings});
}

/// The cross section of Maxwell's model, whose frequency in a gas of density 1 is constant.
inline debye::Process<double> at_rate(Impact kind, double rate, double reduced_mass) {
  return {.kind = kind, .cross_section = [=](double energy) {
            return rate / std::sqrt(2 * energy / reduced_mass);
          }};
}

template <class Solver, class State>
double particles(const Solver& solver, const State& state, Index s) {
  return solver.mesh().integral(debye::density(solver, state, s));
}

template <class State>
double least_value(const State& state, Index s) {
  double least = 0;
  for (Index k = 0; k < state.species(s).rows(); ++k) {
    for (Index j = 0; j < state.cells(); ++j) least = std::min(least, state.species(s).value(k, j));
  }
  return least;
}

/// Argon between two plates. The defaults are coarse, and quick.
struct Discharge {
  Cells cells{{0, 0.025, 32}, {}};
  Gas gas{1.0347e22, 350 * si::kelvin, gases::argon_mass};
  Axial electrons = ball(4e6, 32, 10);
  Axial ions{{-1.2e4, 1.2e4, 40}, {4.8e3, 4, 16}};
  double density = 2e15;
  double period = 1 / 13.56e6;
  Index steps = 80;
  Shape wave = [](double phase) { return 150 * std::sin(phase); };
  debye::Circuit<double> circuit = {};

  [[nodiscard]] Chamber solver() const {
    Chamber made(cells,
                 std::vector<Population>{{electrons, -charge, si::electron_mass, density},
                                         {ions, charge, gas.mass, density}},
                 {.debye_length = si::debye_length,
                  .time_step = period / double(steps),
                  .voltage = [wave = wave, period = period](
                                 double t) { return wave(2 * std::numbers::pi * t / period); },
                  .circuit = circuit});
    made.add(GasCollisions(0, gas, gases::argon_electrons(), {.ions = 1}));
    made.add(GasCollisions(1, gas, gases::argon_ions()));
    return made;
  }

  [[nodiscard]] Chamber::state_type start(const Chamber& made) const {
    return made.project(uniform(density, 30000 * si::kelvin), uniform(density, 350 * si::kelvin));
  }
};

}  // namespace lab
