#pragma once

// `transfer` between walls, where f has jumps and must not fall below 0.

#include <numeric>
#include <string>

#include <debye/models/gap.hpp>
#include <debye/projection/axial_resampling.hpp>
#include <debye/projection/rebinning.hpp>
#include <debye/projection/resampling.hpp>
#include <debye/transport/raw_moments.hpp>
#include <debye/transport/remap/exact_moments.hpp>

namespace debye::detail {

template <class Real>
Profile<Real> edges_of(const BoundedMesh<Real>& mesh) {
  Profile<Real> edges;
  for (Index j = 0; j <= mesh.cells(); ++j) edges.push_back(mesh.edge(j));
  return edges;
}

template <class Real>
Profile<Real> edges_of(const VelocityGrid<Real>& grid) {
  Profile<Real> edges;
  for (Index k = 0; k <= grid.points(); ++k)
    edges.push_back(Real(grid.left() + integer<Real>(k) * grid.spacing()));
  return edges;
}

/// Copies a tile of cells from or to the rows of a table with so many `cells`.
template <class Real, class Copy>
void for_each_in_tile(Index rows, Index cells, Index tile, const Copy& copy) {
  for (Index k = 0; k < rows; ++k) {
    for (Index j = tile * tile_width<Real>; j < std::min(cells, (tile + 1) * tile_width<Real>); ++j)
      copy(k * cells + j, k * tile_width<Real> + j % tile_width<Real>);
  }
}

/// Gives each cell of the new `values` the flux and the stress of the `old` ones, by Newton's
/// method. Refuses a grid that cannot hold them.
template <class Real, class Old, class Basis, class B = Batch<Real>>
void keep_moments(const Species<Real, Old>& from, const Profile<Real>& old,
                  const Species<Real, Basis>& to, Profile<Real>& values, const std::string& name) {
  using Terms = Monomials<Basis::dimensions>;
  constexpr int rounds = 12;  // Each can halve or double f.
  const Index cells = count(old) / from.basis.rows();
  RawMoments<Real, Basis::dimensions> wanted(from, 1);
  RawMoments<Real, Basis::dimensions> found(to, 1);
  const ExactMoments<Real, Basis::dimensions> exact(to.basis, to.density, {true, true, true});
  Aligned<Real> rows;
  const auto fetch = [&](const Profile<Real>& table, Index tile) {
    rows = {count(table) / cells * tile_width<Real>, Real(0)};
    for_each_in_tile<Real>(count(table) / cells, cells, tile,
                           [&](Index in_table, Index in_tile) { rows[in_tile] = table[in_table]; });
  };
  double thermal = 0;
  double missed = 0;
  for (Index tile = 0; tile < divide_up(cells, tile_width<Real>); ++tile) {
    fetch(old, tile);
    wanted.measure(rows.data(), 0);
    fetch(values, tile);
    for (int round = 0; round < rounds; ++round) {
      for (Index j = 0; j < tile_width<Real>; j += width<B>)
        exact.template restore<B>(&rows[j], wanted.template at<B>(j));
    }
    found.measure(rows.data(), 0);
    for_each_in_tile<Real>(to.basis.rows(), cells, tile, [&](Index in_table, Index in_tile) {
      values[in_table] = rows[in_tile];
    });
    for (Index j = 0; j < tile_width<Real>; ++j) {
      const auto pressure = [&](const auto& moments, Index a) {
        const auto all = moments.template at<Real>(j);
        if (!(all[0] > Real(0))) return 0.0;
        return estimate(
            Real(nth(all, Terms::square(a)) - nth(all, 1 + a) * (nth(all, 1 + a) / all[0])));
      };
      for (Index a = 0; a < Basis::dimensions; ++a) {
        thermal += pressure(wanted, a);
        missed += std::abs(pressure(found, a) - pressure(wanted, a));
      }
    }
  }
  if (missed > 0.01 * thermal && thermal > 0)
    refuse(name + " is too cold for the new grid, which would change its pressure by " +
           percent(missed / thermal) + ": add points");
}

/// Takes the `values` of one species, with so many `cells` in each row, to another grid. With a
/// `name`, it keeps their moments, or refuses the grid.
template <class Real, class Old, class Basis>
void rebin_velocities(const Species<Real, Old>& from, const Species<Real, Basis>& to, Index cells,
                      Profile<Real>& values, const std::string& name) {
  const Profile<Real> old = values;
  bool changed = false;
  for (Index a = 0, stride = cells; a < Basis::dimensions;
       stride *= axis_of(to.basis, a++).points()) {
    const VelocityGrid<Real>& grid = axis_of(from.basis, a);
    const Profile<Real> edges = edges_of(axis_of(to.basis, a));
    if (edges == edges_of(grid)) continue;
    changed = true;
    const Real all = std::accumulate(values.begin(), values.end(), Real(0)) * grid.spacing();
    const Real beyond = Rebinning<Real>(edges_of(grid), edges).apply(stride, values);
    if (all > Real(0) && !name.empty()) require_within_new_grid(estimate(Real(beyond / all)), name);
  }
  if (changed && !name.empty()) keep_moments(from, old, to, values, name);
}

template <class Real>
void rebin_velocities(const Species<Real, AxialGrid<Real>>& from,
                      const Species<Real, AxialGrid<Real>>& to, Index cells, Profile<Real>& values,
                      const std::string& name) {
  AxialResampling<Real>(from.basis, to.basis).apply(cells, values, name);
}

/// The same for the particles that a wall took from each row.
template <class Real, class Old, class Basis>
void rebin_impacts(const Species<Real, Old>& from, const Species<Real, Basis>& to,
                   Profile<Real>& impacts) {
  const MomentRule<Real> before = from.basis.moment_rule();
  const MomentRule<Real> after = to.basis.moment_rule();
  for (Index k = 0; k < before.rows(); ++k) impacts[k] /= before.volume(k / before.extent(0));
  rebin_velocities(from, to, 1, impacts, "");
  for (Index k = 0; k < after.rows(); ++k) impacts[k] *= after.volume(k / after.extent(0));
}

/// The rows of one species on other cells and another grid.
template <class From, class To, class Real>
void rebin_species(const From& from, const To& to, Index s, Strided<const Real> rows,
                   Strided<Real> moved) {
  Profile<Real> values;
  for (Index k = 0; k < from.basis(s).rows(); ++k) {
    for (Index j = 0; j < from.mesh().cells(); ++j) values.push_back(larger(rows(k, j), Real(0)));
  }
  if (!same_cells(from.mesh(), to.mesh()))
    Rebinning<Real>(edges_of(from.mesh()), edges_of(to.mesh())).apply(1, values);
  rebin_velocities(from.species(s), to.species(s), to.mesh().cells(), values, "species " + text(s));
  for (Index k = 0, i = 0; k < to.basis(s).rows(); ++k) {
    for (Index j = 0; j < to.mesh().cells(); ++j) moved(k, j) = values[i++];
  }
}

/// ∫ E dx from the middle to a wall, or from a mirror.
template <class Real>
Real fall_towards(const BoundedMesh<Real>& mesh, const Profile<Real>& field, Side side) {
  const Real depth = mesh.length() / integer<Real>(absorbing_walls(mesh));
  Real sum(0);
  for (Index j = 0; j < mesh.cells(); ++j)
    sum += share_within(mesh, side, j, depth) * mesh.width(j) * field[j];
  return Real(Real(outward(side)) * sum);
}

/// The walls keep their charges and counts. They keep their potentials too: the jumps hold what the
/// new cells do not.
template <class Real, class From, class Old, class To, class New>
void transfer_rows(Gap<Real> /*domain*/, const From& from, const Old& state, const To& to,
                   New& result) {
  WallRecords<Real>& walls = Access::walls(result) = Access::walls(state);
  for (const Side side : sides) {
    if (from.mesh().wall(side) != to.mesh().wall(side))
      refuse("transfer needs the same kind of wall on the " + name_of(side) + " of both meshes");
    for (Index s = 0; s < to.species_count(); ++s)
      rebin_impacts(from.species(s), to.species(s), walls[Index(side)].species[s].impacts);
  }
  for (Index s = 0; s < to.species_count(); ++s)
    rebin_species<From, To, Real>(from, to, s, strided(state.species(s)),
                                  strided(result.species(s)));
  to.solve_field(result);
  if (state.steps() == 0 || plasma_of(to).others.boltzmann()) return;
  for (const Side side : sides) {
    if (!absorbs(to.mesh(), side)) continue;
    Access::walls(result)[Index(side)].jump += fall_towards(to.mesh(), result.field(), side) -
                                               fall_towards(from.mesh(), state.field(), side);
  }
}

}  // namespace debye::detail
