#pragma once

#include <algorithm>
#include <array>

#include <debye/transport/lines.hpp>
#include <debye/velocity/filter.hpp>

namespace debye::detail {

/// Whether mode k of n is at the fine end of a Hermite axis: in its last tenth, and no low moment.
constexpr bool is_fine_mode(Index k, Index n) {
  return k >= 3 && k >= n - std::max<Index>(2, n / 10);
}

/// Measures how much of a species has mixed down to the finest scale in v that its basis holds.
/// What gets there undamped comes back as a false echo, which the later state cannot show.
///
/// On Hermite functions, that is the norm of the fine modes, less what the filter takes while they
/// are crossed. On a grid, it is the alternating sum of each line, against the sum of its moduli.
template <class Real>
class FineContent {
 public:
  /// The steps between two looks. A wave takes longer to pass, if the step resolves it.
  static constexpr Index interval = 8;

  /// The squared norms of the fine part and of the whole.
  using Squares = std::array<double, 2>;

  template <class Basis>
  DEBYE_SET_UP explicit FineContent(const Basis& basis) {
    const MomentRule<Real> rule = basis.moment_rule();
    if constexpr (OnGrid<Basis>) {
      for (Index a = 0; a < Basis::dimensions; ++a) lines_.emplace_back(rule, a);
    } else {
      weights_ = Profile<Real>(basis.rows(), Real(0));
      for (Index a = 0; a < Basis::dimensions; ++a) {
        const auto& axis = axis_of(basis, a);
        for (Index row = 0; row < basis.rows(); ++row) {
          const Index k = rule.level(row, a);
          if (!is_fine_mode(k, axis.rows())) continue;
          weights_[row] = larger(
              weights_[row], power(filter_factor(axis.filter(), k, axis.degree()), 2 * interval));
        }
      }
    }
  }

  /// Of the modes of one tile. The first number of each row is left out if it is the `mean`.
  template <class V = Pack<Real>>
  [[nodiscard]] DEBYE_NOINLINE Squares of_tile(const Real* rows, bool mean) const {
    using Row = Twice<V>;
    const Row zero = splat<Row>(Real(0));
    Row fine = zero;
    Row all = zero;
    for (Index k = 0; k < count(weights_); ++k) {
      const Row value = load<Row>(rows + k * tile_width<Real>);
      const Row square = value * value;
      fine = mul_add<Row>(splat<Row>(weights_[k]), square, fine);
      all = all + square;
    }
    for (const Lines& lines : lines_) {
      Row along = zero;
      all = zero;
      lines.for_each([&](Index first) {
        Row alternating = zero;
        Row moduli = zero;
        for (Index k = 0; k < lines.length; ++k) {
          const Row value = load<Row>(rows + (first + k * lines.stride) * tile_width<Real>);
          alternating = value - alternating;
          moduli = moduli + PackTraits<Row>::absolute(value);
        }
        along = mul_add<Row>(alternating, alternating, along);
        all = mul_add<Row>(moduli, moduli, all);
      });
      fine = maximum<Row>(fine, along);
    }
    std::array<Real, std::size_t{2 * tile_width<Real>}> parts;
    store<Row>(parts.data(), fine);
    store<Row>(parts.data() + tile_width<Real>, all);
    Squares sums{};
    for (Index i = mean ? 1 : 0; i < tile_width<Real>; ++i) {
      sums = {sums[0] + estimate(nth(parts, i)),
              sums[1] + estimate(nth(parts, tile_width<Real> + i))};
    }
    return sums;
  }

 private:
  Profile<Real> weights_;  // of the square of each Hermite mode
  Vector<Lines> lines_;    // along each axis of a grid
};

}  // namespace debye::detail
