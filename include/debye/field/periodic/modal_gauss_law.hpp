#pragma once

#include <memory>

#include <debye/detail/fft/mode_buffer.hpp>
#include <debye/detail/simd/complex.hpp>
#include <debye/detail/simd/tiles.hpp>
#include <debye/velocity/gauss_law.hpp>

namespace debye::detail {

/// `GaussLaw` for packs of modes, each from its `slot` on. With ∂_h = i·s it is ε i s·E = ρ, where
/// ρ is the particles' charge. The null modes, for which s = 0, have no field and keep their
/// charge.
template <class Real>
class ModalGaussLaw {
 public:
  template <class Modes>
  DEBYE_SET_UP ModalGaussLaw(const Modes& modes, const GaussLaw<Real>& law)
      : symbols_(modes.symbols[0].begin(), modes.symbols[0].end()) {
    for (Index slot = 0; slot < modes.slots(); ++slot) {
      const Real square = modes.squared_symbol(slot);
      permittivities_.push_back(law.permittivity_of_mode(square));
      null_.push_back(Real(square == Real(0) ? 1 : 0));
    }
  }

  /// Notes the modes of the background.
  template <class Modes>
  void take_background(const std::shared_ptr<const Modes>& modes, const GaussLaw<Real>& law) {
    if (!law.others().background) return;
    ModeBuffer buffer(modes);
    buffer.exchange.write(buffer.rows, 1,
                          [&](Index /*row*/, Index j) { return law.background(j); });
    for (Index tile = 0; tile < modes->transform.tiles(); ++tile)
      background_.insert(background_.end(), buffer.rows.row(tile, 0),
                         buffer.rows.row(tile, 0) + tile_width<Real>);
  }

  /// The charge that is no species'.
  template <class V>
  [[nodiscard]] DEBYE_INLINE Complex<V> background(Index slot) const {
    if (background_.empty()) return {splat<V>(Real(0)), splat<V>(Real(0))};
    return load_complex<V>(
        &background_[slot / lanes<Real> * tile_width<Real> + slot % lanes<Real>]);
  }

  /// ε
  template <class V>
  [[nodiscard]] DEBYE_INLINE V permittivity(Index slot) const {
    return load<V>(&permittivities_[slot]);
  }

  /// 1 for a null mode, and otherwise 0.
  template <class V>
  [[nodiscard]] DEBYE_INLINE V null(Index slot) const {
    return load<V>(&null_[slot]);
  }

  /// 1/(ε·scale + response), and 0 for a null mode. In an implicit stage, the particles' own
  /// `response` to the field adds to ε, so that nothing divides by λ.
  template <class V>
  [[nodiscard]] DEBYE_INLINE Complex<V> inverse(Index slot, const V& scale,
                                                const Complex<V>& response) const {
    const V none = null<V>(slot);
    return quotient(
        Complex<V>{V(splat<V>(Real(1)) - none), splat<V>(Real(0))},
        Complex<V>{mul_add<V>(permittivity<V>(slot), scale, V(response.re + none)), response.im});
  }

  /// On a line, the density of the only species, from i·E. Unlike the `density` that a flow finds,
  /// which stays for the null modes, it is not the small difference of large terms.
  template <class V>
  [[nodiscard]] DEBYE_INLINE Complex<V> single_density(Index slot, const Real& charge,
                                                       const Complex<V>& turned_field,
                                                       const Complex<V>& density) const {
    const V scale = permittivity<V>(slot) * splat<V>(Real(Real(1) / charge));
    return add_product(times(null<V>(slot), density), V(scale * load<V>(&symbols_[slot])),
                       turned_field);
  }

 private:
  Aligned<Real> symbols_;  // along the first axis
  Aligned<Real> permittivities_;
  Aligned<Real> null_;
  Aligned<Real> background_;  // as one row of tiles
};

}  // namespace debye::detail
