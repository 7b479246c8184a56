#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <type_traits>
#include <utility>

#include <debye/detail/adaptive_rule.hpp>
#include <debye/projection/grid.hpp>
#include <debye/transport/remap/flux_table.hpp>
#include <debye/velocity/rings.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The flux of one species from a wall, in equal bins of the normal speed.
template <class Real, class Basis>
class WallFlux {
  using Velocity = typename Basis::point_type;

 public:
  using Shape = FunctionRef<Real(const Velocity&)>;

  WallFlux(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma, Index s, Side side,
           const std::string& term)
      : basis_(checked(mesh, plasma, s, side, term)),
        mass_(plasma.species[s].mass),
        side_(side),
        way_(axis_of(basis_, 0), -outward(side)),
        tangential_(tangential_squares(basis_)),
        volumes_(basis_.moment_rule().volumes()) {
    if constexpr (Ringed<Basis>) share_rings();
    if (way_.points.empty())
      refuse("the grid of species " + text(s) + " has no velocity that leaves the " +
             name_of(side) + " wall, for " + term);
  }

  /// That of an f. Along the normal it is integrated adaptively, from samples that are closer if
  /// this is done only `once`.
  [[nodiscard]] FluxTable<Real> sampled(Shape shape, bool once) {
    const Real& spacing = axis_of(basis_, 0).spacing();
    const Index bins = (factors_of<Basis> == 1 ? 8 : 2) *
                       std::max<Index>(1, std::lround(estimate(Real(top() / spacing))));
    const Index parts = !once ? 1 : factors_of<Basis> == 1 ? 16 : 4;  // of a bin
    CutOff<Basis> cut_off;
    const auto integrate = [&](Index line, const Real& offset, Bins& to) {
      const Real area = volumes_[line] / spacing;
      const auto flux = [&](const Real& speed) {
        return Real(area * speed * on_line(shape, line, speed, offset, cut_off));
      };
      if (!in_speed_.run(flux, Real(0), top(), bins * parts))
        refuse("the Inflow is too rough in v to be integrated: smooth it");
      in_speed_.for_each([&](const Real& speed, const Real& weight, const Real& at, Index part) {
        to.fluxes[part / parts] += weight * at;
        to.squares[part / parts] += weight * at * speed * speed;
      });
    };
    FluxTable<Real> flux =
        table(top(), bins, [&](Index line, Bins& to) { integrate(line, Real(0), to); });
    cut_off.require_none(basis_, {}, "the Inflow");
    if constexpr (Basis::dimensions > 1) {
      // Along the wall it has only the grid's points, and others between them must agree.
      Bins between(bins);
      for (Index line = 0; line < count(tangential_); ++line)
        integrate(line, ratio<Real>(3, 8), between);
      const Real other = std::accumulate(between.fluxes.begin(), between.fluxes.end(), Real(0));
      if (const Real own = flux.faster({0, Real(0)});
          magnitude(Real(own - other)) > Real(own / Real(20)))
        refuse(
            "the Inflow is narrower than the grid's spacing along the wall: add points there, or "
            "warm it");
    }
    return flux;
  }

  /// That of the mean of strength(t)·shape(t, v) over a duration. The middle of it serves, unless
  /// the flux at the grid's points has a jump or a pulse.
  [[nodiscard]] FluxTable<Real> mean_over(FunctionRef<Real(const Real&, const Velocity&)> shape,
                                          FunctionRef<Real(const Real&)> strength, const Real& time,
                                          const Real& duration) {
    const auto flux = [&](const Real& t) {
      Real sum(0);
      for (Index line = 0; line < count(tangential_); ++line) {
        for (const Real& speed : way_.speeds)
          sum += speed * shape(t, velocity(line, speed, Real(0)));
      }
      return Real(sum * strength(t));
    };
    static_cast<void>(in_time_.mean(flux, time, duration));
    if (duration == Real(0) || in_time_.smooth()) {
      const Real middle = time + duration / Real(2);
      const Real factor = strength(middle);
      return sampled([&](const Velocity& v) { return Real(factor * shape(middle, v)); }, false);
    }
    Vector<std::pair<Real, Real>> moments;
    in_time_.for_each([&](const Real& t, const Real& weight, const Real& /*flux*/, Index /*part*/) {
      moments.emplace_back(t, Real(weight * strength(t) / duration));
    });
    const auto mean = [&](const Velocity& v) {
      Real sum(0);
      for (const auto& [t, weight] : moments) sum += weight * shape(t, v);
      return sum;
    };
    return sampled(mean, false);
  }

