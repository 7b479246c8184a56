#pragma once

#include <debye/detail/arithmetic.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// The Dougherty operator over a time t. With w = C_1/C_0 and e = √2 C_2/C_0 − w², which are the
/// local velocity and excess temperature in the units of the basis,
///
///     dC_k/dt = ν (S_k − k C_k),    S_k = √k w C_{k−1} + √(k(k−1)) e C_{k−2}.
///
/// This is 0 for k ≤ 2, so mass, momentum and energy are not touched. Each later row is integrated
/// exactly with S_k taken as linear in time. That is of second order, keeps every Maxwellian, and
/// ends on the local one as νt grows. Where the density or the temperature is negative, 0 stands in
/// for it: the operator would otherwise anti-diffuse.
template <class Real>
class CollisionSweep {
 public:
  /// What a cell hands from one row to the next.
  template <class V>
  struct Memory {
    V old1, old2;  // the two rows above, before the sweep
    V new1, new2;  // and after it
    V velocity;
    V excess;
  };

  CollisionSweep(Index rows, Real density)
      : density_(std::move(density)), rows_(rows, {Real(0), Real(0), Real(0), Real(0), Real(0)}) {}

  /// Sets νt ≥ 0.
  void prepare(const Real& exposure, Index degree) {
    for (Index k = 3; k <= degree; ++k) {
      const Real number = integer<Real>(k);
      const Real x = number * exposure;
      const Real decay = exp(Real(-x));
      const Real mean = mean_decay(x);
      rows_[k] = {decay, Real((mean - decay) / number), Real((Real(1) - mean) / number),
                  square_root<Real>(number), square_root<Real>(number * integer<Real>(k - 1))};
    }
  }

  template <class V>
  [[nodiscard]] DEBYE_INLINE V next(Memory<V>& m, Index k, const V& row) const {
    if (k <= 2) {
      find_moments(m, k, row);
      return row;
    }
    const Row& r = rows_[k];
    const auto blend = [&](const V& before, const V& after) DEBYE_INLINE_LAMBDA {
      return mul_add<V>(splat<V>(r.after), after, splat<V>(r.before) * before);
    };
    const V partial = mul_add<V>(splat<V>(r.pair_root) * m.excess, blend(m.old2, m.new2),
                                 splat<V>(r.decay) * row);
    V result = mul_add<V>(splat<V>(r.root) * m.velocity, blend(m.old1, m.new1), partial);
    m = {row, m.old1, result, m.new1, m.velocity, m.excess};
    return result;
  }

 private:
  struct Row {
    Real decay;   // exp(−kνt)
    Real before;  // the weight of S_k at the start
    Real after;   // and at the end
    Real root;
    Real pair_root;
  };

  template <class V>
  DEBYE_INLINE void find_moments(Memory<V>& m, Index k, const V& row) const {
    if (k == 0) {
      const V density = row + splat<V>(density_);
      m = {density, density, density, density, row, row};
      return;
    }
    const V floor = splat<V>(least_density_);
    if (k == 1) {
      m.velocity = row * positive_inverse(m.old1, floor);
    } else {
      const V spread = splat<V>(root_two_) * row * positive_inverse(m.old2, floor);
      m.excess = maximum<V>(V(spread - m.velocity * m.velocity), splat<V>(Real(-1)));
    }
    m = {row, m.old1, row, m.new1, m.velocity, m.excess};
  }

  /// (1 − exp(−x))/x, without cancellation.
  static Real mean_decay(const Real& x) {
    if (x > Real(1)) return Real((Real(1) - exp(Real(-x))) / x);
    Real sum(1);
    Real term(1);
    for (int n = 2; magnitude(term) > epsilon<Real>(); ++n) {
      term *= Real(-x) / Real(n);
      sum += term;
    }
    return sum;
  }

  Real density_;
  Real least_density_ = density_ / Real(1 << 20);
  Real root_two_ = square_root<Real>(Real(2));
  Vector<Row> rows_;
};

}  // namespace debye::detail
