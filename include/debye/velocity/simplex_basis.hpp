#pragma once

#include <algorithm>
#include <array>

#include <debye/velocity/tensor_basis.hpp>

namespace debye {

/// The products of one to three Hermite axes with Σ k_a/degree_a ≤ 1, for `DriftKick`. It is about
/// as accurate as the `TensorBasis` of the same axes, with half of its rows in two velocities, and
/// under a quarter in three. Its rows are in the order of that product's.
///
///     debye::SimplexBasis cube(hermite, hermite, hermite);
template <BasisPolicy Axis, class... Others>
class SimplexBasis {
  static_assert(!detail::OnGrid<Axis>,
                "the axes of a SimplexBasis are HermiteBasis: for grids, use a TensorBasis");
  using Product = TensorBasis<Axis, Others...>;
  using Indices = std::array<Index, 1 + sizeof...(Others)>;

 public:
  static constexpr Index dimensions = Product::dimensions;  ///< The number of velocity axes.
  using real_type = typename Product::real_type;            ///< The type of its real numbers.
  using point_type = typename Product::point_type;          ///< The type of a velocity.
  using content_type =
      typename Product::content_type;  ///< Whether a state's rows are coefficients or values of f.
  using axis_type = Axis;              ///< The type of an axis, a `HermiteBasis`.

  /// Takes one `HermiteBasis` for each velocity axis.
  explicit SimplexBasis(const Axis& first, const Others&... others)
      : product_(first, others...), rule_(product_.moment_rule()) {
    const auto degree = [&](Index a) { return std::max<Index>(rule_.extent(a) - 1, 1); };
    rule_.starts.push_back(0);
    for (Index line = 0; line < rule_.lines(); ++line) {
      // The share that is left for the first axis, in units of 1/(degree(1)·degree(2)).
      const Index left = degree(1) * degree(2) - line % rule_.extent(1) * degree(2) -
                         line / rule_.extent(1) * degree(1);
      rule_.starts.push_back(rule_.starts.back() +
                             (left < 0 ? 0 : 1 + left * degree(0) / (degree(1) * degree(2))));
    }
  }

  /// The basis along velocity axis a.
  [[nodiscard]] const Axis& axis(Index a) const { return product_.axis(a); }
  /// The number of its modes.
  [[nodiscard]] Index rows() const { return rule_.rows(); }

  /// The row of the mode (k_1, k_2, k_3).
  [[nodiscard]] Index row(const Indices& indices) const {
    static_cast<void>(product_.row(indices));
    std::array<Index, 3> all{};
    std::copy(indices.begin(), indices.end(), all.begin());
    const Index found = rule_.row(all);
    if (found < 0)
      detail::refuse("the mode " + detail::rounded_text(indices) +
                     " is not in the SimplexBasis, whose modes have Σ k/degree ≤ 1");
    return found;
  }

  /// The indices along each axis of row k, which is the inverse of `row`.
  [[nodiscard]] Indices indices(Index k) const {
    detail::require_range("k", k, 0, rows() - 1);
    Indices along{};
    std::copy_n(rule_.indices(k).begin(), along.size(), along.begin());
    return along;
  }

  /// The weights from which the solver makes the moments.
  [[nodiscard]] detail::MomentRule<real_type> moment_rule() const { return rule_; }

 private:
  Product product_;
  detail::MomentRule<real_type> rule_;
};

namespace detail {

template <class... Axes>
inline constexpr bool is_simplex<SimplexBasis<Axes...>> = true;

}  // namespace detail

}  // namespace debye
