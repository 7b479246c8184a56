#pragma once

#include <debye/diagnostics/checks/exam.hpp>
#include <debye/terms/tile.hpp>
#include <debye/velocity/axial_grid.hpp>

namespace debye::detail {

/// What the checks of a gas get. They live in <debye/gas.hpp>, so no other program compiles them.
template <class Real>
struct GasExam {
  const Vector<BoundTerm<Real>>& terms;
  const Plasma<Real, AxialGrid<Real>>& plasma;
  FunctionRef<Strided<const Real>(Index s)> rows;
  Profile<double> widths;
  double step;
  std::vector<Finding>& findings;
};

inline constexpr auto check_gas = []<class E>(E& exam) -> void
  requires Ringed<typename E::Basis>
{
  const auto& terms = Access::terms(exam.solver).added;
  const auto first = std::find_if(terms.begin(), terms.end(),
                                  [](const auto& term) { return term.check_gases != nullptr; });
  if (first == terms.end()) return;
  const auto rows = [&](Index s) { return exam.rows(s); };
  first->check_gases(
      {terms, exam.plasma, rows,
       at_cells<double>(exam.mesh.cells(), [&](Index j) { return estimate(exam.mesh.width(j)); }),
       exam.step, exam.findings});
};

}  // namespace debye::detail
