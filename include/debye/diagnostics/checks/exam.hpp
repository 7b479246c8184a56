#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <debye/diagnostics/finding.hpp>
#include <debye/diagnostics/moments.hpp>
#include <debye/solver.hpp>

namespace debye::detail {

/// A state that `diagnose` examines, with the findings so far and the measures that several checks
/// share. Each measure is a plain number, and that of all ranks.
template <class AnySolver, class State>
struct Exam {
  using Solver = AnySolver;
  using Real = typename Solver::real_type;
  using Mesh = typename Solver::mesh_type;
  using Basis = typename Solver::basis_type;
  static constexpr Family family = family_of<Solver>;

  Exam(const Solver& of_run, const State& now)
      : solver(of_run),
        state(now),
        mesh(solver.mesh()),
        plasma(plasma_of(solver)),
        time_step(solver.parameters().time_step),
        step(estimate(time_step)),
        ranks(ranks_of(mesh)),
        moments(all_moments(solver, state)),
        remembers(has_history(state, plasma.signature(), ranks)) {}

  const Solver& solver;
  const State& state;
  const Mesh& mesh;
  const Plasma<Real, Basis>& plasma;
  const Real& time_step;
  double step;  // the same
  Ranks ranks;
  Vector<Moments<Real>> moments;
  bool remembers;  // whether the state's history is that of its rows
  std::vector<Finding> findings;

  void add(Finding::Kind kind, Index s, std::string message) {
    findings.push_back({kind, s, std::move(message)});
  }

  /// Of species s, or of any for −1.
  [[nodiscard]] bool found(Finding::Kind kind, Index s = -1) const {
    return std::any_of(findings.begin(), findings.end(), [&](const Finding& one) {
      return one.kind == kind && (s < 0 || one.species == s);
    });
  }

  [[nodiscard]] Index species_count() const { return count(moments); }
  [[nodiscard]] Strided<const Real> rows(Index s) const { return strided(state.species(s)); }
  [[nodiscard]] double density(Index s, Index j) const { return estimate(moments[s].density(j)); }

  [[nodiscard]] double integral(FunctionRef<double(Index)> value) const {
    double sum = 0;
    for (Index j = 0; j < mesh.cells(); ++j) sum += estimate(mesh.width(j)) * value(j);
    return ranks.total(sum);
  }

  [[nodiscard]] double particles(Index s) const {
    return integral([&](Index j) { return density(s, j); });
  }

  /// The root mean square of the velocity along an axis.
  [[nodiscard]] double speed(Index s, Index axis = 0) const {
    const Moments<Real>& one = moments[s];
    const double squares =
        integral([&](Index j) { return estimate(one.stress(axis, axis, j, one.density(j))); });
    return squares > 0 ? std::sqrt(squares / particles(s)) : 0;
  }

  /// The cell of this rank in which a species is densest.
  [[nodiscard]] Index densest(Index s) const {
    const Profile<Real>& n = moments[s].rows[0];
    return std::max_element(n.begin(), n.end()) - n.begin();
  }

  /// λ ω_p of one species, where it is densest.
  [[nodiscard]] double stiffness_root(Index s) const {
    const Moments<Real>& one = moments[s];
    return std::sqrt(ranks.largest(
        estimate(Real(one.density(densest(s)) * one.charge * one.charge / one.mass))));
  }

  /// The energy for each unit of charge of the hottest species: the scale of the potential.
  [[nodiscard]] double usual_potential() const {
    double most = estimate(plasma.others.electron_temperature);
    for (Index s = 0; s < species_count(); ++s) {
      if (moments[s].charge != Real(0))
        most = std::max(most, std::pow(speed(s), 2) *
                                  std::abs(estimate(Real(moments[s].mass / moments[s].charge))));
    }
    return most;
  }

  /// The Debye length of the stiffest species or of the Boltzmann electrons, over the width of a
  /// wall's cell.
  [[nodiscard]] double resolution(Side side) const {
    const Index s = plasma.stiffest();
    const double thermal =
        plasma.others.boltzmann()
            ? std::sqrt(std::abs(estimate(
                  Real(plasma.others.electron_temperature * moments[s].charge / moments[s].mass))))
            : speed(s);
    return estimate(plasma.debye_length) * thermal / stiffness_root(s) /
           estimate(mesh.width(cell_from(mesh, side)));
  }

  /// What the sums and transforms of a step leave of the scalar's digits.
  [[nodiscard]] static double round_off() { return 200 * estimate(epsilon<Real>()); }
};

template <class E>
concept BetweenWalls = E::family.walls;
template <class E>
concept Periodic = !E::family.walls;
template <class E>
concept OnPoints = OnGrid<typename E::Basis>;

/// " along velocity axis 1", where there are several `axes`.
inline std::string along(Index axes, const char* kind, Index axis) {
  return axes > 1 ? std::string(" along ") + kind + "axis " + text(axis) : "";
}

/// Calls `use(s, axis)` for each velocity axis of each species.
template <class E>
void for_each_velocity(const E& exam, FunctionRef<void(Index s, Index axis)> use) {
  for (Index s = 0; s < exam.species_count(); ++s) {
    for (Index a = 0; a < E::Basis::dimensions; ++a) use(s, a);
  }
}

}  // namespace debye::detail
