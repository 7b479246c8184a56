#pragma once

#include <debye/models/bookkeeper.hpp>
#include <debye/models/finite.hpp>
#include <debye/terms/tile.hpp>
#include <debye/transport/ends.hpp>

namespace debye::detail {

/// What a solver and its diagnostics may know of a family.
struct Family {
  bool walls = false;       // and otherwise a periodic mesh, with waves
  bool kicks = false;       // the steps are those of `DriftKick`, and otherwise a splitting's
  bool exact_flow = false;  // the linear step is `Exponential`
};

/// The steps of one call: whole ones, and then those that land on a time.
template <class Real>
using Stretches = std::array<Stretch<Real>, 2>;

/// What all models have: a problem, an integrator for it, and the accounts of its energy.
///
/// A model adds its `family`, `set_terms`, `field_of`, `require_neutral`, `watches` and `walls`,
/// and the four parts of a call: `load`, `change_step`, `step` and `store`.
template <class Mesh, class Basis, class AnyIntegrator>
class ModelBase {
  using Real = typename Mesh::real_type;

 public:
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Plasma<Real, Basis>& plasma() const { return plasma_; }
  [[nodiscard]] const Real& time_step() const { return time_step_; }

  void prepare(const Real& time_step) {
    integrator_.prepare(time_step);
    time_step_ = time_step;
  }

  /// Writes the rows and the field of the last `readings`.
  template <class State>
  void store(State& state, Readings<Real>& readings) {
    Access::field(state) = readings.field();
    integrator_.store([&](Index s) { return strided(state.species(s)); },
                      [&](Index s) -> const Profile<Real>& { return readings.species(s).rows[0]; });
  }

 protected:
  template <class... Arguments>
  DEBYE_SET_UP ModelBase(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                         Arguments&&... of_integrator)
      : mesh_(mesh),
        plasma_(plasma),
        integrator_(std::forward<Arguments>(of_integrator)..., mesh, plasma),
        bookkeeper_(mesh, plasma.driven) {}

  void open_books(Readings<Real>& readings, const Real& time) {
    bookkeeper_.open(mesh_, integrator_.drive(), readings, time);
    integrator_.work().yield.clear();
  }

  void book_drive(Readings<Real>& readings, const Real& time, Accounts& accounts) {
    accounts.drive += bookkeeper_.drive_work(mesh_, integrator_.drive(), readings, time);
  }

  /// Books a `share` of what the terms have made. `find(to)` sets the potential of a charge.
  void book_terms(double share, FunctionRef<void(Profile<double>&)> find, Accounts& accounts) {
    TermYield<Real>& yield = integrator_.work().yield;
    accounts.terms += share * bookkeeper_.term_work(mesh_, yield, find);
    for (double& taken : yield.taken) taken *= share;
    accounts.add_processes(yield.taken);
    yield.taken.clear();
  }

  Mesh mesh_;
  Plasma<Real, Basis> plasma_;
  AnyIntegrator integrator_;
  Bookkeeper<Mesh> bookkeeper_;
  Real time_step_ = Real(0);
};

}  // namespace debye::detail
