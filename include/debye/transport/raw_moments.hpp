#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/jet.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/transport/monomials.hpp>
#include <debye/velocity/gyromotion.hpp>
#include <debye/velocity/species.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// What a kick does to the moments: v ← M v + (q/m) D E.
template <class Real, Index Axes>
class MomentKick {
  using Terms = Monomials<Axes>;

 public:
  template <class V>
  using Set = typename Terms::template Set<V>;

  MomentKick() : MomentKick({Real(0), Real(0), Real(0)}, Real(0), Real(0)) {}

  MomentKick(const Vector3<Real>& frequency, const Real& acceleration, const Real& duration) {
    const Gyromotion<Real> motion(frequency, duration);
    response_ = motion.response;
    for (Vector3<Real>& row : response_) {
      for (Real& entry : row) entry *= acceleration;
    }
    turns_ = Axes > 1 && !std::all_of(frequency.begin(), frequency.end(), vanishes<Real>);
    // (Mv)^α is a lower such power times one component of Mv.
    for (auto& row : rotation_) row.fill(Real(0));
    rotation_[0][0] = Real(1);
    for (Index m = 1; m < Terms::size; ++m) {
      Index a = 0;
      while (nth(nth(Terms::powers, m), a) == 0) ++a;
      const auto& lower = nth(rotation_, Terms::neighbour(m, a, -1));
      for (Index l = 0; l < Terms::up_to(2); ++l) {
        for (Index b = 0; b < Axes; ++b) {
          nth(nth(rotation_, m), Terms::neighbour(l, b, 1)) +=
              nth(lower, l) * nth(nth(motion.rotation, a), b);
        }
      }
    }
  }

  /// The shift along a for a unit field along b.
  [[nodiscard]] const Real& response(Index a, Index b) const { return nth(nth(response_, a), b); }

  /// Kicks the moments up to a `Degree` with a field, and takes them about the velocity `origin`.
  template <Index Degree, class V, std::size_t Components>
  DEBYE_INLINE void apply(Set<V>& moments, const std::array<V, Components>& field,
                          const Vector3<Real>& origin) const {
    if constexpr (Axes > 1) {
      if (turns_) rotate(moments, Degree);
    }
    std::array<V, std::size_t{Axes}> shift;
    DEBYE_UNROLL
    for (Index a = 0; a < Axes; ++a) {
      nth(shift, a) = splat<V>(Real(-nth(origin, a)));
      DEBYE_UNROLL
      for (Index b = 0; b < Index{Components}; ++b)
        nth(shift, a) = mul_add<V>(splat<V>(response(a, b)), nth(field, b), nth(shift, a));
    }
    Terms::template shift<Degree>(moments, shift);
  }

 private:
  template <class V>
  DEBYE_NOINLINE void rotate(Set<V>& moments, Index top) const {
    const Set<V> before = moments;
    for (Index degree = 1; degree <= top; ++degree) {
      const Index first = Terms::up_to(degree - 1);
      const Index end = Terms::up_to(degree);
      for (Index m = first; m < end; ++m) {
        V sum = splat<V>(Real(0));
        for (Index l = first; l < end; ++l)
          sum = mul_add<V>(splat<V>(nth(nth(rotation_, m), l)), nth(before, l), sum);
        nth(moments, m) = sum;
      }
    }
  }

  Matrix3<Real> response_;
  Set<Set<Real>> rotation_;  // the coefficients of each (Mv)^α
  bool turns_;
};

/// The moments ∫ v^α f dv of one species at the cells, up to the third, in tiles. Row 0 is that of
/// the low rows, which on Hermite functions lacks the mean density. That of any rings comes last.
template <class Real, Index Axes>
class RawMoments {
  using Terms = Monomials<Axes>;

 public:
  template <class V>
  using Set = typename Terms::template Set<V>;

