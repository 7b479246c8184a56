#pragma once

#include <array>
#include <cmath>
#include <map>
#include <optional>

#include <debye/transport/hermite/gauss_hermite.hpp>
#include <debye/transport/lines.hpp>

namespace debye::detail {

/// The factors exp(−i h s v) along one axis, for some velocities v and each tile of modes with ∂_h
/// = i·s. Tiles whose modes agree along the axis share a table.
template <class Real>
class Phases {
 public:
  Profile<Real> velocities;

  void prepare(const Profile<Real>& symbols, const Real& time) {
    if (tables_.empty()) share_tables(symbols);
    for (Index tile = 0, done = 0; tile < count(tables_); ++tile) {
      if (tables_[tile] < done) continue;
      for (Index k = 0; k < count(velocities); ++k) {
        for (Index lane = 0; lane < lanes<Real>; ++lane) {
          const Real angle = -time * symbols[tile * lanes<Real> + lane] * velocities[k];
          store_complex(factors_.row(done, k) + lane,
                        Complex<Real>{Real(cos(angle)), Real(sin(angle))});
        }
      }
      ++done;
    }
  }

  /// Those of a tile, from the velocity number k on.
  [[nodiscard]] Real* of(Index tile, Index k = 0) { return factors_.row(tables_[tile], k); }

 private:
  void share_tables(const Profile<Real>& symbols) {
    std::map<std::array<double, std::size_t{lanes<Real>}>, Index> known;
    for (Index slot = 0; slot < count(symbols); slot += lanes<Real>) {
      std::array<double, std::size_t{lanes<Real>}> key{};
      for (Index lane = 0; lane < lanes<Real>; ++lane) {
        // Only for a built-in scalar does the estimate tell all.
        nth(key, lane) =
            vectorized<Real> ? estimate(symbols[slot + lane]) : static_cast<double>(slot);
      }
      tables_.push_back(known.try_emplace(key, count(known)).first->second);
    }
    factors_ = Tiles<Real>(count(known), count(velocities));
  }

  Vector<Index> tables_;  // the number of each tile's
  Tiles<Real> factors_;
};

/// Free flight of one species for a time h: on a mode with ∂_h = i·s, f is multiplied by
/// exp(−i h s·v). That goes axis by axis, and on Hermite functions at the Gauss–Hermite nodes.
template <class Real>
class Drift {
 public:
  template <class Basis>
  Drift(const Basis& basis, Index axes) {
    const MomentRule<Real> rule = basis.moment_rule();
    for (Index a = 0; a < axes; ++a) {
      const auto& own = axis_of(basis, a);
      Axis& axis = axes_.emplace_back(Axis{Lines(rule, a), {}, {}});
      if constexpr (OnGrid<Basis>) {
        axis.phases.velocities.push_back(own.velocity(0));
        for (Index k = 1; k < own.points(); k *= 2)
          axis.phases.velocities.push_back(Real(integer<Real>(k) * own.spacing()));
      } else {
        for (const Real& u : axis.nodes.emplace(own.rows()).nodes) {
          axis.phases.velocities.push_back(Real(own.drift() + own.recurrence(1) * u));
        }
      }
    }
  }

  [[nodiscard]] Index scratch_size() const {
    Index longest = 0;
    for (const Axis& axis : axes_)
      longest = std::max(longest, (axis.nodes ? 2 : 1) * axis.lines.length);
    return longest * tile_width<Real>;
  }

  /// `symbols` has the s of each axis and slot.
  void prepare(const Profiles<Real>& symbols, const Real& time) {
    for (Index a = 0; a < count(axes_); ++a) axes_[a].phases.prepare(symbols[a], time);
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void apply(Real* rows, Index tile, Real* scratch) {
    for (Axis& axis : axes_) {
      const Index length = axis.lines.length;
      const Index stride = axis.lines.stride * tile_width<Real>;
      PackedRows<V, Real> phases{axis.phases.of(tile)};
      if (!axis.nodes) {
        const PackedRows<V, Real> products{scratch};
        products.set(0, phases[0]);
        for (Index done = 1, bit = 1; done < length; done *= 2, ++bit) {
          for (Index k = done; k < std::min(2 * done, length); ++k)
            products.set(k, products[k - done] * phases[bit]);
        }
        phases = products;
      }
      axis.lines.for_each([&](Index first) {
        const PackedRows<V, Real> line{rows + first * tile_width<Real>, stride};
        if (axis.nodes) return axis.nodes->multiply_at_nodes(line, phases, scratch);
        for (Index k = 0; k < length; ++k) line.set(k, line[k] * phases[k]);
      });
    }
  }

 private:
  /// A grid's velocities are the first one and Δv times each power of two, whose sums give all
  /// others. That keeps its table short, and adds up less round-off than a recurrence.
  struct Axis {
    Lines lines;
    std::optional<GaussHermite<Real>> nodes;
    Phases<Real> phases;
  };

  Vector<Axis> axes_;
};

/// The same on a simplex, where each line drifts at the nodes of its own length.
template <class Real>
class SimplexDrift {
 public:
  template <class Basis>
  SimplexDrift(const Basis& basis, Index axes) {
    for (Index a = 0; a < axes; ++a) {
      const auto& own = basis.axis(a);
      Axis& axis = axes_.emplace_back(Axis{RaggedLines(basis.moment_rule(), a), {}});
      for (Index length = 1; length <= own.rows(); ++length) {
        if (count(nodes_) < length) nodes_.emplace_back(length);
        for (const Real& u : nodes_[length - 1].nodes)
          axis.phases.velocities.push_back(Real(own.drift() + own.recurrence(1) * u));
      }
    }
  }

  [[nodiscard]] Index scratch_size() const { return 3 * count(nodes_) * tile_width<Real>; }

  void prepare(const Profiles<Real>& symbols, const Real& time) {
    for (Index a = 0; a < count(axes_); ++a) axes_[a].phases.prepare(symbols[a], time);
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void apply(Real* rows, Index tile, Real* scratch) {
    for (Axis& axis : axes_) {
      for (const Vector<Index>& places : axis.lines.all) {
        const Index n = count(places);
        const bool adjacent = &axis == axes_.data();
        const PackedRows<V, Real> line{adjacent ? rows + places[0]
                                                : scratch + 2 * n * tile_width<Real>};
        for (Index k = 0; !adjacent && k < n; ++k) line.set(k, load_complex<V>(rows + places[k]));
        nodes_[n - 1].multiply_at_nodes(
            line, PackedRows<V, Real>{axis.phases.of(tile, n * (n - 1) / 2)}, scratch);
        for (Index k = 0; !adjacent && k < n; ++k) store_complex(rows + places[k], line[k]);
      }
    }
  }

 private:
  struct Axis {
    RaggedLines lines;
    Phases<Real> phases;  // for the nodes of each length in turn
  };

  Vector<Axis> axes_;
  Vector<GaussHermite<Real>> nodes_;  // by length, from 1 on
};

}  // namespace debye::detail
