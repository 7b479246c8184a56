#pragma once

#include <array>

#include <debye/transport/monomials.hpp>
#include <debye/transport/remap/line_remap.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// Gives f in each cell the flux and the stress that it should have. The remap keeps them until it
/// clips, but a gyration shears f in every step, and what it clips would add up to heat.
///
/// With w = (v − u)/σ for the wanted velocity and thermal speed, f is multiplied by 1 + Σ c_α w^α
/// over the monomials up to the degree 2, where Σ_β c_β ∫ w^α w^β f dv is what ∫ w^α f dv lacks.
/// The factor is kept within ½ and 2, and the density exact.
template <class Real, Index Axes>
class ExactMoments {
  using Terms = Monomials<Axes>;
  static constexpr Index w = tile_width<Real>;
  static constexpr Index size = Terms::up_to(2);
  template <class B>
  using Low = std::array<B, std::size_t{size}>;
  /// By the power along each axis, up to a degree of 4.
  template <class B>
  using Sums = std::array<std::array<std::array<B, 5>, 5>, 5>;

 public:
  /// It restores the moments along the axes that are `chosen`.
  template <class Basis>
  ExactMoments(const Basis& basis, const Real& density, const std::array<bool, 3>& chosen)
      : least_(density * power(epsilon<Real>(), 2)) {
    for (Index m = 0; m < size; ++m) {
      const auto& [p, q, r] = nth(Terms::powers, m);
      nth(restored_, m) = (p == 0 || chosen[0]) && (q == 0 || chosen[1]) && (r == 0 || chosen[2]);
    }
    for (Index a = 0; a < 3; ++a) {
      Profile<Real>& along = nth(velocities_, a);
      for (Index k = 0; a < Axes && k < axis_of(basis, a).points(); ++k)
        along.push_back(axis_of(basis, a).velocity(k));
      if (a >= Axes) along.push_back(Real(0));
      if (a < Axes) volume_ *= axis_of(basis, a).spacing();
      if (a < Axes) narrowest_ = larger(narrowest_, power(axis_of(basis, a).spacing(), 2));
    }
  }

  /// For the pack of cells at `rows`. `wanted` has its ∫ v^α f dv.
  template <class B>
  DEBYE_NOINLINE void restore(Real* rows, const typename Terms::template Set<B>& wanted) const {
    const B zero = splat<B>(Real(0));
    const B one = splat<B>(Real(1));
    const B inverse = one / maximum<B>(wanted[0], splat<B>(least_));
    typename Terms::template Set<B> central;
    for (Index m = 0; m < Terms::size; ++m) nth(central, m) = nth(wanted, m) * inverse;
    Frame<B> frame{{zero, zero, zero}, zero};
    std::array<B, std::size_t{Axes}> back;
    for (Index a = 0; a < Axes; ++a) nth(back, a) = B(-(nth(frame.mean, a) = nth(central, 1 + a)));
    Terms::template shift<2>(central, back);
    // Any measure of the thermal speed serves, so none needs a root.
    B variance = splat<B>(narrowest_);
    for (Index a = 0; a < Axes; ++a)
      variance = maximum<B>(variance, nth(central, Terms::neighbour(1 + a, a, 1)));
    const B spacing = splat<B>(square_root<Real>(narrowest_));
    frame.scale = splat<B>(Real(2)) / (spacing + variance / spacing);

    const Sums<B> sums = sum_powers(rows, frame);
    const B weight = inverse * splat<B>(volume_);
    std::array<Low<B>, std::size_t{size}> matrix;
    Low<B> lacking;
    for (Index m = 0; m < size; ++m) {
      const auto& [p, q, r] = nth(Terms::powers, m);
      for (Index l = 0; l < size; ++l) {
        const auto& [x, y, z] = nth(Terms::powers, l);
        nth(nth(matrix, m), l) = nth(restored_, m) && nth(restored_, l)
                                     ? B(weight * nth(nth(nth(sums, p + x), q + y), r + z))
                                     : zero;
      }
      nth(lacking, m) = nth(restored_, m) ? nth(central, m) : zero;
      for (Index i = 0; i < Terms::degree(m); ++i) nth(lacking, m) = nth(lacking, m) * frame.scale;
      nth(lacking, m) = nth(lacking, m) - nth(matrix, m)[0];
    }
    solve(matrix, lacking);
    multiply(rows, frame, lacking, sums[0][0][0]);
  }

 private:
  template <class B>
  struct Frame {
    std::array<B, 3> mean;
    B scale;  // 1/σ

    [[nodiscard]] DEBYE_INLINE B at(Index axis, const Real& velocity) const {
      return B((splat<B>(velocity) - nth(mean, axis)) * scale);
    }
  };

