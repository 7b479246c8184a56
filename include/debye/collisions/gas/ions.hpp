#pragma once

#include <algorithm>
#include <memory>

#include <debye/collisions/gas/outcomes.hpp>
#include <debye/collisions/operator.hpp>
#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/jet.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/transport/remap/keep_positive.hpp>

namespace debye::detail {

/// The rates at which the rows of an `AxialGrid` gain from each other, for tiles of cells. It takes
/// the rows point by point, so that those which a block of them gains from lie in one range.
template <class Real>
class GainMatrix {
  static constexpr Index w = tile_width<Real>;
  static constexpr Index block = 6;  // rows whose sums fill twelve registers

 public:
  /// `weights` are those of the rows in the density.
  template <class T>
  GainMatrix(const Vector<const IonRates<T>*>& gases, Index points, const Profile<Real>& weights)
      : losses(count(weights), Real(0)) {
    const Index size = count(weights);
    for (Index i = 0; i < size; ++i)
      order.push_back(i % (size / points) * points + i / (size / points));
    for (Index first = 0; first < size; first += block) {
      Profile<Real> dense(size * block, Real(0));
      Range range{size, 0};
      for (Index from = 0; from < size; ++from) {
        for (Index i = 0; i < std::min(block, size - first); ++i) {
          T rate(0);
          for (const IonRates<T>* gas : gases) rate += gas->passages[order[from]][order[first + i]];
          if (vanishes(rate)) continue;
          has_negative = has_negative || rate < T(0);
          losses[from] += static_cast<Real>(rate);
          dense[from * block + i] =
              static_cast<Real>(rate) * (weights[order[from]] / weights[order[first + i]]);
          range = {std::min(range.first, from), from + 1};
        }
      }
      ranges_.push_back({std::min(range.first, range.end), range.end});
      entries_.insert(entries_.end(), dense.begin() + ranges_.back().first * block,
                      dense.begin() + range.end * block);
    }
  }

  Vector<Index> order;   // the row of each place
  Profile<Real> losses;  // the rate at which each place loses to the others
  bool has_negative = false;

  /// The places that `multiply` writes.
  [[nodiscard]] Index padded_size() const { return count(ranges_) * block; }

  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void multiply(const Real* from, Real* to) const {
    const Real* entries = entries_.data();
    for (const Range& range : ranges_) {
      for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
        std::array<Complex<B>, block> sums;
        sums.fill({splat<B>(Real(0)), splat<B>(Real(0))});
        const Real* entry = entries;
        for (Index k = range.first; k < range.end; ++k, entry += block) {
          const Complex<B> f = load_complex<B>(from + k * w + lane);
          DEBYE_UNROLL
          for (Index i = 0; i < block; ++i)
            nth(sums, i) = add_product(nth(sums, i), splat<B>(entry[i]), f);
        }
        DEBYE_UNROLL
        for (Index i = 0; i < block; ++i) store_complex(to + i * w + lane, nth(sums, i));
      }
      entries += (range.end - range.first) * block;
      to += block * w;
    }
  }

 private:
  struct Range {
    Index first;
    Index end;
  };

  Vector<Range> ranges_;
  Profile<Real> entries_;
};

/// The collisions of heavy particles with any gases, on a tile.
///
/// With x = νh/2 and the gain G = K f of the trapezoid rule's middle, a whole kick makes
/// ((1 − x) f + hG)/(1 + x). G is scaled in each cell to what is lost, so the density is exact.
///
/// K is dense, and where the step follows a much faster species, G changes little in it. So G is
/// renewed only every few steps, and the trapezoid rule then makes up for those between. A steady
/// state has no error from that. Each tile has its own pace, since ions collide far more often in a
/// sheath than in the bulk.
template <class Real>
class IonCollisions {
  static constexpr Index w = tile_width<Real>;
  /// The largest ν·time between two renewals. The error of a transient is a twelfth of its square.
  static constexpr double longest_exposure = 0.3;

 public:
  /// The part of one process: its account, and the energy that it takes from a particle of each
  /// row.
  struct Account {
    Index number;
    const Profile<double>* energy;
  };

  /// All that does not depend on the step.
  struct Problem {
    Index species;
    Index tiles;
    Index most_steps;  // between two renewals
    Real density;      // a usual one
    std::shared_ptr<const GainMatrix<Real>> matrix;
    Profile<Real> weights;
    Profile<Real> volumes;
    Vector<Account> accounts;
  };

