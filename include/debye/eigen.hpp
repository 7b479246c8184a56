#pragma once

#include <debye/detail/simd/pack.hpp>
// pack.hpp comes first, to silence the intrinsics that Eigen includes.
#include <Eigen/Core>
#include <type_traits>

#include <debye/state.hpp>

namespace debye {

/// One species of a state as an Eigen map, with no copy: entry (k, j) is row k of cell j.
template <class Element, class Content>
auto as_matrix(const Coefficients<Element, Content>& rows) {
  using Matrix =
      Eigen::Matrix<std::remove_const_t<Element>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  using Stride = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
  using Map = Eigen::Map<std::conditional_t<std::is_const_v<Element>, const Matrix, Matrix>,
                         Eigen::Unaligned, Stride>;
  return Map(rows.data(), rows.rows(), rows.cells(),
             Stride(rows.layout().mode_stride, rows.layout().cell_stride));
}

/// The first species of a state.
template <class State>
  requires requires(State& state) { as_matrix(state.species(0)); }
auto as_matrix(State& state) {
  return as_matrix(state.species(0));
}

}  // namespace debye