  /// Calls `use(first row, w along the axes 1 and 2)` for each line along the normal.
  template <class B, class Use>
  DEBYE_INLINE void for_each_line(Real* rows, const Frame<B>& frame, const Use& use) const {
    for (const Real& third : velocities_[2]) {
      for (const Real& second : velocities_[1]) {
        use(rows, frame.at(1, second), frame.at(2, third));
        rows += count(velocities_[0]) * w;
      }
    }
  }

  template <class B>
  Sums<B> sum_powers(Real* rows, const Frame<B>& frame) const {
    const B zero = splat<B>(Real(0));
    Sums<B> sums;
    for (auto& plane : sums) plane.fill({zero, zero, zero, zero, zero});
    for_each_line(rows, frame, [&](const Real* line, const B& y, const B& z) DEBYE_INLINE_LAMBDA {
      std::array<B, 5> along{zero, zero, zero, zero, zero};
      for (const Real& velocity : velocities_[0]) {
        const B x = frame.at(0, velocity);
        B term = load<B>(line);
        line += w;
        DEBYE_UNROLL
        for (B& sum : along) {
          sum = sum + term;
          term = term * x;
        }
      }
      B of_z = splat<B>(Real(1));
      for (Index r = 0; r < (Axes > 2 ? 5 : 1); ++r, of_z = of_z * z) {
        B across = of_z;
        for (Index q = 0; q + r < 5; ++q, across = across * y) {
          for (Index p = 0; p + q + r < 5; ++p) {
            B& sum = nth(nth(nth(sums, p), q), r);
            sum = mul_add<B>(across, nth(along, p), sum);
          }
        }
      }
    });
    return sums;
  }

  /// Gaussian elimination. A trace on the diagonal keeps it regular for a vacuum or a single point.
  template <class B>
  static void solve(std::array<Low<B>, std::size_t{size}>& matrix, Low<B>& values) {
    const B trace = splat<B>(Real(Real(1000) * epsilon<Real>()));
    for (Index m = 0; m < size; ++m) {
      B& pivot = nth(nth(matrix, m), m);
      pivot = splat<B>(Real(1)) / maximum<B>(pivot, trace);
      for (Index l = m + 1; l < size; ++l) {
        const B share = nth(nth(matrix, m), l) * pivot;
        for (Index i = l; i < size; ++i)
          nth(nth(matrix, l), i) =
              neg_mul_add<B>(share, nth(nth(matrix, m), i), nth(nth(matrix, l), i));
        nth(values, l) = neg_mul_add<B>(share, nth(values, m), nth(values, l));
      }
    }
    for (Index m = size; m-- > 0;) {
      for (Index l = m + 1; l < size; ++l)
        nth(values, m) = neg_mul_add<B>(nth(nth(matrix, m), l), nth(values, l), nth(values, m));
      nth(values, m) = nth(values, m) * nth(nth(matrix, m), m);
    }
  }

  template <class B>
  void multiply(Real* rows, const Frame<B>& frame, const Low<B>& coefficients,
                const B& number) const {
    const B zero = splat<B>(Real(0));
    const B least = splat<B>(ratio<Real>(1, 2));
    const B most = splat<B>(Real(2));
    B sum = zero;
    for_each_line(rows, frame, [&](Real* line, const B& y, const B& z) DEBYE_INLINE_LAMBDA {
      std::array<B, 3> parabola{splat<B>(Real(1)), zero, zero};
      DEBYE_UNROLL
      for (Index m = 0; m < size; ++m) {
        const auto& [p, q, r] = nth(Terms::powers, m);
        B term = nth(coefficients, m);
        for (Index i = 0; i < q + r; ++i) term = term * (i < q ? y : z);
        nth(parabola, p) = nth(parabola, p) + term;
      }
      for (const Real& velocity : velocities_[0]) {
        const B x = frame.at(0, velocity);
        const B factor = mul_add<B>(x, mul_add<B>(x, parabola[2], parabola[1]), parabola[0]);
        const B value = load<B>(line) * clipped<B>(factor, least, most);
        sum = sum + value;
        store<B>(line, value);
        line += w;
      }
    });
    const B scale = (number + splat<B>(least_)) / (sum + splat<B>(least_));
    const Index all = count(velocities_[0]) * count(velocities_[1]) * count(velocities_[2]);
    for (Index k = 0; k < all; ++k) store<B>(rows + k * w, B(scale * load<B>(rows + k * w)));
  }

  std::array<Profile<Real>, 3> velocities_;  // An axis that is not there has one, which is 0.
  Low<bool> restored_{};
  Real least_;                // a density that counts as a vacuum
  Real volume_ = Real(1);     // of a point
  Real narrowest_ = Real(0);  // the square of the largest spacing
};

}  // namespace debye::detail
