#pragma once

#include <algorithm>
#include <functional>

#include <debye/detail/fft/fourier_transform.hpp>
#include <debye/detail/ranks.hpp>

namespace debye::detail {

/// What the engine takes from a mesh: a transform to a basis in which each derivative is diagonal.
/// Along an axis, it multiplies the mode in a slot by i·s. For the null modes, such as the
/// constant and (−1)^j, and in the unused slots, s = 0.
template <class Real, class Transform>
struct Modes {
  using transform_type = Transform;

  Transform transform;
  Index cells;             // of this rank
  Profiles<Real> symbols;  // s, by axis and slot
  /// The factors of the filter in space, laid out as one row of tiles; empty without one.
  Profile<Real> filter = {};
  /// The real part of slot 0 times this is a row's mean. It is 0 on the ranks that lack that mode.
  Real mean_scale = Real(1);
  Ranks ranks = {};

  [[nodiscard]] Index axes() const { return count(symbols); }
  [[nodiscard]] Index slots() const { return transform.tiles() * lanes<Real>; }

  /// |s|²
  [[nodiscard]] Real squared_symbol(Index slot) const {
    Real sum(0);
    for (const Profile<Real>& axis : symbols) sum += axis[slot] * axis[slot];
    return sum;
  }

  /// 1/|s|², and 0 for the null modes.
  [[nodiscard]] Real inverse_square(Index slot) const {
    const Real square = squared_symbol(slot);
    return square == Real(0) ? square : Real(Real(1) / square);
  }

  void set_filter(Index slot, const Real& real_part, const Real& imaginary_part) {
    filter.resize(static_cast<std::size_t>(2 * slots()), Real(1));
    const Index place = slot / lanes<Real> * block_rows<Real> + slot % lanes<Real>;
    filter[place] = real_part;
    filter[place + lanes<Real>] = imaginary_part;
  }
};

/// A uniform, periodic axis, by what its derivative and filter do to a wave of m periods.
template <class Real>
struct WaveResponse {
  Index cells;
  std::function<Real(Index m)> symbol;  // for 0 < m < cells/2
  std::function<Real(Index m)> filter;  // for 0 ≤ m ≤ cells/2; empty without one

  [[nodiscard]] Real signed_symbol(Index wave) const {
    if (2 * wave % cells == 0) return Real(0);
    return wave > 0 ? symbol(wave) : Real(-symbol(-wave));
  }
};

template <class Real>
using FourierModes = Modes<Real, FourierTransform<Real>>;

/// If `sorted`, the slots go from the smallest |s| to the largest.
template <class Real>
FourierModes<Real> fourier_modes(const WaveResponse<Real>& axis, bool sorted) {
  std::function<double(Index)> key;
  if (sorted) key = [&](Index m) { return estimate(axis.symbol(m)); };
  FourierModes<Real> modes{FourierTransform<Real>(axis.cells, key), axis.cells, {}};
  modes.symbols = zero_profiles<Real>(1, modes.slots());
  Index slot = 0;
  for (const Index wave : modes.transform.waves()) {
    modes.symbols[0][slot] = axis.signed_symbol(wave);
    if (axis.filter) {
      const Index m = std::max(wave, -wave);
      modes.set_filter(slot, axis.filter(m), axis.filter(slot == 0 ? axis.cells / 2 : m));
    }
    ++slot;
  }
  return modes;
}

}  // namespace debye::detail
