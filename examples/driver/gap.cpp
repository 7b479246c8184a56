#include "simulation_of.hpp"

namespace driver {
namespace {

using Cells = debye::BoundedMesh<double>;
using Grid = debye::VelocityGrid<double>;
using debye::Side;

template <class Axes, class Solver = debye::Solver<Cells, Axes>>
class GapSimulation final : public SimulationOf<Solver, GapSimulation<Axes>> {
  using Base = SimulationOf<Solver, GapSimulation>;
  friend Base;
  using Base::solver;
  using Base::state;
  using Velocity = typename Axes::point_type;

 public:
  GapSimulation(const Settings& settings, const Gap& problem)
      : Base(make_solver(settings, problem)), settings_(settings), problem_(problem) {
    for (Index s = 0; s < solver.species_count(); ++s) {
      const Resident& one = problem.species[std::size_t(s)];
      if (one.source) solver.add(debye::Source(s, at_rest(one, one.source)));
      if (one.bath > 0) solver.add(debye::Relaxation(s, one.bath, one.temperature));
      if (one.inflow == 0) continue;
      solver.add(debye::Inflow(s, Side::left, [one](const Velocity& v) {
        double f = one.inflow;
        for (Index a = 0; a < Axes::dimensions; ++a)
          f *= maxwellian(debye::detail::component<double>(v, a), one.temperature / one.mass);
        return f;
      }));
    }
  }

  void start() override {
    const auto of = [](const Resident& one) { return at_rest(one, one.density); };
    const std::vector<Resident>& all = problem_.species;
    state = all.size() == 1 ? solver.project(of(all[0])) : solver.project(of(all[0]), of(all[1]));
  }

  void load(const std::filesystem::path& path) override {
    if (!settings_.resampled) return Base::load(path);
    this->load_through(make_solver(as_resumed(settings_), problem_), path);
  }

  debye::Settling settle(double tolerance,
                         const std::function<bool(const debye::Settling&)>& goes_on) override {
    return debye::settle(solver, *state, {.tolerance = tolerance},
                         [&](const debye::Settling& progress, const auto&) {
                           return goes_on(progress) ? debye::Next::step : debye::Next::stop;
                         });
  }

  [[nodiscard]] std::vector<PhaseSpace> phase_spaces() const override {
    std::vector<PhaseSpace> tables;
    for (Index s = 0; s < solver.species_count(); ++s) {
      PhaseSpace& table = tables.emplace_back();
      table.name = "species_" + std::to_string(s);
      const Grid& grid = debye::detail::axis_of(solver.basis(s), 0);
      for (Index k = 0; k < grid.points(); ++k) table.velocities.push_back(grid.velocity(k));
      for (Index j = 0; j < state->cells(); ++j) table.centers.push_back(solver.mesh().center(j));
      table.values = debye::marginal_distribution(solver, *state, 0, table.velocities, s);
    }
    if (problem_.walls.right == debye::Wall::absorbing) tables.push_back(impacts());
    return tables;
  }

 private:
  static auto at_rest(const Resident& one, const std::function<double(double)>& density) {
    return debye::LocalMaxwellian(
        density, [](double) { return Velocity{}; },
        [heat = one.temperature](double) { return heat; });
  }

  static Solver make_solver(const Settings& settings, const Gap& problem) {
    require_memory(double(settings.cells) * double(settings.points) *
                   std::pow(double(settings.points) / 2, Axes::dimensions - 1) *
                   double(problem.species.size()));
    const debye::MeshParameters<double> cells{problem.domain.left, problem.domain.right,
                                              settings.cells};
    const Cells even(cells, problem.walls);
    require(problem.grading > 0 && problem.grading <= 1,
            "--grading must be above 0, and at most 1");
    std::vector<debye::Species<double, Axes>> species;
    for (const Resident& one : problem.species) {
      const Grid normal({one.range.left, one.range.right, settings.points});
      if constexpr (Axes::dimensions == 1) {
        species.push_back({normal, one.charge, one.mass});
      } else {
        const Grid other({one.range.left, one.range.right, settings.points / 2});
        species.push_back({Axes(normal, other, other), one.charge, one.mass});
      }
    }
    typename Solver::parameters_type parameters{.debye_length = settings.debye_length,
                                                .time_step = settings.time_step,
                                                .magnetic_field = problem.magnetic_field,
                                                .electrons = problem.electrons};
    if (problem.voltage)
      parameters.voltage = [voltage = *problem.voltage](double) { return voltage; };
    return {problem.grading < 1
                ? Cells::graded(cells, problem.walls, problem.grading * even.width(0))
                : even,
            species, parameters};
  }

  /// The flux of the last species to the right wall for each unit of energy, up to four times the
  /// mean one.
  [[nodiscard]] PhaseSpace impacts() const {
    constexpr int bins = 60;
    const Index s = solver.species_count() - 1;
    const double mean = debye::energy_outflow(solver, *state, Side::right, s) /
                        debye::outflow(solver, *state, Side::right, s);
    const double width = (mean > 0 ? 4 * mean : 1) / bins;
    std::vector<double> edges;
    for (int i = 0; i <= bins; ++i) edges.push_back(i * width);
    PhaseSpace table{"impacts", "energy\\x", {problem_.domain.right}, {}, {}};
    for (const double flux : debye::impact_energies(solver, *state, Side::right, edges, s)) {
      table.velocities.push_back(edges[table.values.size()] + width / 2);
      table.values.emplace_back(1, flux / width);
    }
    return table;
  }

  template <class Now>
  [[nodiscard]] Measures measures_of(const Now& now) const {
    Measures line{
        now.steps(),
        {{"time", now.time()}, {"field_norm", debye::l2_norm(solver.mesh(), now.field())}}};
    this->add_totals(line, now);
    // From a plane of symmetry, or else from the middle, to the right wall.
    const double inside = problem_.walls.left == debye::Wall::mirror
                              ? debye::wall_potential(solver, now, Side::left)
                              : debye::potential(solver, now)[now.cells() / 2];
    line.values.emplace_back("drop", inside - debye::wall_potential(solver, now, Side::right));
    for (Index s = 0; s < solver.species_count(); ++s)
      line.values.emplace_back(s == 0 ? "outflow_0" : "outflow_1",
                               debye::outflow(solver, now, Side::right, s));
    return line;
  }

  Settings settings_;
  Gap problem_;
};

}  // namespace

int run(int argc, char** argv, Settings defaults, Gap (*problem)(const Settings&)) {
  defaults.geometry = Geometry::gap;
  defaults.basis = Basis::grid;
  return run(argc, argv, defaults, true, [&]() -> std::unique_ptr<Simulation> {
    const Gap gap = problem(defaults);
    if (gap.magnetic_field == std::array<double, 3>{})
      return std::make_unique<GapSimulation<Grid>>(defaults, gap);
    return std::make_unique<GapSimulation<debye::TensorBasis<Grid, Grid, Grid>>>(defaults, gap);
  });
}

}  // namespace driver
