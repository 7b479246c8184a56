#pragma once

#include <concepts>
#include <memory>
#include <span>

#include <debye/detail/checks.hpp>
#include <debye/space/derivatives.hpp>
#include <debye/space/modes.hpp>
#include <debye/types.hpp>

namespace debye {

/// Cells of one width.
struct Uniform {};
/// Cells between any increasing edges.
struct Nonuniform {};

/// A periodic interval and the number of equal cells in it.
template <class Real>
struct MeshParameters {
  Real left = Real(0);
  Real right = Real(0);
  Index cells = 0;
};

/// Periodic cells, and the derivative ∂_h of values at their centres.
///
///     debye::Mesh<double> even({.left = -10, .right = 10, .cells = 100});
///     debye::Mesh<double, debye::Nonuniform> stretched(edges);
template <class Real, class Spacing = Uniform, class Derivative = Centered<2>>
class Mesh {
  static constexpr bool uniform = std::same_as<Spacing, Uniform>;
  static_assert(uniform || std::same_as<Spacing, Nonuniform>,
                "the Spacing of a Mesh is Uniform or Nonuniform");
  static_assert(detail::Stencil<Derivative> || std::same_as<Derivative, Spectral>,
                "the Derivative of a Mesh is Centered<2>, Centered<4>, Centered<6> or Spectral");
  static_assert(uniform || std::same_as<Derivative, Centered<2>>,
                "a Nonuniform mesh needs Centered<2>: the other derivatives assume equal cells");

 public:
  using real_type = Real;
  using spacing_type = Spacing;
  using derivative_type = Derivative;

  explicit Mesh(const MeshParameters<Real>& parameters) requires uniform {
    const auto& [left, right, cells] = parameters;
    detail::require_range("cells", cells, 3, detail::max_cells);
    detail::require_finite("left", left);
    const Real length = right - left;
    if (!detail::is_finite(length) || right <= left) {
      detail::refuse("right", right, "finite and above left = " + detail::text(left));
    }
    const Real width = length / detail::integer<Real>(cells);
    for (Index j = 0; j < cells; ++j) {
      edges_.push_back(Real(left + detail::integer<Real>(j) * width));
      centers_.push_back(Real(left + detail::ratio<Real>(2 * j + 1, 2) * width));
      if (centers_[j] <= edges_[j]) {
        detail::refuse("cells", cells, "few enough for the scalar to tell their edges apart");
      }
    }
    edges_.push_back(right);
    widths_ = Profile<Real>(cells, width);
    modes_ = std::make_shared<const detail::FourierModes<Real>>(
        detail::fourier_modes(Derivative(), cells, width));
  }

  /// `edges` has one more value than there are cells: both ends of the interval are in it.
  explicit Mesh(std::span<const Real> edges) requires(!uniform) {
    detail::require_range("the number of edges", detail::count(edges), 4, detail::max_cells + 1);
    edges_ = Profile<Real>(edges.begin(), edges.end());
    detail::require_finite("edges[0]", edges_[0]);
    for (Index j = 1; j < detail::count(edges); ++j) {
      const Real width = edges_[j] - edges_[j - 1];
      if (!detail::is_finite(width) || width <= Real(0)) {
        detail::refuse("edges[" + detail::text(j) + "]", edges_[j],
                       "finite and above the edge before it, " + detail::text(edges_[j - 1]));
      }
      widths_.push_back(width);
      centers_.push_back(Real(edges_[j - 1] + width / Real(2)));
    }
  }

  [[nodiscard]] Index cells() const { return detail::count(centers_); }
  [[nodiscard]] const Real& center(Index j) const { return centers_[j]; }
  [[nodiscard]] const Real& width(Index j) const { return widths_[j]; }
  /// The left edge of cell j; `edge(cells())` is the right end.
  [[nodiscard]] const Real& edge(Index j) const { return edges_[j]; }
  [[nodiscard]] Real length() const { return Real(edges_.back() - edges_.front()); }