  /// A unit flux from a Maxwellian of this variance.
  [[nodiscard]] FluxTable<Real> thermal(const Real& variance) const {
    const Real speed = square_root<Real>(variance);
    const Real needed = speed * ratio<Real>(43, 10);
    bool fits = top() >= needed;
    for (Index a = 1; a < Basis::dimensions; ++a)
      fits = fits && axis_of(basis_, a).right() >= needed &&
             axis_of(basis_, a).left() <= Real(-needed);
    if constexpr (Ringed<Basis>) fits = fits && basis_.radius() >= needed;
    if (!fits)
      refuse("an Emission has the thermal speed " + rounded_text(speed, 3) +
             ", but the grid must reach 4.3 of those");
    const Real least = *std::min_element(tangential_.begin(), tangential_.end());
    const auto bell = [&](const Real& square) {
      return Real(exp(Real(-square / (Real(2) * variance))));
    };
    const Real last = std::min(top(), Real(Real(8) * speed));
    Profile<Real> shape;
    for (const Real& square : tangential_) shape.push_back(bell(Real(square - least)));
    if constexpr (Ringed<Basis>) {
      // One that is too cold for that has the energy of the first ring.
      Profile<Real> exact = shape;
      if (ring_maxwellian(basis_.moment_rule().rings, variance, exact.data(), 1)) shape = exact;
    }
    const auto of_line = [&](Index line) {
      return Real(volumes_[line] / volumes_[0] * shape[line]);
    };
    Real sum(0);
    for (Index line = 0; line < count(tangential_); ++line)
      sum += of_line(line) * (Real(1) - bell(Real(last * last)));
    constexpr Index bins = 256;
    return table(last, bins, [&](Index line, Bins& to) {
      const Real share = of_line(line) / sum;
      for (Index i = 0; i < bins; ++i) {
        const Real low = power(Real(last * ratio<Real>(i, bins)), 2);
        const Real high = power(Real(last * ratio<Real>(i + 1, bins)), 2);
        to.fluxes[i] = share * (bell(low) - bell(high));
        to.squares[i] = to.fluxes[i] * (low + high) / Real(2);
      }
    });
  }

 private:
  /// Of one line along the normal: the flux in each bin, and that of v_x².
  struct Bins {
    explicit Bins(Index size) : fluxes(size, Real(0)), squares(fluxes) {}

    Profile<Real> fluxes;
    Profile<Real> squares;
  };

  static const Basis& checked(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma,
                              Index s, Side side, const std::string& term) {
    require_range("the species of " + term, s, 0, count(plasma.species) - 1);
    if (!absorbs(mesh, side))
      refuse(term + " needs an absorbing wall, but the " + name_of(side) + " one is a mirror");
    return plasma.species[s].basis;
  }

  /// The speed at the end of the grid.
  [[nodiscard]] Real top() const {
    return side_ == Side::left ? axis_of(basis_, 0).right() : Real(-axis_of(basis_, 0).left());
  }

  /// Along the wall, it is `offset` spacings beside the line.
  [[nodiscard]] Velocity velocity(Index line, const Real& speed, const Real& offset) const {
    Velocity v;
    component<Real>(v, 0) = Real(-outward(side_)) * speed;
    for (Index a = 1; a < Basis::dimensions; line /= axis_of(basis_, a++).points()) {
      const VelocityGrid<Real>& grid = axis_of(basis_, a);
      component<Real>(v, a) = grid.velocity(line % grid.points()) + offset * grid.spacing();
    }
    if constexpr (Ringed<Basis>) v[1] = square_root<Real>(tangential_[line]);
    return v;
  }

