#pragma once

#include <memory>
#include <span>

#include <debye/detail/fft/mode_buffer.hpp>

namespace debye::detail {

/// Derivatives of a few profiles at the cells, through the mesh's modes. A vector has one profile
/// for each axis, and a symmetric tensor one for each a ≤ b, in the order xx, xy, yy, xz, yz, zz.
template <class Real, class Transform>
class VectorCalculus {
 public:
  explicit VectorCalculus(const std::shared_ptr<const Modes<Real, Transform>>& modes)
      : buffer_(modes, modes->axes() * (modes->axes() + 1) / 2) {
    for (Index slot = 0; slot < modes->slots(); ++slot) {
      inverse_squares_.push_back(modes->inverse_square(slot));
    }
  }

  [[nodiscard]] const Modes<Real, Transform>& modes() const { return buffer_.exchange.modes(); }

  /// Replaces a vector u by Pu = ∇Δ⁻¹∇·u, its part that is a gradient.
  void keep_gradient(Profiles<Real>& vector) {
    change(vector, std::span(vector), [&](Index slot, Complex<Real>* mode) {
      set_along_symbol(slot, times(inverse_squares_[slot], dot_symbol(slot, mode)), mode);
    });
  }

  /// ∇·u
  void divergence(const Profiles<Real>& vector, Profile<Real>& result) {
    change(vector, std::span(&result, 1),
           [&](Index slot, Complex<Real>* mode) { mode[0] = times_i(dot_symbol(slot, mode)); });
  }

  /// ∇Δ⁻¹, which is the gradient that has these `values` as its divergence.
  void invert_divergence(const Profile<Real>& values, Profiles<Real>& result) {
    change_modes(
        buffer_.exchange, buffer_.rows, 1, [&](Index /*row*/, Index j) { return values[j]; },
        [&](Index slot, Complex<Real>* mode) {
          set_along_symbol(slot, times_i(times(Real(-inverse_squares_[slot]), *mode)), mode);
        },
        std::span(result));
  }

  /// Takes from a profile the modes that no divergence has.
  void remove_null_modes(Profile<Real>& values) {
    change_modes(
        buffer_.exchange, buffer_.rows, 1, [&](Index /*row*/, Index j) { return values[j]; },
        [&](Index slot, Complex<Real>* mode) {
          if (inverse_squares_[slot] == Real(0)) *mode = {Real(0), Real(0)};
        },
        std::span(&values, 1));
  }

  /// P∇·T
  void gradient_of_divergence(const Profiles<Real>& tensor, Profiles<Real>& result) {
    const Profiles<Real>& s = modes().symbols;
    change(tensor, std::span(result), [&](Index slot, Complex<Real>* mode) {
      Complex<Real> form{Real(0), Real(0)};  // s·T·s
      for (Index b = 0, entry = 0; b < count(s); ++b) {
        for (Index a = 0; a <= b; ++a) {
          form = add_product(form, Real(Real(a == b ? 1 : 2) * s[a][slot] * s[b][slot]),
                             mode[entry++]);
        }
      }
      set_along_symbol(slot, times_i(times(inverse_squares_[slot], form)), mode);
    });
  }

 private:
  template <class Change>
  void change(const Profiles<Real>& given, std::span<Profile<Real>> results, const Change& use) {
    change_modes(
        buffer_.exchange, buffer_.rows, count(given), [&](Index r, Index j) { return given[r][j]; },
        use, results);
  }

  [[nodiscard]] Complex<Real> dot_symbol(Index slot, const Complex<Real>* mode) const {
    const Profiles<Real>& s = modes().symbols;
    Complex<Real> sum = times(s[0][slot], mode[0]);
    for (Index a = 1; a < count(s); ++a) sum = add_product(sum, s[a][slot], mode[a]);
    return sum;
  }

  void set_along_symbol(Index slot, const Complex<Real>& factor, Complex<Real>* mode) const {
    const Profiles<Real>& s = modes().symbols;
    for (Index a = 0; a < count(s); ++a) mode[a] = times(s[a][slot], factor);
  }

  ModeBuffer<Real, Transform> buffer_;
  Profile<Real> inverse_squares_;  // 1/|s|²
};

}  // namespace debye::detail
