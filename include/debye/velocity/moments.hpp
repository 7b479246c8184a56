#pragma once

// The moments of f up to the second, in one form for every basis.
//
// With u = (v − drift)/speed on each axis, the *low rows* are the integrals of f times 1, u_a,
// u_a u_b and (u_a² − 1)/√2. They are the first Hermite coefficients, and sums of a grid's rows. A
// basis with rings has one more: the integral of f v_⊥².

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>

#include <debye/detail/scalar.hpp>
#include <debye/types.hpp>

namespace debye {
namespace detail {

template <class Real>
struct AxisRule {
  Index extent;  // the axis's number of rows
  Real drift;
  Real speed;
  Profiles<Real> weights;  // of its first rows, in the integrals of 1, u and (u² − 1)/√2
};

/// Velocities that a basis knows only by their size v_⊥, and in which nothing flows. Each ring is a
/// line of rows along the one axis.
template <class Real>
struct Rings {
  Index freedom = 0;           // the number of velocities that they stand for
  Profile<Real> weights = {};  // of each ring in an integral over those
  Profile<Real> squares = {};  // its v_⊥²
};

/// How the low rows follow from the rows of a basis.
template <class Real>
struct MomentRule {
  bool whole;  // whether the rows hold the equilibrium too
  Vector<AxisRule<Real>> axes;
  /// On a simplex, the first row of each line along axis 0, and then the number of rows. The lines
  /// are numbered as those of the product, and some are empty. A product has none.
  Vector<Index> starts = {};
  /// They take the place of axis 1.
  Rings<Real> rings = {};

  [[nodiscard]] bool has_rings() const { return rings.freedom > 0; }
  /// The degrees of freedom, among which a temperature is shared.
  [[nodiscard]] Index freedom() const { return count(axes) + rings.freedom; }

  /// An axis that is not there has one row.
  [[nodiscard]] Index extent(Index a) const {
    return a < count(axes) ? axes[a].extent : a == 1 && has_rings() ? count(rings.weights) : 1;
  }
  [[nodiscard]] Index lines() const { return extent(1) * extent(2); }
  [[nodiscard]] Index first(Index line) const {
    return starts.empty() ? line * axes[0].extent : starts[line];
  }
  [[nodiscard]] Index length(Index line) const { return first(line + 1) - first(line); }
  [[nodiscard]] Index rows() const { return first(lines()); }

  /// The row of the mode or point (k_1, k_2, k_3), or −1 if a simplex lacks it.
  [[nodiscard]] Index row(const std::array<Index, 3>& k) const {
    const Index line = k[2] * extent(1) + k[1];
    return k[0] < length(line) ? first(line) + k[0] : -1;
  }

  /// The inverse of `row`.
  [[nodiscard]] std::array<Index, 3> indices(Index k) const {
    const Index line = starts.empty()
                           ? k / axes[0].extent
                           : std::upper_bound(starts.begin(), starts.end(), k) - starts.begin() - 1;
    return {k - first(line), line % extent(1), line / extent(1)};
  }

  /// How far out row k is, as an index along axis a. On a simplex, that counts the degrees along
  /// all axes.
  [[nodiscard]] Index level(Index k, Index a) const {
    const std::array<Index, 3> along = indices(k);
    if (starts.empty()) return nth(along, a);
    double share = 0;
    for (Index b = 0; b < count(axes); ++b) share += double(nth(along, b)) / double(extent(b) - 1);
    return std::lround(share * double(extent(a) - 1));
  }

  /// The number of low rows.
  [[nodiscard]] Index size() const { return across() + (has_rings() ? 1 : 0); }
  /// The low row of v_⊥².
  [[nodiscard]] Index across() const { return second(0, count(axes)); }
  /// The low row of u_a u_b.
  [[nodiscard]] Index second(Index a, Index b) const {
    return 1 + count(axes) + (a <= b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b);
  }

  /// For each low row, the power of u along each axis.
  [[nodiscard]] std::array<std::array<Index, 3>, 10> orders() const {
    std::array<std::array<Index, 3>, 10> all{};
    for (Index a = 0; a < count(axes); ++a) {
      nth(nth(all, 1 + a), a) = 1;
      for (Index b = 0; b < count(axes); ++b) nth(nth(all, second(a, b)), a) = a == b ? 2 : 1;
    }
    if (has_rings()) nth(all, across()) = {0, 2, 0};
    return all;
  }

