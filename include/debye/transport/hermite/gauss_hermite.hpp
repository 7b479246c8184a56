#pragma once

#include <debye/detail/simd/dense_matrix.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/nodes.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// Multiplication by u on the first n Hermite functions is Q diag(u_k) Qᵀ, where the u_k are the
/// Gauss–Hermite nodes and Q_mk is h_m(u_k), normalised. The nodes come in pairs ±u, so the even
/// and the odd modes each need half of Q. Their order is: those above 0, then 0, then those below.
template <class Real>
class GaussHermite {
 public:
  explicit GaussHermite(Index size)
      : nodes(size, Real(0)),
        first_rows(zero_profiles<Real>(3, size)),
        odd_(size / 2),
        even_(size - odd_),
        to_{DenseMatrix<Real>(even_, even_), DenseMatrix<Real>(odd_, odd_)},
        from_(to_) {
    for (Index k = 0; k < even_; ++k) {
      const Extended u = k < odd_ ? root(size - 1 - k) : Extended(0);
      const Profile<Extended> h = functions(u);
      Extended norm(0);
      for (Index m = 0; m < size; ++m) norm += h[m] * h[m];
      for (Index m = 0; m < size; ++m) {
        const auto entry = static_cast<Real>(Extended(h[m] / square_root<Extended>(norm)));
        if (m % 2 == 0 || k < odd_) nth(to_, m % 2)(k, m / 2) = nth(from_, m % 2)(m / 2, k) = entry;
        if (m < 3) first_rows[m][k] = entry;
        if (m < 3 && k < odd_) first_rows[m][even_ + k] = m == 1 ? Real(-entry) : entry;
      }
      nodes[k] = static_cast<Real>(u);
      if (k < odd_) nodes[even_ + k] = -nodes[k];
    }
  }

  Profile<Real> nodes;
  Profiles<Real> first_rows;  // of Q

  /// Multiplies a line, whose rows are `stride` scalars apart, by Qᵀ. `scratch` holds two lines.
  template <class V = Pack<Real>>
  void to_nodes(Real* first, Index stride, Real* scratch) const {
    split_by_parity<V>(first, stride, scratch);
    butterflies<V>({scratch}, {first, stride});
  }

  /// The same by Q.
  template <class V = Pack<Real>>
  void from_nodes(Real* first, Index stride, Real* scratch) const {
    butterflies<V>({first, stride}, {scratch});
    join_parities(scratch, first, stride);
  }

  /// Multiplies a line by Q diag(factors) Qᵀ. `scratch` holds two lines.
  template <class V>
  DEBYE_INLINE void multiply_at_nodes(PackedRows<V, Real> line, PackedRows<V, Real> factors,
                                      Real* scratch) const {
    const PackedRows<V, Real> parts{scratch};
    split_by_parity<V>(line.first, line.stride, scratch);
    for (Index k = 0, odd = odd_, even = even_; k < odd; ++k) {
      const Complex<V> above = (parts[k] + parts[even + k]) * factors[k];
      const Complex<V> below = (parts[k] - parts[even + k]) * factors[even + k];
      parts.set(k, above + below);
      parts.set(even + k, above - below);
    }
    if (even_ > odd_) parts.set(odd_, parts[odd_] * factors[odd_]);
    join_parities(scratch, line.first, line.stride);
  }

 private:
  using Extended = LongDouble<Real>;

  /// Puts the even and the odd part of a line at the nodes above 0 into `scratch`.
  template <class V>
  DEBYE_INLINE void split_by_parity(Real* first, Index stride, Real* scratch) const {
    const PackedRows<V, Real> line{first, stride};
    // Rows far apart would share their cache sets, and the products read them many times.
    const PackedRows<V, Real> modes{
        stride == tile_width<Real> ? first : scratch + count(nodes) * tile_width<Real>};
    for (Index m = 0; stride != tile_width<Real> && m < count(nodes); ++m) modes.set(m, line[m]);
    to_[0].multiply(modes.first, 2 * tile_width<Real>, scratch, tile_width<Real>);
    to_[1].multiply(modes.first + tile_width<Real>, 2 * tile_width<Real>,
                    scratch + even_ * tile_width<Real>, tile_width<Real>);
  }

  void join_parities(const Real* parts, Real* first, Index stride) const {
    from_[0].multiply(parts, tile_width<Real>, first, 2 * stride);
    from_[1].multiply(parts + even_ * tile_width<Real>, tile_width<Real>, first + stride,
                      2 * stride);
  }

