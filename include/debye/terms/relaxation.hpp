#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <optional>
#include <utility>

#include <debye/collisions/discrete_maxwellian.hpp>
#include <debye/space/line.hpp>
#include <debye/terms/tile.hpp>
#include <debye/velocity/rings.hpp>
#include <debye/velocity/species.hpp>

namespace debye {

/// The term ∂f/∂t = rate·(M − f) of one species. M is the Maxwellian with the local density,
/// velocity and temperature of f (BGK). If a `temperature` is given, M is at rest with that one,
/// and only has the density of f.
///
///     solver.add(debye::Relaxation(0, rate));
template <class Rate, class Temperature = Rate>
struct Relaxation {
  /// BGK (Bhatnagar, Gross and Krook, Phys. Rev. 94 (1954) 511).
  Relaxation(Index s, Rate frequency) : species(s), rate(std::move(frequency)) {}
  /// Relaxation towards a bath at rest, of the temperature `bath`.
  Relaxation(Index s, Rate frequency, Temperature bath)
      : species(s), rate(std::move(frequency)), temperature(std::move(bath)) {}
  /// A species that is no integer is rounded towards 0.
  template <std::floating_point Number>
  [[deprecated("the first argument of a Relaxation is the number of a species")]] Relaxation(
      Number s, Rate frequency)
      : Relaxation(static_cast<Index>(s), std::move(frequency)) {}
  /// Towards a bath, with a species that is no integer and is rounded towards 0.
  template <std::floating_point Number>
  [[deprecated("the first argument of a Relaxation is the number of a species")]] Relaxation(
      Number s, Rate frequency, Temperature bath)
      : Relaxation(static_cast<Index>(s), std::move(frequency), std::move(bath)) {}

  Index species;  ///< The species that relaxes.
  Rate rate;      ///< The inverse of the time of relaxation, at least 0.
  std::optional<Temperature>
      temperature;  ///< The bath's, if any. Its variance is this over the mass.
};

namespace detail {

/// The moments that define M do not change, so f ← M + exp(−rate·t)(f − M) is exact at any rate.
/// Row 0 of Hermite functions is the density, and is left alone.
template <class Real, class Basis>
class Relaxer {
  static constexpr Index w = tile_width<Real>;
  static constexpr Index first_row = OnGrid<Basis> ? 0 : 1;

 public:
  Relaxer(Index s, const Species<Real, Basis>& species, Real rate)
      : s_(s), species_(species), rule_(species.basis.moment_rule()), rate_(std::move(rate)) {}

  void set_bath(const Real& temperature) {
    const Real variance = temperature / species_.mass;
    Profiles<Real> factors;
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const auto& axis = axis_of(species_.basis, a);
      require_room(axis, variance);
      const Bell<Real> bell{Real(0), variance};
      discrete_maxwellians<Real>(axis, &bell, factors.emplace_back(axis.rows(), Real(0)).data(), 1);
    }
    if constexpr (OnGrid<Basis>) volumes_ = rule_.volumes();
    if constexpr (Ringed<Basis>) {
      Profile<Real>& across = factors.emplace_back(extent(1), Real(0));
      if (Real(species_.basis.radius() * species_.basis.radius()) < Real(Real(18) * variance) ||
          !ring_maxwellian(rule_.rings, variance, across.data(), 1))
        refuse("the bath of a Relaxation has the thermal speed " +
               rounded_text(square_root<Real>(variance), 3) +
               ", but the rings must reach 4.3 of those, and the first lie within one");
    }
    bath_ = {species_.basis.rows(), Real(0)};
    outer_product(
        rule_, [&](Index a) -> const Profile<Real>& { return factors[a]; }, bath_.data(), 1);
  }

  /// Two rows of weights, and a Maxwellian along each axis.
  [[nodiscard]] Index scratch_size() const {
    Index rows = 2;
    for (Index a = 0; a < factors_of<Basis>; ++a) rows += extent(a);
    return rows * w;
  }

  void operator()(TermTile<Real>& tile) const {
    const Real kept = exp(Real(-rate_ * tile.duration));
    bath_.empty() ? to_own(tile, kept) : to_bath(tile, kept);
  }

 private:
  [[nodiscard]] Index extent(Index a) const { return rule_.extent(a); }

  static void require_room(const VelocityGrid<Real>& grid, const Real& variance) {
    const Real speed = square_root<Real>(variance);
    if (grid.left() > Real(speed * ratio<Real>(-43, 10)) ||
        grid.right() < Real(speed * ratio<Real>(43, 10)) ||
        speed < Real(grid.spacing() * ratio<Real>(3, 4))) {
      refuse("the bath of a Relaxation has the thermal speed " + rounded_text(speed, 3) +
             ", but the grid must reach 4.3 of those on each side of 0, and its spacing be at most "
             "4/3 of one");
    }
  }

  static void require_room(const HermiteBasis<Real>& basis, const Real& variance) {
    if (variance >= Real(Real(2) * basis.temperature()))
      refuse("the temperature/mass of a Relaxation", variance,
             "below twice that of the basis, " + rounded_text(basis.temperature()));
  }

