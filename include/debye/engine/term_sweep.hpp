#pragma once

#include <debye/detail/function_ref.hpp>
#include <debye/engine/kick.hpp>

namespace debye::detail {

/// One passage of a host's terms, or of collisions, over tiles of cells. `before` and `after` get
/// each tile and the number of the thread, so that other work finds the tile in cache.
template <class Real>
struct TermSweep {
  using Work = FunctionRef<void(Index tile, Index thread)>;

  Real time;
  Real duration;
  bool reversed = false;  // the second half of a step takes the terms in the opposite order
  Index threads = 1;
  Work before = {};
  Work after = {};
  bool measures_all = false;  // whether to note the moments of the species that no term touches
  bool trial = false;         // it only tells the `source` that is to come, or what was `scattered`
  Kick kick = Kick::whole;    // in whose middle it is, if it is one of collisions
};

/// What the terms and the collisions have made since it was last cleared.
template <class Real>
struct TermYield {
  double energy = 0;          // kinetic, on this rank
  Profile<Real> charge = {};  // at the cells, or nothing
  /// The charge that they will make in each unit of time of the coming step, or nothing.
  Profile<Real> source = {};
  // For each species, if there are collisions in the middle of a kick:
  /// The flux along x that they took in the last closing kick, padded to whole tiles. The opening
  /// kick gives it back to the field, which is then that of an unbroken run. Other kicks have
  /// nothing.
  Profiles<Real> scattered = {};
  Vector<Profiles<Real>> collided = {};  // the change of its low rows in the first half of them
  Profile<double> taken = {};            // the energy that each of their processes has taken

  void add_charge(const Profile<Real>& more) {
    charge.resize(more.size(), Real(0));
    for (Index j = 0; j < count(more); ++j) charge[j] += more[j];
  }

  void clear() {
    energy = 0;
    charge.clear();
    source.clear();
    scattered.clear();
    collided.clear();
    taken.clear();
  }
};

}  // namespace debye::detail
