#pragma once

#include <algorithm>
#include <span>

#include <debye/detail/simd/flush_subnormals.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/solver/validation.hpp>
#include <debye/state.hpp>
#include <debye/velocity/rings.hpp>

namespace debye {
namespace detail {

/// sums[j][lane] = Σ_k rows(k, j)·weights[k][lane], the smallest terms first.
template <class Real, class V = Pack<Real>>
DEBYE_NOINLINE void sum_rows(Strided<const Real> rows, Index size, Index cells, const Real* weights,
                             Real* sums) {
  const FlushSubnormals flush(vectorized<Real>);
  for (Index k = size; k-- > 0;) {
    const V psi = load<V>(weights + k * lanes<Real>);
    if (vanishes(PackTraits<V>::sum(PackTraits<V>::absolute(psi)))) continue;
    for (Index j = 0; j < cells; ++j) {
      Real* const sum = sums + j * lanes<Real>;
      store<V>(sum, mul_add<V>(splat<V>(rows(k, j)), psi, load<V>(sum)));
    }
  }
}

/// The weight of each row along an axis, or of each ring, in the value at v.
template <class Basis, class Real>
Profile<Real> functions_along(const Basis& basis, Index axis, const Real& v) {
  if constexpr (Ringed<Basis>) {
    if (axis == 1) return ring_functions(basis, v);
  }
  return axis_of(basis, axis).functions(v);
}

/// `number` linear functions of f, at `cells` cells from `first_cell` on. `factor(i, a)` gives the
/// weights of function i along the axis a.
template <class Solver, class State, class Factor, class Real = typename Solver::real_type>
Profile<Profile<Real>> weigh_rows(const Solver& solver, const State& state, Index s, Index number,
                                  const Factor& factor, Index first_cell, Index cells) {
  using Basis = typename Solver::basis_type;
  require_shape(solver, state);
  Strided<const Real> rows = strided(state.species(s));
  rows.data += first_cell * rows.column_stride;
  const Index size = solver.basis(s).rows();
  const MomentRule<Real> rule = solver.basis(s).moment_rule();
  const Real equilibrium = OnGrid<Basis> ? Real(0) : solver.species(s).density;
  Profile<Profile<Real>> values(number, {cells, Real(0)});
  Aligned<Real> weights(size * lanes<Real>, Real(0));
  for (Index first = 0; first < number; first += lanes<Real>) {
    const Index used = std::min(lanes<Real>, number - first);
    for (Index lane = 0; lane < used; ++lane) {
      Profiles<Real> factors;
      for (Index a = 0; a < factors_of<Basis>; ++a) factors.push_back(factor(first + lane, a));
      outer_product(
          rule, [&](Index a) -> const Profile<Real>& { return factors[a]; }, &weights[lane],
          lanes<Real>);
    }
    Aligned<Real> sums(cells * lanes<Real>, Real(0));
    sum_rows(rows, size, cells, weights.data(), sums.data());
    for (Index lane = 0; lane < used; ++lane) {
      for (Index j = 0; j < cells; ++j) {
        values[first + lane][j] = equilibrium * weights[lane] + sums[j * lanes<Real> + lane];
      }
    }
  }
  return values;
}

}  // namespace detail

/// f of species `s` in cell j at the velocity v.
template <class Solver, class Real, class Storage, class Content>
Real distribution_at(const Solver& solver, const State<Real, Storage, Content>& state, Index j,
                     const typename Solver::basis_type::point_type& v, Index s = 0) {
  detail::require_range("j", j, 0, state.cells() - 1);
  const auto factor = [&](Index, Index a) {
    return detail::functions_along(solver.basis(s), a, detail::component<Real>(v, a));
  };
  return detail::weigh_rows(solver, state, s, 1, factor, j, 1)[0][0];
}

/// f of species `s` at every cell centre and the given velocities: `grid[i][j]` is f(x_j, v_i). On
/// a product, the velocities are arrays, and can trace any cut.
template <class Solver, class Real, class Storage, class Content>
auto distribution_grid(const Solver& solver, const State<Real, Storage, Content>& state,
                       std::span<const typename Solver::basis_type::point_type> velocities,
                       Index s = 0) {
  const auto factor = [&](Index i, Index a) {
    return detail::functions_along(solver.basis(s), a,
                                   detail::component<Real>(detail::nth(velocities, i), a));
  };
  return detail::weigh_rows(solver, state, s, detail::count(velocities), factor, 0, state.cells());
}

/// The same for f integrated over all velocity axes but one, along which the velocities lie.
template <class Solver, class Real, class Storage, class Content>
auto marginal_distribution(const Solver& solver, const State<Real, Storage, Content>& state,
                           Index axis, std::span<const std::type_identity_t<Real>> velocities,
                           Index s = 0) {
  detail::require_range("axis", axis, 0, Solver::basis_type::dimensions - 1);
  const auto rule = solver.basis(s).moment_rule();
  const auto factor = [&](Index i, Index a) {
    if (a == axis) return detail::axis_of(solver.basis(s), a).functions(detail::nth(velocities, i));
    if (a == detail::count(rule.axes)) return rule.rings.weights;
    Profile<Real> weights = rule.axes[a].weights[0];
    weights.resize(static_cast<std::size_t>(rule.axes[a].extent), Real(0));
    return weights;
  };
  return detail::weigh_rows(solver, state, s, detail::count(velocities), factor, 0, state.cells());
}

}  // namespace debye
