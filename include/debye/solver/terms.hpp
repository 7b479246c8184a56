#pragma once

// How terms get into a solver. None of it is compiled for a solver that gets none.

#include <utility>

#include <debye/terms/patch.hpp>

namespace debye::detail {

template <class Real>
struct TermList {
  Vector<BoundTerm<Real>> added;
  Index expected = 0;  // by a solver that was restored from a file

  /// The number of accounts that collisions have in the ledger.
  [[nodiscard]] Index processes() const {
    return added.empty() ? 0 : added.back().account + added.back().processes;
  }

  void add(BoundTerm<Real> term) {
    term.account = processes();
    added.push_back(std::move(term));
  }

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

}  // namespace debye::detail
