#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include <debye/space/bounded_mesh.hpp>
#include <debye/transport/remap/line_remap.hpp>

namespace debye::detail {

/// Moves rows along x, each by a distance of its own, with the positive remap. Two ghost cells at
/// each wall continue the parabola of the last three.
///
/// Nothing enters. What leaves goes on into the mirror image of the mesh, whose cells have the
/// numbers below 0 and from `cells` on.
template <class Real>
class RowRemap {
  using Sum = AtLeastDouble<Real>;
  using Place = std::uint16_t;
  static constexpr Index w = tile_width<Real>;

 public:
  /// What one thread works in. Each line has room on both sides, and the cell 0 at `margin()`.
  struct Lines {
    Aligned<Real> values;
    std::array<Aligned<Real>, 5> parts;
    Aligned<Real> moved;
    Vector<Sum> sums;
  };

  explicit RowRemap(const BoundedMesh<Real>& mesh)
      : mesh_(mesh), cells_(mesh.cells()), padded_(round_up(cells_, w)) {
    for (const Side side : sides) find_ghosts(side);
    if (mesh.uniform()) return;
    for (Index j = -w; j < padded_ + 2 * w; ++j) {
      widths_.push_back(width_of(j));
      for (Index order = 2; order <= 5; ++order) {
        const Index first = j - order / 2;
        nth(inverse_spans_, order - 2)
            .push_back(Real(Real(1) / (edge_of(first + order) - edge_of(first))));
      }
    }
    for (Index e = -padded_ - w; e < 2 * padded_ + 2 * w; ++e) edges_.push_back(edge_of(e));
  }

  /// No distance is longer than the mesh.
  void prepare(const Profile<Real>& distances) {
    moves_.resize(distances.size());
    margin_ = 0;
    for (Index k = 0; k < count(distances); ++k) {
      Move& move = moves_[k];
      move.distance = distances[k];
      move.side = distances[k] < Real(0) ? Side::left : Side::right;
      const Real depth = magnitude(move.distance);
      for (move.reach = 1; move.reach < cells_; ++move.reach) {
        if (share_within(mesh_, move.side, cell_from(mesh_, move.side, move.reach), depth) ==
            Real(0))
          break;
      }
      margin_ = std::max(margin_, round_up(move.reach, w) + 2 * w);
      if (!mesh_.uniform()) find_feet(move);
    }
  }

  /// The cells of the mirror image that row k gets to.
  [[nodiscard]] Index reach(Index k) const { return moves_[k].reach; }
  [[nodiscard]] Index margin() const { return margin_; }

  void fit(Lines& lines) const {
    const Index size = padded_ + 2 * margin_;
    if (count(lines.values) == size) return;
    lines.values = {size, Real(0)};
    lines.parts.fill(lines.values);
    lines.moved = lines.values;
    lines.sums = {cells_ + 1, Sum(0)};
  }

  /// From `values` to `moved`, for the distance number k.
  void apply(Index k, Lines& lines) const {
    Real* const f = &lines.values[margin_];
    for (const Side side : sides) {
      for (Index g = 0; g < 2; ++g) {
        Real& ghost = f[cell_from(mesh_, side, -1 - g)] = Real(0);
        for (Index i = 0; i < 3; ++i)
          ghost += nth(nth(nth(ghosts_, Index(side)), g), i) * f[cell_from(mesh_, side, i)];
      }
    }
    if (mesh_.uniform()) {
      on_equal_cells(moves_[k], lines);
    } else {
      find_polynomials(lines);
      at_feet(moves_[k], lines);
    }
  }

 private:
  struct Move {
    Real distance = Real(0);
    Side side = Side::right;  // that it moves to
    Index reach = 0;
    Vector<Place> feet = {};  // the cell from which each edge of the `targets` comes

    [[nodiscard]] Index first_target() const { return side == Side::left ? -reach : 0; }
  };

  /// The mesh goes on as its mirror image, and then with the width at the wall.
  [[nodiscard]] Real edge_of(Index e) const {
    const Index n = cells_;
    if (e < -n) return Real(edge_of(-n) + integer<Real>(e + n) * mesh_.width(0));
    if (e > 2 * n) return Real(edge_of(2 * n) + integer<Real>(e - 2 * n) * mesh_.width(0));
    if (e < 0) return Real(Real(2) * mesh_.edge(0) - mesh_.edge(-e));
    return e > n ? Real(Real(2) * mesh_.edge(n) - mesh_.edge(2 * n - e)) : mesh_.edge(e);
  }

