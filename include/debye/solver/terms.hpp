#pragma once

// How terms get into a solver. None of it is compiled for a solver that gets none.

#include <utility>

#include <debye/engine/leapfrog.hpp>
#include <debye/models/wall_kernels.hpp>
#include <debye/terms/patch.hpp>
#include <debye/terms/relaxation.hpp>
#include <debye/terms/source.hpp>
#include <debye/terms/split_terms.hpp>
#include <debye/terms/wall_terms.hpp>
#include <debye/transport/remap/keep_positive.hpp>

namespace debye::detail {

template <class Real>
struct TermList {
  Vector<BoundTerm<Real>> added;
  Index expected = 0;  // by a solver that was restored from a file

  void require_complete() const {
    if (count(added) >= expected) return;
    refuse("the restored run had " + text(expected) + " terms, and the solver has " +
           text(count(added)) +
           ": add them again, or use load with a solver of your own to go on without them");
  }
};

template <class Mesh, class Real, class Basis, class Term>
BoundTerm<Real> bind_any_term(const Mesh& mesh, const Plasma<Real, Basis>& plasma, Term term) {
  if constexpr (requires { bind_term(mesh, plasma, term); }) {
    return bind_term(mesh, plasma, std::move(term));
  } else if constexpr (TermPolicy<Term, Mesh, Basis>) {
    return bind_own_term(mesh, plasma, std::move(term));
  } else {
    static_assert(sizeof(Term) == 0,
                  "add takes a Source, a Relaxation, or a term like [](const auto& patch) { ... }, "
                  "which can be copied and is not mutable; at a wall, an Inflow or an Emission");
    return {};
  }
}

template <class Kernels, class Mesh, class Real, class Basis>
void install(Integrator<Kernels>& integrator, const Mesh& mesh, const Plasma<Real, Basis>& plasma,
             const Vector<BoundTerm<Real>>& all) {
  TermPass<Real> pass(mesh, plasma, all);
  typename Integrator<Kernels>::TermSubstep terms =
      SplitTerms<Mesh, Basis, Kernels>(mesh, plasma, std::move(pass));
  integrator.kernels().expect_terms(mesh);
  integrator.set_terms(std::move(terms));
}

/// One sweep in a leapfrog. Past the plasma period, the field must know the charge that is to come,
/// and at λ = 0 there must be none.
template <class Real, class Basis>
void sweep_between_kicks(TermPass<Real>& pass, const Plasma<Real, Basis>& plasma,
                         Workspace<Real>& work, const TermSweep<Real>& sweep) {
  if (!sweep.trial) {
    pass.run(work, sweep);
    if (plasma.quasineutral()) require_no_charge(pass, plasma, sweep.duration);
  } else if (!pass.keeps_density() && !plasma.quasineutral() &&
             plasma.plasma_phase(sweep.duration) > PhaseIn<Real>::resolved / 4) {
    pass.foresee(work, sweep);
  } else {
    work.yield.source.clear();
  }
}

template <class Kernels, class Mesh, class Real, class Basis>
void install(Leapfrog<Kernels>& integrator, const Mesh& mesh, const Plasma<Real, Basis>& plasma,
             const Vector<BoundTerm<Real>>& all) {
  integrator.set_terms([plasma, pass = TermPass<Real>(mesh, plasma, all)](
                           Workspace<Real>& work, const TermSweep<Real>& sweep) mutable {
    sweep_between_kicks(pass, plasma, work, sweep);
  });
}

/// Between walls, f is kept from falling below 0.
template <class Real, class Basis>
void install(Leapfrog<WallKernels<Real, Basis>>& integrator, const BoundedMesh<Real>& mesh,
             const Plasma<Real, Basis>& plasma, const Vector<BoundTerm<Real>>& all) {
  Vector<BoundTerm<Real>> on_tiles;
  std::array<Vector<Emitter<Real>>, 2> emitters;
  for (const BoundTerm<Real>& term : all) {
    if (term.emitter) {
      nth(emitters, Index(term.emitter->side)).push_back(*term.emitter);
    } else {
      on_tiles.push_back(term);
    }
  }
  if (!on_tiles.empty()) {
    Profiles<Real> volumes;
    for (const auto& one : plasma.species) volumes.push_back(one.basis.moment_rule().volumes());
    integrator.set_terms([plasma, volumes, pass = TermPass<Real>(mesh, plasma, on_tiles)](
                             Workspace<Real>& work, TermSweep<Real> sweep) mutable {
      const auto next = sweep.after;
      const auto repair = [&](Index tile, Index thread) {
        for (Index s = 0; s < work.species_count(); ++s) {
          if (!keep_positive(work.rows(s, tile), work.shape.rows[s], volumes[s]))
            refuse("the terms take more particles of species " + text(s) +
                   " than there are, at t = " + rounded_text(sweep.time));
        }
        if (next) next(tile, thread);
      };
      if (!sweep.trial) sweep.after = repair;
      sweep_between_kicks(pass, plasma, work, sweep);
    });
  }
  for (std::size_t i = 0; i < 2; ++i)
    integrator.kernels().field.sheaths[i].set_emitters(std::move(emitters[i]));
}

}  // namespace debye::detail