  /// f on a line. A ring takes the particles between it and its neighbours, in the shares that keep
  /// their energy.
  Real on_line(Shape shape, Index line, const Real& speed, const Real& offset,
               CutOff<Basis>& cut_off) const {
    Velocity v = velocity(line, speed, offset);
    if constexpr (Ringed<Basis>) {
      Real sum(0);
      for (const auto& [across, weight] : ring_shares_[line])
        sum += weight * value(shape, {v[0], across}, cut_off);
      if (line + 1 == basis_.rings())
        cut_off.add(basis_, 1, basis_.rings(), estimate(shape({v[0], basis_.radius()})));
      return sum;
    } else {
      return value(shape, v, cut_off);
    }
  }

  void share_rings() {
    const FineRings<Real> fine(basis_);
    ring_shares_.resize(tangential_.size());
    for (Index i = 0; i < count(fine.speeds); ++i) {
      const Between<Real> place(tangential_, power(fine.speeds[i], 2));
      for (const Index r : {place.lower, place.lower + 1}) {
        const Real share = r == place.lower ? Real(Real(1) - place.share) : place.share;
        ring_shares_[r].emplace_back(
            fine.speeds[i], Real(share * fine.areas[i] * basis_.axis().spacing() / volumes_[r]));
      }
    }
  }

  Real value(Shape shape, const Velocity& v, CutOff<Basis>& cut_off) const {
    Real f = shape(v);
    if (!is_finite(f) || f < Real(0))
      refuse("the Inflow at v = " + rounded_text(v), f, "finite and at least 0");
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const VelocityGrid<Real>& grid = axis_of(basis_, a);
      const double k =
          std::floor(estimate(Real((component<Real>(v, a) - grid.left()) / grid.spacing())));
      cut_off.add(basis_, a, static_cast<Index>(k), estimate(f));
    }
    return f;
  }

  /// `fill(line, bins)` sets the bins of a line, which reach up to the speed `last`.
  [[nodiscard]] FluxTable<Real> table(const Real& last, Index bins,
                                      FunctionRef<void(Index, Bins&)> fill) const {
    Profile<Real> squares;
    for (Index i = 0; i <= bins; ++i)
      squares.push_back(power(Real(last * ratio<Real>(i, bins)), 2));
    FluxTable<Real> flux(squares, Emitter<Real>::first_line + count(tangential_));
    Bins all(bins);  // with the squares of the whole velocity
    for (Index line = 0; line < count(tangential_); ++line) {
      Bins one(bins);
      fill(line, one);
      flux.fill(Emitter<Real>::first_line + line, [&](Index i) { return one.fluxes[i]; });
      for (Index i = 0; i < bins; ++i) {
        all.fluxes[i] += one.fluxes[i];
        all.squares[i] += one.squares[i] + tangential_[line] * one.fluxes[i];
      }
    }
    flux.fill(Emitter<Real>::all, [&](Index i) { return all.fluxes[i]; });
    flux.fill(Emitter<Real>::energy,
              [&](Index i) { return Real(mass_ * all.squares[i] / Real(2)); });
    return flux;
  }

  Basis basis_;
  Real mass_;
  Side side_;
  OneWay<Real> way_;  // from the wall
  // For each line along the normal:
  Profile<Real> tangential_;                           // the square of the other velocities
  Profile<Real> volumes_;                              // in v, of a point
  Vector<Vector<std::pair<Real, Real>>> ring_shares_;  // a v_⊥, and the weight of f there
  AdaptiveRule<Real> in_speed_;
  AdaptiveRule<Real> in_time_;
};

}  // namespace debye::detail
