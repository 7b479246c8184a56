#pragma once

#include <array>

#include <debye/space/derivatives.hpp>

namespace debye::detail {

/// Gauss's law in a medium, on a line: the field E with ∂_h(εE) = ∂_h D, for a permittivity ε(x).
///
/// Its solution is εE = D + c, where c is a null mode of ∂_h: one constant for each chain of every
/// second cell. It is chosen to leave the null modes of E as they were.
template <class Real>
class LineDielectric {
 public:
  /// The value of c on each chain.
  using NullMode = std::array<Real, 2>;

  template <class Mesh>
  explicit LineDielectric(const Mesh& mesh) : inverse_(mesh.cells(), Real(1)) {
    for (Index j = 0; j < mesh.cells(); ++j) widths_.push_back(mesh.width(j));
  }

  [[nodiscard]] Index chain_of(Index j) const { return j & (null_modes(count(widths_)) - 1); }

  void set_permittivity(const Profile<Real>& permittivity) {
    for (Index j = 0; j < count(widths_); ++j) {
      // An empty cell holds no field. Its weight must only stay finite.
      inverse_[j] = Real(1) / (permittivity[j] == Real(0) ? epsilon<Real>() : permittivity[j]);
    }
  }

  /// Replaces `field` by E, and returns c. `displacement` is D, and may be `field` itself.
  NullMode solve(const Profile<Real>& displacement, Profile<Real>& field) const {
    NullMode null{Real(0), Real(0)};
    NullMode weight = null;
    for (Index j = 0; j < count(widths_); ++j) {
      nth(null, chain_of(j)) += widths_[j] * (field[j] - inverse_[j] * displacement[j]);
      nth(weight, chain_of(j)) += widths_[j] * inverse_[j];
    }
    for (Index chain = 0; chain < null_modes(count(widths_)); ++chain)
      nth(null, chain) /= nth(weight, chain);
    for (Index j = 0; j < count(widths_); ++j) {
      field[j] = Real((displacement[j] + nth(null, chain_of(j))) * inverse_[j]);
    }
    return null;
  }

 private:
  Profile<Real> widths_;
  Profile<Real> inverse_;  // 1/ε
};

}  // namespace debye::detail
