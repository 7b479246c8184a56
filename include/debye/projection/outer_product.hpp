#pragma once

#include <algorithm>

#include <debye/velocity/local_maxwellian.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Fills the rows of a local Maxwellian, which is a product of one factor for each axis.
/// `factor(local, axis, set)` calls `set(k, value)` for those of a unit density.
template <class Mesh, class Real, class Basis, class Start, class Factor>
void fill_outer_products(const Mesh& mesh, const Species<Real, Basis>& species, Start& start,
                         Strided<Real> rows, const Factor& factor) {
  constexpr Index batch = 128;  // cells, so that rows are written in runs
  std::array<Profiles<Real>, 3> factors;
  const MomentRule<Real> rule = species.basis.moment_rule();
  for (Index a = 0; a < 3; ++a) {
    const Index extent = a < Basis::dimensions ? axis_of(species.basis, a).rows() : 1;
    nth(factors, a) = {extent, {batch, Real(1)}};
  }
  for (Index first = 0; first < mesh.cells(); first += batch) {
    const Index size = std::min(batch, mesh.cells() - first);
    for (Index j = 0; j < size; ++j) {
      const Maxwellian<Basis> local(start, mesh.center(first + j), species.mass);
      for (Index a = 0; a < Basis::dimensions; ++a) {
        factor(local, a, [&](Index k, const Real& value) {
          nth(factors, a)[k][j] = a == 0 ? Real(local.density * value) : value;
        });
      }
    }
    for (Index k = 0; k < rule.rows(); ++k) {
      const auto [x, y, z] = rule.indices(k);
      for (Index j = 0; j < size; ++j)
        rows(k, first + j) = factors[0][x][j] * factors[1][y][j] * factors[2][z][j];
    }
  }
}

}  // namespace debye::detail
