#pragma once

// `transfer` between periodic meshes.

#include <numeric>

#include <debye/models/box.hpp>
#include <debye/projection/axial_resampling.hpp>
#include <debye/projection/resampling.hpp>
#include <debye/projection/space_resampling.hpp>
#include <debye/transport/low_rows.hpp>

namespace debye::detail {

template <class Mesh>
const auto& line_of(const Mesh& mesh, [[maybe_unused]] auto axis) {
  if constexpr (Tensor<Mesh>) {
    return std::get<decltype(axis)::value>(mesh.axes());
  } else {
    return mesh;
  }
}

/// Takes the cells of `values`, which come first, from one periodic mesh to another.
template <class From, class To, class Real>
void resample_cells(const From& from, const To& to, Profile<Real>& values) {
  Index stride = 1;
  const auto along = [&](auto axis) {
    const auto& line = line_of(to, axis);
    const bool same = same_cells(line_of(from, axis), line);
    const bool spread = !ranks_of(from).alone() || !ranks_of(to).alone();
    if (spread && (!same || from.cells() != to.cells()))
      refuse(
          "on a distributed mesh, transfer cannot change the cells: save the state, transfer it in "
          "one process, and load the result");
    if (!same) resample_in_space(line_of(from, axis), line, stride, values);
    stride *= line.cells();
  };
  [&]<std::size_t... A>(std::index_sequence<A...>) {
    (along(std::integral_constant<std::size_t, A>()), ...);
  }(std::make_index_sequence<std::size_t{From::dimensions}>());
}

/// The mean over x of f, integrated over all velocity axes but one.
template <class Solver, class Real>
Profile<Real> mean_marginal(const Solver& solver, Index s, Strided<const Real> rows, Index axis) {
  const MomentRule<Real> rule = solver.basis(s).moment_rule();
  Profile<Real> marginal(rule.axes[axis].extent, Real(0));
  for (Index k = 0; k < solver.basis(s).rows(); ++k) {
    Real weight = Real(1) / solver.mesh().length();
    const Index along = nth(rule.indices(k), axis);
    for (Index a = 0; a < count(rule.axes); ++a) {
      const Index i = nth(rule.indices(k), a);
      if (a != axis) weight *= i < rule.reach(a) ? rule.weight(a, 0, i) : Real(0);
    }
    for (Index j = 0; j < solver.mesh().cells(); ++j)
      marginal[along] += weight * solver.mesh().width(j) * rows(k, j);
  }
  ranks_of(solver.mesh()).sum(std::span<Real>(marginal));
  if (!rule.whole) marginal[0] += solver.species(s).density;
  return marginal;
}

/// Refuses a new axis that cannot hold the `marginal`.
template <class From, class To, class Real>
Profiles<Real> velocity_resampling(const From& from, const To& to, const Profile<Real>& marginal,
                                   const std::string& name) {
  const AxisRule<Real> rule = from.moment_rule().axes[0];
  const auto low = [&](Index m) {
    return dot_product(rule.weights[m].data(), marginal.data(), count(rule.weights[m]));
  };
  if (low(0) == Real(0)) return resampling(from, to);
  const Real u = low(1) / low(0);
  const Real variance =
      rule.speed * rule.speed * (Real(1) + square_root<Real>(Real(2)) * low(2) / low(0) - u * u);
  Profiles<Real> matrix = resampling(from, to);
  if (matrix.empty()) return matrix;
  Profile<Real> moved = marginal;
  resample(matrix, 1, moved);
  if constexpr (OnGrid<To>) {
    const double lost = estimate(Real(
        Real(1) - std::accumulate(moved.begin(), moved.end(), Real(0)) * to.spacing() / low(0)));
    require_within_new_grid(lost, name);
    keep_low_moments(from, to, Real(rule.drift + rule.speed * u), variance, matrix);
  } else {
    bool same = false;
    if constexpr (!OnGrid<From>)
      same = from.temperature() == to.temperature() && from.drift() == to.drift();
    const Real tail = magnitude(moved.back()) + magnitude(moved[to.degree() - 1]);
    if (!same && (variance >= Real(Real(2) * to.temperature()) || !(tail <= low(0)))) {
      refuse("the Hermite series of " + name +
             " does not converge on the new basis: centre it on the velocity " +
             rounded_text(Real(rule.drift + rule.speed * u), 3) + " with a temperature above " +
             rounded_text(variance, 3) + ", or lower its degree");
    }
  }
  return matrix;
}

/// At λ = 0 the charge must be uniform. The stiffest species makes up the little that interpolation
/// has left.
template <class Solver, class State, class Real = typename Solver::real_type>
void neutralise(const Solver& solver, State& state) {
  const auto& plasma = plasma_of(solver);
  const GaussLaw<Real> law = plasma.gauss_law();
  const Vector<Moments<Real>> species = moments_of_state(plasma, state);
  Profile<Real> charge;
  for (Index j = 0; j < state.cells(); ++j) charge.push_back(law.charge(species, j));
  const Real mean = mean_of(solver.mesh(), charge);
  const Moments<Real>& one = species[plasma.stiffest()];
  const Strided<Real> rows = strided(state.species(plasma.stiffest()));
  for (Index j = 0; j < state.cells(); ++j) {
    const Real extra = (mean - charge[j]) / one.charge;
    if (!(magnitude(extra) < Real(one.density(j) / Real(20)))) continue;
    for (Index k = one.rule.whole ? 0 : 1; k < solver.basis(plasma.stiffest()).rows(); ++k)
      rows(k, j) *= Real(1) + extra / one.density(j);
    if (!one.rule.whole) rows(0, j) += extra;
  }
}

/// The rows of one species on another periodic mesh and another basis.
template <class From, class To, class Real>
void resample_species(const From& from, const To& to, Index s, Strided<const Real> rows,
                      Strided<Real> moved) {
  using Old = typename From::basis_type;
  using New = typename To::basis_type;
  // A simplex goes by way of its product.
  const auto old_rule = from.basis(s).moment_rule();
  const auto new_rule = to.basis(s).moment_rule();
  const auto in_product = [](const auto& rule, Index k) {
    const auto [x, y, z] = rule.indices(k);
    return x + rule.extent(0) * (y + rule.extent(1) * z);
  };
  const Index size = old_rule.extent(0) * old_rule.lines();
  Profile<Real> values(size * from.mesh().cells(), Real(0));
  for (Index k = 0; k < from.basis(s).rows(); ++k) {
    const Index first = in_product(old_rule, k) * from.mesh().cells();
    for (Index j = 0; j < from.mesh().cells(); ++j) values[first + j] = rows(k, j);
  }
  // The equilibrium goes apart, so that it does not drown a tiny charge.
  Profile<Real> equilibrium(size, Real(0));
  if (!OnGrid<Old>) equilibrium[0] = from.species(s).density;
  resample_cells(from.mesh(), to.mesh(), values);
  for (Index a = 0, lower = 1; a < Old::dimensions; lower *= axis_of(to.basis(s), a++).rows()) {
    const auto matrix = velocity_resampling(axis_of(from.basis(s), a), axis_of(to.basis(s), a),
                                            mean_marginal(from, s, rows, a), "species " + text(s));
    resample(matrix, lower * to.mesh().cells(), values);
    resample(matrix, lower, equilibrium);
  }
  if (!OnGrid<New>) equilibrium[0] -= to.species(s).density;
  for (Index k = 0; k < to.basis(s).rows(); ++k) {
    const Index row = in_product(new_rule, k);
    for (Index j = 0; j < to.mesh().cells(); ++j)
      moved(k, j) = values[row * to.mesh().cells() + j] + equilibrium[row];
  }
}

template <class From, class To, class Real>
  requires Ringed<typename To::basis_type>
void resample_species(const From& from, const To& to, Index s, Strided<const Real> rows,
                      Strided<Real> moved) {
  Profile<Real> values;
  for (Index k = 0; k < from.basis(s).rows(); ++k) {
    for (Index j = 0; j < from.mesh().cells(); ++j) values.push_back(rows(k, j));
  }
  resample_cells(from.mesh(), to.mesh(), values);
  AxialResampling<Real>(from.basis(s), to.basis(s))
      .apply(to.mesh().cells(), values, "species " + text(s));
  for (Index k = 0, i = 0; k < to.basis(s).rows(); ++k) {
    for (Index j = 0; j < to.mesh().cells(); ++j) moved(k, j) = values[i++];
  }
}

template <class Mesh, class From, class Old, class To, class New,
          class Real = typename To::real_type>
void transfer_rows(Box<Mesh> /*domain*/, const From& from, const Old& state, const To& to,
                   New& result) {
  for (Index s = 0; s < from.species_count(); ++s)
    resample_species<From, To, Real>(from, to, s, strided(state.species(s)),
                                     strided(result.species(s)));
  if (plasma_of(to).quasineutral()) neutralise(to, result);
  to.solve_field(result);
}

}  // namespace debye::detail
