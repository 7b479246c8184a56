#pragma once

#include <debye/collisions/local_frame.hpp>
#include <debye/engine/protocols.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/transport/hermite/convolution.hpp>
#include <debye/transport/hermite/gauss_hermite.hpp>
#include <debye/transport/hermite/rotation.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/low_rows.hpp>

namespace debye::detail {

/// A nonlinear substep of one species on a product of Hermite axes: half of its collisions, the
/// exact motion in E and B, the other half, and the filter. The motion is a rotation, which leaves
/// the equilibrium alone, and then a shift along each axis.
///
/// The collisions are exact too. With κ = exp(−νt), they scale C_k by κ^k along each axis, and
/// convolve it with the Maxwellian of velocity (1 − κ) w and excess variance (1 − κ²) e.
template <class Real, class Sweep, class AnyLines = Lines>
class TensorPush {
  using Along = Convolution<Real, AnyLines>;

 public:
  using Variables = HermiteVariables<Real>;

  template <class Mesh, class Basis>
  TensorPush(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
             const Species<Real, Basis>& species, Index substeps)
      : rule_(species.basis.moment_rule()),
        rows_(species.basis.rows()),
        acceleration_(species.charge / species.mass),
        density_(species.density),
        frequency_(species.collision_frequency),
        substeps_(substeps, {Gyration<Real>(rule_, plasma.gyrofrequency(species)), Real(1), {}}),
        impulses_(substeps_[0].gyration.turns() ? Basis::dimensions : Mesh::dimensions,
                  mesh.cells()) {
    Profiles<Real> factors(Basis::dimensions, {});
    bool filtered = false;
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const auto& axis = species.basis.axis(a);
      convolutions_.emplace_back(AnyLines(rule_, a));
      for (Index k = 0; k <= axis.degree(); ++k)
        factors[a].push_back(filter_factor(axis.filter(), k, axis.degree()));
      filtered = filtered || !vanishes(axis.filter().strength);
    }
    powers_ = factors;
    if (filtered) set_products(filter_, factors);
    // B turns the modes of an axis into all those of their total degree, which the filter follows.
    // So does that of a simplex.
    const TotalDegree total(rule_, plasma.gyrofrequency(species));
    for (Index a = 0; filtered && a < Basis::dimensions; ++a) {
      const bool turns = total.turns(a) && count(factors[a]) > total.top();
      for (Index k = 0; k < rows_; ++k) {
        const Index level = turns && !is_simplex<Basis> ? std::min(total.of_row(k), total.top())
                                                        : rule_.level(k, a);
        filter_[k] = std::min(filter_[k], factors[a][level]);
      }
    }
    for (Substep& substep : substeps_) {
      if (!vanishes(frequency_)) set_products(substep.decay, powers_);
    }
  }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& axis : convolutions_)
      size = std::max({size, axis.scratch_size(), 2 * count(axis.roots) * tile_width<Real>});
    return header + size;
  }

  [[nodiscard]] const Real& velocity(Index a) const { return rule_.axes[a].drift; }

  void prepare(const typename Schedule<Real>::Entry& entry, const Real& time_step) {
    Substep& substep = substeps_[entry.number];
    substep.gyration.prepare(Real(entry.length * time_step));
    if (substep.decay.empty()) return;
    substep.kappa = exp(Real(-frequency_ * entry.collision_share * time_step / Real(2)));
    for (Profile<Real>& axis : powers_) {
      for (Index k = 0; k < count(axis); ++k) axis[k] = power(substep.kappa, k);
    }
    set_products(substep.decay, powers_);
  }

  /// Adds to each mode of a tile the equilibrium, scaled to the density `extra`.
  static void add_density(const Real* extra, Real* rows) {
    add_row(rows, Real(1), extra, 1, tile_width<Real>);
  }

  /// The equilibrium is fixed.
  template <class Modes>
  static void renew(const Real* /*rows*/, const Modes& /*modes*/, Variables& /*variables*/,
                    Renewal /*renewal*/) {}

  void begin(const Profiles<Real>& field, const Profiles<Real>* missed,
             const typename Schedule<Real>::Entry& entry, const Real& /*duration*/,
             const Variables& /*variables*/) {
    begin_kick(field, entry, missed);
  }

  void begin_kick(const Profiles<Real>& field, const typename Schedule<Real>::Entry& entry,
                  const Profiles<Real>* missed = nullptr) {
    present_ = entry.number;
    const Substep& substep = substeps_[present_];
    impulses_.set(field, missed, [&](Index a, Index b) {
      return Real(acceleration_ * substep.gyration.response(a, b) / rule_.axes[a].speed);
    });
    colliding_ = entry.length > Real(0) && !substep.decay.empty();
    filtering_ = entry.filters && !filter_.empty();
  }

  template <class B = Batch<Real>>
  void apply(Real* rows, Index first_cell, Real* scratch) const {
    if (colliding_) collide<B>(rows, substeps_[present_], scratch);
    substeps_[present_].gyration.apply(rows, scratch);
    push_equilibrium(rows, first_cell, -1);
    shift_all<B>(rows, first_cell, scratch);
    push_equilibrium(rows, first_cell, +1);
    if (colliding_) collide<B>(rows, substeps_[present_], scratch);
    if (filtering_) scale(rows, filter_);
  }

  /// The kick of `DriftKick`, which acts on the equilibrium too and has no collisions.
  template <class B = Batch<Real>>
  void kick(Real* rows, Index first_cell, Real* scratch) const {
    substeps_[present_].gyration.apply(rows, scratch);
    with_equilibrium(rows, [&] { shift_all<B>(rows, first_cell, scratch); });
    if (filtering_) scale(rows, filter_);
  }

  /// For half a step.
  template <class B = Batch<Real>>
  void collide_between_kicks(Real* rows, Real* scratch) const {
    const Substep& substep = substeps_[Index(Kick::whole)];
    if (!substep.decay.empty()) collide<B>(rows, substep, scratch);
  }

 private:
  static constexpr Index header = 10 * tile_width<Real>;  // of the scratch, for the low rows

  struct Substep {
    Gyration<Real> gyration;
    Real kappa;
    Profile<Real> decay;  // κ to the total degree of each row
  };

  void set_products(Profile<Real>& products, const Profiles<Real>& factors) const {
    products.resize(static_cast<std::size_t>(rows_), Real(0));
    outer_product(
        rule_, [&](Index a) -> const Profile<Real>& { return factors[a]; }, products.data(), 1);
  }

  template <class V = Pack<Real>>
  void scale(Real* rows, const Profile<Real>& factors) const {
    const PackedRows<V, Real> all{rows};
    for (Index k = 0, end = rows_; k < end; ++k) all.set(k, times(splat<V>(factors[k]), all[k]));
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

  /// Does work on the whole f that keeps its density. Row 0 does not take on the mean's round-off.
  template <class Work>
  void with_equilibrium(Real* rows, const Work& work) const {
    std::array<Real, std::size_t{tile_width<Real>}> kept;
    copy_row<Real>(rows, kept.data());
    for (Index j = 0; j < tile_width<Real>; ++j) rows[j] += density_;
    work();
    copy_row<Real>(kept.data(), rows);
  }

  template <class B>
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
      gaussian(axis, rows, impulse, zero, scratch);
    } else {
      std::array<B, static_cast<std::size_t>(Sweep::carried)> carry;
      carry.fill(zero);
      static_cast<void>(sweep_.next(std::span<B>(carry), zero, splat<B>(Real(1))));
      axis.template apply<B>(rows, scratch, [&, k = Index{0}]() mutable {
        return B(sweep_.next(std::span<B>(carry), B(impulse * splat<B>(axis.roots[++k])), zero));
      });
    }
  }

  /// √(j + 1) t_{j+1} = w t_j + √j e t_{j−1}
  template <class B>
  static void gaussian(const Along& axis, Real* rows, const B& w, const B& e, Real* scratch) {
    B before = splat<B>(Real(0));
    B last = splat<B>(Real(1));
    axis.template apply<B>(rows, scratch, [&, j = Index{0}]() mutable {
      B next = (w * last + splat<B>(axis.roots[j]) * e * before) *
               splat<B>(Real(Real(1) / axis.roots[j + 1]));
      ++j;
      before = std::exchange(last, next);
      return next;
    });
  }

  template <class B>
  void collide(Real* rows, const Substep& substep, Real* scratch) const {
    with_equilibrium(rows, [&] { relax<B>(rows, substep, scratch); });
  }

  template <class B>
  void relax(Real* rows, const Substep& substep, Real* scratch) const {
    sum_low_rows<Real>(rule_, rows, [&](Index m) { return scratch + m * tile_width<Real>; });
    find_local_frames(rule_, density_, scratch);
    scale(rows, substep.decay);
    const B drift = splat<B>(Real(Real(1) - substep.kappa));
    const B spread = splat<B>(Real(Real(1) - substep.kappa * substep.kappa));
    for (Index a = 0; a < count(convolutions_); ++a) {
      for (Index j = 0; j < tile_width<Real>; j += width<B>) {
        gaussian<B>(convolutions_[a], rows + j,
                    B(drift * load<B>(scratch + (1 + a) * tile_width<Real> + j)),
                    B(spread * load<B>(scratch + rule_.second(a, a) * tile_width<Real> + j)),
                    scratch + header);
      }
    }
  }

  MomentRule<Real> rule_;
  Index rows_;
  Real acceleration_;
  Real density_;
  Real frequency_;
  Vector<Substep> substeps_;
  Impulses<Real> impulses_;  // in thermal speeds
  Vector<Along> convolutions_;
  std::conditional_t<(Sweep::carried < 0), Index, Sweep> sweep_{};
  Profile<Real> filter_;
  Profiles<Real> powers_;
  Index present_ = 0;
  bool colliding_ = false;
  bool filtering_ = false;
};

}  // namespace debye::detail