  template <class Basis>
  RawMoments(const Species<Real, Basis>& species, Index tiles)
      : rule_(species.basis.moment_rule()),
        tiles_(tiles, Terms::size + (rule_.has_rings() ? 1 : 0)) {
    for (Index a = 0; a < 3; ++a) {
      nth(weights_, a) = a < Axes ? weights_of(axis_of(species.basis, a))
                                  : Vector<Weights>(1, {Real(1), Real(0), Real(0), Real(0)});
    }
    if (rule_.has_rings()) weights_[1].clear();
    for (Index r = 0; r < count(rule_.rings.weights); ++r)
      weights_[1].push_back({rule_.weight(1, 0, r), Real(0), rule_.weight(1, 2, r), Real(0)});
    for (Index m = 0; m < Terms::size; ++m) {
      nth(equilibrium_, m) = OnGrid<Basis> ? Real(0) : species.density;
      for (Index a = 0; a < Axes; ++a)
        nth(equilibrium_, m) *= nth(nth(weights_, a)[0], nth(nth(Terms::powers, m), a));
    }
    mean_in_first_row_ = OnGrid<Basis> ? species.density : Real(0);
  }

  /// Sums them from the rows of a tile of cells.
  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void measure(const Real* rows, Index tile) {
    const Complex<B> zero{splat<B>(Real(0)), splat<B>(Real(0))};
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      Set<Complex<B>> sums;
      sums.fill(zero);
      Complex<B> across{zero.re, zero.im};
      for (Index z = 0; z < count(weights_[2]); ++z) {
        for (Index y = 0; y < count(weights_[1]); ++y) {
          const Index number = z * rule_.extent(1) + y;
          // On Hermite functions, no moment that is wanted has a higher total degree.
          if (!rule_.whole && y + z > 3) continue;
          const PackedRows<B, const Real> line{rows + rule_.first(number) * tile_width<Real> +
                                               lane};
          std::array<Complex<B>, 4> along{zero, zero, zero, zero};
          for (Index k = 0, end = std::min(count(weights_[0]), rule_.length(number)); k < end;
               ++k) {
            const Complex<B> value = line[k];
            DEBYE_UNROLL
            for (Index p = 0; p < 4; ++p)
              nth(along, p) = add_product(nth(along, p), splat<B>(nth(weights_[0][k], p)), value);
          }
          for (Index m = 0; m < Terms::size; ++m) {
            const auto& [p, q, r] = nth(Terms::powers, m);
            nth(sums, m) = add_product(
                nth(sums, m), splat<B>(Real(nth(weights_[1][y], q) * nth(weights_[2][z], r))),
                nth(along, p));
          }
          if constexpr (Axes == 1)
            across = add_product(across, splat<B>(weights_[1][y][2]), along[0]);
        }
      }
      for (Index m = 0; m < Terms::size; ++m)
        store_complex(tiles_.row(tile, m) + lane, nth(sums, m));
      if (rule_.has_rings()) store_complex(tiles_.row(tile, Terms::size) + lane, across);
    }
  }

  /// The moments of the pack of cells from j on.
  template <class V>
  [[nodiscard]] DEBYE_INLINE Set<V> at(Index j) const {
    const Real* const first = place(j);
    Set<V> moments;
    DEBYE_UNROLL
    for (Index m = 0; m < Terms::size; ++m)
      nth(moments, m) = V(load<V>(first + m * tile_width<Real>) + splat<V>(nth(equilibrium_, m)));
    return moments;
  }

  /// Their density less its mean.
  template <class V>
  [[nodiscard]] DEBYE_INLINE V excess(Index j) const {
    return V(load<V>(place(j)) - splat<V>(mean_in_first_row_));
  }

  /// The low rows after a kick by `field`, which is padded to whole tiles.
  template <std::size_t Components, class B = Batch<Real>>
  DEBYE_NOINLINE void low_rows_after(const MomentKick<Real, Axes>& kick,
                                     const std::array<const Real*, Components>& field,
                                     Profiles<Real>& rows) const {
    Vector3<Real> origin{Real(0), Real(0), Real(0)};
    Set<Real> scales;
    scales.fill(Real(1));
    for (Index a = 0; a < Axes; ++a) {
      nth(origin, a) = rule_.axes[a].drift;
      for (Index m = 0; m < Terms::size; ++m)
        nth(scales, m) /= power(rule_.axes[a].speed, nth(nth(Terms::powers, m), a));
    }
    const B root_half = splat<B>(square_root<Real>(ratio<Real>(1, 2)));
    const Index cells = count(rows[0]);
    for (Index j = 0; j < cells; j += width<B>) {
      std::array<B, Components> force;
      for (std::size_t a = 0; a < Components; ++a) force[a] = load<B>(field[a] + j);
      Set<B> moments = at<B>(j);
      kick.template apply<2>(moments, force, origin);
      for (Index m = 0; m < Terms::up_to(2); ++m) {
        B value = m == 0 ? load<B>(place(j)) : B(nth(moments, m) * splat<B>(nth(scales, m)));
        const auto& powers = nth(Terms::powers, m);
        if (powers[0] == 2 || powers[1] == 2 || powers[2] == 2)
          value = B(root_half * (value - moments[0]));
        store_first<B>(&rows[m][j], value, cells - j);
      }
      if (rule_.has_rings())
        store_first<B>(&rows[rule_.across()][j], load<B>(place(j) + Terms::size * tile_width<Real>),
                       cells - j);
    }
  }

 private:
  /// ∫ v^p dv of one row along an axis, for p from 0 to 3.
  using Weights = std::array<Real, 4>;

  static Vector<Weights> weights_of(const VelocityGrid<Real>& grid) {
    Vector<Weights> all;
    for (Index k = 0; k < grid.points(); ++k) {
      Weights& one = all.emplace_back();
      for (Index p = 0; p < 4; ++p) nth(one, p) = grid.spacing() * power(grid.velocity(k), p);
    }
    return all;
  }

  /// By the recurrence of v Ψ_k. Later rows have none.
  static Vector<Weights> weights_of(const HermiteBasis<Real>& basis) {
    const Index rows = std::min<Index>(4, basis.rows());
    Vector<Weights> all(rows, {Real(0), Real(0), Real(0), Real(0)});
    all[0][0] = Real(1);
    for (Index p = 1; p < 4; ++p) {
      for (Index k = 0; k < rows; ++k) {
        Real& sum = nth(all[k], p) = basis.drift() * nth(all[k], p - 1);
        if (k > 0) sum += basis.recurrence(k) * nth(all[k - 1], p - 1);
        if (k + 1 < rows) sum += basis.recurrence(k + 1) * nth(all[k + 1], p - 1);
      }
    }
    return all;
  }

  [[nodiscard]] const Real* place(Index j) const {
    return tiles_.row(j / tile_width<Real>, 0) + j % tile_width<Real>;
  }

  MomentRule<Real> rule_;
  std::array<Vector<Weights>, 3> weights_;
  Set<Real> equilibrium_;  // its moments, if the rows lack it
  Real mean_in_first_row_;
  Tiles<Real> tiles_;
};

