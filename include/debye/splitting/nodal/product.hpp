#pragma once

#include <debye/splitting/nodal/kernels.hpp>
#include <debye/transport/hermite/kick.hpp>
#include <debye/velocity/tensor_basis.hpp>

namespace debye::detail {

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
