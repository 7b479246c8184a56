#pragma once

#include <debye/engine/kick.hpp>
#include <debye/transport/hermite/convolution.hpp>
#include <debye/transport/hermite/rotation.hpp>
#include <debye/transport/hermite/rows.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The exact motion of one species in E and B, on a product of Hermite axes: a rotation, which
/// leaves the equilibrium alone, and then a shift along each axis. It keeps a duration for each of
/// so many substeps, which by default are the kinds of `Kick`.
template <class Real, class Sweep, class AnyLines = Lines>
class HermiteKick {
  using Along = Convolution<Real, AnyLines>;

 public:
  template <class Mesh, class Basis>
  HermiteKick(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
              const Species<Real, Basis>& species, Index substeps = 3)
      : rule_(species.basis.moment_rule()),
        acceleration_(species.charge / species.mass),
        density_(species.density),
        gyrations_(substeps, Gyration<Real>(rule_, plasma.gyrofrequency(species))),
        impulses_(gyrations_[0].turns() ? Basis::dimensions : Mesh::dimensions, mesh.cells()) {
    for (Index a = 0; a < Basis::dimensions; ++a) convolutions_.emplace_back(AnyLines(rule_, a));
    set_filter(species.basis, {rule_, plasma.gyrofrequency(species)});
  }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& axis : convolutions_)
      size = std::max({size, axis.scratch_size(), 2 * count(axis.roots) * tile_width<Real>});
    return size;
  }

  [[nodiscard]] const Real& velocity(Index a) const { return rule_.axes[a].drift; }

  void prepare(const Real& duration, Index substep) { gyrations_[substep].prepare(duration); }

  void prepare(const Real& time_step) {
    for (const Kick kind : {Kick::opening, Kick::whole, Kick::closing})
      prepare(duration_of(kind, time_step), Index(kind));
  }

  /// `missed` is the part of the field that has not acted on the equilibrium, or null.
  void begin(const Profiles<Real>& field, const Profiles<Real>* missed, Index substep) {
    impulses_.set(field, missed, [&](Index a, Index b) {
      return Real(acceleration_ * gyrations_[substep].response(a, b) / rule_.axes[a].speed);
    });
  }
  void begin_kick(const Profiles<Real>& field, Kick kind) { begin(field, nullptr, Index(kind)); }

  /// For a splitting, whose linear step has moved the equilibrium.
  void move_perturbation(Real* rows, Index first_cell, Index substep, Real* scratch) const {
    gyrations_[substep].apply(rows, scratch);
    push_equilibrium(rows, first_cell, -1);
    shift_all(rows, first_cell, scratch);
    push_equilibrium(rows, first_cell, +1);
  }

  /// For `DriftKick`. A step is filtered in the kick that follows its drift.
  void kick(Real* rows, Index first_cell, Kick kind, Real* scratch) const {
    gyrations_[Index(kind)].apply(rows, scratch);
    with_equilibrium(rows, density_, [&] { shift_all(rows, first_cell, scratch); });
    if (kind != Kick::opening) filter(rows);
  }

  void filter(Real* rows) const { scale_rows(rows, filter_); }

 private:
  /// B turns the modes of an axis into all those of their `total` degree, which the filter follows.
  /// So does that of a simplex.
  template <class Basis>
  void set_filter(const Basis& basis, const TotalDegree& total) {
    Profiles<Real> factors(Basis::dimensions, {});
    bool filtered = false;
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const auto& axis = basis.axis(a);
      for (Index k = 0; k <= axis.degree(); ++k)
        factors[a].push_back(filter_factor(axis.filter(), k, axis.degree()));
      filtered = filtered || !vanishes(axis.filter().strength);
    }
    if (!filtered) return;
    set_products(rule_, factors, filter_);
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const bool turns = total.turns(a) && count(factors[a]) > total.top();
      for (Index k = 0; k < basis.rows(); ++k) {
        const Index level = turns && !is_simplex<Basis> ? std::min(total.of_row(k), total.top())
                                                        : rule_.level(k, a);
        filter_[k] = std::min(filter_[k], factors[a][level]);
      }
    }
  }

  /// `side` is −1 before the shift, and 1 after it.
  void push_equilibrium(Real* rows, Index first_cell, int side) const {
    for (Index a = 0; impulses_.misses && a < count(impulses_.missed); ++a) {
      const Real* const missed = &impulses_.missed[a][first_cell];
      Real* const first = rows + Lines(rule_, a).stride * tile_width<Real>;
      add_row(first, density_, missed, 1, tile_width<Real>);
      for (Index b = 0; b < count(impulses_.whole); ++b) {
        const Real factor =
            density_ * Real(side) * convolutions_[a].roots[a == b ? 2 : 1] / Real(6);
        const Real* const whole = &impulses_.whole[b][first_cell];
        Real* const second = first + Lines(rule_, b).stride * tile_width<Real>;
        for (Index j = 0; j < tile_width<Real>; ++j) second[j] += factor * missed[j] * whole[j];
      }
    }
  }

  template <class B = Batch<Real>>
  void shift_all(Real* rows, Index first_cell, Real* scratch) const {
    for (Index a = 0; a < count(impulses_.whole); ++a) {
      for (Index j = 0; j < tile_width<Real>; j += width<B>) {
        shift<B>(convolutions_[a], rows + j, load<B>(&impulses_.whole[a][first_cell + j]), scratch);
      }
    }
  }

  /// The t_j of a step are what it makes of Ψ_0.
  template <class B>
  void shift(const Along& axis, Real* rows, const B& impulse, Real* scratch) const {
    const B zero = splat<B>(Real(0));
    if constexpr (Sweep::carried < 0) {
      axis.apply_gaussian(rows, impulse, zero, scratch);
    } else {
      std::array<B, static_cast<std::size_t>(Sweep::carried)> carry;
      carry.fill(zero);
      static_cast<void>(sweep_.next(std::span<B>(carry), zero, splat<B>(Real(1))));
      axis.template apply<B>(rows, scratch, [&, k = Index{0}]() mutable {
        return B(sweep_.next(std::span<B>(carry), B(impulse * splat<B>(axis.roots[++k])), zero));
      });
    }
  }

  MomentRule<Real> rule_;
  Real acceleration_;
  Real density_;
  Vector<Gyration<Real>> gyrations_;
  Impulses<Real> impulses_;  // in thermal speeds
  Vector<Along> convolutions_;
  std::conditional_t<(Sweep::carried < 0), Index, Sweep> sweep_{};
  Profile<Real> filter_;  // of each row, or nothing
};

}  // namespace debye::detail
