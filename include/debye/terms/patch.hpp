#pragma once

#include <concepts>
#include <utility>

#include <debye/state.hpp>
#include <debye/terms/tile.hpp>
#include <debye/velocity/species.hpp>

namespace debye {

/// What a term of the user's own advances: a few neighbouring cells, with all rows of all species.
/// It is valid only during the call. The moments are those at the start of the call, whatever is
/// written after it.
template <class Mesh, class Basis>
class Patch {
  using Real = typename Mesh::real_type;

 public:
  /// The term takes the rows from `time()` to `time() + duration()`. The duration is above 0.
  [[nodiscard]] const Real& time() const { return tile_.time; }
  /// The length of time for which the term acts in this call.
  [[nodiscard]] const Real& duration() const { return tile_.duration; }

  /// The number of cells in the patch. They count from 0.
  [[nodiscard]] Index cells() const { return tile_.cells; }
  /// The centre of a cell.
  [[nodiscard]] typename Mesh::point_type position(Index j) const {
    return mesh_.center(tile_.tile * detail::tile_width<Real> + checked(j));
  }

  /// The rows, as a state has them.
  [[nodiscard]] Coefficients<Real, typename Basis::content_type> species(Index s) const {
    static_cast<void>(moments(s));
    return {tile_.rows(s), {detail::tile_width<Real>, 1}, tile_.work->shape.rows[s], cells()};
  }

  /// The number density ∫ f dv.
  [[nodiscard]] Real density(Index s, Index j) const { return moments(s).density(checked(j)); }

  /// The mean velocity, a number on an `AxialGrid`. It is 0 in a vacuum, and so is the temperature.
  [[nodiscard]] detail::FlowOf<Basis> velocity(Index s, Index j) const {
    const Real n = density(s, j);
    detail::FlowOf<Basis> u;
    for (Index a = 0; a < Basis::dimensions; ++a)
      detail::component<Real>(u, a) = n == Real(0) ? n : Real(moments(s).flux(a, j) / n);
    return u;
  }

  /// m times the variance of f, as a mean over the axes.
  [[nodiscard]] Real temperature(Index s, Index j) const {
    return density(s, j) == Real(0) ? Real(0) : Real(moments(s).mass * moments(s).variance(j));
  }

 private:
  friend struct detail::Access;
  Patch(const Mesh& mesh, const detail::TermTile<Real>& tile) : mesh_(mesh), tile_(tile) {}

  [[nodiscard]] Index checked(Index j) const {
    detail::require_range("j of a patch", j, 0, cells() - 1);
    return j;
  }

  [[nodiscard]] const detail::Moments<Real>& moments(Index s) const {
    detail::require_range("species", s, 0, detail::count(tile_.moments) - 1);
    return tile_.moments[s];
  }

  const Mesh& mesh_;
  const detail::TermTile<Real>& tile_;
};

/// A term of the user's own. Several threads may call it at once, each with another patch.
template <class T, class Mesh, class Basis>
concept TermPolicy =
    std::copy_constructible<T> && std::invocable<const T&, const Patch<Mesh, Basis>&>;

namespace detail {

template <class Mesh, class Real, class Basis, class Term>
BoundTerm<Real> bind_own_term(const Mesh& mesh, const Plasma<Real, Basis>& /*plasma*/, Term term) {
  return {[mesh, term = std::move(term)](TermTile<Real>& tile) {
    for (Index s = 0; s < count(tile.moments); ++s) tile.measure(s);
    const auto patch = Access::make<Patch<Mesh, Basis>>(mesh, tile);
    term(patch);
  }};
}

}  // namespace detail
}  // namespace debye
