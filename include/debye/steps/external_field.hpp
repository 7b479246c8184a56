#pragma once

#include <debye/detail/checks.hpp>
#include <debye/parameters.hpp>

namespace debye::detail {

/// The user's E_ext at the cell centres.
template <class Real>
class ExternalField {
 public:
  template <class Mesh>
  ExternalField(const Mesh& mesh, const SolverParameters<Real>& parameters)
      : function_(parameters.external_field) {
    for (Index j = 0; function_ && j < mesh.cells(); ++j) centers_.push_back(mesh.center(j));
  }

  explicit operator bool() const { return static_cast<bool>(function_); }

  Real operator()(const Real& time, Index j) const {
    Real value = function_(time, centers_[j]);
    if (!is_finite(value)) {
      refuse("external_field at t = " + text(time) + ", x = " + text(centers_[j]), value, "finite");
    }
    return value;
  }

  /// Adds `sign`·E_ext, if there is one.
  void add_to(Profile<Real>& values, const Real& time, int sign = 1) const {
    for (Index j = 0; j < count(centers_); ++j) values[j] += Real(sign) * (*this)(time, j);
  }

 private:
  decltype(SolverParameters<Real>::external_field) function_;
  Profile<Real> centers_;
};

}  // namespace debye::detail
