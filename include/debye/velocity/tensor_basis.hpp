#pragma once

#include <array>
#include <concepts>

#include <debye/detail/checks.hpp>
#include <debye/velocity/moments.hpp>

namespace debye {

/// The product of one to three velocity axes, all `HermiteBasis` or all `VelocityGrid`. Its rows
/// are numbered with the first axis fastest.
///
///     debye::TensorBasis plane(hermite, hermite);
template <BasisPolicy Axis, class... Others>
class TensorBasis {
  static_assert(
      (std::same_as<Axis, Others> && ...),
      "the axes of a TensorBasis are all HermiteBasis or all VelocityGrid, of one scalar");
  static_assert(sizeof...(Others) < 3, "a TensorBasis has at most three axes");
  static_assert(std::same_as<typename Axis::point_type, typename Axis::real_type>,
                "an axis of a TensorBasis cannot be a product itself");
  static constexpr std::size_t size = 1 + sizeof...(Others);

 public:
  static constexpr Index dimensions = size;        ///< The number of velocity axes.
  using real_type = typename Axis::real_type;      ///< The type of its real numbers.
  using point_type = std::array<real_type, size>;  ///< The type of a velocity.
  using content_type =
      typename Axis::content_type;  ///< Whether a state's rows are coefficients or values of f.
  using axis_type = Axis;           ///< `HermiteBasis` or `VelocityGrid`.

  /// From its axes. The first ones lie along those of the mesh.
  explicit TensorBasis(const Axis& first, const Others&... others) : axes_{first, others...} {
    for (const Axis& one : axes_) {
      if constexpr (!detail::OnGrid<Axis>) {
        detail::require_range("the degree of an axis of a TensorBasis", one.degree(), 2,
                              detail::max_product_degree);
      }
      rows_ *= one.rows();
    }
    detail::require_range("the number of rows of a TensorBasis", rows_, 3, detail::max_unknowns);
  }

  /// The basis along velocity axis a.
  [[nodiscard]] const Axis& axis(Index a) const {
    detail::require_range("axis", a, 0, dimensions - 1);
    return detail::nth(axes_, a);
  }

  /// The number of its modes or points.
  [[nodiscard]] Index rows() const { return rows_; }

  /// The row of the mode or point (k_1, k_2, k_3).
  [[nodiscard]] Index row(const std::array<Index, size>& indices) const {
    Index flat = 0;
    for (std::size_t a = size; a-- > 0;) {
      detail::require_range("the index along an axis", indices[a], 0, axes_[a].rows() - 1);
      flat = flat * axes_[a].rows() + indices[a];
    }
    return flat;
  }

  /// The indices along each axis of row k, which is the inverse of `row`.
  [[nodiscard]] std::array<Index, size> indices(Index k) const {
    detail::require_range("k", k, 0, rows_ - 1);
    std::array<Index, size> along{};
    for (std::size_t a = 0; a < size; ++a) {
      along[a] = k % axes_[a].rows();
      k /= axes_[a].rows();
    }
    return along;
  }

  /// The weights from which the solver makes the moments.
  [[nodiscard]] detail::MomentRule<real_type> moment_rule() const {
    detail::MomentRule<real_type> rule{detail::OnGrid<Axis>, {}};
    for (const Axis& one : axes_) rule.axes.push_back(one.moment_rule().axes[0]);
    return rule;
  }

 private:
  std::array<Axis, size> axes_;
  Index rows_ = 1;
};

}  // namespace debye
