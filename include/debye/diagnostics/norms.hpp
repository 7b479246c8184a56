#pragma once

#include <span>

#include <debye/space/line.hpp>

namespace debye {
namespace detail {

template <class Mesh, class Real = typename Mesh::real_type>
Real squared_norm(const Mesh& mesh, std::span<const typename Mesh::real_type> values) {
  Profile<Real> squares(values.begin(), values.end());
  for (Real& value : squares) value = Real(value * value);
  return mesh.integral(squares);
}

}  // namespace detail

/// The norm √(Σ Δx_j u_j²) of one value for each cell.
template <MeshPolicy Mesh>
auto l2_norm(const Mesh& mesh, std::span<const typename Mesh::real_type> values) {
  return detail::square_root<typename Mesh::real_type>(detail::squared_norm(mesh, values));
}

/// The h^r norm: √(‖u‖² + ‖∂_h u‖² + … + ‖∂_h^r u‖²)
template <MeshPolicy Mesh>
auto sobolev_norm(const Mesh& mesh, std::span<const typename Mesh::real_type> values, Index order) {
  using Real = typename Mesh::real_type;
  static_assert(
      requires { mesh.derivative(values); },
      "sobolev_norm is for one dimension, and a periodic mesh");
  detail::require_range("order", order, 0, 64);
  Profile<Real> derivative(values.begin(), values.end());
  Real sum = detail::squared_norm(mesh, derivative);
  for (Index r = 1; r <= order; ++r) {
    derivative = mesh.derivative(derivative);
    sum += detail::squared_norm(mesh, derivative);
  }
  return detail::square_root<Real>(sum);
}

}  // namespace debye
