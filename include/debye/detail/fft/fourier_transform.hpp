#pragma once

#include <algorithm>
#include <functional>

#include <debye/detail/fft/fft.hpp>
#include <debye/detail/fft/pairing.hpp>

namespace debye::detail {

/// Moves real rows between tiles of Fourier modes and a block of cells, in one dimension. Slot 0
/// holds the two real modes: the mean, and as its imaginary part the coefficient of (−1)^j.
template <class Real>
class FourierTransform {
 public:
  static constexpr bool staged = false;

  /// The slots follow `key(|m|)`. Without one they follow the block, which is fastest.
  explicit FourierTransform(Index cells, const std::function<double(Index)>& key = {})
      : fft_(cells),
        spare_(round_up(fft_.capacity(), lanes<Real>)),
        alternating_(cells % 2 == 0 ? fft_.position(cells / 2) : spare_ + 1) {
    const auto position = [&](Index wave) { return fft_.position((wave + cells) % cells); };
    Vector<std::pair<double, Index>> order;
    for (Index m = 1; 2 * m < cells; ++m) {
      const Index wave = position(m) < position(-m) ? m : -m;
      order.emplace_back(key ? key(m) : static_cast<double>(position(wave)), wave);
    }
    std::sort(order.begin(), order.end());
    Vector<std::pair<Index, Index>> points(1, {0, alternating_});
    for (const auto& entry : order) {
      waves_.push_back(entry.second);
      points.emplace_back(position(entry.second), position(-entry.second));
    }
    pairing_ = Pairing<Real>(points, spare_, cells);
  }

  /// The signed number of periods of the mode in each slot.
  [[nodiscard]] const Vector<Index>& waves() const { return waves_; }
  [[nodiscard]] Index tiles() const { return pairing_.tiles(); }
  /// The scalars that a block must have room for.
  [[nodiscard]] Index block_size() const {
    return round_up(spare_ + 2, block_rows<Real>) * block_rows<Real>;
  }

  void to_cells(TileRows<Real> rows, Real* block) const {
    pairing_.merge(rows, block, 0, tiles());
    untangle_real_modes(block);
    fft_.inverse(block);
  }

  /// Overwrites the block.
  void to_modes(Real* block, TileRows<Real> rows) const {
    fft_.forward(block);
    std::fill_n(block + (spare_ + 1) * block_rows<Real>, block_rows<Real>, Real(0));
    tangle_real_modes(block);
    pairing_.split(block, rows, 0, tiles());
  }

 private:
  /// Slot 0 went through the pairing like a pair ±m, and gave Z_0 ± i·Z_{n/2}.
  template <class V = Pack<Real>>
  void untangle_real_modes(Real* block) const {
    const Complex<V> plus = load_complex<V>(block);
    const Complex<V> minus = load_complex<V>(block + alternating_ * block_rows<Real>);
    const V one_half = splat<V>(ratio<Real>(1, 2));
    store_complex(block, times(one_half, plus + minus));
    store_complex(block + alternating_ * block_rows<Real>, times(one_half, times_i(minus - plus)));
  }

  template <class V = Pack<Real>>
  void tangle_real_modes(Real* block) const {
    const Complex<V> mean = load_complex<V>(block);
    const Complex<V> alternating = load_complex<V>(block + alternating_ * block_rows<Real>);
    store_complex(block, add_i<+1>(mean, alternating));
    store_complex(block + alternating_ * block_rows<Real>, add_i<-1>(mean, alternating));
  }

  Fft<Real> fft_;
  Index spare_;        // Two points past the cells: for the unused slots, and for a missing (−1)^j.
  Index alternating_;  // the point of (−1)^j
  Vector<Index> waves_{1, 0};
  Pairing<Real> pairing_;
};

}  // namespace debye::detail
