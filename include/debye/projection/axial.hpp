#pragma once

#include <debye/projection/grid.hpp>
#include <debye/velocity/rings.hpp>
#include <debye/velocity/tilt.hpp>

namespace debye::detail {

/// A function of {v_x, v_⊥} at the points of an `AxialGrid`. A few stretched rings make a poor
/// quadrature, so the values are tilted to the density and the energy that a finer rule finds.
template <class Real>
class AxialSampler {
 public:
  explicit AxialSampler(const AxialGrid<Real>& grid)
      : grid_(grid),
        rule_(grid.moment_rule()),
        fine_(grid),
        tilt_(rule_.extent(0), rule_.rings.squares),
        masses_(grid.rows(), Real(0)) {}

  CutOff<AxialGrid<Real>> cut_off;

  /// The particles of each row.
  const Profile<Real>& sample(FunctionRef<Real(const std::array<Real, 2>&)> function) {
    const Index points = rule_.extent(0);
    bool positive = true;
    for (Index row = 0; row < grid_.rows(); ++row) {
      const Real f = function(grid_.velocity(row));
      cut_off.add(grid_, 0, row % points, std::abs(estimate(f)));
      positive = positive && f >= Real(0);
      masses_[row] = f * grid_.weight(row);
    }
    for (Index k = 0; k < points; ++k)
      cut_off.add(grid_, 1, grid_.rings(),
                  std::abs(estimate(function({grid_.axis().velocity(k), grid_.radius()}))));
    // A function whose parts cancel, such as the shape of a source, is left as it is.
    if (!positive) return masses_;
    AxialMoments<Real> wanted = tilt_.moments_of(masses_, 0, points);
    const Real own = wanted.number;
    integrate_finely(function, wanted);
    if (magnitude(Real(wanted.number - own)) > Real(wanted.number / Real(2)))
      refuse(
          "distribution is too narrow in v_⊥ for the rings: add some, stretch them, or lower the "
          "radius");
    if (own > Real(0) && wanted.square > rule_.rings.squares[0])
      tilt_.apply(masses_, 0, points, wanted);
    return masses_;
  }

 private:
  void integrate_finely(FunctionRef<Real(const std::array<Real, 2>&)> function,
                        AxialMoments<Real>& sums) const {
    sums.number = sums.square = Real(0);
    for (Index i = 0; i < count(fine_.speeds); ++i) {
      Real mass(0);
      for (Index k = 0; k < rule_.extent(0); ++k)
        mass += function({grid_.axis().velocity(k), fine_.speeds[i]});
      mass *= fine_.areas[i] * grid_.axis().spacing();
      sums.number += mass;
      sums.square += mass * fine_.speeds[i] * fine_.speeds[i];
    }
    if (sums.number > Real(0)) sums.square /= sums.number;
  }

  const AxialGrid<Real>& grid_;
  MomentRule<Real> rule_;
  FineRings<Real> fine_;
  Tilt<Real> tilt_;
  Profile<Real> masses_;
};

template <class Mesh, class Real, class Distribution>
  requires(!ClosedForm<Distribution>)
void fill_rows(const Mesh& mesh, const Species<Real, AxialGrid<Real>>& species,
               Distribution& distribution, Strided<Real> rows) {
  AxialSampler<Real> sampler(species.basis);
  for (Index j = 0; j < mesh.cells(); ++j) {
    const Real& x = mesh.center(j);
    const Profile<Real>& masses = sampler.sample([&](const std::array<Real, 2>& v) {
      auto f = static_cast<Real>(distribution(x, v));
      if (!is_finite(f))
        refuse("distribution at x = " + rounded_text(x) + ", v = " + rounded_text(v), f, "finite");
      return f;
    });
    for (Index k = 0; k < count(masses); ++k) rows(k, j) = masses[k] / species.basis.weight(k);
  }
  sampler.cut_off.require_none(species.basis, ranks_of(mesh));
}

/// Along v_x a local Maxwellian is as on a line, and the rings have its energy exactly.
template <class Mesh, class Real, ClosedForm Start>
void fill_rows(const Mesh& mesh, const Species<Real, AxialGrid<Real>>& species, Start& start,
               Strided<Real> rows) {
  const AxialGrid<Real>& grid = species.basis;
  const auto along = [&](const Real& x) { return flow_along_x<Real>(start.velocity(x)); };
  LocalMaxwellian on_line(std::ref(start.density), along, std::ref(start.temperature));
  fill_rows(mesh, Species<Real, VelocityGrid<Real>>{grid.axis(), species.charge, species.mass},
            on_line, rows);
  const Rings<Real> rings = grid.moment_rule().rings;
  const Index points = grid.axis().points();
  Profile<Real> across = rings.weights;
  CutOff<AxialGrid<Real>> cut_off;
  for (Index j = 0; j < mesh.cells(); ++j) {
    const Real variance = static_cast<Real>(start.temperature(mesh.center(j))) / species.mass;
    const double density = estimate(static_cast<Real>(start.density(mesh.center(j))));
    cut_off.add(grid, 1, 1, density);
    cut_off.add(grid, 1, grid.rings(),
                density * std::exp(-estimate(Real(grid.radius() * grid.radius() / variance)) / 2));
    if (!ring_maxwellian(rings, variance, across.data(), 1) && density > 0) {
      cut_off.require_none(grid, {});
      refuse("the LocalMaxwellian does not fit the rings, as its thermal speed is " +
             rounded_text(square_root<Real>(variance), 3) + " and they lie from " +
             rounded_text(grid.velocity(0)[1], 3) + " to " +
             rounded_text(grid.velocity(grid.rows() - 1)[1], 3) + ": add rings");
    }
    for (Index row = grid.rows(); row-- > 0;)
      rows(row, j) = rows(row % points, j) * across[row / points];
  }
  cut_off.require_none(grid, ranks_of(mesh));
}

}  // namespace debye::detail