  template <class B>
  [[nodiscard]] DEBYE_INLINE Complex<B> density_of(PackedRows<B, Real> rows) const {
    const B mean = splat<B>(OnGrid<Basis> ? Real(0) : species_.density);
    const Complex<B> zero{splat<B>(Real(0)), splat<B>(Real(0))};
    Complex<B> density{mean, mean};
    if constexpr (!OnGrid<Basis>) return rows[0] + density;
    for (Index line = 0, points = extent(0); line < count(volumes_); ++line) {
      // Two sums need not wait for each other.
      std::array sums{zero, zero};
      for (Index k = line * points, end = k + points; k < end; k += 2) {
        sums[0] = sums[0] + rows[k];
        if (k + 1 < end) sums[1] = sums[1] + rows[k + 1];
      }
      density = add_product(density, splat<B>(volumes_[line]), sums[0] + sums[1]);
    }
    return density;
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void to_bath(TermTile<Real>& tile, const Real& kept) const {
    const Index size = count(bath_);
    const B keep = splat<B>(kept);
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const PackedRows<B, Real> rows{tile.rows(s_) + lane};
      const Complex<B> gained = times(splat<B>(Real(Real(1) - kept)), density_of<B>(rows));
      for (Index k = first_row; k < size; ++k)
        rows.set(k, add_product(times(keep, rows[k]), splat<B>(bath_[k]), gained));
    }
  }

  template <class B = Batch<Real>>
  DEBYE_NOINLINE void to_own(TermTile<Real>& tile, const Real& kept) const {
    const Moments<Real>& one = tile.measure(s_);
    Real* const keep = tile.scratch.data();
    Real* const gain = keep + w;
    const std::array<Real*, 3> along{
        gain + w, gain + (1 + extent(0)) * w,
        gain + (1 + extent(0) + (Basis::dimensions > 1 ? extent(1) : 0)) * w};
    std::array<std::array<Bell<Real>, std::size_t{w}>, std::size_t{Basis::dimensions}> bells;
    std::array<bool, std::size_t{w}> found{};
    for (Index j = 0; j < w; ++j) {
      // A cell that has no Maxwellian, such as the noise in a vacuum, is left as it is.
      const Real n = j < tile.cells ? one.density(j) : Real(0);
      bool& has = nth(found, j) = n > Real(0);
      for (Index a = 0; has && a < Basis::dimensions; ++a) {
        nth(nth(bells, a), j) = {Real(one.flux(a, j) / n), one.variance(j)};
        has = holds(axis_of(species_.basis, a), nth(nth(bells, a), j));
      }
      if constexpr (Ringed<Basis>) {
        has = has && ring_maxwellian(rule_.rings, one.variance(j), along[1] + j, w);
        for (Index r = 0; !has && r < extent(1); ++r) along[1][r * w + j] = Real(0);
      }
      keep[j] = has ? kept : Real(1);
      gain[j] = has ? Real(n * (Real(1) - kept)) : Real(0);
    }
    const Index any = std::find(found.begin(), found.end(), true) - found.begin();
    if (any == w) return;
    using V = std::conditional_t<vectorized<Real>, Twice<B>, B>;
    for (Index a = 0; a < Basis::dimensions; ++a) {
      auto& own = nth(bells, a);
      for (Index j = 0; j < w; ++j) nth(own, j) = nth(own, nth(found, j) ? j : any);
      for (Index j = 0; j < w; j += width<V>)
        discrete_maxwellians<V>(axis_of(species_.basis, a), &nth(own, j), nth(along, a) + j, w);
    }
    for (Index line = 0; line < extent(1) * extent(2); ++line) {
      for (Index j = 0; j < w; j += width<B>) {
        B scale = load<B>(gain + j);
        if (factors_of<Basis> > 1) scale = scale * load<B>(along[1] + line % extent(1) * w + j);
        if (Basis::dimensions > 2) scale = scale * load<B>(along[2] + line / extent(1) * w + j);
        Real* const rows = tile.rows(s_) + one.rule.first(line) * w + j;
        const B share = load<B>(keep + j);
        for (Index k = line == 0 ? first_row : 0, end = one.rule.length(line); k < end; ++k) {
          store<B>(rows + k * w, mul_add<B>(scale, load<B>(along[0] + k * w + j),
                                            B(share * load<B>(rows + k * w))));
        }
      }
    }
  }

  Index s_;
  Species<Real, Basis> species_;
  MomentRule<Real> rule_;
  Real rate_;
  Profile<Real> bath_;     // of density 1; empty for BGK
  Profile<Real> volumes_;  // in v, of a point on each line of a grid
};

template <class Mesh, class Real, class Basis, class Rate, class Temperature>
BoundTerm<Real> bind_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                          const Relaxation<Rate, Temperature>& term) {
  require_range("the species of a Relaxation", term.species, 0, count(plasma.species) - 1);
  const auto rate = static_cast<Real>(term.rate);
  const auto temperature = term.temperature ? static_cast<Real>(*term.temperature) : Real(0);
  require_not_negative("the rate of a Relaxation", rate);
  ranks_of(mesh).require_same({{"the rate of a Relaxation", estimate(rate)},
                               {"the temperature of a Relaxation", estimate(temperature)}});
  Relaxer<Real, Basis> relaxer(term.species, plasma.species[term.species], rate);
  if (term.temperature) {
    require_positive("the temperature of a Relaxation", temperature);
    relaxer.set_bath(temperature);
  }
  BoundTerm<Real> bound{relaxer, true, relaxer.scratch_size(), term.species,
                        {},      {},   estimate(rate)};
  const auto& own = plasma.species[term.species];
  if (term.temperature) bound.friction = bound.rate * estimate(own.mass) * estimate(own.density);
  return bound;
}

}  // namespace detail
}  // namespace debye
