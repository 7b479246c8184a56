#pragma once

#include <debye/types.hpp>

namespace debye::detail {

/// What a nonlinear substep needs at the cells.
template <class Real>
struct Forces {
  static constexpr Index pushed_rows = 4;

  struct Member {
    Profile<Real> density;  // row 0
    // With `InertiaCorrection`:
    Profile<Real> flux;          // row 1
    Profile<Real> shifted;       // what the field acts on in place of row 0
    Vector<Profile<Real>> push;  // what is added to the rows from 1 on, before the field acts
  };

  Forces(Index cells, Index species_count)
      : field(cells, Real(0)),
        species(species_count, {field, field, field, {pushed_rows, field}}) {}

  Profile<Real> field;  // E + E_ext
  Vector<Member> species;
  bool corrected = false;
};

}  // namespace debye::detail
