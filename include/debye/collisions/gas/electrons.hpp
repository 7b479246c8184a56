#pragma once

#include <algorithm>
#include <numeric>

#include <debye/collisions/gas/electron_rates.hpp>
#include <debye/collisions/operator.hpp>
#include <debye/detail/simd/jet.hpp>
#include <debye/detail/simd/rows.hpp>

namespace debye::detail {

/// Where the ions of one gas go that electrons make.
template <class Real>
struct Births {
  Index species = -1;
  Index first_row = 0;
  Profile<Real> shape = {};  // the f of a unit density, from that row on
  Real charge = Real(0);     // that each event makes, if the ions are not followed
};

/// The collisions of light particles with any gases, on a tile.
///
/// Each kind of kick takes a share β of every row, and gives back β Σ c_a ψ_a. With x = νh/2, β is
/// x in an opening kick, x/(1 + x) in a closing one, and twice that in a whole one. c follows by
/// one small matrix from the integrals of β f φ_a, however many processes there are. What that
/// leaves below 0 is cut, and the cell is scaled to its exact density.
template <class Real>
class ElectronCollisions {
  using T = AtLeastDouble<Real>;
  static constexpr Index w = tile_width<Real>;

 public:
  /// The part of one gas. `first_process` is the number of its first account.
  struct Part {
    const ElectronRates<T>* rates;
    std::array<Births<Real>, 2> births;  // by ionisation and by attachment
    Index first_process;
  };

  /// `weights` are those of the rows in the density, and `least` is one that counts as a vacuum.
  ElectronCollisions(Index s, const Shells<T>& shells, const Vector<Part>& parts,
                     const Profile<Real>& weights, const Real& least, const Real& time_step)
      : s_(s), least_(least), starts_(shells.size(), 0) {
    Vector<const ElectronRates<T>*> gases;
    for (const Part& part : parts) gases.push_back(part.rates);
    const auto step = static_cast<T>(time_step);
    const ElectronMixture<T> mixture(shells, gases, step);
    const Profiles<T> emission = mixture.emission();
    const Profiles<T> implicit = implicit_half(shells, mixture, emission, step);
    const Profiles<T> outputs = all_outputs(mixture, emission, parts);
    const Vector<Index> order = sort_rows(shells);
    for (const Kick kick : {Kick::opening, Kick::whole, Kick::closing}) {
      Table& table = nth(tables_, Index(kick));
      const T duration = duration_of(kick, step);
      for (const Index k : order) {
        const auto& point = shells.rows[k];
        const T x = mixture.frequencies[k] * step / T(2);
        const T share =
            mixture.frequencies[k] * duration / (kick == Kick::opening ? T(1) : T(T(1) + x));
        const auto narrow = [](const T& value) { return static_cast<Real>(value); };
        table.rows.push_back(
            {k * w,
             weights[k],
             narrow(T(T(1) - share)),
             {narrow(T(share * point.weight * point.hats[0])),
              narrow(T(share * point.weight * point.hats[1]))},
             {narrow(T(share * point.shapes[0])), narrow(T(share * point.shapes[1]))}});
      }
      // The sums are b times the duration, as the events are.
      const Profiles<T> matrix =
          kick == Kick::opening ? outputs : matrix_product(outputs, implicit);
      const Index size = count(starts_);
      table.energies = zero_profiles<double>(size, accounts_.back() + 1 - accounts_[0]);
      for (Index i = 0; i < count(matrix); ++i) {
        const Index p = i - size - count(births_);
        for (Index a = 0; a < size; ++a) {
          const T& entry = matrix[i][a];
          if (p < 0)
            table.matrix.push_back(static_cast<Real>(i < size ? T(entry / duration) : entry));
          if (p >= 0) table.energies[a][accounts_[p] - accounts_[0]] = estimate(entry);
        }
      }
    }
  }

