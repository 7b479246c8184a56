#pragma once

// How terms get into a solver. None of it is compiled for a solver that gets none.

#include <utility>

#include <debye/engine/leapfrog.hpp>
#include <debye/terms/patch.hpp>
#include <debye/terms/relaxation.hpp>
#include <debye/terms/source.hpp>
#include <debye/terms/split_terms.hpp>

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
                  "which can be copied and is not mutable");
    return {};
  }
}

template <class Kernels, class Mesh, class Real, class Basis>
void install(Integrator<Kernels>& integrator, const Mesh& mesh, const Plasma<Real, Basis>& plasma,
             TermPass<Real> pass) {
  typename Integrator<Kernels>::TermSubstep terms =
      SplitTerms<Mesh, Basis, Kernels>(mesh, plasma, std::move(pass));
  integrator.kernels().expect_terms(mesh);
  integrator.set_terms(std::move(terms));
}

/// The field of the next kick sees what the terms did, so only λ = 0 needs a check.
template <class Kernels, class Mesh, class Real, class Basis>
void install(Leapfrog<Kernels>& integrator, const Mesh& /*mesh*/, const Plasma<Real, Basis>& plasma,
             TermPass<Real> pass) {
  integrator.set_terms(
      [plasma, pass = std::move(pass)](Workspace<Real>& work, TermSweep<Real> sweep) mutable {
        sweep.measured = sweep.measured && plasma.quasineutral() && !pass.keeps_density();
        pass.run(work, sweep);
        if (sweep.measured) require_no_charge(pass, plasma, sweep.duration);
      });
}

}  // namespace debye::detail