/// One species as a leapfrog follows it on a mesh of so many `SpaceAxes`: its moments, and what the
/// kicks do to them.
template <class Real, Index SpaceAxes, Index Axes>
struct KickedSpecies {
  using Change = MomentKick<Real, Axes>;

  template <class Basis>
  KickedSpecies(const Plasma<Real, Basis>& plasma, const Species<Real, Basis>& species, Index tiles)
      : charge(species.charge),
        acceleration(species.charge / species.mass),
        frequency(plasma.gyrofrequency(species)),
        moments(species, tiles) {}

  Real charge;
  Real acceleration;        // q/m
  Vector3<Real> frequency;  // Ω
  RawMoments<Real, Axes> moments;
  // The kicks of 0, ½, 1 and −½ steps:
  Change still;
  Change half;
  Change whole;
  Change back;

  void prepare(const Real& time_step) {
    half = {frequency, acceleration, Real(time_step / Real(2))};
    whole = {frequency, acceleration, time_step};
    back = {frequency, acceleration, Real(-time_step / Real(2))};
  }

  /// The low rows after a kick by `field`, which is padded to whole tiles.
  void read(const Change& kick, const Profiles<Real>& field, Profiles<Real>& rows) const {
    std::array<const Real*, std::size_t{SpaceAxes}> components{};
    for (Index a = 0; a < SpaceAxes; ++a) nth(components, a) = field[a].data();
    moments.low_rows_after(kick, components, rows);
  }
};

}  // namespace debye::detail