  static Index scratch_size(const Shells<T>& shells, Index gases) {
    return (2 * shells.size() + 2 * gases + 2) * w;
  }

  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void operator()(const CollisionTile<Real>& tile) const {
    using Row = Twice<Pack<Real, B>>;
    const Table& table = nth(tables_, Index(tile.kick));
    Real* const rows = tile.work.rows(s_, tile.tile);
    Real* const sums = tile.scratch;
    Real* const outputs = sums + count(starts_) * w;
    Real* const densities = outputs + (count(starts_) + count(births_)) * w;
    gather<Row>(table, rows, sums, densities);
    multiply<Row>(table, sums, outputs);
    book(table, sums, tile);
    for (Index i = 0; i < count(births_); ++i)
      give_birth<Row>(births_[i], outputs + (count(starts_) + i) * w, densities, tile);
    emit<Row>(table, outputs, rows, densities + w);
    for (Index j = 0; j < w; ++j) densities[j] /= larger(densities[w + j], least_);
    const Row scale = load<Row>(densities);
    for (Index k = 0, end = count(table.rows); k < end; ++k)
      store<Row>(rows + k * w, load<Row>(rows + k * w) * scale);
  }

 private:
  struct Entry {
    Index place;  // of the row in a tile
    Real weight;
    Real kept;                  // 1 − β
    std::array<Real, 2> taken;  // W β φ
    std::array<Real, 2> given;  // β ψ
  };

  /// For one kind of kick.
  struct Table {
    Vector<Entry> rows;         // shell by shell
    Profile<Real> matrix;       // from the sums to c, and then to the births
    Profiles<double> energies;  // and from each to what the accounts take, from the first on
  };

  struct Source {
    Births<Real> births;
    bool attaches;
  };

  /// What the implicit half of the trapezoid rule makes of b: (1 − Σ W ν β/2 φψ · emission)⁻¹.
  static Profiles<T> implicit_half(const Shells<T>& shells, const ElectronMixture<T>& mixture,
                                   const Profiles<T>& emission, const T& step) {
    Profile<T> weights;
    for (const T& rate : mixture.frequencies)
      weights.push_back(T(-rate * rate * step / (T(2) + rate * step)));
    Profiles<T> matrix = matrix_product(shells.overlaps(weights), emission);
    for (Index a = 0; a < count(matrix); ++a) matrix[a][a] += T(1);
    return ElectronMixture<T>::inverse(matrix);
  }

  Profiles<T> all_outputs(const ElectronMixture<T>& mixture, Profiles<T> outputs,
                          const Vector<Part>& parts) {
    for (const Part& part : parts) {
      for (const bool attaches : {false, true}) {
        const Profile<T>& rates = attaches ? part.rates->attaching : part.rates->ionising;
        if (std::all_of(rates.begin(), rates.end(), vanishes<T>)) continue;
        births_.push_back({nth(part.births, attaches ? 1 : 0), attaches});
        outputs.push_back(mixture.integral_of(rates));
      }
    }
    for (const Part& part : parts) {
      for (Index p = 0; p < count(part.rates->tallies); ++p) {
        outputs.push_back(
            mixture.integral_of(part.rates->tallies[p].energy, part.rates->tallies[p].diffusion));
        accounts_.push_back(part.first_process + p);
      }
    }
    return outputs;
  }

  Vector<Index> sort_rows(const Shells<T>& shells) {
    Vector<Index> order;
    for (Index shell = 0; shell + 1 < shells.size(); ++shell) {
      for (Index k = 0; k < count(shells.rows); ++k) {
        if (shells.rows[k].shell == shell) order.push_back(k);
      }
      starts_[shell + 1] = count(order);
    }
    return order;
  }