  [[nodiscard]] const Real& width_of(Index j) const {
    const Index mirrored = j < 0 ? -1 - j : std::min(j, 2 * cells_ - 1 - j);
    return mesh_.width(std::clamp<Index>(mirrored, 0, cells_ - 1));
  }

  /// By Lagrange's cubic for the cumulative mass, in the distance from the wall.
  void find_ghosts(Side side) {
    std::array<Real, 4> x{Real(0), Real(0), Real(0), Real(0)};
    for (Index i = 0; i < 3; ++i)
      nth(x, i + 1) = nth(x, i) + mesh_.width(cell_from(mesh_, side, i));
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
        nth(nth(nth(ghosts_, Index(side)), g), i) =
            (cumulative(i, Real(-nth(x, g))) - cumulative(i, Real(-nth(x, g + 1)))) /
            (nth(x, g + 1) - nth(x, g));
      }
    }
  }

  void find_feet(Move& move) const {
    move.feet.resize(std::size_t(round_up(cells_ + move.reach + 1, w)));
    for (Index i = 0, j = 0; i < count(move.feet); ++i) {
      const Real foot = edge_of(move.first_target() + i) - move.distance;
      while (j + 1 < cells_ && foot >= mesh_.edge(j + 1)) ++j;
      move.feet[i] = static_cast<Place>(j);
    }
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void on_equal_cells(const Move& move, Lines& lines) const {
    const Index sign = outward(move.side);
    const Index whole = move.reach - 1;
    const Real fraction =
        integer<Real>(sign) * move.distance / mesh_.width(0) - integer<Real>(whole);
    auto weights = passing_weights<Real>(splat<B>(std::clamp(fraction, Real(0), Real(1))));
    if (sign < 0) std::reverse(weights.begin(), weights.end());
    const Real* const f = &lines.values[margin_];
    Real* const staying = &lines.parts[0][margin_];
    Real* const passing = &lines.parts[1][margin_];
    const B zero = splat<B>(Real(0));
    for (Index j = 0, end = padded_; j < end; j += width<B>) {
      const B own = load<B>(f + j);
      B part = weights[2] * own;
      DEBYE_UNROLL
      for (const Index i : {0, 1, 3, 4})
        part = mul_add<B>(nth(weights, i), load<B>(f + j + i - 2), part);
      part = clipped<B>(part, zero, own);
      store<B>(passing + j, part);
      store<B>(staying + j, B(own - part));
    }
    for (Index j = cells_; j < padded_; ++j) staying[j] = passing[j] = Real(0);
    Real* const moved = &lines.moved[margin_];
    const Index first = sign < 0 ? -round_up(move.reach, width<B>) : 0;
    for (Index j = first, end = sign < 0 ? cells_ : cells_ + move.reach; j < end; j += width<B>) {
      // A source outside the mesh is 0.
      const Index from = j - sign * whole;
      store<B>(moved + j, B(load<B>(staying + from) + load<B>(passing + from - sign)));
    }
  }

  /// The mass of cell j up to the distance t from its left edge is t (f + (t − Δx) q(t)). The first
  /// four `parts` become the coefficients of the cubic q, by way of divided differences.
  template <class B = Batch<Real>>
  DEBYE_NOINLINE void find_polynomials(Lines& lines) const {
    const std::array part{&lines.parts[0][margin_], &lines.parts[1][margin_],
                          &lines.parts[2][margin_], &lines.parts[3][margin_]};
    const Index end = padded_;
    // The difference of each order at j is over the edges from j − order/2 on.
    for (Index order = 2; order <= 5; ++order) {
      const Real* const lower =
          (order == 2 ? &lines.values[margin_] : nth(part, order - 3)) + order % 2;
      const Real* const inverse = &nth(inverse_spans_, order - 2)[w];
      Real* const to = nth(part, order - 2);
      for (Index j = -width<B>; j < end + 2; j += width<B>)
        store<B>(to + j, B((load<B>(lower + j) - load<B>(lower + j - 1)) * load<B>(inverse + j)));
    }
    const Real* const widths = &widths_[w];
    for (Index j = 0; j < end; j += width<B>) {
      const B before = load<B>(widths + j - 1);
      const std::array<B, 3> nodes{B(-before), B(load<B>(widths + j) + load<B>(widths + j + 1)),
                                   B(-before - load<B>(widths + j - 2))};
      std::array<B, 4> q{load<B>(part[0] + j), load<B>(part[1] + j), load<B>(part[2] + j),
                         load<B>(part[3] + j)};
      DEBYE_UNROLL
      for (Index node = 2; node >= 0; --node) {
        DEBYE_UNROLL
        for (Index p = node; p < 3; ++p)
          nth(q, p) = neg_mul_add<B>(nth(nodes, node), nth(q, p + 1), nth(q, p));
      }
      DEBYE_UNROLL
      for (Index p = 0; p < 3; ++p) store<B>(nth(part, p) + j, nth(q, p));
    }
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void at_feet(const Move& move, Lines& lines) const {
    const Real* const f = &lines.values[margin_];
    const Real* const widths = &widths_[w];
    const Real* const edges = &edges_[padded_ + w];
    const std::array part{&lines.parts[0][margin_], &lines.parts[1][margin_],
                          &lines.parts[2][margin_], &lines.parts[3][margin_]};
    Real* const masses = lines.parts[4].data();  // of each foot's cell, up to the foot
    const Place* const feet = move.feet.data();
    const Index first = move.first_target();
    const Index targets = cells_ + move.reach;
    const B zero = splat<B>(Real(0));
    const B distance = splat<B>(move.distance);
    const auto evaluate = [&](Index i, const auto& of_foot) DEBYE_INLINE_LAMBDA {
      const B size = of_foot(widths);
      const B own = of_foot(f);
      const B t = clipped<B>(B(load<B>(edges + first + i) - of_foot(edges) - distance), zero, size);
      B q = of_foot(part[3]);
      DEBYE_UNROLL
      for (Index p = 2; p >= 0; --p) q = mul_add<B>(t, q, of_foot(nth(part, p)));
      store<B>(masses + i, clipped<B>(B(t * mul_add<B>(B(t - size), q, own)), zero, B(own * size)));
    };
    for (Index i = 0; i < targets; i += width<B>) {
      int gaps = 0;
      DEBYE_UNROLL
      for (int lane = 1; lane < width<B>; ++lane) gaps |= feet[i + lane] - feet[i] - lane;
      if (gaps == 0) {
        evaluate(i,
                 [&](const Real* values) DEBYE_INLINE_LAMBDA { return load<B>(values + feet[i]); });
      } else {
        evaluate(i, [&](const Real* values)
                        DEBYE_INLINE_LAMBDA { return PackTraits<B>::gather(values, feet + i); });
      }
    }
    Sum* const sums = lines.sums.data();
    Sum total(0);
    Index j = 0;
    // In pairs, which halves the chain of additions.
    for (const Index end = cells_ - 1; j < end; j += 2) {
      const Sum own = Sum(f[j]) * Sum(widths[j]);
      sums[j + 1] = total + own;
      sums[j + 2] = total += Sum(own + Sum(f[j + 1]) * Sum(widths[j + 1]));
    }
    if (j < cells_) sums[j + 1] = total += Sum(f[j]) * Sum(widths[j]);
    Real* const moved = &lines.moved[margin_ + first];
    Sum reached(0);
    for (Index i = 1; i < targets; ++i) {
      const Sum next = larger(reached, minimum<Sum>(Sum(sums[feet[i]] + Sum(masses[i])), total));
      moved[i - 1] = static_cast<Real>(Sum(next - reached));
      reached = next;
    }
    moved[targets - 1] = static_cast<Real>(Sum(total - reached));
    for (Index i = 0; i < targets; i += width<B>)
      store<B>(moved + i, B(load<B>(moved + i) /
                            (load<B>(edges + first + i + 1) - load<B>(edges + first + i))));
  }

  BoundedMesh<Real> mesh_;
  Index cells_;
  Index padded_;
  Index margin_ = 0;
  Vector<Move> moves_;
  std::array<std::array<std::array<Real, 3>, 2>, 2> ghosts_;  // by side, ghost and cell
  // On unequal cells, from the number −w on, and the edges from −padded − w on:
  Profile<Real> widths_;
  std::array<Profile<Real>, 4> inverse_spans_;
  Profile<Real> edges_;
};

}  // namespace debye::detail
