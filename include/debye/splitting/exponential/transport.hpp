#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/hermite_basis.hpp>

namespace debye::detail {

/// Free transport of one species over a time h, for the modes of one tile.
///
/// Let V multiply by v − drift, ρ = 2c_N ≥ ‖V‖ and X = s h ρ. With Bessel's functions J_n,
///
///     exp(−i s h V) = Σ (J_n(X) + J_{n+2}(X)) Q_n,    Q_{n+1} = −2i (V/ρ) Q_n + Q_{n−1},
///
/// which is its series in Chebyshev's polynomials of the second kind. Clenshaw's rule sums it.
/// Such series go back to Tal-Ezer and Kosloff, J. Chem. Phys. 81 (1984) 3967.
template <class Real>
class Transport {
  using Promoted = AtLeastDouble<Real>;

 public:
  Transport(const HermiteBasis<Real>& basis, std::span<const Real> symbols, const Real& time)
      : rows_(basis.rows()),
        drifting_(!vanishes(basis.drift())),
        phase_(tile_width<Real>, Real(0)) {
    const Promoted bound = Promoted(2) * Promoted(basis.recurrence(basis.degree()));
    for (const Real& s : symbols) {
      terms_.push_back(round_up(
          terms_for(std::abs(estimate(Promoted(Promoted(s) * Promoted(time) * bound)))), 2));
    }
    const Index terms = *std::max_element(terms_.begin(), terms_.end());
    coefficients_ = {terms * lanes<Real>, Real(0)};
    for (Index lane = 0; lane < lanes<Real>; ++lane) {
      const Promoted travel = Promoted(nth(symbols, lane)) * Promoted(time);
      const Profile<Promoted> j = bessel(Promoted(travel * bound), terms + 2);
      for (Index n = 0; n < terms; ++n)
        coefficients_[n * lanes<Real> + lane] = Real(j[n] + j[n + 2]);
      phase_[lane] = Real(cos(Promoted(travel * Promoted(basis.drift()))));
      phase_[lanes<Real> + lane] = Real(-sin(Promoted(travel * Promoted(basis.drift()))));
    }
  }

  /// 2c_k/ρ from k = −1 on, with two zeros at each end.
  static Profile<Real> couplings(const HermiteBasis<Real>& basis) {
    Profile<Real> all(basis.rows() + 3, Real(0));
    for (Index k = 1; k < basis.rows(); ++k)
      all[k + 1] = basis.recurrence(k) / basis.recurrence(basis.degree());
    return all;
  }

  static Index scratch_size(Index rows) { return 3 * (rows + 4) * tile_width<Real>; }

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

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void apply(const Profile<Real>& couplings, Real* rows, Real* scratch) const {
    // The scratch is only ever read and written as packs.
    Row<B>* const sums = reinterpret_cast<Row<B>*>(scratch) + 2;
    const Complex<B> zero{splat<B>(Real(0)), splat<B>(Real(0))};
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const PackedRows<B, Real> y{rows + lane};
      for (Index k = -2; k < rows_ + 2; ++k)
        sums[k] = {k >= 0 && k < rows_ ? y[k] : zero, zero, zero};
      const Index terms = *std::max_element(&terms_[lane], &terms_[lane] + width<B>);
      // A strip of rows takes all terms while it is in the first cache, and slides up a row for
      // each.
      constexpr Index strip = width<B> == lanes<Real> ? 64 : 112;
      for (Index first = 0; first <= rows_ + terms; first += strip) {
        for (Index done = 0; done < std::min(terms, first + strip); done += 2) {
          if (first - done > rows_) continue;
          sweep<B>(couplings.data() + 1, &coefficients_[(terms - 2 - done) * lanes<Real> + lane],
                   sums, std::max<Index>(0, first - done),
                   std::min(rows_ + 1, first + strip - done));
        }
      }
      const Complex<B> phase = load_complex<B>(&phase_[lane]);
      for (Index k = 0; k < rows_; ++k) y.set(k, drifting_ ? phase * sums[k].even : sums[k].even);
    }
  }

 private:
  template <class B>
  struct Row {
    Complex<B> y;
    Complex<B> odd;  // the last b_n of each parity
    Complex<B> even;
  };

  /// J_0(x) to J_{size−1}(x), from their ratios and from J_0 + 2 Σ J_{2n} = 1.
  static Profile<Promoted> bessel(const Promoted& x, Index size) {
    Profile<Promoted> j(size + 1, Promoted(0));
    for (Index n = size - 1; n > 0; --n) j[n] = x / (integer<Promoted>(2 * n) - x * j[n + 1]);
    Promoted total = j[0] = Promoted(1);
    for (Index n = 1; n < size; ++n) {
      j[n] *= j[n - 1];
      if (n % 2 == 0) total += Promoted(2) * j[n];
    }
    for (Promoted& value : j) value /= total;
    return j;
  }

  /// Two terms of Clenshaw's rule, b_n = a_n y − 2i (V/ρ) b_{n+1} + b_{n+2}: an odd n in the rows
  /// from `from` up to `to`, and the even one below it a row behind.
  template <class B>
  static DEBYE_INLINE void sweep(const Real* couplings, const Real* coefficients, Row<B>* sums,
                                 Index from, Index to) {
    const B even_factor = load<B>(coefficients);
    const B odd_factor = load<B>(coefficients + lanes<Real>);
    // `even` comes as row k − 1 and leaves as k + 1, and `odd` as k − 2 and k.
    const auto row = [&](Index k, Complex<B>& even, Complex<B>& odd) DEBYE_INLINE_LAMBDA {
      const Complex<B> behind = subtract_i_product(add_product(even, even_factor, sums[k - 1].y),
                                                   splat<B>(couplings[k - 1]), odd);
      const B coupling = splat<B>(couplings[k]);
      odd = subtract_i_product(add_product(sums[k].odd, odd_factor, sums[k].y), coupling, even);
      even = sums[k + 1].even;
      sums[k].odd = odd = subtract_i_product(odd, splat<B>(couplings[k + 1]), even);
      sums[k - 1].even = subtract_i_product(behind, coupling, odd);
    };
    std::array<Complex<B>, 4> held{sums[from - 1].even, sums[from - 2].odd, sums[from].even,
                                   sums[from - 1].odd};
    Index k = from;
    for (; k + 1 < to; k += 2) {
      row(k, held[0], held[1]);
      row(k + 1, held[2], held[3]);
    }
    if (k < to) row(k, held[0], held[1]);
  }

  Index rows_;
  bool drifting_;
  Vector<Index> terms_;  // of each lane
  Aligned<Real> coefficients_;
  Aligned<Real> phase_;
};

}  // namespace debye::detail
