#pragma once

#include <algorithm>
#include <array>

#include <debye/engine/kick.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/remap/line_remap.hpp>
#include <debye/velocity/shears.hpp>
#include <debye/velocity/species.hpp>
#include <debye/velocity/velocity_grid.hpp>

namespace debye::detail {

/// The kick of one species, in which each of its `Shears` is a positive remap.
template <class Real>
class PositiveKick {
 public:
  template <class Basis>
  PositiveKick(const Plasma<Real, Basis>& plasma, const Species<Real, Basis>& species)
      : rule_(species.basis.moment_rule()),
        frequency_(plasma.gyrofrequency(species)),
        acceleration_(species.charge / species.mass),
        turns_(frequency_, [](Index a, Index b) { return std::max(a, b) < Basis::dimensions; }) {
    for (Index a = 0; a < Basis::dimensions; ++a) grids_.push_back(axis_of(species.basis, a));
  }

  /// Whether it has a rotation.
  [[nodiscard]] bool turns() const { return !turns_.turns().empty(); }

  [[nodiscard]] std::array<bool, 3> turned_axes() const {
    std::array<bool, 3> turned{};
    for (const auto& turn : turns_.turns()) nth(turned, turn.a) = nth(turned, turn.b) = true;
    return turned;
  }

  void prepare(const Real& time_step) {
    const Real half = time_step / Real(2);
    const Index axes = turns_.turns().empty() ? 1 : count(grids_);
    half_.plan(turns_, {frequency_, half}, acceleration_, axes);
    whole_.plan(turns_, {frequency_, time_step}, acceleration_, axes);
  }

  /// `field` is that of the tile's cells.
  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void kick(Real* rows, const Real* field, Kick kind) const {
    const Shears<Real>& shears = kind == Kick::whole ? whole_ : half_;
    for (const auto& shear : shears.all) {
      const Lines lines(rule_, shear.axis);
      const Lines across(rule_, shear.other);
      const Real& spacing = grids_[shear.axis].spacing();
      const Real response =
          shear.is_last ? Real(nth(shears.response, shear.axis)[0] / spacing) : Real(0);
      const auto shift_of = [&](Index first) {
        const Real common = shear.slope *
                            grids_[shear.other].velocity(first / across.stride % across.length) /
                            spacing;
        return LineShift<Real, B>(lines.length, lines.stride * tile_width<Real>,
                                  [&](Index j) { return Real(common + response * field[j]); });
      };
      LineShift<Real, B> shift = shift_of(0);
      lines.for_each([&](Index first) {
        if (first > 0 && turns()) shift = shift_of(first);
        shift.apply(rows + first * tile_width<Real>);
      });
    }
  }

 private:
  MomentRule<Real> rule_;
  Vector3<Real> frequency_;  // Ω
  Real acceleration_;        // q/m
  PlaneTurns<Real> turns_;
  Vector<VelocityGrid<Real>> grids_;
  Shears<Real> half_;
  Shears<Real> whole_;
};

}  // namespace debye::detail