  /// The rows of an axis that have weight, and that weight. An axis that is not there has one row.
  [[nodiscard]] Index reach(Index a) const {
    return a < count(axes) ? count(axes[a].weights[0]) : extent(a);
  }
  [[nodiscard]] Real weight(Index a, Index power, Index k) const {
    if (a < count(axes)) return axes[a].weights[power][k];
    if (a > 1 || !has_rings()) return Real(1);
    return power == 2 ? Real(rings.weights[k] * rings.squares[k]) : rings.weights[k];
  }

  /// On a grid, the volume in v of each point of a line along the first axis.
  [[nodiscard]] Real volume(Index line) const {
    return Real(weight(0, 0, 0) * weight(1, 0, line % extent(1)) * weight(2, 0, line / extent(1)));
  }
  [[nodiscard]] Profile<Real> volumes() const {
    Profile<Real> all;
    for (Index line = 0; line < lines(); ++line) all.push_back(volume(line));
    return all;
  }
};

/// The sum of a Hermite mode's degrees along the axes that B turns.
class TotalDegree {
 public:
  template <class Real>
  TotalDegree(const MomentRule<Real>& rule, const std::array<Real, 3>& field) {
    for (Index a = 0; a < count(rule.axes); ++a) {
      nth(extents_, a) = rule.axes[a].extent;
      nth(turns_, a) = nth(field, (a + 1) % 3) != Real(0) || nth(field, (a + 2) % 3) != Real(0);
      if (nth(turns_, a)) top_ = std::max(top_, nth(extents_, a) - 1);
    }
  }

  [[nodiscard]] Index rows() const { return extents_[0] * extents_[1] * extents_[2]; }
  [[nodiscard]] bool turns(Index axis) const { return nth(turns_, axis); }
  /// The highest degree of those axes.
  [[nodiscard]] Index top() const { return top_; }

  [[nodiscard]] Index of_row(Index k) const {
    Index sum = 0;
    for (std::size_t a = 0; a < 3; k /= extents_[a++]) sum += turns_[a] ? k % extents_[a] : 0;
    return sum;
  }

 private:
  std::array<Index, 3> extents_{1, 1, 1};
  std::array<bool, 3> turns_{};
  Index top_ = 0;
};

/// Writes the products of one entry of `factor(a)` for each axis, the first axis fastest.
template <class Real, class Factor>
void outer_product(Index axes, const Factor& factor, Real* to, Index stride) {
  const Index second = axes > 1 ? count(factor(1)) : 1;
  const Index third = axes > 2 ? count(factor(2)) : 1;
  for (Index line = 0; line < second * third; ++line) {
    Real scale = axes > 1 ? factor(1)[line % second] : Real(1);
    if (axes > 2) scale *= factor(2)[line / second];
    for (const Real& value : factor(0)) {
      *to = scale * value;
      to += stride;
    }
  }
}

/// The same for the rows of a basis, which may be a simplex.
template <class Real, class Factor>
void outer_product(const MomentRule<Real>& rule, const Factor& factor, Real* to, Index stride) {
  for (Index line = 0; line < rule.lines(); ++line) {
    Real scale =
        count(rule.axes) > 1 || rule.has_rings() ? factor(1)[line % rule.extent(1)] : Real(1);
    if (count(rule.axes) > 2) scale *= factor(2)[line / rule.extent(1)];
    for (Index k = 0, end = rule.length(line); k < end; ++k, to += stride)
      *to = scale * factor(0)[k];
  }
}

/// One species at the cells.
template <class Real>
struct Moments {
  template <class Species>
  Moments(const Species& species, Index cells)
      : rule(species.basis.moment_rule()),
        charge(species.charge),
        mass(species.mass),
        mean_density(species.density),
        rows(zero_profiles<Real>(rule.size(), cells)) {}

  MomentRule<Real> rule;
  Real charge;
  Real mass;
  Real mean_density;
  Profiles<Real> rows;
  Real root_two = square_root<Real>(Real(2));

