// Two terms of a host's own, for electrons and ions at λ = 0, each against its closed form.

#include <cmath>
#include <cstdio>

#include <debye/debye.hpp>

namespace {

using Mesh = debye::Mesh<double>;
using Hermite = debye::HermiteBasis<double>;
using Patch = debye::Patch<Mesh, Hermite>;
using debye::Index;

constexpr double ion_mass = 4;
constexpr double rate = 0.5;

debye::Solver<Mesh, Hermite> make_solver() {
  return {Mesh({.left = 0, .right = 2 * M_PI, .cells = 32}),
          {{.basis = Hermite({.degree = 24}), .charge = -1},
           {.basis = Hermite({.degree = 24, .temperature = 1 / ion_mass}), .mass = ion_mass}},
          {.debye_length = 0, .time_step = 0.05}};
}

auto maxwellian(double ripple, double velocity) {
  return debye::LocalMaxwellian([=](double x) { return 1 + ripple * std::cos(x); },
                                [=](double) { return velocity; }, [](double) { return 1.0; });
}

/// Each electron makes pairs at the `rate`. They are born in the Maxwellians of the bases, which
/// are row 0.
void ionise(const Patch& patch) {
  for (Index j = 0; j < patch.cells(); ++j) {
    const double born = patch.density(0, j) * std::expm1(rate * patch.duration());
    for (const Index s : {0, 1}) patch.species(s).perturbation(0, j) += born;
  }
}

/// Moves f by `shift` thermal speeds, through C_k += Σ_p shift^p √(k!/(k − p)!)/p! C_{k−p}.
void accelerate(const Patch& patch, Index s, Index j, double shift) {
  const auto rows = patch.species(s);
  for (Index k = rows.degree(); k > 0; --k) {
    double weight = 1;
    for (Index p = 1; p <= k; ++p) {
      weight *= shift * std::sqrt(double(k - p + 1)) / double(p);
      rows.perturbation(k, j) +=
          weight * (p < k ? rows.perturbation(k - p, j) : patch.density(s, j));
    }
  }
}

/// The velocities approach each other at the `rate`, and the momentum stays.
void rub(const Patch& patch) {
  for (Index j = 0; j < patch.cells(); ++j) {
    const double closed =
        (patch.velocity(1, j) - patch.velocity(0, j)) * -std::expm1(-rate * patch.duration());
    const double heavy = ion_mass * patch.density(1, j);
    const double share = heavy / (heavy + patch.density(0, j));
    accelerate(patch, 0, j, share * closed);
    accelerate(patch, 1, j, (share - 1) * closed * std::sqrt(ion_mass));
  }
}

bool agrees(const char* name, double found, double expected) {
  std::printf("%s: %.12f, and the closed form is %.12f\n", name, found, expected);
  return std::abs(found - expected) < 1e-10;
}

bool check_ionisation() {
  auto solver = make_solver();
  solver.add(ionise);
  auto state = solver.project(maxwellian(0.2, 0), maxwellian(0.2, 0));
  const double start = debye::total_mass(solver, state);
  solver.advance_to(state, 100, [&](const auto& now) {
    return debye::total_mass(solver, now) > 2 * start ? debye::Next::stop : debye::Next::step;
  });
  return agrees("the growth of the mass", debye::total_mass(solver, state) / start,
                std::exp(rate * state.time()));
}

bool check_friction() {
  auto solver = make_solver();
  solver.add(rub);
  auto state = solver.project(maxwellian(0, 0.5), maxwellian(0, 0));
  solver.advance_to(state, 2);
  return agrees("the ions' velocity", debye::current(solver, state, 1)[0],
                0.5 / (1 + ion_mass) * -std::expm1(-2 * rate));
}

}  // namespace

int main() { return check_ionisation() && check_friction() ? 0 : 1; }
