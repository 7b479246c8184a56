#pragma once

#include <algorithm>
#include <span>

#include <debye/detail/fourier_transform.hpp>
#include <debye/space/derivatives.hpp>

namespace debye::detail {

/// A basis in which ∂_h is diagonal: it multiplies the mode in each slot by i·s. Slot 0 holds the
/// null modes, the constant and (−1)^j. There and in the unused slots, s = 0.
template <class Real, class Transform>
struct Modes {
  Transform transform;
  Profile<Real> symbols;
};

template <class Real>
using FourierModes = Modes<Real, FourierTransform<Real>>;

template <class Real, class Derivative>
FourierModes<Real> fourier_modes(Derivative derivative, Index cells, const Real& width) {
  FourierModes<Real> modes{FourierTransform<Real>(cells), {}};
  for (const Index wave : modes.transform.waves()) {
    modes.symbols.push_back(Real(symbol<Real>(derivative, wave, cells) / width));
  }
  return modes;
}

/// The room that `multiply_modes` works in.
template <class Real>
struct ModeScratch {
  ModeScratch() = default;
  ModeScratch(const FourierModes<Real>& modes, Index cells)
      : block(modes.transform.block_size(), Real(0)),
        given(cells, block_rows<Real>),
        scaled(given) {}

  Aligned<Real> block;
  Tiles<Real> given;
  Tiles<Real> scaled;
};

/// Multiplies every mode of `values` by i·factor(s), and drops the null modes.
template <class Real, class Factor>
void multiply_modes(const FourierModes<Real>& modes, std::span<const Real> values,
                    Profile<Real>& result, ModeScratch<Real>& scratch, const Factor& factor) {
  constexpr Index point = block_rows<Real>;
  Aligned<Real>& block = scratch.block;
  std::fill(block.begin(), block.end(), Real(0));
  for (Index j = 0; j < count(values); ++j) block[j * point] = at(values, j);
  modes.transform.to_modes(block.data(), scratch.given.rows_from(0));
  for (Index slot = 1; slot < count(modes.symbols); ++slot) {
    const Index tile = slot / lanes<Real>;
    const Index lane = slot % lanes<Real>;
    const Complex<Real> mode = load_complex<Real>(scratch.given.row(tile, 0) + lane);
    store_complex(scratch.scaled.row(tile, 0) + lane,
                  times_i(product(Real(factor(modes.symbols[slot])), mode)));
  }
  modes.transform.to_cells(scratch.scaled.rows_from(0), block.data());
  for (Index j = 0; j < count(values); ++j) result[j] = block[j * point];
}

}  // namespace debye::detail
