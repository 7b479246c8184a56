#pragma once

#include <algorithm>

#include <debye/engine/protocols.hpp>
#include <debye/space/line.hpp>
#include <debye/transport/fourier/mean.hpp>
#include <debye/transport/fourier/shift.hpp>
#include <debye/transport/lines.hpp>
#include <debye/velocity/shears.hpp>

namespace debye::detail {

/// The kick of `DriftKick` for one species on a grid: v ← M v + (q/m) D E, on the whole f.
///
/// Each of its `Shears` is a Fourier shift. The last one along each axis also has the smoothing.
template <class Real>
class GridKick {
 public:
  template <class Mesh, class Basis>
  GridKick(const Mesh& mesh, const Plasma<Real, Basis>& plasma, const Species<Real, Basis>& species)
      : rule_(species.basis.moment_rule()),
        velocities_(grid_velocities(species.basis)),
        frequency_(plasma.gyrofrequency(species)),
        acceleration_(species.charge / species.mass),
        turns_(frequency_, [](Index a, Index b) { return std::max(a, b) < Basis::dimensions; }),
        mean_(species),
        fitted_(collides(species)),
        impulses_(turns_.turns().empty() ? Mesh::dimensions : Basis::dimensions, mesh.cells()),
        substeps_(kinds, {}) {
    for (Index a = 0; a < count(impulses_.whole); ++a) {
      // One more table is for the shears that do not smooth.
      shifts_.emplace_back(axis_of(species.basis, a),
                           length_along(mesh, a < Mesh::dimensions ? a : 0), kinds + 1);
      shifts_.back().prepare(kinds, Real(0));
    }
  }

  [[nodiscard]] const GridMean<Real>& mean() const { return mean_; }
  [[nodiscard]] std::span<const EndWatch> watches() const { return mean_.watches(); }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& shift : shifts_) size = std::max(size, shift.capacity() * tile_width<Real>);
    return header + size;
  }

  void prepare(const Real& time_step) {
    for (const Kick kind : {Kick::opening, Kick::whole, Kick::closing}) {
      // A step is smoothed in the kick that follows its drift.
      for (auto& shift : shifts_)
        shift.prepare(Index(kind), kind == Kick::opening ? Real(0) : time_step);
      Substep& substep = substeps_[Index(kind)];
      substep.shears.plan(turns_, {frequency_, duration_of(kind, time_step)}, acceleration_,
                          count(shifts_));
      substep.turns.clear();
      for (const Shear& shear : substep.shears.all) {
        auto& turns = substep.turns.emplace_back();
        if (shear.other == shear.axis) continue;
        for (const Real& v : velocities_[shear.other])
          turns.push_back(shifts_[shear.axis].turn_of(Real(shear.slope * v)));
      }
    }
  }

  /// Looks at the mean over x, as `GridMean::renew` takes it.
  void follow(const Real* rows, const Real& scale, const Ranks& ranks, bool loaded) {
    mean_.renew(rows, scale, ranks, {loaded, false, fitted_});
  }

  void begin_kick(const Profiles<Real>& field, Kick kind) {
    impulses_.set(field, nullptr, [&](Index a, Index b) {
      return nth(nth(substeps_[Index(kind)].shears.response, a), b);
    });
    mean_.note_shifts(impulses_.whole);
  }

  void kick(Real* rows, Index first_cell, Kick kind, Real* scratch) const {
    const Substep& substep = substeps_[Index(kind)];
    for (Index i = 0; i < count(substep.turns); ++i)
      apply(substep.shears.all[i], substep.turns[i], rows, first_cell, kind, scratch);
  }

 private:
  static constexpr Index kinds = 3;
  static constexpr Index header = 4 * tile_width<Real>;  // of the scratch, for two sets of turns

  using Shear = typename Shears<Real>::Shear;

  struct Substep {
    Shears<Real> shears;
    Vector<Vector<Complex<Real>>>
        turns;  // of each shear's shift for each v_other; none without a slope
  };

  template <class V = Pack<Real>>
  DEBYE_NOINLINE void apply(const Shear& shear, const Vector<Complex<Real>>& turns, Real* rows,
                            Index first_cell, Kick kind, Real* scratch) const {
    const GridShift<Real, ExactShift>& shift = shifts_[shear.axis];
    const PackedRows<V, Real> of_field{scratch};
    const PackedRows<V, Real> of_line{scratch + header / 2};
    const PackedRows<V, Real> copy{scratch + header};
    if (shear.is_last) {
      shift.find_turns(&impulses_.whole[shear.axis][first_cell], scratch);
    } else {
      for (const Index half : {0, 1}) of_field.set(half, {splat<V>(Real(1)), splat<V>(Real(0))});
    }
    const Lines lines(rule_, shear.axis);
    const Lines across(rule_, shear.other);
    const bool in_place = lines.stride == 1 && shift.capacity() == lines.length;
    lines.for_each([&](Index first) {
      for (Index half = 0; half < 2 && !turns.empty(); ++half) {
        of_line.set(half, of_field[half] * splat<V>(turns[first / across.stride % across.length]));
      }
      const PackedRows<V, Real> line{rows + first * tile_width<Real>,
                                     lines.stride * tile_width<Real>};
      for (Index k = 0; !in_place && k < lines.length; ++k) copy.set(k, line[k]);
      shift.apply(in_place ? line.first : copy.first,
                  turns.empty() ? of_field.first : of_line.first,
                  shear.is_last ? Index(kind) : kinds);
      for (Index k = 0; !in_place && k < lines.length; ++k) line.set(k, copy[k]);
    });
  }

  MomentRule<Real> rule_;
  Profiles<Real> velocities_;
  Vector3<Real> frequency_;  // Ω
  Real acceleration_;        // q/m
  PlaneTurns<Real> turns_;
  GridMean<Real> mean_;
  bool fitted_;  // whether anything needs the Maxwellian of that mean
  Impulses<Real> impulses_;
  Vector<GridShift<Real, ExactShift>> shifts_;
  Vector<Substep> substeps_;
};

}  // namespace debye::detail
