#pragma once

#include <array>
#include <tuple>

#include <debye/detail/fft/product_transform.hpp>
#include <debye/space/line.hpp>

namespace debye {

namespace detail {

template <class Line>
inline constexpr bool is_uniform_line =
    requires { requires std::same_as<typename Line::spacing_type, Uniform>; };

}  // namespace detail

/// The product of one to three uniform meshes. Its cells are numbered with the first axis fastest.
/// Once distributed, they are this rank's cells, while `length` and `integral` stay global.
///
///     debye::TensorMesh box(line, line);
template <MeshPolicy Line, MeshPolicy... Others>
class TensorMesh {
  using Real = typename Line::real_type;
  static constexpr std::size_t size = 1 + sizeof...(Others);
  static_assert(size <= 3, "a TensorMesh has at most three axes");
  static_assert((std::same_as<Real, typename Others::real_type> && ...),
                "the axes of a TensorMesh need the same scalar type");
  static_assert(detail::is_uniform_line<Line> && (detail::is_uniform_line<Others> && ...),
                "the axes of a TensorMesh are Uniform meshes, and periodic: a BoundedMesh takes a "
                "TensorBasis by itself");

 public:
  static constexpr Index dimensions = size;       ///< The number of axes in space.
  using real_type = Real;                         ///< The type of its real numbers.
  using point_type = std::array<Real, size>;      ///< The type of a position.
  using axes_type = std::tuple<Line, Others...>;  ///< A `std::tuple` of meshes.

  /// From its axes. Write a single one as `TensorMesh{line}`: g++ 12 cannot parse
  /// `TensorMesh(line)` among the arguments of a declaration.
  explicit TensorMesh(const Line& first, const Others&... others)
      : axes_(first, others...),
        extents_{first.cells(), others.cells()...},
        lengths_{first.length(), others.length()...},
        width_((first.width(0) * ... * others.width(0))),
        share_{{}, 0, extents_.back()} {
    const double all = (double(first.cells()) * ... * double(others.cells()));
    if (all > double(detail::max_product_cells)) {
      detail::refuse("the product of the axes' cells", all,
                     "at most " + detail::text(detail::max_product_cells));
    }
    for (std::size_t a = 0; a + 1 < size; ++a) plane_ *= extents_[a];
  }

  /// The part of `whole` that a rank holds. `distribute` calls this.
  TensorMesh(const TensorMesh& whole, const detail::Share& share) : TensorMesh(whole) {
    share_ = share;
    modes_ = {};
  }

  /// The meshes that it was made of, as a `std::tuple`.
  [[nodiscard]] const axes_type& axes() const { return axes_; }

  /// The number of cells on this rank.
  [[nodiscard]] Index cells() const { return plane_ * share_.planes; }
  /// The number of cell 0 in the whole mesh. It is 0 unless the mesh is distributed.
  [[nodiscard]] Index first_cell() const { return plane_ * share_.first_plane; }
  /// The cells of the whole mesh along an axis.
  [[nodiscard]] Index cells(Index axis) const { return detail::nth(extents_, checked(axis)); }

  /// The middle of cell j.
  [[nodiscard]] point_type center(Index j) const {
    j += first_cell();
    const auto along = [&j](const auto& line) -> const Real& {
      return line.center(std::exchange(j, j / line.cells()) % line.cells());
    };
    return std::apply([&](const auto&... lines) { return point_type{along(lines)...}; }, axes_);
  }

  /// The volume of a cell.
  [[nodiscard]] const Real& width(Index /*j*/) const { return width_; }
  /// The volume of the domain.
  [[nodiscard]] Real length() const {
    return Real(width_ * detail::integer<Real>(plane_ * extents_.back()));
  }
  /// The period along an axis.
  [[nodiscard]] const Real& length(Index axis) const {
    return detail::nth(lengths_, checked(axis));
  }

  /// The integral Σ volume·u_j over the cells of all ranks.
  [[nodiscard]] Real integral(std::span<const Real> values) const {
    return share_.ranks.collectively([&] {
      require_one_per_cell(values);
      // Line by line, so that the round-off of a long sum stays small.
      Real sum(0);
      for (Index first = 0; first < cells(); first += extents_[0]) {
        Real line(0);
        for (Index j = first; j < first + extents_[0]; ++j) line += detail::nth(values, j);
        sum += line;
      }
      return Real(width_ * share_.ranks.total(sum));
    });
  }

  /// The derivative ∂_h u along an axis.
  [[nodiscard]] Profile<Real> derivative(std::span<const Real> values, Index axis) const {
    return share_.ranks.collectively([&] {
      require_one_per_cell(values);
      Profile<Real> result(cells(), Real(0));
      detail::ModeBuffer(modes()).multiply(values, checked(axis), result,
                                           [](const Real& s) { return s; });
      return result;
    });
  }

  /// The ranks and their shares of the cells, for the solver.
  [[nodiscard]] const detail::Share& share() const { return share_; }
  /// The transform to its waves, for the solver.
  [[nodiscard]] std::shared_ptr<const detail::ProductModes<Real>> modes() const {
    return modes_.get([&] { return detail::product_modes(detail::wave_responses(*this), share_); });
  }

 private:
  static Index checked(Index axis) {
    detail::require_range("axis", axis, 0, dimensions - 1);
    return axis;
  }

  void require_one_per_cell(std::span<const Real> values) const {
    if (detail::count(values) != cells()) {
      detail::refuse("the number of values", values.size(), "cells = " + detail::text(cells()));
    }
  }

  axes_type axes_;
  std::array<Index, size> extents_;
  point_type lengths_;
  Real width_;
  Index plane_ = 1;  // the cells that share their place on the last axis
  detail::Share share_;
  detail::Lazy<detail::ProductModes<Real>> modes_;
};

}  // namespace debye
