#pragma once

// Plasmas that are steady, or all but so.

#include "measures.hpp"
#include "product_cases.hpp"

namespace test {

inline constexpr auto at_rest = [](const auto& x) { return std::remove_cvref_t<decltype(x)>{}; };
inline constexpr auto unit = [](const auto& /*x*/) { return 1.0; };

/// Electrons with n ∝ exp(a cos x) and T = 1 over ions that cannot move. Their field is a sin x.
struct BoltzmannLayer {
  static constexpr double ion_mass = 1e14;

  explicit BoltzmannLayer(double contrast) : size(std::log(contrast) / 2) {}

  double size;  // a

  [[nodiscard]] double density(double x) const {
    return std::exp(size * std::cos(x)) / std::cyl_bessel_i(0, size);
  }

  static std::vector<Species> on_hermite() {
    return {{Basis({16}), -1}, {Basis({4, 1 / ion_mass}), 1, ion_mass}};
  }
  static std::vector<GridSpecies> on_grids() {
    return {{Grid({-8, 8, 64}), -1}, {Grid({-8e-7, 8e-7, 32}), 1, ion_mass}};
  }

  template <class Solver>
  [[nodiscard]] auto start(const Solver& solver) const {
    const double charge = size * std::pow(solver.parameters().debye_length, 2);
    return solver.project(
        debye::LocalMaxwellian([&](double x) { return density(x); }, at_rest, unit),
        debye::LocalMaxwellian([&](double x) { return density(x) + charge * std::cos(x); }, at_rest,
                               unit));
  }

  /// The largest error of the field, relative to its size.
  template <class Now>
  [[nodiscard]] double error(const SpectralMesh& mesh, const Now& now) const {
    double largest = 0;
    for (Index j = 0; j < now.cells(); ++j)
      largest = worse(largest, gap(now.field()[j] / size, std::sin(mesh.center(j))));
    return largest;
  }
};

/// The E × B flow speed·sin x of a species with q = m = T = 1, with the charge of its field.
inline auto sheared_flow(double speed, double debye_length, double magnetic_field,
                         double temperature = 1) {
  const double charge = speed * magnetic_field * debye_length * debye_length;
  return debye::LocalMaxwellian([=](const Single& x) { return 1 - charge * std::cos(x[0]); },
                                [=](const Single& x) { return Pair{0, speed * std::sin(x[0])}; },
                                [=](const Single&) { return temperature; });
}

/// An exact, steady state across B along z, for a species with q = m = T = 1: to first order in the
/// potential φ = size·cos x, f = (1 − φ + ε cos X) M, with the centre of gyration X = x + v_y/B.
/// With φ = 0 it is a diamagnetic layer, and exact for any ε.
inline auto steady_across_field(double size, double epsilon, double magnetic_field) {
  return [=](const Single& x, const Pair& v) {
    return (1 - size * std::cos(x[0]) + epsilon * std::cos(x[0] + v[1] / magnetic_field)) *
           maxwellian(v[0]) * maxwellian(v[1]);
  };
}

/// A density wave of 1e-6 at k = 0.1 in electrons and in ions of mass 25, across B = 1.
struct WaveAcrossField {
  template <class Solver = SlabSolver>
  static Solver solver(double debye_length) {
    return {Slab(wave_mesh(0.1, 4)),
            {{plane_basis(6), -1}, {plane_basis(6, 0.04), 1, 25}},
            {.debye_length = debye_length, .time_step = 0.5, .magnetic_field = {0, 0, 1}}};
  }

  template <class Solver>
  static auto start(const Solver& solver) {
    const debye::LocalMaxwellian wave(
        [](const Single& x) { return 1 + 1e-6 * std::cos(x[0] / 10); },
        [](const Single&) { return Pair{}; }, unit);
    return solver.project(wave, wave);
  }

  /// The norm of both species' modes, which the equations keep at λ = 0.
  template <class State>
  static double size(const State& state) {
    return std::hypot(debye::as_matrix(state.species(0)).norm(),
                      debye::as_matrix(state.species(1)).norm());
  }
};

}  // namespace test