  IonCollisions(Problem problem, const Real& time_step)
      : problem_(std::move(problem)),
        time_step_(time_step),
        gains_(problem_.tiles, matrix().padded_size()),
        memories_(problem_.tiles, {{count(problem_.accounts), 0}}) {
    double most = 0;
    for (Index i = 0; i < size(); ++i) {
      // No particle collides more than once in a step.
      const Real wanted = matrix().losses[i] * time_step / Real(2);
      const Real x = std::min(wanted, Real(1));
      const Real weight = problem_.weights[matrix().order[i]];
      const Real implicit = Real(1) / (Real(1) + x);
      places_.push_back({matrix().order[i] * w,
                         weight,
                         Real(Real(1) / larger(wanted, Real(1))),
                         {x, Real(Real(2) * x * implicit), Real(x * implicit)},
                         {Real(time_step / Real(2)), Real(time_step * implicit),
                          Real(time_step * implicit / Real(2))}});
      most = std::max(most, 2 * estimate(x));
    }
    // Each round leaves the share x/(1 + x) of the change that G has made in a step.
    rounds_ = 1 + Index(2 * most);
    few_ = problem_.density * Real(most) / Real(1000000);
  }

  static Index scratch_size(const GainMatrix<Real>& matrix) { return 2 * matrix.padded_size() * w; }

  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void operator()(const CollisionTile<Real>& tile) {
    using Row = Twice<Pack<Real, B>>;
    Real* const rows = tile.work.rows(problem_.species, tile.tile);
    Real* const gain = gains_.row(tile.tile, 0);
    Memory& memory = memories_[tile.tile];
    const Cells lost = sum<Row>(rows, tile.kick);
    Cells given = tile.kick == Kick::whole ? memory.given : sum_gain<Row>(gain, tile.kick);
    const bool renews =
        tile.kick != Kick::whole || ++memory.age >= memory.lifetime || is_stale(lost, given);
    const Cells old = quotient(lost, given);
    const Index skipped =
        !renews || tile.kick == Kick::opening ? 0 : memory.age - (tile.kick == Kick::whole ? 1 : 0);
    Real* const before = tile.scratch + matrix().padded_size() * w;
    if (skipped > 0) std::copy_n(gain, size() * w, before);
    const double made_up = double(skipped) * estimate(time_step_) / 2;
    book(memory, -made_up, tile);
    if (renews) given = renew<Row>(tile, rows, old, lost);
    const Cells scales = quotient(lost, given);
    update<Row>(rows, gain, tile.kick, scales, true);
    if (skipped > 0) make_up<Row>(rows, gain, before, scales, old, skipped, tile.kick);
    if (renews || matrix().has_negative)
      static_cast<void>(keep_positive(rows, size(), problem_.volumes));
    book(memory, made_up + estimate(duration_of(tile.kick, time_step_)), tile);
  }

 private:
  using Cells = std::array<Real, std::size_t{w}>;

  struct Place {
    Index row;  // its place in a tile
    Real weight;
    Real kept;  // the share of its frequency that the step can take
    // By the kind of kick:
    std::array<Real, 3> lost;
    std::array<Real, 3> given;
  };

  struct Memory {
    Profile<double> powers;  // that each process took when the gain was found
    Cells given = {};        // the particles that it gives in a whole kick
    Index age = 0;           // in steps
    Index lifetime = 1;
  };

  [[nodiscard]] const GainMatrix<Real>& matrix() const { return *problem_.matrix; }
  [[nodiscard]] Index size() const { return count(matrix().order); }

  void book(const Memory& memory, double duration, const CollisionTile<Real>& tile) const {
    for (Index p = 0; p < count(problem_.accounts); ++p)
      tile.taken[problem_.accounts[p].number] += duration * memory.powers[p];
  }

  /// The particles that each cell loses in a kick.
  template <class Row>
  DEBYE_INLINE Cells sum(const Real* rows, Kick kick) const {
    Row total = splat<Row>(Real(0));
    for (const Place& place : places_)
      total = mul_add<Row>(splat<Row>(Real(place.weight * nth(place.lost, Index(kick)))),
                           load<Row>(rows + place.row), total);
    Cells cells;
    store<Row>(cells.data(), total);
    return cells;
  }

  template <class Row>
  DEBYE_INLINE Cells sum_gain(const Real* gain, Kick kick) const {
    Row total = splat<Row>(Real(0));
    for (const Place& place : places_) {
      total = mul_add<Row>(splat<Row>(Real(place.weight * nth(place.given, Index(kick)))),
                           load<Row>(gain), total);
      gain += w;
    }
    Cells cells;
    store<Row>(cells.data(), total);
    return cells;
  }

  [[nodiscard]] Cells quotient(Cells lost, const Cells& given) const {
    const Real least = few_ * power(epsilon<Real>(), 2);
    for (Index j = 0; j < w; ++j)
      nth(lost, j) = nth(given, j) > least ? Real(nth(lost, j) / nth(given, j)) : Real(0);
    return lost;
  }

  /// Whether a front has filled or emptied a cell since the gain was found.
  [[nodiscard]] bool is_stale(const Cells& lost, const Cells& given) const {
    for (Index j = 0; j < w; ++j) {
      if (nth(lost, j) > Real(Real(2) * nth(given, j) + few_) ||
          nth(given, j) > Real(Real(2) * nth(lost, j) + few_))
        return true;
    }
    return false;
  }