  template <class Row>
  DEBYE_INLINE void gather(const Table& table, const Real* rows, Real* sums,
                           Real* densities) const {
    const Row zero = splat<Row>(Real(0));
    Row density = zero;
    Row upper = zero;
    for (Index shell = 0; shell + 1 < count(starts_); ++shell) {
      Row lower = std::exchange(upper, zero);
      for (const Entry *entry = &table.rows[starts_[shell]],
                       *end = table.rows.data() + starts_[shell + 1];
           entry != end; ++entry) {
        const Row f = load<Row>(rows + entry->place);
        density = mul_add<Row>(splat<Row>(entry->weight), f, density);
        lower = mul_add<Row>(splat<Row>(entry->taken[0]), f, lower);
        upper = mul_add<Row>(splat<Row>(entry->taken[1]), f, upper);
      }
      store<Row>(sums + shell * w, lower);
    }
    store<Row>(sums + (count(starts_) - 1) * w, upper);
    store<Row>(densities, density);
  }

  template <class Row>
  DEBYE_INLINE void multiply(const Table& table, const Real* sums, Real* outputs) const {
    const Index size = count(starts_);
    for (Index i = 0, end = size + count(births_); i < end; i += 2) {
      const Real* const first = &table.matrix[i * size];
      const Real* const second = i + 1 < end ? first + size : first;
      std::array<Row, 2> both{splat<Row>(Real(0)), splat<Row>(Real(0))};
      for (Index a = 0; a < size; ++a) {
        const Row sum = load<Row>(sums + a * w);
        both = {mul_add<Row>(splat<Row>(first[a]), sum, both[0]),
                mul_add<Row>(splat<Row>(second[a]), sum, both[1])};
      }
      store<Row>(outputs + i * w, both[0]);
      if (i + 1 < end) store<Row>(outputs + (i + 1) * w, both[1]);
    }
  }

  void book(const Table& table, const Real* sums, const CollisionTile<Real>& tile) const {
    for (Index a = 0, size = count(starts_); a < size; ++a) {
      const double sum = estimate(dot_product(sums + a * w, tile.widths, w));
      add_row(tile.taken + accounts_[0], sum, table.energies[a].data(), 1,
              count(table.energies[a]));
    }
  }

  /// Takes the `events` into the electrons' `densities`, and into the ions.
  template <class Row>
  void give_birth(const Source& source, Real* events, Real* densities,
                  const CollisionTile<Real>& tile) const {
    const Births<Real>& births = source.births;
    for (Index j = 0; j < w; ++j) {
      events[j] = larger(source.attaches ? std::min(events[j], densities[j]) : events[j], Real(0));
      densities[j] += Real(source.attaches ? -1 : 1) * events[j];
      if (births.species < 0) tile.charge[j] += births.charge * events[j];
    }
    if (births.species < 0) return;
    Real* const rows = tile.work.rows(births.species, tile.tile) + births.first_row * w;
    const Row made = load<Row>(events);
    for (Index k = 0; k < count(births.shape); ++k)
      store<Row>(rows + k * w,
                 mul_add<Row>(splat<Row>(births.shape[k]), made, load<Row>(rows + k * w)));
  }

  template <class Row>
  DEBYE_INLINE void emit(const Table& table, const Real* coefficients, Real* rows,
                         Real* densities) const {
    const Row zero = splat<Row>(Real(0));
    Row density = zero;
    for (Index shell = 0; shell + 1 < count(starts_); ++shell) {
      const Row lower = load<Row>(coefficients + shell * w);
      const Row upper = load<Row>(coefficients + (shell + 1) * w);
      for (const Entry *entry = &table.rows[starts_[shell]],
                       *end = table.rows.data() + starts_[shell + 1];
           entry != end; ++entry) {
        const Row given =
            mul_add<Row>(splat<Row>(entry->given[0]), lower, splat<Row>(entry->given[1]) * upper);
        const Row f = maximum<Row>(
            mul_add<Row>(splat<Row>(entry->kept), load<Row>(rows + entry->place), given), zero);
        density = mul_add<Row>(splat<Row>(entry->weight), f, density);
        store<Row>(rows + entry->place, f);
      }
    }
    store<Row>(densities, density);
  }

  Index s_;
  Real least_;
  Vector<Index> starts_;  // of each shell among the sorted rows, and then their number
  std::array<Table, 3> tables_;
  Vector<Source> births_;
  Vector<Index> accounts_;  // of each process
};

}  // namespace debye::detail
