#pragma once

#include <debye/detail/checks.hpp>
#include <debye/detail/simd/dense_matrix.hpp>
#include <debye/transport/impulses.hpp>
#include <debye/transport/lines.hpp>
#include <debye/velocity/plane_turns.hpp>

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
    if (!rule.starts.empty()) find_places(rule, a, b);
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
    if (!places_.empty()) return apply_to_simplex<V>(rows, scratch);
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

  /// The two axes have one degree, so a simplex holds all or none of a layer's modes of a total
  /// degree.
  void find_places(const MomentRule<Real>& rule, Index a, Index b) {
    for (Index layer = 0; layer < layers_; ++layer) {
      std::array<Index, 3> mode{layer, layer, layer};
      for (Index d = 1; d < first_.length; ++d) {
        Vector<Index> places;
        for (Index k = 0; k <= d; ++k) {
          nth(mode, a) = k;
          nth(mode, b) = d - k;
          places.push_back(rule.row(mode) * tile_width<Real>);
        }
        if (places[0] >= 0) places_.push_back(places);
      }
    }
  }

  template <class V>
  void apply_to_simplex(Real* rows, Real* scratch) const {
    for (const Vector<Index>& places : places_) {
      const Index n = count(places);
      const PackedRows<V, Real> both{scratch};
      for (Index i = 0; i < n; ++i) both.set(i, load_complex<V>(rows + places[i]));
      matrices_[n - 1].multiply(scratch, tile_width<Real>, scratch + n * tile_width<Real>,
                                tile_width<Real>);
      for (Index i = 0; i < n; ++i) store_complex(rows + places[i], both[n + i]);
    }
  }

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
  Vector<Vector<Index>> places_;        // on a simplex, of the modes of each layer and total degree
  Profile<Promoted> couplings_;
  Profile<Promoted> column_;
  Profile<Promoted> term_;
  Profile<Promoted> next_;
};

/// The motion dv/dt = v × Ω + a over a substep, which is v ← M v + D a.
///
/// The corner of a product, whose total degree over the turning axes is above each one's degree,
/// lacks modes that a rotation would fill. Shifts pump such a corner up, so it is emptied.
template <class Real>
class Gyration {
 public:
  /// `frequency` is Ω = qB/m.
  Gyration(const MomentRule<Real>& rule, const std::array<Real, 3>& frequency)
      : frequency_(frequency), turns_(frequency, [&](Index a, Index b) {
          return std::max(a, b) < count(rule.axes) && rule.axes[a].speed == rule.axes[b].speed &&
                 rule.axes[a].drift == Real(0) && rule.axes[b].drift == Real(0) &&
                 (rule.starts.empty() || rule.extent(a) == rule.extent(b));
        }) {
    const TotalDegree degree(rule, frequency);
    for (Index k = 0; rule.starts.empty() && k < degree.rows(); ++k) {
      if (degree.of_row(k) > degree.top()) corner_.push_back(k);
    }
    for (const auto& turn : turns_.turns()) {
      // A plane may be there only for the derivatives of dual numbers.
      const bool cornered = degree.turns(turn.a) && degree.turns(turn.b);
      planes_.emplace_back(rule, turn.a, turn.b, cornered ? degree.top() : 2 * max_product_degree);
    }
  }

  [[nodiscard]] bool turns() const { return !planes_.empty(); }
  /// D
  [[nodiscard]] const Real& response(Index a, Index b) const { return nth(nth(response_, a), b); }

  void prepare(const Real& duration) {
    const Gyromotion<Real> motion(frequency_, duration);
    response_ = motion.response;
    turns_.decompose(motion.rotation);
    for (Index i = 0; i < count(planes_); ++i) planes_[i].prepare(turns_.turns()[i].angle);
  }

  void apply(Real* rows, Real* scratch) const {
    for (const Index k : corner_)
      std::fill_n(rows + k * tile_width<Real>, tile_width<Real>, Real(0));
    for (const PlaneRotation<Real>& plane : planes_) plane.apply(rows, scratch);
  }

 private:
  std::array<Real, 3> frequency_;
  PlaneTurns<Real> turns_;
  Vector<PlaneRotation<Real>> planes_;
  Vector<Index> corner_;
  Matrix3<Real> response_;
};

}  // namespace debye::detail
