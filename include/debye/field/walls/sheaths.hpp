#pragma once

#include <algorithm>
#include <array>

#include <debye/detail/function_ref.hpp>
#include <debye/field/walls/edges.hpp>
#include <debye/transport/remap/sheath.hpp>
#include <debye/wall_record.hpp>

namespace debye::detail {

/// The rows of a species in cell j, as a matrix of one column.
template <class Real>
using RowValues = FunctionRef<Strided<const Real>(Index s, Index j)>;

/// The sheaths at both walls, with the capacitances that hold their jumps.
template <class Real>
class Sheaths {
 public:
  template <class Basis>
  Sheaths(const BoundedMesh<Real>& mesh, const Plasma<Real, Basis>& plasma)
      : both_{Sheath<Real>(plasma, Side::left), Sheath<Real>(plasma, Side::right)},
        mesh_(mesh),
        permittivity_(plasma.permittivity()) {
    for (const auto& one : plasma.species) usual_charge_ += magnitude(one.charge) * one.density;
  }

  [[nodiscard]] Sheath<Real>& operator[](Side side) { return nth(both_, Index(side)); }
  [[nodiscard]] const std::array<Real, 2>& capacitances() const { return capacitances_; }
  /// The size of a usual jump, or 0 if nothing is charged.
  [[nodiscard]] const Real& scale() const { return both_[0].scale(); }

  /// For the drift of this length from `time` on. `size` is the plasma's ∫ Σ |q| n dx.
  ///
  /// The capacitance of half a cell is 2λ²/Δx. It is kept large enough to hold a jump against the
  /// round-off of the charge, however short the step.
  void open(const Real& time, const Real& duration, const Real& size,
            const WallRecords<Real>& walls) {
    for (Index i = 0; i < 2; ++i) {
      nth(both_, i).open(time, duration);
      // Until the drift has shown what arrives, the last one's impacts stand for it.
      for (Index s = 0; s < count(walls[i].species); ++s)
        nth(both_, i).weigh_yields(s, walls[i].species[s].impacts, walls[i].crossed_jump);
    }
    const Real charge = larger(size, Real(vacuum_floor<Real>() * usual_charge_ * mesh_.length()));
    const Real least =
        scale() > Real(0) ? Real(vacuum_floor<Real>() * charge / (Real(10) * scale())) : scale();
    for (const Side side : sides) {
      nth(capacitances_, Index(side)) =
          larger(Real(Real(2) * permittivity_ / mesh_.width(cell_from(mesh_, side))), least);
    }
  }

  /// Tells the sheaths what lies within reach of them in a drift of this length.
  void foresee(RowValues<Real> values, const Real& step) {
    for (const Side side : sides) {
      for (Index s = 0; absorbs(mesh_, side) && s < count(both_[0].species); ++s) {
        auto& member = nth(both_, Index(side)).species[s];
        member.inner_jump = Real(0);
        member.arriving.fill(0, [&](Index i) {
          Real sum(0);
          Real depth = member.way.speeds[i] * step;
          for (Index inward = 0; inward < mesh_.cells() && depth > Real(0); ++inward) {
            const Index j = cell_from(mesh_, side, inward);
            const Strided<const Real> rows = values(s, j);
            Real f(0);
            for (Index line = 0; line < count(member.volumes); ++line)
              f += member.volumes[line] * rows(line * member.points + member.way.points[i], 0);
            sum += std::min(depth, mesh_.width(j)) * f;
            depth -= mesh_.width(j);
          }
          return sum;
        });
      }
    }
  }

  /// The U of (2λ²/Δx) U = the wall's charge after the drift − λ² E·normal at the next edge.
  [[nodiscard]] Real jump_at(Side side, const Real& charge, const Real& field) {
    return nth(both_, Index(side))
        .jump(Real(charge + Real(outward(side)) * permittivity_ * field),
              nth(capacitances_, Index(side)));
  }

 private:
  std::array<Sheath<Real>, 2> both_;
  BoundedMesh<Real> mesh_;
  Real permittivity_;
  Real usual_charge_ = Real(0);  // Σ |q| n of the species' own densities
  std::array<Real, 2> capacitances_{Real(0), Real(0)};
};

/// A kick and the drift after it.
template <class Real>
struct WallTiming {
  Real time;
  Real kick;  // 0 for the field of Gauss's law
  Real step;
  bool stepped;  // whether the walls' records are those of a drift

  /// With no drift to come, the jumps are those of the charges alone.
  [[nodiscard]] Real drift() const { return kick > Real(0) ? step : Real(0); }
};

}  // namespace debye::detail
