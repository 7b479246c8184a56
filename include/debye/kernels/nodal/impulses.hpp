#pragma once

#include <array>

#include <debye/detail/simd/rows.hpp>
#include <debye/detail/simd/tiles.hpp>

namespace debye::detail {

/// When the equilibrium is renewed.
struct Renewal {
  bool loaded;  // the state is new
  bool pinned;  // the equilibrium must have the species' own density, as `FieldCorrection` assumes
};

template <class Real>
using Matrix3 = std::array<std::array<Real, 3>, 3>;

/// The shift of each cell's velocities in a nonlinear substep, along each axis that has one.
template <class Real>
struct Impulses {
  Impulses(Index axes, Index cells)
      : whole(zero_profiles<Real>(axes, round_up(cells, block_rows<Real>))), missed(whole) {}

  Profiles<Real> whole;
  /// Half of the part that must act on the equilibrium too, since the linear step lacked it. It
  /// does so before the shift and after, which is the trapezoid rule.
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