  /// Σ Δx_j u_j
  [[nodiscard]] Real integral(std::span<const Real> values) const {
    require_one_per_cell(values);
    Real sum(0);
    for (Index j = 0; j < cells(); ++j) sum += widths_[j] * detail::at(values, j);
    return sum;
  }

  /// ∂_h u
  [[nodiscard]] Profile<Real> derivative(std::span<const Real> values) const {
    require_one_per_cell(values);
    Profile<Real> result(cells(), Real(0));
    detail::ModeScratch<Real> room = scratch();
    differentiate(values, result, room);
    return result;
  }

  /// The u with ∂_h u = values. ∂_h annihilates the constant and, on an even number of cells,
  /// (−1)^j: these parts of `values` are ignored, and u has none.
  [[nodiscard]] Profile<Real> antiderivative(std::span<const Real> values) const {
    require_one_per_cell(values);
    const Index n = cells();
    Profile<Real> result(n, Real(0));
    if constexpr (uniform) {
      detail::ModeScratch<Real> room(*modes_, n);
      detail::multiply_modes(*modes_, values, result, room,
                             [](const Real& s) { return Real(Real(-1) / s); });
      return result;
    } else {
      // u_{j+1} = u_{j−1} + 2 Δx_j values_j, along each chain of every second cell.
      const Profile<Real> slope = without_null_modes({values.begin(), values.end()});
      for (Index chain = 0; chain < chains(); ++chain) {
        for (Index link = 1, j = chain + 1; link < n / chains(); ++link, j = (j + 2) % n) {
          result[(j + 1) % n] = result[(j + n - 1) % n] + Real(2) * widths_[j] * slope[j];
        }
      }
      return without_null_modes(std::move(result));
    }
  }

 private:
  friend struct detail::Access;

  void require_one_per_cell(std::span<const Real> values) const {
    if (detail::count(values) != cells()) {
      detail::refuse("the number of values", values.size(), "cells = " + detail::text(cells()));
    }
  }

  [[nodiscard]] detail::ModeScratch<Real> scratch() const {
    if constexpr (detail::Stencil<Derivative>) {
      return {};
    } else {
      return {*modes_, cells()};
    }
  }

  /// `derivative` without allocating.
  void differentiate(std::span<const Real> values, Profile<Real>& result,
                     [[maybe_unused]] detail::ModeScratch<Real>& room) const {
    if constexpr (detail::Stencil<Derivative>) {
      const Index n = cells();
      const auto weights = detail::stencil_weights<Real>(Derivative());
      for (Index j = 0; j < n; ++j) {
        Real sum(0);
        for (Index l = 1; l <= detail::count(weights); ++l) {
          sum += detail::at(weights, l - 1) * (detail::at(values, j + l < n ? j + l : j + l - n) -
                                               detail::at(values, j < l ? j - l + n : j - l));
        }
        result[j] = sum / widths_[j];
      }
    } else {
      detail::multiply_modes(*modes_, values, result, room, [](const Real& s) { return s; });
    }
  }

  [[nodiscard]] Index chains() const { return detail::null_modes(cells()); }

  [[nodiscard]] Profile<Real> without_null_modes(Profile<Real> values) const {
    for (Index chain = 0; chain < chains(); ++chain) {
      Real sum(0);
      Real length(0);
      for (Index j = chain; j < cells(); j += chains()) {
        sum += widths_[j] * values[j];
        length += widths_[j];
      }
      for (Index j = chain; j < cells(); j += chains()) values[j] -= sum / length;
    }
    return values;
  }

  Profile<Real> edges_;
  Profile<Real> centers_;
  Profile<Real> widths_;
  std::shared_ptr<const detail::FourierModes<Real>> modes_;  // of a uniform mesh
};

namespace detail {

template <class T>
inline constexpr bool is_mesh = false;
template <class Real, class Spacing, class Derivative>
inline constexpr bool is_mesh<Mesh<Real, Spacing, Derivative>> = true;

}  // namespace detail

/// What a `Solver` takes as its mesh: any `Mesh`.
template <class T>
concept MeshPolicy = detail::is_mesh<T>;

}  // namespace debye