  template <class V>
  DEBYE_INLINE void butterflies(PackedRows<V, Real> from, PackedRows<V, Real> to) const {
    for (Index k = 0, odd = odd_, even = even_; k < odd; ++k) {
      const Complex<V> a = from[k];
      const Complex<V> b = from[even + k];
      to.set(k, a + b);
      to.set(even + k, a - b);
    }
    if (even_ > odd_) to.set(odd_, from[odd_]);
  }

  /// h_0 to h_n at u, times exp(−u²/4), which keeps them in range.
  [[nodiscard]] Profile<Extended> functions(const Extended& u) const {
    Profile<Extended> h(count(nodes) + 1, Extended(exp(Extended(-u * u / Extended(4)))));
    h[1] *= u;
    for (Index m = 1; m < count(nodes); ++m) {
      h[m + 1] = (u * h[m] - square_root<Extended>(integer<Extended>(m)) * h[m - 1]) /
                 square_root<Extended>(integer<Extended>(m + 1));
    }
    return h;
  }

  /// The root of h_n that has `below` roots under it: by Sturm's count, and then Newton's method.
  [[nodiscard]] Extended root(Index below) const {
    const Index n = count(nodes);
    constexpr Index unit = Index{1} << 20;
    Index low = 0;
    for (Index step = 32 * unit; step > 0; step /= 2) {
      const double u = (static_cast<double>(low + step) + 0.318) / unit;
      Index under = 0;
      double pivot = 1;
      for (Index m = 0; m < n; ++m) {
        pivot = -u - static_cast<double>(m) / pivot;
        under += pivot < 0 ? 1 : 0;
      }
      if (under <= below) low += step;
    }
    Extended u = ratio<Extended>(low, unit);
    for (double e_folds = 8; e_folds < 2 * log_precision<Extended>(); e_folds *= 2) {
      const Profile<Extended> h = functions(u);
      u -= h[n] / (square_root<Extended>(integer<Extended>(n)) * h[n - 1]);
    }
    return u;
  }

  Index odd_;
  Index even_;
  std::array<DenseMatrix<Real>, 2> to_;  // by parity
  std::array<DenseMatrix<Real>, 2> from_;
};

/// A product of Hermite axes, at the nodes of those that have a direction in space.
template <class Real>
class HermiteVariables {
  Vector<GaussHermite<Real>> transforms_;
  MomentRule<Real> row_rule_;

 public:
  template <class Basis>
  HermiteVariables(const Species<Real, Basis>& species, Index axes)
      : row_rule_(species.basis.moment_rule()), nodes(make_nodes(species, axes)) {}

  static constexpr bool renewed = false;
  Nodes<Real> nodes;

  [[nodiscard]] const MomentRule<Real>& row_rule() const { return row_rule_; }
  [[nodiscard]] Index scratch_size() const {
    Index longest = 0;
    for (const GaussHermite<Real>& axis : transforms_)
      longest = std::max(longest, count(axis.nodes));
    return 2 * longest * tile_width<Real>;
  }

  void to_nodes(Real* rows, Real* scratch) const {
    for_each_line(rows, [&](const auto& axis, Real* line, Index stride) {
      axis.to_nodes(line, stride, scratch);
    });
  }

  void from_nodes(Real* rows, Real* scratch) const {
    for_each_line(rows, [&](const auto& axis, Real* line, Index stride) {
      axis.from_nodes(line, stride, scratch);
    });
  }

 private:
  /// The equilibrium is n times the first function, whose derivative is the second over −√T0.
  template <class Basis>
  Nodes<Real> make_nodes(const Species<Real, Basis>& species, Index axes) {
    MomentRule<Real> rule = species.basis.moment_rule();
    Profiles<Real> velocities;
    Profiles<Real> shapes;
    Profiles<Real> slopes;
    for (AxisRule<Real>& axis : rule.axes) {
      if (count(transforms_) < axes) {
        axis.weights = transforms_.emplace_back(axis.extent).first_rows;
        for (Real& u : velocities.emplace_back(transforms_.back().nodes))
          u = Real(axis.drift + axis.speed * u);
      }
      shapes.emplace_back(axis.weights[0]).resize(static_cast<std::size_t>(axis.extent), Real(0));
      for (Real& value : slopes.emplace_back(axis.weights[1]))
        value *= -species.density / axis.speed;
    }
    Nodes<Real> made(std::move(rule), axes, velocities);
    made.set_equilibrium(shapes, slopes);
    return made;
  }

  template <class Use>
  void for_each_line(Real* rows, const Use& use) const {
    for (Index a = 0; a < count(transforms_); ++a) {
      const Lines lines(nodes.rule, a);
      lines.for_each([&](Index first) {
        use(transforms_[a], rows + first * tile_width<Real>, lines.stride * tile_width<Real>);
      });
    }
  }
};

}  // namespace debye::detail
