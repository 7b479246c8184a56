#pragma once

#include "simulation_of.hpp"

namespace driver {

template <class Solver>
class LineSimulation final : public SimulationOf<Solver, LineSimulation<Solver>> {
  using Base = SimulationOf<Solver, LineSimulation>;
  friend Base;
  using Base::solver;
  using Base::state;
  using Axis = typename Solver::basis_type;
  static constexpr bool hermite = std::same_as<Axis, debye::HermiteBasis<double>>;

 public:
  LineSimulation(const Settings& settings, const Line& problem)
      : Base(make_solver(settings, problem)), settings_(settings), problem_(problem) {}

  void start() override {
    const std::vector<Population>& species = problem_.species;
    state = species.size() == 1 ? solver.project(species[0].start)
                                : solver.project(species[0].start, species[1].start);
    if constexpr (hermite) {
      if (species.size() == 1 && problem_.electron_temperature == 0)
        oscillation_.emplace(solver, *state);
    }
  }

  void load(const std::filesystem::path& path) override {
    if (!settings_.resampled) return Base::load(path);
    using Mesh = typename Solver::mesh_type;
    using OnGrid = LineSimulation<debye::Solver<Mesh, debye::VelocityGrid<double>>>;
    using OnHermite = LineSimulation<debye::Solver<Mesh, debye::HermiteBasis<double>>>;
    const Settings old = as_resumed(settings_);
    if (old.basis == Basis::grid)
      return this->load_through(OnGrid::make_solver(old, problem_), path);
    this->load_through(OnHermite::make_solver(old, problem_), path);
  }

  [[nodiscard]] std::vector<PhaseSpace> phase_spaces() const override {
    constexpr int intervals = 400;
    const auto& [lowest, highest, shown] = problem_.window;
    PhaseSpace table;
    for (int i = 0; i <= intervals; ++i) {
      table.velocities.push_back(std::lerp(lowest, highest, i / double{intervals}));
    }
    for (Index j = 0; j < state->cells(); ++j) table.centers.push_back(solver.mesh().center(j));
    table.values = {intervals + 1, {state->cells(), 0.0}};
    for (const Index s : shown) {
      const auto more = debye::distribution_grid(solver, *state, table.velocities, s);
      for (int i = 0; i <= intervals; ++i) {
        for (Index j = 0; j < state->cells(); ++j) table.values[i][j] += more[i][j];
      }
    }
    return {table};
  }

 private:
  template <class Other>
  friend class LineSimulation;

  static Axis make_basis(const Settings& settings, const Line& problem, std::size_t s) {
    const Population& one = problem.species[s];
    if constexpr (hermite) {
      return Axis({settings.degree,
                   settings.basis_temperature * one.variance,
                   one.drift,
                   {settings.filter}});
    } else {
      const std::vector<double>& ends = settings.velocity_range;
      if (ends.empty()) return Axis({one.range.left, one.range.right, settings.points});
      require(ends.size() == 2 * problem.species.size(),
              "--velocity-range needs " + std::to_string(2 * problem.species.size()) +
                  " numbers: left,right for each species");
      return Axis({ends[2 * s], ends[2 * s + 1], settings.points});
    }
  }

  static Solver make_solver(const Settings& settings, const Line& problem) {
    const typename Solver::mesh_type mesh({problem.domain.left,
                                           problem.domain.right,
                                           settings.cells,
                                           {settings.space_filter, settings.space_filter_order}});
    std::vector<debye::Species<double, Axis>> species;
    for (const Population& one : problem.species) {
      species.push_back(
          {make_basis(settings, problem, species.size()), one.charge, one.mass, one.density});
    }
    return {mesh,
            species,
            {.debye_length = settings.debye_length,
             .time_step = settings.time_step,
             .electrons = {problem.electron_temperature}}};
  }

  template <class Now>
  [[nodiscard]] Measures measures_of(const Now& now) const {
    Measures line{
        now.steps(),
        {{"time", now.time()},
         {"field_norm", debye::l2_norm(solver.mesh(), now.field())},
         {"slow_field_norm", debye::l2_norm(solver.mesh(), debye::slow_field(solver, now))}}};
    this->add_totals(line, now);
    line.values.emplace_back("momentum", debye::total_momentum(solver, now));
    if constexpr (hermite) {
      const auto discrete = debye::discrete_errors(solver, now);
      line.values.emplace_back("discrete_error_0", discrete.field);
      line.values.emplace_back("discrete_error_1", discrete.current);
      if (!oscillation_) return line;
      const auto continuous = debye::continuous_errors(solver, now, *oscillation_);
      line.values.emplace_back("continuous_error_0", continuous.field);
      line.values.emplace_back("continuous_error_1", continuous.current);
    }
    return line;
  }

  Settings settings_;
  Line problem_;
  std::optional<debye::Oscillation<double>> oscillation_;
};

/// The simulation on this basis, with the settings' derivative, and this scheme or the default.
template <class Axis, class... Steps>
std::unique_ptr<Simulation> on_line(const Settings& settings, const Line& problem) {
  using Centered = debye::Solver<debye::Mesh<double>, Axis, Steps...>;
  using Spectral =
      debye::Solver<debye::Mesh<double, debye::Uniform, debye::Spectral>, Axis, Steps...>;
  if (settings.derivative == Derivative::centered) {
    return std::make_unique<LineSimulation<Centered>>(settings, problem);
  }
  return std::make_unique<LineSimulation<Spectral>>(settings, problem);
}

}  // namespace driver
