#pragma once

#include <debye/models/box_transfer.hpp>
#include <debye/models/wall_transfer.hpp>
#include <debye/solver/moments.hpp>

namespace debye {
/// The state of one solver for another, with other cells, rows or another kind of basis. It keeps
/// the time, and each species' density, momentum and energy: in each cell if the cells stay, and
/// otherwise their integrals.
///
///     auto refined = debye::transfer(coarse, state, fine);
template <class From, class Real, class Storage, class Content, class To>
[[nodiscard]] typename To::state_type transfer(const From& from,
                                               const State<Real, Storage, Content>& state,
                                               const To& to) {
  using Old = typename From::basis_type;
  using New = typename To::basis_type;
  static_assert(std::same_as<Real, typename To::real_type> && Old::dimensions == New::dimensions &&
                    detail::Ringed<Old> == detail::Ringed<New> &&
                    From::mesh_type::dimensions == To::mesh_type::dimensions,
                "transfer needs two solvers of one scalar, with the same numbers of axes");
  static_assert(detail::family_of<From>.walls == detail::family_of<To>.walls,
                "transfer cannot go between a periodic mesh and a BoundedMesh");
  return detail::ranks_of(to.mesh()).collectively([&] {
    detail::require_shape(from, state);
    detail::require_finite_state(state);
    if (to.species_count() != from.species_count())
      detail::refuse("the new solver's number of species", to.species_count(),
                     "the state's, " + detail::text(from.species_count()));
    auto result = to.make_state();
    detail::Access::clock(result) = detail::Access::clock(state);
    detail::transfer_rows(detail::DomainOf<typename To::mesh_type>(), from, state, to, result);
    return result;
  });
}

}  // namespace debye
