#pragma once

#include <array>

#include <debye/detail/simd/rows.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// When the equilibrium is renewed.
struct Renewal {
  bool loaded;  // the state is new
  bool pinned;  // the equilibrium must have the species' own density, as `FieldCorrection` assumes
  bool fitted = true;  // an equilibrium is wanted at all
};

/// The shift of each cell's velocities in a nonlinear substep, along each axis that has one.
template <class Real>
struct Impulses {
  Impulses(Index axes, Index cells)
      : whole(zero_profiles<Real>(axes, round_up(cells, tile_width<Real>))), missed(whole) {}

  Profiles<Real> whole;
  /// Half of the part u that must act on the equilibrium g too, since the linear step lacked it.
  /// The term −u·∂g acts before the shift w and after it, which is the trapezoid rule. Where f is
  /// far below g, that rule's error would swamp f. So (u·∂)(w·∂)g/12 is taken away before the shift
  /// and added after it (Euler and Maclaurin): on Hermite axes, and on grids with one axis in
  /// space.
  Profiles<Real> missed;
  bool misses = false;

  /// `response(a, b)` is the shift along a for a unit field along b.
  template <class Response>
  void set(const Profiles<Real>& field, const Profiles<Real>* lacked, const Response& response) {
    misses = lacked != nullptr;
    for (Index a = 0; a < count(whole); ++a) {
      combine(whole[a], field, [&](Index b) { return response(a, b); });
      if (misses)
        combine(missed[a], *lacked, [&](Index b) { return Real(response(a, b) / Real(2)); });
    }
  }

 private:
  template <class Factor>
  static void combine(Profile<Real>& sum, const Profiles<Real>& parts, const Factor& factor) {
    std::fill(sum.begin(), sum.end(), Real(0));
    for (Index b = 0; b < count(parts); ++b) {
      add_row<Real>(sum.data(), factor(b), parts[b].data(), 1, count(parts[b]));
    }
  }
};

}  // namespace debye::detail
