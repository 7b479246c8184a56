#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>

#include <debye/space/line.hpp>
#include <debye/space/walls.hpp>

namespace debye {

/// Cells between two walls, for velocity grids and `DriftKick`. Values are means over the cells.
///
///     debye::BoundedMesh<double> gap({.left = 0, .right = 1, .cells = 64},
///                                    {.left = debye::Wall::mirror, .right =
///                                    debye::Wall::absorbing});
template <class Real>
class BoundedMesh {
 public:
  static constexpr Index dimensions = 1;  ///< The number of axes in space.
  using real_type = Real;                 ///< The type of its real numbers.
  using point_type = Real;                ///< The type of a position.

  /// Cells of one width.
  BoundedMesh(const MeshParameters<Real>& parameters, Walls walls)
      : BoundedMesh(Mesh<Real>(parameters), walls) {
    if (parameters.filter.strength != Real(0)) {
      detail::refuse("filter.strength", parameters.filter.strength,
                     "0 on a BoundedMesh, whose remap damps short waves itself");
    }
  }

  /// Cells between any increasing edges, of which the first and the last are the walls.
  BoundedMesh(std::span<const Real> edges, Walls walls)
      : BoundedMesh(Mesh<Real, Nonuniform>(edges), walls) {}

  /// Cells that are `wall_width` wide at each absorbing wall, and grow from there by one factor.
  [[nodiscard]] static BoundedMesh graded(const MeshParameters<Real>& parameters, Walls walls,
                                          const Real& wall_width) {
    detail::require_range("cells", parameters.cells, 4, detail::max_graded_cells);
    const BoundedMesh even(parameters, walls);
    if (walls.left == Wall::mirror && walls.right == Wall::mirror)
      detail::refuse("a graded mesh needs an absorbing wall to grade towards");
    detail::require_positive("wall_width", wall_width);
    if (wall_width > even.width(0))
      detail::refuse("wall_width", wall_width,
                     "at most that of equal cells, " + detail::text(even.width(0)));
    const Index n = even.cells();
    const auto from_wall = [&](Index j) {
      return std::min(walls.left == Wall::absorbing ? j : n,
                      walls.right == Wall::absorbing ? n - 1 - j : n);
    };
    const auto edges_for = [&](const Real& growth) {
      Profile<Real> edges(1, parameters.left);
      for (Index j = 0; j < n; ++j)
        edges.push_back(Real(edges.back() + wall_width * detail::power(growth, from_wall(j))));
      return edges;
    };
    if (edges_for(Real(2)).back() < parameters.right)
      detail::refuse("cells", n, "enough to fill the mesh if each is twice as wide as the last");
    Real growth(1);
    for (Real step = detail::ratio<Real>(1, 2); step >= detail::epsilon<Real>(); step /= Real(2)) {
      if (edges_for(Real(growth + step)).back() <= parameters.right) growth += step;
    }
    if constexpr (!detail::is_plain<Real>) {
      // Bisection gives no derivatives, and a step of Newton's method does.
      Real slope(0);
      for (Index j = 0; j < n; ++j)
        slope += detail::integer<Real>(from_wall(j)) * wall_width *
                 detail::power(growth, from_wall(j)) / growth;
      growth -= (edges_for(growth).back() - parameters.right) / slope;
    }
    Profile<Real> edges = edges_for(growth);
    const Real stretch = even.length() / (edges.back() - parameters.left);
    for (Real& edge : edges) edge = Real(parameters.left + stretch * (edge - parameters.left));
    edges.back() = parameters.right;
    return BoundedMesh(edges, walls);
  }

  /// The number of cells.
  [[nodiscard]] Index cells() const { return detail::count(centers_); }
  /// The middle of cell j.
  [[nodiscard]] const Real& center(Index j) const { return centers_[j]; }
  /// The width Δx_j of cell j.
  [[nodiscard]] const Real& width(Index j) const { return widths_[j]; }
  /// The left edge of cell j; `edge(cells())` is the right wall.
  [[nodiscard]] const Real& edge(Index j) const { return edges_[j]; }
  /// The distance from wall to wall.
  [[nodiscard]] Real length() const { return Real(edges_.back() - edges_.front()); }
  /// The kind of one wall.
  [[nodiscard]] Wall wall(Side side) const {
    return side == Side::left ? walls_.left : walls_.right;
  }
  /// Whether it was built from a number of equal cells.
  [[nodiscard]] bool uniform() const { return uniform_; }

  /// The integral Σ Δx_j u_j of one value for each cell.
  [[nodiscard]] Real integral(std::span<const Real> values) const {
    if (detail::count(values) != cells())
      detail::refuse("the number of values", values.size(), "cells = " + detail::text(cells()));
    Real sum(0);
    for (Index j = 0; j < cells(); ++j) sum += widths_[j] * detail::nth(values, j);
    return sum;
  }

 private:
  template <class Spacing>
  BoundedMesh(const Mesh<Real, Spacing>& line, Walls walls)
      : walls_(walls), uniform_(std::same_as<Spacing, Uniform>) {
    detail::require_range("cells", line.cells(), 4,
                          uniform_ ? detail::max_cells : detail::max_graded_cells);
    for (Index j = 0; j < line.cells(); ++j) {
      edges_.push_back(line.edge(j));
      centers_.push_back(line.center(j));
      widths_.push_back(line.width(j));
    }
    edges_.push_back(line.edge(line.cells()));
  }

  Profile<Real> edges_;
  Profile<Real> centers_;
  Profile<Real> widths_;
  Walls walls_;
  bool uniform_;
};

namespace detail {

inline constexpr std::array<Side, 2> sides{Side::left, Side::right};

inline std::string name_of(Side side) { return side == Side::left ? "left" : "right"; }

/// The sign of a velocity towards a wall.
constexpr int outward(Side side) { return side == Side::left ? -1 : 1; }

template <class Real>
bool absorbs(const BoundedMesh<Real>& mesh, Side side) {
  return mesh.wall(side) == Wall::absorbing;
}

template <class Real>
Index absorbing_walls(const BoundedMesh<Real>& mesh) {
  return (absorbs(mesh, Side::left) ? 1 : 0) + (absorbs(mesh, Side::right) ? 1 : 0);
}

/// Cell number i, counted from a wall.
template <class Real>
Index cell_from(const BoundedMesh<Real>& mesh, Side side, Index i = 0) {
  return side == Side::left ? i : mesh.cells() - 1 - i;
}

/// The share of cell j that is within `depth` of a wall.
template <class Real>
Real share_within(const BoundedMesh<Real>& mesh, Side side, Index j, const Real& depth) {
  const Real distance = side == Side::left ? Real(mesh.edge(j) - mesh.edge(0))
                                           : Real(mesh.edge(mesh.cells()) - mesh.edge(j + 1));
  return std::clamp(Real((depth - distance) / mesh.width(j)), Real(0), Real(1));
}

}  // namespace detail

}  // namespace debye
