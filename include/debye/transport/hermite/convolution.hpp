#pragma once

#include <debye/transport/lines.hpp>

namespace debye::detail {

/// Convolves each cell along one Hermite axis with a function whose coefficients are t_j:
///
///     C_k ← Σ_j √binomial(k, j) t_j C_{k−j}.
///
/// With t the shifted Ψ_0, that is a shift. With t a Maxwellian, it is a diffusion too.
template <class Real, class AnyLines = Lines>
class Convolution {
 public:
  explicit Convolution(const AnyLines& lines) : lines_(lines), binomials_(lines.length, {}) {
    using Extended = LongDouble<Real>;
    for (Index k = 0; k < lines.length; ++k) {
      roots.push_back(square_root<Real>(integer<Real>(k)));
      Extended root(1);
      for (Index j = 0; j <= k; ++j) {
        // Far past the range of a float, where no t_j that matters can be.
        binomials_[k].push_back(
            static_cast<Real>(sizeof(Real) == 4 && root > Extended(1e30) ? Extended(1e30) : root));
        root *= square_root<Extended>(ratio<Extended>(k - j, j + 1));
      }
    }
    for (const Real& root : binomials_.back())
      floors_.push_back(Real(epsilon<Real>() / (Real(4) * root)));
  }

  Profile<Real> roots;  // √k

  [[nodiscard]] Index scratch_size() const {
    return lines_.length * (lines_.length + 1) * lanes<Real>;
  }

  /// For the cells of one register. `next()` returns t_1, t_2, …, and is called while they matter.
  template <class B, class Next>
  DEBYE_INLINE void apply(Real* rows, Real* scratch, Next next) const {
    const Index top = lines_.length - 1;

    Index terms = 0;
    // Every second term may be 0, and dual numbers need one more than their values.
    for (Index quiet = 0; terms < top && quiet < 2;) {
      // Each cell drops its own tiny terms, so that its result does not depend on its neighbours
      // in the pack, which change with the number of ranks.
      const B term = PackTraits<B>::drop_below(next(), splat<B>(floors_[terms + 1]));
      store<B>(scratch + terms++ * width<B>, term);
      quiet = PackTraits<B>::sum(PackTraits<B>::absolute(term)) <= floors_[terms] ? quiet + 1 : 0;
      if (quiet == 2 && is_plain<Real>) return convolve<B>(rows, scratch, terms - 2);
    }
    convolve<B>(rows, scratch, terms);
  }

  /// For the t_j of a Maxwellian of the velocity w and the excess variance e, which have
  /// √(j + 1) t_{j+1} = w t_j + √j e t_{j−1}.
  template <class B>
  void apply_gaussian(Real* rows, const B& w, const B& e, Real* scratch) const {
    B before = splat<B>(Real(0));
    B last = splat<B>(Real(1));
    apply<B>(rows, scratch, [&, j = Index{0}]() mutable {
      B next =
          (w * last + splat<B>(roots[j]) * e * before) * splat<B>(Real(Real(1) / roots[j + 1]));
      ++j;
      before = std::exchange(last, next);
      return next;
    });
  }

 private:
  static constexpr Index lines_at_once = vectorized<Real> ? 8 : 1;

  template <class B>
  DEBYE_NOINLINE void convolve(Real* rows, Real* scratch, Index terms) const {
    if (terms == 0) return;
    // The factors in the order of their use: from the last row up, the smallest term first.
    Real* const table = scratch + lines_.length * width<B>;
    Real* entry = table;
    for (Index k = lines_.length - 1; k > 0; --k) {
      for (Index j = std::min(k, terms); j > 0; --j, entry += width<B>) {
        store<B>(entry, B(load<B>(scratch + (j - 1) * width<B>) * splat<B>(binomials_[k][j])));
      }
    }
    sweep_all<B>(lines_, rows, table, terms);
  }

  /// Lines of like length go together, and a shorter one joins in at its own last row.
  template <class B>
  DEBYE_INLINE static void sweep_all(const RaggedLines& lines, Real* rows, const Real* table,
                                     Index terms) {
    constexpr Index group = vectorized<Real> ? 4 : 1;
    for (Index i = 0; i < count(lines.all); i += group) {
      const Vector<Index>* const first = &lines.all[i];
      const Index size = std::min(group, count(lines.all) - i);
      const Real* entry = table;
      for (Index k = lines.length - 1; k > 0; entry += std::min(k--, terms) * width<B>) {
        if (size == group && k < count(first[group - 1])) {
          sum_row<group, B>(first, k, rows, entry, terms);
          continue;
        }
        for (Index l = 0; l < size && k < count(first[l]); ++l)
          sum_row<1, B>(first + l, k, rows, entry, terms);
      }
    }
  }

  template <Index Number, class B>
  DEBYE_INLINE static void sum_row(const Vector<Index>* lines, Index k, Real* rows,
                                   const Real* entry, Index terms) {
    std::array<B, static_cast<std::size_t>(Number)> sums;
    DEBYE_UNROLL
    for (Index i = 0; i < Number; ++i) nth(sums, i) = load<B>(rows + lines[i][k]);
    for (Index from = k - std::min(k, terms); from < k; ++from, entry += width<B>) {
      const B factor = load<B>(entry);
      DEBYE_UNROLL
      for (Index i = 0; i < Number; ++i)
        nth(sums, i) = mul_add<B>(factor, load<B>(rows + lines[i][from]), nth(sums, i));
    }
    DEBYE_UNROLL
    for (Index i = 0; i < Number; ++i) store<B>(rows + lines[i][k], nth(sums, i));
  }

  template <class B>
  DEBYE_INLINE void sweep_all(const Lines& lines, Real* rows, const Real* table,
                              Index terms) const {
    // Adjacent lines are one row apart, or along axis 0 one line.
    const bool along_first = lines.stride == 1;
    const Index run = along_first ? lines.number : lines.stride;
    const Index gap = (along_first ? lines.length : 1) * tile_width<Real>;
    for (Index i = 0; i < lines.number; i += run) {
      Real* line = rows + lines.first(i) * tile_width<Real>;
      Index left = run;
      for (; left >= lines_at_once; left -= lines_at_once, line += lines_at_once * gap)
        sweep<lines_at_once, B>(line, gap, table, terms);
      for (; left > 0; --left, line += gap) sweep<1, B>(line, gap, table, terms);
    }
  }

  template <Index Number, class B>
  DEBYE_INLINE void sweep(Real* line, Index gap, const Real* entry, Index terms) const {
    const Index stride = lines_.stride * tile_width<Real>;
    for (Index k = lines_.length - 1; k > 0; --k) {
      Real* const row = line + k * stride;
      std::array<B, static_cast<std::size_t>(Number)> sums;
      DEBYE_UNROLL
      for (Index i = 0; i < Number; ++i) nth(sums, i) = load<B>(row + i * gap);
      for (const Real* from = row - std::min(k, terms) * stride; from != row;
           from += stride, entry += width<B>) {
        const B factor = load<B>(entry);
        DEBYE_UNROLL
        for (Index i = 0; i < Number; ++i)
          nth(sums, i) = mul_add<B>(factor, load<B>(from + i * gap), nth(sums, i));
      }
      DEBYE_UNROLL
      for (Index i = 0; i < Number; ++i) store<B>(row + i * gap, nth(sums, i));
    }
  }

  AnyLines lines_;
  Profiles<Real> binomials_;  // their roots
  Profile<Real> floors_;      // below which each t_j is negligible
};

}  // namespace debye::detail
