#pragma once

#include <debye/detail/simd/dense_matrix.hpp>
#include <debye/kernels/nodal/impulses.hpp>
#include <debye/kernels/nodal/nodes.hpp>
#include <debye/velocity/gyromotion.hpp>

namespace debye::detail {

/// Turns f in the plane of two Hermite axes, as dv_a/dθ = v_b and dv_b/dθ = −v_a do:
///
///     dC_kl/dθ = √(k (l + 1)) C_{k−1,l+1} − √(l (k + 1)) C_{k+1,l−1}.
///
/// That mixes only modes of one total degree, by an orthogonal matrix. It is exact for the total
/// degrees that both axes hold. Those past `top` are left alone.
template <class Real>
class PlaneRotation {
 public:
  PlaneRotation(const MomentRule<Real>& rule, Index a, Index b, Index top)
      : first_(rule, a), second_(rule, b) {
    if (count(rule.axes) == 3) {
      const Lines normal(rule, 3 - a - b);
      layers_ = normal.length;
      layer_stride_ = normal.stride;
    }
    for (Index d = 0; d <= std::min(top, first_.length + second_.length - 2); ++d)
      matrices_.emplace_back(size(d), size(d));
    column_ = term_ = next_ = {first_.length + 2, Promoted(0)};
    couplings_ = column_;
  }

  void prepare(const Real& angle) {
    for (Index d = 1; d < count(matrices_); ++d) {
      const Index n = size(d);
      const auto parts =
          static_cast<Index>(std::abs(estimate(angle)) * static_cast<double>(d) / 2) + 1;
      // Entry i + 1 is the mode k = lowest + i, and its coupling is to the one before.
      for (Index i = 0; i <= n; ++i) {
        const Index k = lowest(d) + i;
        couplings_[i + 1] = Promoted(angle) / integer<Promoted>(parts) *
                            square_root<Promoted>(integer<Promoted>(k * (d - k + 1)));
      }
      for (Index c = 0; c < n; ++c) {
        std::fill(column_.begin(), column_.end(), Promoted(0));
        column_[c + 1] = Promoted(1);
        for (Index part = 0; part < parts; ++part) exponentiate(n);
        for (Index r = 0; r < n; ++r) matrices_[d](r, c) = static_cast<Real>(column_[r + 1]);
      }
    }
  }

  template <class V = Pack<Real>>
  void apply(Real* rows, Real* scratch) const {
    const Index stride = (first_.stride - second_.stride) * tile_width<Real>;
    for (Index layer = 0; layer < layers_; ++layer) {
      for (Index d = 1; d < count(matrices_); ++d) {
        const Index k = lowest(d);
        const PackedRows<V, Real> line{
            rows + (layer * layer_stride_ + k * first_.stride + (d - k) * second_.stride) *
                       tile_width<Real>,
            stride};
        for (Index i = 0, n = size(d); i < n; ++i)
          store_complex(scratch + i * tile_width<Real>, line[i]);
        matrices_[d].multiply(scratch, tile_width<Real>, line.first, stride);
      }
    }
  }

 private:
  using Promoted = AtLeastDouble<Real>;

  [[nodiscard]] Index lowest(Index d) const { return std::max<Index>(0, d - second_.length + 1); }
  [[nodiscard]] Index size(Index d) const { return std::min(d, first_.length - 1) - lowest(d) + 1; }

  /// Taylor's series, for a generator of norm 2 at most.
  void exponentiate(Index n) {
    term_ = column_;
    std::fill(next_.begin(), next_.end(), Promoted(0));
    const Promoted negligible = epsilon<Promoted>() / Promoted(16);
    Promoted largest(1);
    for (int order = 1; order < 4 || largest > negligible; ++order) {
      largest = Promoted(0);
      for (Index i = 1; i <= n; ++i) {
        next_[i] =
            (couplings_[i] * term_[i - 1] - couplings_[i + 1] * term_[i + 1]) / Promoted(order);
        column_[i] += next_[i];
        largest = larger(largest, magnitude(next_[i]));
      }
      term_.swap(next_);
    }
  }

