// The race for a discharge's periodic state, against particles in cells.
//
//   discharges [HELIUM]         Turner's first and fourth cases, or argon without that LXCat file
//   discharges HELIUM --check   the rival's own result for the first case, as it is refined

#include <cstdio>
#include <exception>

#include "../examples/driver/stopwatch.hpp"
#include "particles_in_cells.hpp"

namespace {

using namespace bench;
using driver::Stopwatch;

constexpr double allowed = 0.03;  // from the reference, in each figure

double error_of(const Figures& found, const Figures& reference) {
  double most = 0;
  for (std::size_t i = 0; i < found.size(); ++i)
    most = std::max(most, std::abs(found[i] / reference[i] - 1));
  return most;
}

void print(const char* name, const Figures& found, const Figures& reference) {
  std::printf("  %-34s", name);
  for (std::size_t i = 0; i < found.size(); ++i)
    std::printf(" %10.4g (%+.1f %%)", found[i], 100 * (found[i] / reference[i] - 1));
  std::puts("");
  std::fflush(stdout);
}

/// The seconds of a whole run, from a few periods about its end. Tells whether it stays there.
bool time_rival(ParticlesInCells& rival, const Discharge& discharge, const ParticleGrids& grids,
                double& seconds) {
  const int periods = std::max(4, 20000 / grids.steps);
  rival.advance(periods);  // in which the particles forget the grid that they came from
  const Stopwatch watch;
  rival.advance(periods);
  seconds = watch.seconds() / periods * grids.periods;
  const double electrons = rival.electrons();
  const Figures found = rival.measure(2 * periods);
  print("particles, from that state", found, discharge.reference);
  std::printf("  particles: %.0f electrons, %.1f ns for the step of each, %.4g s for %d periods\n",
              electrons, 1e9 * seconds / grids.periods / grids.steps / electrons, seconds,
              grids.periods);
  // So few periods have noise, and Turner's own resolution is up to 7 % from the reference.
  return error_of(found, discharge.reference) < 0.1;
}

/// Tells whether both methods are right.
template <class Real>
bool race(const Discharge& discharge, const Grids& grids, const ParticleGrids& of_rival) {
  std::printf("%s: the ions' density, the electrons' temperature and the ions' current\n",
              discharge.name.c_str());
  const Stopwatch watch;
  const Scaled<Real> scaled(discharge);
  auto solver = scaled.solver(grids);
  auto state = scaled.start(solver);
  const double set_up = watch.seconds();
  bool right = debye::settle(solver, state, {scaled.period(), allowed}).settled;
  const Index periods = state.steps() / grids.steps;
  const Figures found = scaled.figures(solver, state);
  const double ours = watch.seconds();
  print("debye", found, discharge.reference);

  right = debye::settle(solver, state, {scaled.period(), 1e-3}).settled && right;
  ParticlesInCells rival(discharge, of_rival);
  rival.start_from(scaled, solver, state);
  const Figures later = scaled.figures(solver, state);
  print("debye, settled on to 1e-3", later, discharge.reference);
  right = right && error_of(found, discharge.reference) <= allowed &&
          error_of(later, discharge.reference) <= allowed;

  double theirs = 0;
  right = time_rival(rival, discharge, of_rival, theirs) && right;
  std::printf("  debye: %td periods in %.3g s, of which %.2g s are set-up\n", periods, ours,
              set_up);
  if (right) std::printf("  debye is %.1f times sooner.\n", theirs / ours);
  if (!right) std::puts("  The race is void, since a result is not right.");
  return right;
}

/// Whole runs from the uniform start. Collisions after a whole kick make the error of first order.
bool check_rival(const Discharge& first) {
  std::array<Figures, 2> found{};
  for (const int fine : {1, 2}) {
    ParticlesInCells rival(first, {128 * fine, 400 * fine, 512 * fine, 1280});
    rival.start_uniform();
    rival.advance(1280);
    print(
        fine == 1 ? "at Turner's resolution" : "with twice the cells, steps and particles in each",
        found[std::size_t(fine - 1)] = rival.measure(256), first.reference);
  }
  Figures limit{};
  for (std::size_t i = 0; i < limit.size(); ++i) limit[i] = 2 * found[1][i] - found[0][i];
  print("extrapolated", limit, first.reference);
  return error_of(limit, first.reference) <= allowed;
}

bool run(int argc, char** argv) {
  // Argon has no published resolution. This one is as fine as Turner's fourth, by the Debye length,
  // the collisions, the particles in a cell, and the time of diffusion.
  if (argc == 1) return race<double>(argon(), {96, 1, 160, 40, 12, 64, 4}, {256, 3200, 160, 5120});
  if (argc > 3 || (argc == 3 && std::string(argv[2]) != "--check"))
    throw std::invalid_argument("its arguments are a file of helium's cross sections, and --check");
  const gases::Processes helium = debye::read_lxcat(argv[1]);
  if (argc == 3) return check_rival(turner_1(helium));
  const bool first =
      race<float>(turner_1(helium), {128, 1, 56, 56, 18, 160, 4}, {128, 400, 512, 1280});
  return race<double>(turner_4(helium), {64, 0.5, 200, 40, 12, 40, 4}, {512, 3200, 64, 15360}) &&
         first;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run(argc, argv) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "discharges: %s\n", error.what());
    return 2;
  }
}
