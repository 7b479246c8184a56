#pragma once

#include <array>
#include <cmath>
#include <map>
#include <optional>

#include <debye/kernels/tensor/gauss_hermite.hpp>

namespace debye::detail {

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
      Axis& axis = axes_.emplace_back(Axis{Lines(rule, a), {}, {}, {}, {}});
      if constexpr (OnGrid<Basis>) {
        axis.velocities.push_back(own.velocity(0));
        for (Index k = 1; k < own.points(); k *= 2)
          axis.velocities.push_back(Real(integer<Real>(k) * own.spacing()));
      } else {
        for (const Real& u : axis.nodes.emplace(own.rows()).nodes) {
          axis.velocities.push_back(Real(own.drift() + own.recurrence(1) * u));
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

  /// `symbols` has the s of each axis and slot. Tiles whose modes agree along an axis share a
  /// table.
  void prepare(const Profiles<Real>& symbols, const Real& time) {
    for (Index a = 0; a < count(axes_); ++a) {
      Axis& axis = axes_[a];
      if (axis.tables.empty()) share_tables(symbols[a], axis);
      for (Index tile = 0, done = 0; tile < count(axis.tables); ++tile) {
        if (axis.tables[tile] < done) continue;
        for (Index k = 0; k < count(axis.velocities); ++k) {
          for (Index lane = 0; lane < lanes<Real>; ++lane) {
            const Real angle = -time * symbols[a][tile * lanes<Real> + lane] * axis.velocities[k];
            store_complex(axis.phases.row(done, k) + lane,
                          Complex<Real>{Real(cos(angle)), Real(sin(angle))});
          }
        }
        ++done;
      }
    }
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void apply(Real* rows, Index tile, Real* scratch) {
    for (Axis& axis : axes_) {
      const Index length = axis.lines.length;
      const Index stride = axis.lines.stride * tile_width<Real>;
      PackedRows<V, Real> phases{axis.phases.row(axis.tables[tile], 0)};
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
    Profile<Real> velocities;
    std::optional<GaussHermite<Real>> nodes;
    Vector<Index> tables;  // the number of each tile's
    Tiles<Real> phases;
  };

  static void share_tables(const Profile<Real>& symbols, Axis& axis) {
    std::map<std::array<double, std::size_t{lanes<Real>}>, Index> known;
    for (Index slot = 0; slot < count(symbols); slot += lanes<Real>) {
      std::array<double, std::size_t{lanes<Real>}> key{};
      for (Index lane = 0; lane < lanes<Real>; ++lane) {
        // Only for a built-in scalar does the estimate tell all.
        nth(key, lane) =
            vectorized<Real> ? estimate(symbols[slot + lane]) : static_cast<double>(slot);
      }
      axis.tables.push_back(known.try_emplace(key, count(known)).first->second);
    }
    axis.phases = Tiles<Real>(count(known), count(axis.velocities));
  }

  Vector<Axis> axes_;
};

}  // namespace debye::detail
