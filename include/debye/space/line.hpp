#pragma once

#include <concepts>
#include <memory>
#include <span>
#include <tuple>

#include <debye/detail/checks.hpp>
#include <debye/detail/fft/dense_transform.hpp>
#include <debye/detail/fft/mode_buffer.hpp>
#include <debye/detail/lazy.hpp>
#include <debye/space/derivatives.hpp>
#include <debye/space/filter.hpp>
#include <debye/types.hpp>

namespace debye {

/// Cells of one width.
struct Uniform {};
/// Cells between any increasing edges.
struct Nonuniform {};

/// A periodic interval and the number of equal cells in it.
template <class Real>
struct MeshParameters {
  Real left = Real(0);            ///< The lowest x.
  Real right = Real(0);           ///< The highest x.
  Index cells = 0;                ///< The number of cells. Products of 2, 3 and 5 are fastest.
  SpaceFilter<Real> filter = {};  ///< The damping of the shortest waves; by default none.
};

namespace detail {

template <class Real>
struct Eigenmodes;

/// Whether a mesh ends on walls. All others are periodic.
template <class T>
concept Bounded = requires { &T::wall; };

}  // namespace detail

/// What a `Solver` asks of its mesh. `width` is a cell's volume and `length` the domain's. On a
/// periodic one, `modes()` has a transform to the eigenvectors of ∂_h, and their eigenvalues.
template <class T>
concept MeshPolicy = requires(const T& mesh, Index j, std::span<const typename T::real_type> u) {
  { T::dimensions } -> std::convertible_to<Index>;
  { mesh.cells() } -> std::convertible_to<Index>;
  { mesh.center(j) } -> std::convertible_to<typename T::point_type>;
  { mesh.width(j) } -> std::convertible_to<typename T::real_type>;
  { mesh.length() } -> std::convertible_to<typename T::real_type>;
  { mesh.integral(u) } -> std::convertible_to<typename T::real_type>;
  requires detail::Bounded<T> || requires { mesh.modes()->symbols; };
};

namespace detail {

/// What the derivative and the filter of a uniform mesh do to its waves.
template <class Mesh, class Real = typename Mesh::real_type>
WaveResponse<Real> wave_response(const Mesh& mesh) {
  const Index cells = mesh.cells();
  WaveResponse<Real> response{cells, {}, {}};
  response.symbol = [cells, width = mesh.width(0)](Index m) {
    const Real value = symbol<Real, typename Mesh::derivative_type>(m, cells);
    if (!is_finite(value) || value <= Real(0)) {
      refuse("the derivative's symbol at the angle 2π·" + text(m) + "/" + text(cells), value,
             "finite and above 0");
    }
    return Real(value / width);
  };
  if (!vanishes(mesh.filter().strength)) {
    response.filter = [cells, filter = mesh.filter()](Index m) {
      return filter_factor(filter, m, cells);
    };
  }
  return response;
}

/// The processes that share a mesh.
template <class Mesh>
Ranks ranks_of(const Mesh& mesh) {
  if constexpr (requires { mesh.share(); }) {
    return mesh.share().ranks;
  } else {
    return {};
  }
}

template <class Mesh, class Real>
Real mean_of(const Mesh& mesh, const Profile<Real>& values) {
  // Summing differences keeps the round-off of a long sum out of the mean.
  const Real first = ranks_of(mesh).first(values[0]);
  Real sum(0);
  for (Index j = 0; j < mesh.cells(); ++j) sum += mesh.width(j) * (values[j] - first);
  return Real(first + ranks_of(mesh).total(sum) / mesh.length());
}

/// Calls `use(line)` for each axis of a product, or for a line itself.
template <class Mesh, class Use>
void for_each_axis(const Mesh& mesh, const Use& use) {
  if constexpr (Tensor<Mesh>) {
    std::apply([&](const auto&... lines) { (use(lines), ...); }, mesh.axes());
  } else {
    use(mesh);
  }
}

template <class Mesh, class Real = typename Mesh::real_type>
Vector<WaveResponse<Real>> wave_responses(const Mesh& mesh) {
  Vector<WaveResponse<Real>> all;
  for_each_axis(mesh, [&](const auto& line) { all.push_back(wave_response(line)); });
  return all;
}

template <class Mesh>
typename Mesh::real_type length_along(const Mesh& mesh, [[maybe_unused]] Index axis) {
  if constexpr (Tensor<Mesh>) {
    return mesh.length(axis);
  } else {
    return mesh.length();
  }
}

}  // namespace detail

/// Periodic cells, and the derivative ∂_h of values at their centres.
///
///     debye::Mesh<double> even({.left = -10, .right = 10, .cells = 100});
///     debye::Mesh<double, debye::Nonuniform> stretched(edges);
template <class Real, class Spacing = Uniform, class Derivative = Centered<2>>
class Mesh {
  static constexpr bool uniform = std::same_as<Spacing, Uniform>;
  static_assert(uniform || std::same_as<Spacing, Nonuniform>,
                "the Spacing of a Mesh is Uniform or Nonuniform");
  static_assert(
      DerivativePolicy<Derivative>,
      "the Derivative of a Mesh needs a static symbol(angle), as Centered and Spectral have");
  static_assert(uniform || std::same_as<Derivative, Centered<2>>,
                "a Nonuniform mesh needs Centered<2>: the other derivatives assume equal cells");
  using Modes = detail::Modes<Real, std::conditional_t<uniform, detail::FourierTransform<Real>,
                                                       detail::DenseTransform<Real>>>;

