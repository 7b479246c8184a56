#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/hermite_basis.hpp>

namespace debye::detail {

/// What is stored for a float is found in double.
template <class Real>
using Wider = std::conditional_t<std::is_same_v<Real, float>, double, Real>;

/// Free transport of one species over a time h, for the modes of one tile.
///
/// Let V multiply by v − drift, ρ = 2c_N ≥ ‖V‖ and X = s h ρ. With Bessel's functions J_n,
///
///     exp(−i s h V) = Σ (J_n(X) + J_{n+2}(X)) Q_n,    Q_{n+1} = −2i (V/ρ) Q_n + Q_{n−1},
///
/// which is its series in Chebyshev's polynomials of the second kind. Clenshaw's rule sums it.
template <class Real>
class Transport {
  using Wide = Wider<Real>;

 public:
  Transport(const HermiteBasis<Real>& basis, std::span<const Real> symbols, const Real& time)
      : rows_(basis.rows()),
        drifting_(Dual<Real> || basis.drift() != Real(0)),
        phase_(point, Real(0)) {
    const Wide bound = Wide(2) * Wide(basis.recurrence(basis.degree()));
    for (const Real& s : symbols) {
      terms_ = std::max(terms_, terms_for(std::abs(estimate(Wide(Wide(s) * Wide(time) * bound)))));
    }
    coefficients_ = {terms_ * lanes<Real>, Real(0)};
    for (Index lane = 0; lane < lanes<Real>; ++lane) {
      const Wide travel = Wide(at(symbols, lane)) * Wide(time);
      const Profile<Wide> j = bessel(Wide(travel * bound), terms_ + 2);
      for (Index n = 0; n < terms_; ++n)
        coefficients_[n * lanes<Real> + lane] = Real(j[n] + j[n + 2]);
      phase_[lane] = Real(cos(Wide(travel * Wide(basis.drift()))));
      phase_[lanes<Real> + lane] = Real(-sin(Wide(travel * Wide(basis.drift()))));
    }
  }

  /// 2c_k/ρ, with a 0 at each end.
  static Profile<Real> couplings(const HermiteBasis<Real>& basis) {
    Profile<Real> all(basis.rows() + 1, Real(0));
    for (Index k = 1; k < basis.rows(); ++k)
      all[k] = basis.recurrence(k) / basis.recurrence(basis.degree());
    return all;
  }

  static Index scratch_size(Index rows) { return 2 * (rows + 2) * point; }

  /// The terms that reach round-off, by Kapteyn's bound on J_n(x).
  static Index terms_for(double x) {
    const double wanted = -log_precision<Real>();
    Index n = Index(x) + 2;
    for (; x > 0; ++n) {
      const double z = x / double(n);
      const double root = std::sqrt(1 - z * z);
      if (double(n) * (root + std::log(z / (1 + root))) < wanted) break;
    }
    return n;
  }

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void apply(const Profile<Real>& couplings, Real* rows, Real* scratch) const {
    std::fill_n(scratch, scratch_size(rows_), Real(0));
    const auto sum = [&](Index n) { return scratch + (n % 2 * (rows_ + 2) + 1) * point; };
    // A strip of rows takes all terms while it is in the first cache, and slides up a row for each.
    constexpr Index strip = 48;
    for (Index first = 0; first < rows_ + terms_; first += strip) {
      for (Index done = std::max<Index>(0, first - rows_); done < std::min(terms_, first + strip);
           ++done) {
        const Index n = terms_ - 1 - done;
        sweep<V>(couplings.data(), load<V>(&coefficients_[n * lanes<Real>]), {rows}, {sum(n + 1)},
                 {sum(n)}, std::max<Index>(0, first - done), std::min(rows_, first + strip - done));
      }
    }
    const Column<V, Real> result{sum(0)};
    const Complex<V> phase = load_complex<V>(phase_.data());
    for (Index k = 0; k < rows_; ++k)
      Column<V, Real>{rows}.set(k, drifting_ ? phase * result[k] : result[k]);
  }

 private:
  static constexpr Index point = block_rows<Real>;

  /// J_0(x) to J_{size−1}(x), from their ratios and from J_0 + 2 Σ J_{2n} = 1.
  static Profile<Wide> bessel(const Wide& x, Index size) {
    Profile<Wide> j(size + 1, Wide(0));
    for (Index n = size - 1; n > 0; --n) j[n] = x / (integer<Wide>(2 * n) - x * j[n + 1]);
    Wide total = j[0] = Wide(1);
    for (Index n = 1; n < size; ++n) {
      j[n] *= j[n - 1];
      if (n % 2 == 0) total += Wide(2) * j[n];
    }
    for (Wide& value : j) value /= total;
    return j;
  }

  /// older ← older + coefficient·y − 2i (V/ρ) newer
  template <class V>
  static DEBYE_INLINE void sweep(const Real* couplings, const V& coefficient, Column<V, Real> y,
                                 Column<V, Real> newer, Column<V, Real> older, Index from,
                                 Index to) {
    Complex<V> above = newer[from - 1];
    Complex<V> here = newer[from];
    const auto row = [&](Index k, Complex<V>& neighbour) DEBYE_INLINE_LAMBDA {
      const Complex<V> part = subtract_i_product(add_product(older[k], coefficient, y[k]),
                                                 splat<V>(couplings[k]), neighbour);
      neighbour = newer[k + 1];
      older.set(k, subtract_i_product(part, splat<V>(couplings[k + 1]), neighbour));
    };
    Index k = from;
    for (; k + 1 < to; k += 2) {
      row(k, above);
      row(k + 1, here);
    }
    if (k < to) row(k, above);
  }

  Index rows_;
  bool drifting_;
  Index terms_ = 0;
  Aligned<Real> coefficients_;
  Aligned<Real> phase_;
};

}  // namespace debye::detail
