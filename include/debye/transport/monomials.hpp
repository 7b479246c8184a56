#pragma once

#include <array>
#include <utility>

#include <debye/detail/arithmetic.hpp>

namespace debye::detail {

/// The monomials v^α of degree up to 3 in so many velocities, by degree. After 1, they are the v_a,
/// and then the v_a v_b in the order of the low rows. A set of moments has one ∫ v^α f dv for each.
template <Index Axes>
struct Monomials {
  using Powers = std::array<Index, 3>;

  /// How many have at most this degree.
  static constexpr Index up_to(Index degree) {
    Index number = 1;
    for (Index a = 1; a <= Axes; ++a) number = number * (degree + a) / a;
    return number;
  }

  static constexpr Index size = up_to(3);

  template <class T>
  using Set = std::array<T, std::size_t{size}>;

  static constexpr Set<Powers> powers = [] {
    Set<Powers> all{};
    for (Index degree = 0, next = 0; degree <= 3; ++degree) {
      for (Index z = 0; z <= (Axes > 2 ? degree : 0); ++z) {
        for (Index y = 0; y <= (Axes > 1 ? degree - z : 0); ++y)
          nth(all, next++) = {degree - y - z, y, z};
      }
    }
    return all;
  }();

  static constexpr Index degree(Index m) {
    return nth(powers, m)[0] + nth(powers, m)[1] + nth(powers, m)[2];
  }

  static constexpr Index number_of(const Powers& wanted) {
    Index m = 0;
    while (nth(powers, m) != wanted) ++m;
    return m;
  }

  /// The number of v_a².
  static constexpr Index square(Index a) { return 1 + Axes + a * (a + 1) / 2 + a; }

  /// The number of monomial m times v_a to the power `change`.
  static constexpr Index neighbour(Index m, Index a, Index change) {
    Powers changed = nth(powers, m);
    nth(changed, a) += change;
    return number_of(changed);
  }

  /// Turns the moments of f(v) into those of f(v − w), up to a `Degree`. Along each axis in turn,
  /// that is Taylor's shift of a polynomial by repeated use of Horner's rule.
  template <Index Degree, class V>
  static DEBYE_INLINE void shift(Set<V>& moments, const std::array<V, std::size_t{Axes}>& w) {
    [&]<std::size_t... I>(std::index_sequence<I...>) DEBYE_INLINE_LAMBDA {
      const auto add =
          [&]<std::size_t N>(std::integral_constant<std::size_t, N>) DEBYE_INLINE_LAMBDA {
            constexpr Addition one = additions[N];
            if constexpr (one.target < up_to(Degree)) {
              nth(moments, one.target) =
                  mul_add<V>(nth(w, one.axis), nth(moments, one.source), nth(moments, one.target));
            }
          };
      (add(std::integral_constant<std::size_t, I>()), ...);
    }(std::make_index_sequence<additions.size()>());
  }

 private:
  struct Addition {
    Index target;
    Index axis;
    Index source;
  };

  /// A monomial takes as many as its degree.
  static constexpr auto additions = [] {
    std::array<Addition, std::size_t{3 * size - up_to(2) - up_to(1) - 1}> all{};
    Index next = 0;
    for (Index a = 0; a < Axes; ++a) {
      for (Index least = 1; least <= 3; ++least) {
        for (Index m = size - 1; m > 0; --m) {
          if (nth(nth(powers, m), a) >= least) nth(all, next++) = {m, a, neighbour(m, a, -1)};
        }
      }
    }
    return all;
  }();
};

}  // namespace debye::detail
