#pragma once

#include <algorithm>
#include <array>
#include <span>

#include <debye/collisions/on_hermite_axis.hpp>
#include <debye/detail/simd/prefetch.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/detail/simd/transpose.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/splitting/hermite/forces.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// All that happens to one species cell by cell in a nonlinear substep: half of its collisions, the
/// field's action, the other half, and the filter. Each is a sweep down the rows, so they run
/// together on one block of rows after the other, and remember little in between.
template <class Real, class Sweep>
class NonlinearFlow {
 public:
  DEBYE_SET_UP NonlinearFlow(Index cells, const Species<Real>& species, Index substeps)
      : degree_(species.basis.degree()),
        rows_(1 + round_up(degree_, block_rows<Real>)),
        padded_cells_(round_up(cells, lanes<Real>)),
        sweep_(make_sweep(degree_)),
        charge_to_mass_(species.charge / species.mass),
        frequency_(species.collision_frequency),
        roots_(rows_, Real(0)),
        impulse_(padded_cells_, Real(0)),
        density_(impulse_),
        shifted_(impulse_),
        push_(pushed_rows, impulse_),
        carry_(padded_cells_ * (fixed ? Sweep::carried : degree_ + 1), Real(0)) {
    for (Index k = 1; k <= degree_; ++k) {
      roots_[k] = species.basis.recurrence(k) / species.basis.temperature();
    }
    if (!vanishes(frequency_)) {
      collisions_ = {substeps, CollisionSweep<Real>(rows_, species.density)};
      collision_memory_ = {padded_cells_ * 2 * memory_size, Real(0)};
    }
    if (!vanishes(species.basis.filter().strength)) {
      for (Index k = 0; k < rows_; ++k) {
        filter_.push_back(filter_factor(species.basis.filter(), std::min(k, degree_), degree_));
      }
    }
  }

  /// Sets for how long the particles collide in a substep.
  void prepare(Index substep, const Real& collision_time) {
    if (collisions_.empty()) return;
    collisions_[substep].prepare(Real(frequency_ * collision_time / Real(2)), degree_);
  }

  /// Readies a substep, as species `s` of `forces`.
  void begin(const Forces<Real>& forces, Index s, const typename Schedule<Real>::Entry& substep,
             const Real& duration) {
    const auto& rows = forces.species[s];
    const Real scale = duration * charge_to_mass_;
    for (Index j = 0; j < count(forces.field); ++j) impulse_[j] = scale * forces.field[j];
    std::copy(rows.density.begin(), rows.density.end(), density_.begin());
    pushing_ = forces.corrected;
    if (pushing_) {
      std::copy(rows.shifted.begin(), rows.shifted.end(), shifted_.begin());
      for (Index p = 0; p < pushed_rows; ++p)
        std::copy(rows.push[p].begin(), rows.push[p].end(), push_[p].begin());
    }
    if constexpr (!fixed) {
      Real largest(0);
      for (const Real& value : impulse_) largest = larger(largest, magnitude(value));
      terms_ = sweep_.terms(Real(largest * roots_[degree_]), degree_);
    }
    colliding_ = substep.length > Real(0) && !collisions_.empty() ? substep.number : -1;
    filtering_ = substep.filters && !filter_.empty();
  }

  /// Adds to each mode of a tile the equilibrium, scaled to the density `extra`.
  static void add_density(const Real* extra, Real* rows) {
    add_row(rows, Real(1), extra, 1, tile_width<Real>);
  }

  [[nodiscard]] Index padded_cells() const { return padded_cells_; }

  /// Asks for what another thread has left in these cells.
  void prefetch_carry(Index from, Index to) const {
    prefetch(carry_.data() + from * carried(), (to - from) * carried());
  }

  /// Advances the block that starts at row `first`, in the cells from `from` up to `to`. The block
  /// above must be done there.
  void apply(Real* block, Index first, Index from, Index to) {
    if (colliding_ >= 0 || filtering_ || (pushing_ && first <= pushed_rows)) {
      run<true>(block, first, from, to);
    } else {
      run<false>(block, first, from, to);
    }
  }

 private:
  static constexpr bool fixed = Sweep::carried >= 0;
  static constexpr Index memory_size = 6;
  static constexpr Index pushed_rows = Forces<Real>::pushed_rows;

  static Sweep make_sweep(Index degree) {
    if constexpr (fixed) {
      return Sweep();
    } else {
      return Sweep(degree);
    }
  }

