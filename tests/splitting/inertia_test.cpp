#include "../support/support.hpp"

namespace test {
namespace {

/// A travelling sound wave of large amplitude in electrons and ions.
template <class Scheme>
struct StrongSound {
  StrongSound(double debye_length, double time_step)
      : solver(wave_mesh(0.5, 16),
               {{.basis = Basis({24}), .charge = -1}, {.basis = Basis({24, 0.1}), .mass = 4}},
               {debye_length, time_step}),
        initial(solver.project(wave(1), wave(0.1))),
        state(initial) {
    solver.advance_to(state, 2, [&](const auto& now) { observed = now.field(); });
  }

  static Distribution wave(double variance) {
    return [=](double x, double v) {
      const double size = 0.3 * std::cos(x / 2);
      return (1 + size) * maxwellian(v - size / 2, variance);
    };
  }

  SolverOf<Scheme, SpectralMesh> solver;
  debye::State<double> initial;
  debye::State<double> state;
  debye::Profile<double> observed;
};

TEST_CASE("large density waves at λ = 0 are the limit of runs that resolve the plasma period") {
  // The resolved runs use no correction, and differ from the limit by O(λ²).
  const StrongSound<debye::FourthOrder> limit(0, 0.05);
  const auto gap_at = [&](double lambda) {
    const StrongSound<debye::FourthOrder> resolved(lambda, lambda / 5);
    return distance(debye::density(limit.solver, limit.state, 1),
                    debye::density(resolved.solver, resolved.state, 1));
  };
  CHECK(gap_at(2e-3) < 2e-6);
  CHECK(std::abs(std::log10(gap_at(2e-2) / gap_at(2e-3)) - 2) < 0.2);
}

template <class Scheme>
void check_strong_sound(double lambda, Index steps, double order) {
  CAPTURE(order);
  const double found = observed_order(steps, [&](Index n) {
    return StrongSound<Scheme>(lambda, 2 / static_cast<double>(n)).state;
  });
  CHECK(std::abs(found - order) < 0.1);
}

TEST_CASE("they keep each scheme's order, the limit's field, and the momentum") {
  for (const double lambda : {1e-6, 0.0}) {
    check_strong_sound<debye::FirstOrder>(lambda, 100, 1);
    check_strong_sound<debye::SecondOrder>(lambda, 20, 2);
    check_strong_sound<debye::FourthOrder>(lambda, 6, 4);  // finer steps reach round-off
    const StrongSound<debye::SecondOrder> run(lambda, 0.1);
    CHECK(debye::discrete_errors(run.solver, run.state).field < 1e-9);
    CHECK(run.observed == run.state.field());
  }
  for (const double lambda : {1.0, 0.05, 0.01, 0.0}) {
    const StrongSound<debye::SecondOrder> run(lambda, 0.1);
    CHECK(std::abs(debye::total_momentum(run.solver, run.state) -
                   debye::total_momentum(run.solver, run.initial)) < 1e-13);
  }
}

}  // namespace
}  // namespace test
