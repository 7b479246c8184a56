// A plane on the left gives off electrons and ions, and a floating wall on the right collects them.
// What returns to the plane is given off again, so that it stands for a plasma beyond it.

#include <cmath>
#include <cstdio>

#include <debye/debye.hpp>

int main() {
  using debye::Side;
  using Grid = debye::VelocityGrid<double>;
  const double flux = 0.1;  // of each species; both have the temperature 1
  debye::Solver solver(
      debye::BoundedMesh<double>::graded({.left = 0, .right = 1, .cells = 64}, {}, 0.005),
      std::vector<debye::Species<double, Grid>>{
          {.basis = Grid({.left = -6, .right = 6, .points = 96}), .charge = -1},
          {.basis = Grid({.left = -0.6, .right = 1.2, .points = 96}), .mass = 40}},
      {.debye_length = 0.03, .time_step = 0.01});
  for (const debye::Index s : {0, 1}) {
    const double mass = solver.species(s).mass;
    // An inflow takes f at the wall. This half of a Maxwellian has ∫ v f dv = flux.
    solver.add(debye::Inflow(s, Side::left,
                             [=](double v) { return flux * mass * std::exp(-mass * v * v / 2); }));
    solver.add(debye::Emission(s, s, Side::left, 1.0, 1.0));
  }
  auto state = solver.make_state();  // an empty gap
  const debye::Settling result = debye::settle(solver, state);
  if (!result.settled) std::puts(result.reason.c_str());
  for (const auto& finding : debye::diagnose(solver, state)) std::puts(finding.message.c_str());

  // No ion returns, so each brings its temperature and the whole drop. Electrons bring only theirs.
  const double drop = debye::wall_potential(solver, state, Side::left);
  std::printf("the drop is %.3f, of which %.3f is at the collector\n", drop,
              debye::potential(solver, state)[32]);
  bool right = result.settled;
  for (const debye::Index s : {0, 1}) {
    const double arriving = debye::outflow(solver, state, Side::right, s);
    const double energy = debye::energy_outflow(solver, state, Side::right, s) / arriving;
    const double expected = s == 0 ? 1 : 1 + drop;
    std::printf("species %td arrives with the flux %.4f, and the energy %.3f (theory %.3f)\n", s,
                arriving, energy, expected);
    right = right && std::abs(arriving / flux - 1) < 0.01 && std::abs(energy / expected - 1) < 0.03;
  }
  return right ? 0 : 1;
}
