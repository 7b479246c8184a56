#pragma once

#include <algorithm>

#include <debye/collisions/local_frame.hpp>
#include <debye/transport/hermite/convolution.hpp>
#include <debye/transport/hermite/rows.hpp>
#include <debye/transport/low_rows.hpp>

namespace debye::detail {

/// The Dougherty operator on a product or a simplex of Hermite axes, exactly. With κ = exp(−νt), it
/// scales C_k by κ^k along each axis, and convolves it with the Maxwellian of velocity (1 − κ) w
/// and excess variance (1 − κ²) e. It keeps a duration t for each of so many substeps.
template <class Real, class AnyLines = Lines>
class ProductCollider {
 public:
  template <class Basis>
  explicit ProductCollider(const Species<Real, Basis>& species, Index substeps = 1)
      : rule_(species.basis.moment_rule()),
        density_(species.density),
        frequency_(species.collision_frequency),
        substeps_(substeps, {Real(1), {collides(species) ? rule_.rows() : 0, Real(0)}}) {
    for (Index a = 0; a < Basis::dimensions && collides(species); ++a) {
      convolutions_.emplace_back(AnyLines(rule_, a));
      powers_.emplace_back(rule_.extent(a), Real(0));
    }
  }

  [[nodiscard]] bool empty() const { return convolutions_.empty(); }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& axis : convolutions_) size = std::max(size, axis.scratch_size());
    return rule_.size() * tile_width<Real> + size;
  }

  void prepare(const Real& time, Index substep = 0) {
    if (empty()) return;
    Substep& own = substeps_[substep];
    own.kappa = exp(Real(-frequency_ * time));
    for (Profile<Real>& axis : powers_) {
      for (Index k = 0; k < count(axis); ++k) axis[k] = power(own.kappa, k);
    }
    set_products(rule_, powers_, own.decay);
  }

  void apply(Real* rows, Real* scratch, Index substep = 0) const {
    with_equilibrium(rows, density_, [&] { relax(rows, substeps_[substep], scratch); });
  }

 private:
  struct Substep {
    Real kappa;
    Profile<Real> decay;  // κ to the total degree of each row
  };

  template <class B = Batch<Real>>
  void relax(Real* rows, const Substep& substep, Real* scratch) const {
    const auto low_row = [&](Index m) { return scratch + m * tile_width<Real>; };
    sum_low_rows<Real>(rule_, rows, low_row);
    find_local_frames(rule_, density_, scratch);
    scale_rows(rows, substep.decay);
    const B drift = splat<B>(Real(Real(1) - substep.kappa));
    const B spread = splat<B>(Real(Real(1) - substep.kappa * substep.kappa));
    for (Index a = 0; a < count(convolutions_); ++a) {
      for (Index j = 0; j < tile_width<Real>; j += width<B>) {
        convolutions_[a].template apply_gaussian<B>(
            rows + j, B(drift * load<B>(low_row(1 + a) + j)),
            B(spread * load<B>(low_row(rule_.second(a, a)) + j)), low_row(rule_.size()));
      }
    }
  }

  MomentRule<Real> rule_;
  Real density_;
  Real frequency_;
  Vector<Substep> substeps_;
  Vector<Convolution<Real, AnyLines>> convolutions_;
  Profiles<Real> powers_;
};

}  // namespace debye::detail