  Lines first_;
  Lines second_;
  Index layers_ = 1;
  Index layer_stride_ = 0;
  Vector<DenseMatrix<Real>> matrices_;  // by total degree
  Profile<Promoted> couplings_;
  Profile<Promoted> column_;
  Profile<Promoted> term_;
  Profile<Promoted> next_;
};

/// The motion dv/dt = v × Ω + a over a substep, which is v ← M v + D a. M is one rotation in a
/// plane if Ω lies along an axis, and three otherwise.
///
/// The corner of a product, whose total degree over the turning axes is above each one's degree,
/// lacks modes that a rotation would fill. Shifts pump such a corner up, so it is emptied.
template <class Real>
class Gyration {
 public:
  /// `frequency` is Ω = qB/m.
  Gyration(const MomentRule<Real>& rule, const std::array<Real, 3>& frequency)
      : frequency_(frequency) {
    Index used = 0;
    Index possible = 0;
    for (Index normal = 0; normal < 3; ++normal) {
      const Index a = (normal + 1) % 3;
      const Index b = (normal + 2) % 3;
      const bool alike = std::max(a, b) < count(rule.axes) &&
                         rule.axes[a].speed == rule.axes[b].speed &&
                         rule.axes[a].drift == Real(0) && rule.axes[b].drift == Real(0);
      possible += alike ? 1 : 0;
      if (alike ? vanishes(nth(frequency, normal)) : nth(frequency, normal) == Real(0)) continue;
      normal_ = normal;
      ++used;
    }
    const bool one_plane = used == 1;
    if (!one_plane && (used < 2 || possible < 3)) return;
    const bool at_rest = std::all_of(frequency.begin(), frequency.end(),
                                     [](const Real& part) { return part == Real(0); });
    const Index top = at_rest ? all_degrees : find_corner(rule, frequency);
    if (one_plane) {
      planes_.emplace_back(rule, (normal_ + 1) % 3, (normal_ + 2) % 3, top);
    } else {
      for (const auto& [a, b] : order)
        planes_.emplace_back(rule, a, b, is_plain<Real> ? top : all_degrees);
    }
  }

  [[nodiscard]] bool turns() const { return !planes_.empty(); }
  /// D
  [[nodiscard]] const Real& response(Index a, Index b) const { return nth(nth(response_, a), b); }

  void prepare(const Real& duration) {
    const Gyromotion<Real> motion(frequency_, duration);
    response_ = motion.response;
    Matrix3<Real> map = motion.rotation;
    if (count(planes_) == 1) {
      const auto& row = nth(map, (normal_ + 1) % 3);
      planes_[0].prepare(angle_of(nth(row, (normal_ + 1) % 3), nth(row, (normal_ + 2) % 3)));
      return;
    }
    // Givens rotations take M to 1, so their inverses make it up.
    for (Index i = 0; i < count(planes_); ++i) {
      const auto [a, b] = nth(order, i);
      const Real angle = angle_of(nth(nth(map, a), a), nth(nth(map, b), a));
      for (Index c = 0; c < 3; ++c) {
        const Real upper = nth(nth(map, a), c);
        nth(nth(map, a), c) = cos(angle) * upper + sin(angle) * nth(nth(map, b), c);
        nth(nth(map, b), c) = Real(cos(angle) * nth(nth(map, b), c) - sin(angle) * upper);
      }
      planes_[i].prepare(Real(-angle));
    }
  }

  void apply(Real* rows, Real* scratch) const {
    for (const Index k : corner_)
      std::fill_n(rows + k * tile_width<Real>, tile_width<Real>, Real(0));
    for (Index i = count(planes_); i-- > 0;) planes_[i].apply(rows, scratch);
  }

 private:
  static constexpr Index all_degrees = 3 * max_product_degree;
  static constexpr std::array<std::array<Index, 2>, 3> order{{{0, 1}, {0, 2}, {1, 2}}};

  /// Lists the rows of the corner, and returns the highest total degree outside it.
  Index find_corner(const MomentRule<Real>& rule, const Vector3<Real>& frequency) {
    const TotalDegree degree(rule, frequency);
    for (Index k = 0; k < degree.rows(); ++k) {
      if (degree.of_row(k) > degree.top()) corner_.push_back(k);
    }
    return degree.top();
  }

  /// Newton's method, since a scalar need not have atan2.
  static Real angle_of(const Real& x, const Real& y) {
    constexpr Index unit = Index{1} << 20;
    if (std::hypot(estimate(x), estimate(y)) < estimate(epsilon<Real>())) return Real(0);
    Real angle = ratio<Real>(std::llround(std::atan2(estimate(y), estimate(x)) * unit), unit);
    for (double digits = 12; digits < 3 * log_precision<Real>(); digits *= 3) {
      angle += Real((y * cos(angle) - x * sin(angle)) / (x * cos(angle) + y * sin(angle)));
    }
    return angle;
  }

  std::array<Real, 3> frequency_;
  Index normal_ = 0;
  Vector<PlaneRotation<Real>> planes_;
  Vector<Index> corner_;
  Matrix3<Real> response_;
};

}  // namespace debye::detail