  [[nodiscard]] Index axes() const { return count(rule.axes); }
  [[nodiscard]] Index cells() const { return count(rows[0]); }
  [[nodiscard]] const Real& drift(Index a) const { return rule.axes[a].drift; }
  [[nodiscard]] const Real& speed(Index a) const { return rule.axes[a].speed; }

  /// ∫ f dv
  [[nodiscard]] Real density(Index j) const {
    return rule.whole ? rows[0][j] : Real(mean_density + rows[0][j]);
  }
  /// The density less its mean.
  [[nodiscard]] Real excess(Index j) const {
    return rule.whole ? Real(rows[0][j] - mean_density) : rows[0][j];
  }
  /// ∫ (v − drift)_a f dv
  [[nodiscard]] Real first(Index a, Index j) const { return Real(speed(a) * rows[1 + a][j]); }
  /// ∫ (v − drift)_a (v − drift)_b f dv, if the density is n.
  [[nodiscard]] Real second(Index a, Index b, Index j, const Real& n) const {
    const Real& row = rows[rule.second(a, b)][j];
    return Real(speed(a) * speed(b) * (a == b ? Real(n + root_two * row) : row));
  }
  /// ∫ v_⊥² f dv, which is 0 without rings.
  [[nodiscard]] Real across(Index j) const {
    return rule.has_rings() ? rows[rule.across()][j] : Real(0);
  }
  /// The variance about the local velocity, as a mean over the degrees of freedom.
  [[nodiscard]] Real variance(Index j) const {
    const Real n = density(j);
    Real sum = across(j);
    for (Index a = 0; a < axes(); ++a) sum += second(a, a, j, n) - first(a, j) * first(a, j) / n;
    return Real(sum / (integer<Real>(rule.freedom()) * n));
  }
  /// ∫ v_a f dv
  [[nodiscard]] Real flux(Index a, Index j) const {
    return Real(first(a, j) + drift(a) * density(j));
  }
  /// ∫ v_a v_b f dv, if the density is n. With `excess` for n, it lacks only a constant.
  [[nodiscard]] Real stress(Index a, Index b, Index j, const Real& n) const {
    return Real(second(a, b, j, n) + drift(a) * (first(b, j) + drift(b) * n) +
                drift(b) * first(a, j));
  }
  /// ½ m ∫ |v|² f dv, if the density is n.
  [[nodiscard]] Real energy(Index j, const Real& n) const {
    Real sum = across(j);
    for (Index a = 0; a < axes(); ++a) sum += stress(a, a, j, n);
    return Real(mass * sum / Real(2));
  }
};

}  // namespace detail

/// What a `Solver` asks of its basis, beside the kernels of its flows. `content_type` says whether
/// a state holds coefficients or values. `moment_rule()` has the weights that make its moments from
/// them, and its degrees of freedom.
template <class T>
concept BasisPolicy = requires(const T& basis) {
  typename T::point_type;
  typename T::content_type;
  { T::dimensions } -> std::convertible_to<Index>;
  { basis.rows() } -> std::convertible_to<Index>;
  { basis.moment_rule() } -> std::same_as<detail::MomentRule<typename T::real_type>>;
};

namespace detail {

template <class Basis>
concept OnGrid = std::same_as<typename Basis::content_type, PointValues>;

template <class Basis>
inline constexpr bool is_simplex = false;

/// The type of a mean velocity, which on rings has only its part along x.
template <class Basis>
using FlowOf =
    std::conditional_t<Ringed<Basis>, typename Basis::real_type, typename Basis::point_type>;

/// The number of factors in a product over the velocities, of which rings are one.
template <class Basis>
inline constexpr Index factors_of = Basis::dimensions + (Ringed<Basis> ? 1 : 0);

/// Axis a of a product, or a basis of one axis itself.
template <class Basis>
const auto& axis_of(const Basis& basis, [[maybe_unused]] Index a) {
  if constexpr (requires { basis.axis(a); }) {
    return basis.axis(a);
  } else {
    return basis;
  }
}

/// Component a of an array, or a scalar itself.
template <class Real, class Point>
auto& component(Point& point, [[maybe_unused]] Index a) {
  if constexpr (std::same_as<std::remove_const_t<Point>, Real>) {
    return point;
  } else {
    return nth(point, a);
  }
}

}  // namespace detail
}  // namespace debye