 public:
  static constexpr Index dimensions = 1;  ///< The number of axes in space.
  using real_type = Real;                 ///< The type of its real numbers.
  using point_type = Real;                ///< The type of a position.
  using spacing_type = Spacing;           ///< `Uniform` or `Nonuniform`.
  using derivative_type = Derivative;     ///< The type of its derivative ∂_h.

  /// Makes cells of one width.
  explicit Mesh(const MeshParameters<Real>& parameters)
    requires uniform
      : filter_(parameters.filter) {
    const auto& [left, right, cells, filter] = parameters;
    detail::validate(filter);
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
  }

  /// `edges` has one more value than there are cells: both ends of the interval are in it.
  explicit Mesh(std::span<const Real> edges)
    requires(!uniform)
  {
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

  /// The number of cells.
  [[nodiscard]] Index cells() const { return detail::count(centers_); }
  /// The middle of cell j.
  [[nodiscard]] const Real& center(Index j) const { return centers_[j]; }
  /// The width Δx_j of cell j.
  [[nodiscard]] const Real& width(Index j) const { return widths_[j]; }
  /// The left edge of cell j; `edge(cells())` is the right end.
  [[nodiscard]] const Real& edge(Index j) const { return edges_[j]; }
  /// The length of the interval, which is the period.
  [[nodiscard]] Real length() const { return Real(edges_.back() - edges_.front()); }
  /// The filter that it was built with.
  [[nodiscard]] const SpaceFilter<Real>& filter() const { return filter_; }

  /// The integral Σ Δx_j u_j of one value for each cell.
  [[nodiscard]] Real integral(std::span<const Real> values) const {
    require_one_per_cell(values);
    Real sum(0);
    for (Index j = 0; j < cells(); ++j) sum += widths_[j] * detail::nth(values, j);
    return sum;
  }

  /// The derivative ∂_h u of one value for each cell.
  [[nodiscard]] Profile<Real> derivative(std::span<const Real> values) const {
    require_one_per_cell(values);
    Profile<Real> result(cells(), Real(0));
    if constexpr (detail::Stencil<Derivative>) {
      detail::apply_stencil(*this, values, result);
    } else {
      detail::FourierBuffer<Real>(modes()).multiply(values, 0, result,
                                                    [](const Real& s) { return s; });
    }
    return result;
  }

  /// The u with ∂_h u = values. ∂_h annihilates the constant and, on an even number of cells,
  /// (−1)^j: these parts of `values` are ignored, and u has none.
  [[nodiscard]] Profile<Real> antiderivative(std::span<const Real> values) const {
    require_one_per_cell(values);
    const Index n = cells();
    Profile<Real> result(n, Real(0));
    if constexpr (uniform) {
      detail::FourierBuffer<Real>(modes()).multiply(
          values, 0, result, [](const Real& s) { return Real(Real(-1) / s); });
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

  /// For the solver. They are found when first asked for, which takes O(cells³) if nonuniform.
  [[nodiscard]] std::shared_ptr<const Modes> modes() const {
    return modes_.get([&] {
      if constexpr (uniform) {
        return detail::fourier_modes(detail::wave_response(*this), false);
      } else {
        static_assert(detail::Defined<detail::Eigenmodes<Real>>,
                      "a Nonuniform mesh needs <debye/debye.hpp>");
        return detail::Eigenmodes<Real>::of(widths_);
      }
    });
  }

 private:
  void require_one_per_cell(std::span<const Real> values) const {
    if (detail::count(values) != cells()) {
      detail::refuse("the number of values", values.size(), "cells = " + detail::text(cells()));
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
  SpaceFilter<Real> filter_;
  detail::Lazy<Modes> modes_;
};

}  // namespace debye