  [[nodiscard]] Index carried() const { return fixed ? Sweep::carried : terms_; }

  template <bool Extras, class B = Batch<Real>>
  DEBYE_NOINLINE void run(Real* block, Index first, Index from, Index to) {
    for (Index j = from; j < to; j += width<B>) {
      // These arrays are only ever read and written as packs.
      const std::span<B> stored(reinterpret_cast<B*>(carry_.data() + j * carried()),
                                static_cast<std::size_t>(carried()));
      if (first == 1) std::fill(stored.begin(), stored.end(), splat<B>(Real(0)));
      if constexpr (fixed) {
        std::array<B, static_cast<std::size_t>(Sweep::carried)> registers;
        DEBYE_UNROLL
        for (Index i = 0; i < Sweep::carried; ++i) nth(registers, i) = nth(stored, i);
        sweep_cells<Extras, B>(block, first, j, registers);
        DEBYE_UNROLL
        for (Index i = 0; i < Sweep::carried; ++i) nth(stored, i) = nth(registers, i);
      } else {
        sweep_cells<Extras, B>(block, first, j, stored);
      }
    }
  }

  template <bool Extras, class B>
  DEBYE_INLINE void sweep_cells(Real* block, Index first, Index j, std::span<B> carry) {
    const B impulse = load<B>(&impulse_[j]);
    const Real* const roots = roots_.data();
    const auto accelerate = [&](Index k, const B& row) DEBYE_INLINE_LAMBDA {
      return B(sweep_.next(carry, B(impulse * splat<B>(roots[k])), row));
    };
    if (first == 1) {
      B density = load<B>(&density_[j]);
      if (Extras && colliding_ >= 0) {
        for (Index half = 0; half < 2; ++half) collide<B>(half, j, 0, &density, 1);
      }
      static_cast<void>(accelerate(0, Extras && pushing_ ? load<B>(&shifted_[j]) : density));
    }
    for (Index row = 0; row < block_rows<Real>; row += width<B>) {
      const Index k = first + row;
      Real* const square = block + j * block_rows<Real> + row;
      Square<B> rows = load_transposed<B>(square, block_rows<Real>);
      if (Extras && colliding_ >= 0) collide<B>(0, j, k, rows.data(), width<B>);
      if (Extras && pushing_ && k <= pushed_rows) {
        constexpr Index pushed = std::min(width<B>, pushed_rows);
        DEBYE_UNROLL
        for (Index i = 0; i < pushed; ++i) nth(rows, i) += load<B>(&push_[k - 1 + i][j]);
      }
      DEBYE_UNROLL
      for (Index i = 0; i < width<B>; ++i) nth(rows, i) = accelerate(k + i, nth(rows, i));
      if (Extras && colliding_ >= 0) collide<B>(1, j, k, rows.data(), width<B>);
      if (Extras && filtering_) {
        DEBYE_UNROLL
        for (Index i = 0; i < width<B>; ++i) nth(rows, i) *= splat<B>(filter_[k + i]);
      }
      transpose<B>(rows);
      store_square<B>(square, block_rows<Real>, rows);
    }
  }

  template <class B>
  DEBYE_NOINLINE void collide(Index half, Index j, Index k, B* rows, Index number) {
    using Memory = typename CollisionSweep<Real>::template Memory<B>;
    static_assert(sizeof(Memory) == memory_size * sizeof(B));
    Memory& stored = reinterpret_cast<Memory*>(&collision_memory_[j * 2 * memory_size])[half];
    Memory memory = stored;
    const CollisionSweep<Real>& sweep = collisions_[colliding_];
    for (Index i = 0; i < number; ++i) rows[i] = sweep.next(memory, k + i, rows[i]);
    stored = memory;
  }

  Index degree_;
  Index rows_;
  Index padded_cells_;
  Sweep sweep_;
  Real charge_to_mass_;
  Real frequency_;
  Profile<Real> roots_;    // √(k/T0), and 0 in the rows that fill up the last block
  Aligned<Real> impulse_;  // t (q/m) E
  Aligned<Real> density_;
  Aligned<Real> shifted_;
  Vector<Aligned<Real>> push_;
  Aligned<Real> carry_;
  Vector<CollisionSweep<Real>> collisions_;
  Aligned<Real> collision_memory_;
  Profile<Real> filter_;
  Index terms_ = 0;
  Index colliding_ = -1;  // the present substep, if it has collisions
  bool filtering_ = false;
  bool pushing_ = false;
};

}  // namespace debye::detail
