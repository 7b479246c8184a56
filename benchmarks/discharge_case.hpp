#pragma once

// The discharges that are timed, and debye's solver for them.

#include <functional>
#include <numbers>
#include <string>

#include <debye/gas.hpp>

#include "../examples/gases.hpp"

namespace bench {

namespace si = debye::si;
using debye::Index;

/// Means over a period: in the middle, the ions' density and the electrons' temperature in eV, and
/// at a wall the ions' current.
using Figures = std::array<double, 3>;

/// Between two absorbing plates at volts·sin ωt, in SI. The start is uniform.
struct Discharge {
  static constexpr double period = 1 / 13.56e6;
  static constexpr double start_temperature = 30000 * si::kelvin;  // of the electrons

  std::string name;
  debye::Gas<double> gas;
  gases::Processes of_electrons;
  gases::Processes of_ions;
  double gap;
  double volts;
  double density;
  double electron_speed;  // the reach of debye's grids
  double ion_speed;
  Figures reference;  // good to 1.5 %; see docs/gases.md
};

inline Discharge argon() {
  return {"argon",
          {1.0347e22, 350 * si::kelvin, gases::argon_mass},
          gases::argon_electrons(),
          gases::argon_ions(),
          0.025,
          150,
          2e15,
          4e6,
          1.2e4,
          {5.66e15, 3.26, 0.309}};
}

/// The cases of Turner and others, Phys. Plasmas 20 (2013) 013507, for the electrons' processes.
inline Discharge turner_1(const gases::Processes& helium) {
  return {"turner_1", {9.64e20, 300 * si::kelvin, gases::helium_mass},
          helium,     gases::helium_ions(),
          0.067,      450,
          2.56e14,    7e6,
          8e4,        {1.45e14, 8.81, 0.220}};
}

inline Discharge turner_4(const gases::Processes& helium) {
  return {"turner_4", {321e20, 300 * si::kelvin, gases::helium_mass},
          helium,     gases::helium_ions(),
          0.067,      120,
          3.84e14,    4.5e6,
          2.2e4,      {2.66e15, 3.76, 0.200}};
}

struct Grids {
  Index cells = 128;
  double at_walls = 1;  // the width of the cells there, over that of equal ones
  Index steps = 200;    // in a period
  Index points = 48;
  Index rings = 16;
  Index ion_points = 56;
  Index ion_rings = 6;
};

/// A discharge in units that `float` can hold: the electron, the electronvolt, the gap and the
/// first density.
template <class Real>
class Scaled {
 public:
  using Axial = debye::AxialGrid<Real>;
  using Cells = debye::BoundedMesh<Real>;
  using Solver = debye::Solver<Cells, Axial>;
  using State = typename Solver::state_type;

  explicit Scaled(Discharge discharge) : own_(std::move(discharge)) {}

  [[nodiscard]] Real period() const { return Real(Discharge::period * speed_ / own_.gap); }

  /// Ions that nothing brakes soon reach the end of their grid, where the `guard` stops the run.
  [[nodiscard]] Solver without_gas(const Grids& grids, bool guard) const {
    const auto fast = Real(own_.electron_speed / speed_);
    const auto slow = Real(own_.ion_speed / speed_);
    const debye::MeshParameters<Real> cells{0, 1, grids.cells};
    return {grids.at_walls < 1 ? Cells::graded(cells, {}, Real(grids.at_walls) / Real(grids.cells))
                               : Cells(cells, {}),
            std::vector<debye::Species<Real, Axial>>{
                {Axial({-fast, fast, grids.points}, {fast, grids.rings}), -1},
                {Axial({-slow, slow, grids.ion_points}, {Real(0.4) * slow, grids.ion_rings, 16}), 1,
                 gas().mass}},
            {.debye_length = Real(si::debye_length / own_.gap /
                                  std::sqrt(own_.density * si::elementary_charge)),
             .time_step = period() / Real(grids.steps),
             .guard = guard,
             .voltage =
                 [volts = own_.volts, period = period()](Real t) {
                   return Real(volts * std::sin(2 * std::numbers::pi * double(t) / double(period)));
                 }}};
  }

  [[nodiscard]] Solver solver(const Grids& grids) const {
    Solver made = without_gas(grids, true);
    made.add(debye::GasCollisions(0, gas(), scaled(own_.of_electrons), {.ions = 1}));
    made.add(debye::GasCollisions(1, gas(), scaled(own_.of_ions)));
    return made;
  }

  [[nodiscard]] State start(const Solver& solver) const {
    const auto uniform = [](Real temperature) {
      const auto constant = [](Real value) { return [value](Real) { return value; }; };
      return debye::LocalMaxwellian(constant(1), constant(0), constant(temperature));
    };
    return solver.project(uniform(Real(Discharge::start_temperature / si::electronvolt)),
                          uniform(gas().temperature));
  }

  /// Takes one more period.
  Figures figures(Solver& solver, State& state) const {
    const Index middle = state.cells() / 2;
    const auto mean = debye::period_mean(solver, state, period(), [&](const State& now) {
      return std::array{debye::density(solver, now, 1)[middle],
                        debye::kinetic_energy_density(solver, now)[middle],
                        debye::density(solver, now)[middle],
                        debye::outflow(solver, now, debye::Side::left, 1)};
    });
    return {own_.density * mean[0], mean[1] / mean[2] / 1.5,
            si::elementary_charge * own_.density * speed_ * mean[3]};
  }

  /// Calls `use(left edge, width, v_x, its spacing, v_⊥, particles)` for each value of f, in SI.
  template <class Use>
  void for_each_value(const Solver& solver, const State& state, Index s, const Use& use) const {
    const Axial& grid = solver.basis(s);
    for (Index k = 0; k < grid.rows(); ++k) {
      for (Index j = 0; j < state.cells(); ++j) {
        const double width = own_.gap * solver.mesh().width(j);
        use(own_.gap * solver.mesh().edge(j), width, speed_ * grid.velocity(k)[0],
            speed_ * grid.axis().spacing(), speed_ * grid.velocity(k)[1],
            own_.density * width * grid.weight(k) * state.species(s).value(k, j));
      }
    }
  }

 private:
  [[nodiscard]] debye::Gas<Real> gas() const {
    return {1, Real(own_.gas.temperature / si::electronvolt),
            Real(own_.gas.mass / si::electron_mass)};
  }

  [[nodiscard]] std::vector<debye::Process<Real>> scaled(const gases::Processes& all) const {
    std::vector<debye::Process<Real>> made;
    for (const auto& one : all) {
      const auto area = [of = one.cross_section, atoms = own_.gas.density * own_.gap](Real e) {
        return Real(atoms * of(e * si::electronvolt));
      };
      made.push_back({one.kind, area, Real(one.loss / si::electronvolt),
                      Real(one.sharing / si::electronvolt)});
    }
    return made;
  }

  Discharge own_;
  double speed_ = std::sqrt(si::electronvolt / si::electron_mass);
};

}  // namespace bench
