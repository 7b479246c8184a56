#include "line.hpp"

namespace driver {
namespace {

std::unique_ptr<Simulation> choose(const Settings& settings, const Line& problem) {
  using Hermite = debye::HermiteBasis<double>;
  const Index rows = settings.basis == Basis::grid ? settings.points : settings.degree;
  const double unknowns = double(settings.cells) * double(rows) * double(problem.species.size());
  // Past its own limit, the solver has the better message.
  if (unknowns <= double(debye::detail::max_unknowns)) require_memory(unknowns);
  if (settings.scheme == Scheme::drift_kick)
    return on_line<debye::VelocityGrid<double>, debye::DriftKick>(settings, problem);
  if (settings.basis == Basis::grid) return on_line<debye::VelocityGrid<double>>(settings, problem);
  if (settings.scheme == Scheme::second_order) return on_line<Hermite>(settings, problem);
  return on_line<Hermite, debye::UniformlyAccurate>(settings, problem);
}

}  // namespace

int run(int argc, char** argv, Settings defaults, Line (*problem)(const Settings&)) {
  return run(argc, argv, defaults, true, [&] { return choose(defaults, problem(defaults)); });
}

}  // namespace driver
