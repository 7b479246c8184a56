#pragma once

#include <algorithm>
#include <array>

#include <debye/space/bounded_mesh.hpp>
#include <debye/transport/remap/handover.hpp>
#include <debye/transport/remap/line_remap.hpp>

namespace debye::detail {

/// How far the rows of one velocity go along x in a drift.
///
/// Nothing enters. What leaves goes on into the mirror image of the mesh, whose cells have the
/// numbers below 0 and from `cells` on.
template <class Real>
struct RowMove {
  /// The distance is no longer than the mesh.
  RowMove(const BoundedMesh<Real>& mesh, const Real& length)
      : distance(length), side(length < Real(0) ? Side::left : Side::right) {
    while (reach < mesh.cells() &&
           share_within(mesh, side, cell_from(mesh, side, reach), magnitude(distance)) != Real(0))
      ++reach;
  }

  Real distance;
  Side side;        // that it moves to
  Index reach = 1;  // the cells of the mirror image that it gets to
};

/// What one thread's remap works in.
template <class Real>
struct RemapLines {
  Aligned<Real> values;
  Aligned<Real> moved;

  void fit(Index values_size, Index moved_size) {
    if (count(values) == values_size && count(moved) == moved_size) return;
    values = {values_size, Real(0)};
    moved = {moved_size, Real(0)};
  }
};

/// Two ghost cells at each wall, which continue the parabola of the last three.
template <class Real>
class Ghosts {
 public:
  explicit Ghosts(const BoundedMesh<Real>& mesh) : cells_(mesh.cells()) {
    for (const Side side : sides) find(mesh, side);
  }

  /// Makes the `handovers`, and then sets the ghosts. Each cell of `f` is one V.
  template <class V>
  DEBYE_INLINE void complete(Real* f, const Vector<Handover<Real>>& handovers) const {
    const auto at = [f](Index j) { return f + j * width<V>; };
    for (const Handover<Real>& one : handovers) {
      const V from = load<V>(at(one.from));
      store<V>(at(one.to), mul_add<V>(splat<V>(one.gained), from, load<V>(at(one.to))));
      store<V>(at(one.from), neg_mul_add<V>(splat<V>(one.lost), from, from));
    }
    DEBYE_UNROLL
    for (Index side = 0; side < 2; ++side) {
      const auto inward = [&](Index i) { return at(side == 0 ? i : cells_ - 1 - i); };
      DEBYE_UNROLL
      for (Index g = 0; g < 2; ++g) {
        const std::array<Real, 3>& weights = nth(nth(weights_, side), g);
        V ghost = splat<V>(weights[0]) * load<V>(inward(0));
        ghost = mul_add<V>(splat<V>(weights[1]), load<V>(inward(1)), ghost);
        store<V>(inward(-1 - g), mul_add<V>(splat<V>(weights[2]), load<V>(inward(2)), ghost));
      }
    }
  }

 private:
  /// By Lagrange's cubic for the cumulative mass, in the distance from the wall.
  void find(const BoundedMesh<Real>& mesh, Side side) {
    std::array<Real, 4> x{Real(0), Real(0), Real(0), Real(0)};
    for (Index i = 0; i < 3; ++i) nth(x, i + 1) = nth(x, i) + mesh.width(cell_from(mesh, side, i));
    const auto cumulative = [&](Index cell, const Real& at) {
      Real sum(0);
      for (Index node = cell + 1; node < 4; ++node) {
        Real term = nth(x, cell + 1) - nth(x, cell);
        for (Index other = 0; other < 4; ++other) {
          if (other != node) term *= (at - nth(x, other)) / (nth(x, node) - nth(x, other));
        }
        sum += term;
      }
      return sum;
    };
    for (Index g = 0; g < 2; ++g) {
      for (Index i = 0; i < 3; ++i) {
        nth(nth(nth(weights_, Index(side)), g), i) =
            (cumulative(i, Real(-nth(x, g))) - cumulative(i, Real(-nth(x, g + 1)))) /
            (nth(x, g + 1) - nth(x, g));
      }
    }
  }

  Index cells_;
  std::array<std::array<std::array<Real, 3>, 2>, 2> weights_;  // by side, ghost and cell
};

}  // namespace debye::detail