  template <class Row>
  DEBYE_INLINE void update(Real* rows, const Real* gain, Kick kick, const Cells& scales,
                           bool loses) const {
    const Row scale = load<Row>(scales.data());
    for (const Place& place : places_) {
      const Row kept = splat<Row>(loses ? Real(Real(1) - nth(place.lost, Index(kick))) : Real(1));
      store<Row>(rows + place.row,
                 mul_add<Row>(splat<Row>(nth(place.given, Index(kick))) * scale, load<Row>(gain),
                              kept * load<Row>(rows + place.row)));
      gain += w;
    }
  }

  /// Finds G anew, from the `old` scales. Returns the particles that it gives.
  template <class Row>
  DEBYE_NOINLINE Cells renew(const CollisionTile<Real>& tile, Real* rows, const Cells& old,
                             const Cells& lost) {
    Real* const gain = gains_.row(tile.tile, 0);
    Real* const middle = tile.scratch;
    Memory& memory = memories_[tile.tile];
    memory.age = 0;
    Cells scales = old;
    Cells given = old;
    for (Index round = 0; round < (tile.kick == Kick::opening ? 1 : rounds_); ++round) {
      find_middle<Row>(rows, gain, tile.kick == Kick::opening, scales, middle);
      matrix().multiply(middle, gain);
      given = sum_gain<Row>(gain, tile.kick);
      scales = quotient(lost, given);
    }
    note_powers(middle, tile.widths, memory);
    memory.given = tile.kick == Kick::whole ? given : sum_gain<Row>(gain, Kick::whole);
    memory.lifetime = lifetime<Row>(middle);
    return given;
  }

  template <class Row>
  DEBYE_INLINE void find_middle(const Real* rows, const Real* gain, bool as_it_is,
                                const Cells& scales, Real* middle) const {
    const Row scale = load<Row>(scales.data());
    for (Index i = 0; i < size(); ++i) {
      const Place& place = places_[i];
      Row f = load<Row>(rows + place.row);
      if (!as_it_is)
        f = mul_add<Row>(splat<Row>(place.given[2]) * scale, load<Row>(gain + i * w),
                         splat<Row>(Real(Real(1) - place.lost[2])) * f);
      store<Row>(middle + i * w, splat<Row>(place.kept) * f);
    }
  }

  /// Of a gain, by the mean frequency of the ions that collide, in the cell where that is highest.
  template <class Row>
  DEBYE_INLINE Index lifetime(const Real* f) const {
    std::array<Row, 2> sums{splat<Row>(Real(0)), splat<Row>(Real(0))};
    for (const Place& place : places_) {
      const Row colliding = splat<Row>(Real(place.weight * place.lost[0])) * load<Row>(f);
      sums = {sums[0] + colliding, mul_add<Row>(splat<Row>(place.lost[0]), colliding, sums[1])};
      f += w;
    }
    std::array<Cells, 2> cells;
    for (Index i = 0; i < 2; ++i) store<Row>(nth(cells, i).data(), nth(sums, i));
    const Cells halves = quotient(cells[1], cells[0]);
    const double exposure = 2 * estimate(*std::max_element(halves.begin(), halves.end()));
    return exposure * double(problem_.most_steps) > longest_exposure
               ? std::max(Index(longest_exposure / exposure), Index{1})
               : problem_.most_steps;
  }

  /// The steps since the last renewal get half of the change in G. Both scales give the same
  /// density.
  template <class Row>
  DEBYE_INLINE void make_up(Real* rows, const Real* gain, const Real* before, Cells now, Cells old,
                            Index steps, Kick kick) const {
    for (Index j = 0; j < w; ++j) {
      const Real share = nth(now, j) > Real(0) && nth(old, j) > Real(0)
                             ? ratio<Real>(steps, kick == Kick::whole ? 2 : 1)
                             : Real(0);
      nth(now, j) *= share;
      nth(old, j) *= -share;
    }
    update<Row>(rows, gain, kick, now, false);
    update<Row>(rows, before, kick, old, false);
  }

  void note_powers(const Real* middle, const Real* widths, Memory& memory) const {
    std::fill(memory.powers.begin(), memory.powers.end(), 0.0);
    for (Index i = 0; i < size(); ++i) {
      const double particles =
          estimate(Real(places_[i].weight * dot_product(middle + i * w, widths, w)));
      for (Index p = 0; p < count(memory.powers); ++p)
        memory.powers[p] += particles * (*problem_.accounts[p].energy)[matrix().order[i]];
    }
  }

  Problem problem_;
  Real time_step_;
  Vector<Place> places_;
  Tiles<Real> gains_;
  Vector<Memory> memories_;
  Index rounds_ = 1;    // of a renewal
  Real few_ = Real(0);  // particles lost in a step, which is as good as none
};

}  // namespace debye::detail
