#pragma once

#include <functional>
#include <memory>

#include <debye/engine/workspace.hpp>
#include <debye/kernels/nodal/nodes.hpp>
#include <debye/velocity/moments.hpp>

namespace debye::detail {

/// All rows of all species on one tile of cells, during a substep. Each thread has one.
template <class Real>
struct TermTile {
  Workspace<Real>* work = nullptr;
  Index tile = 0;
  Index cells = 0;  // without those that fill up the last tile
  Real time = Real(0);
  Real duration = Real(0);
  Vector<Moments<Real>> moments = {};  // as last measured
  Aligned<Real> scratch = {};

  [[nodiscard]] Real* rows(Index s) const { return work->rows(s, tile); }

  const Moments<Real>& measure(Index s) {
    Moments<Real>& one = moments[s];
    sum_low_rows<Real>(one.rule, rows(s), [&](Index m) { return one.rows[m].data(); });
    return one;
  }
};

template <class Real>
struct Emitter;

/// A term as a solver keeps it. It acts on tiles, or at a wall.
template <class Real>
struct BoundTerm {
  std::function<void(TermTile<Real>&)> apply{};
  bool keeps_density = false;
  Index scratch_size = 0;
  std::shared_ptr<const Emitter<Real>> emitter = {};
};

}  // namespace debye::detail
