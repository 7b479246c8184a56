#pragma once

#include <debye/collisions/on_hermite_product.hpp>
#include <debye/splitting/nodal/kernels.hpp>
#include <debye/transport/hermite/gauss_hermite.hpp>
#include <debye/transport/hermite/kick.hpp>
#include <debye/velocity/tensor_basis.hpp>

namespace debye::detail {

/// A nonlinear substep of one species on a product of Hermite axes: half of its collisions, the
/// exact motion in E and B, the other half, and the filter.
template <class Real, class Sweep>
class TensorPush {
  using Entry = typename Schedule<Real>::Entry;

 public:
  using Variables = HermiteVariables<Real>;

  template <class Mesh, class Basis>
  TensorPush(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
             const Species<Real, Basis>& species, Index substeps)
      : motion_(mesh, plasma, species, substeps), collider_(species, substeps) {}

  [[nodiscard]] Index scratch_size() const {
    return std::max(motion_.scratch_size(), collider_.scratch_size());
  }
  [[nodiscard]] const Real& velocity(Index a) const { return motion_.velocity(a); }

  void prepare(const Entry& substep, const Real& time_step) {
    motion_.prepare(Real(substep.length * time_step), substep.number);
    collider_.prepare(Real(substep.collision_share * time_step / Real(2)), substep.number);
  }

  /// Adds to each mode of a tile the equilibrium, scaled to the density `extra`.
  static void add_density(const Real* extra, Real* rows) {
    add_row(rows, Real(1), extra, 1, tile_width<Real>);
  }

  /// The equilibrium is fixed.
  template <class Modes>
  static void renew(const Real* /*rows*/, const Modes& /*modes*/, Variables& /*variables*/,
                    Renewal /*renewal*/) {}

  void begin(const Profiles<Real>& field, const Profiles<Real>* missed, const Entry& substep,
             const Real& /*duration*/, const Variables& /*variables*/) {
    motion_.begin(field, missed, substep.number);
    substep_ = substep.number;
    colliding_ = substep.length > Real(0) && !collider_.empty();
    filtering_ = substep.filters;
  }

  void apply(Real* rows, Index first_cell, Real* scratch) const {
    if (colliding_) collider_.apply(rows, scratch, substep_);
    motion_.move_perturbation(rows, first_cell, substep_, scratch);
    if (colliding_) collider_.apply(rows, scratch, substep_);
    if (filtering_) motion_.filter(rows);
  }

 private:
  HermiteKick<Real, Sweep> motion_;
  ProductCollider<Real> collider_;
  Index substep_ = 0;
  bool colliding_ = false;
  bool filtering_ = false;
};

template <class Mesh, class Basis, class Scheme, class Real = typename Mesh::real_type>
using TensorBase =
    NodalKernels<Mesh, Basis, Scheme,
                 TensorPush<Real, typename Scheme::nonlinear_type::template Sweep<Real>>>;

/// A product of Hermite axes.
template <class Mesh, class Number, class... Others, class Scheme>
class Kernels<Mesh, TensorBasis<HermiteBasis<Number>, Others...>, Scheme>
    : public TensorBase<Mesh, TensorBasis<HermiteBasis<Number>, Others...>, Scheme> {
  using Base = TensorBase<Mesh, TensorBasis<HermiteBasis<Number>, Others...>, Scheme>;

 public:
  using Base::Base;
};

}  // namespace debye::detail
