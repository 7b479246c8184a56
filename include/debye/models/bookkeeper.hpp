#pragma once

// Keeping the accounts of a run's energy.

#include <debye/engine/drive.hpp>
#include <debye/engine/term_sweep.hpp>
#include <debye/field/periodic/boltzmann.hpp>
#include <debye/observation.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// The energy that a plasma holds.
struct Holdings {
  double kinetic = 0;
  double field = 0;
  double electrons = 0;

  [[nodiscard]] double total() const { return kinetic + field + electrons; }
};

template <class Mesh, class Real>
double kinetic_energy_of(const Mesh& mesh, const Vector<Moments<Real>>& species) {
  double sum = 0;
  for (const Moments<Real>& one : species) {
    for (Index j = 0; j < mesh.cells(); ++j)
      sum += estimate(Real(mesh.width(j) * one.energy(j, one.density(j))));
  }
  return ranks_of(mesh).total(sum);
}

/// Those of a state or an observation with these moments, this field and these walls. The `field`
/// may be empty.
template <class Domain, class Mesh, class Real, class Basis, class Now>
Holdings holdings_of(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                     const Vector<Moments<Real>>& species, const Profiles<Real>& field,
                     const WallRecords<Real>& walls, const Now& now, const Real& time_step) {
  Holdings held{kinetic_energy_of(mesh, species)};
  for (const Profile<Real>& axis : field) {
    for (Index j = 0; j < mesh.cells(); ++j)
      held.field += estimate(Real(mesh.width(j) * power(Real(plasma.debye_length * axis[j]), 2)));
  }
  held.field = ranks_of(mesh).total(held.field) / 2 + Domain::sheath_energy(mesh, plasma, walls);
  if (plasma.others.boltzmann()) {
    held.electrons = estimate(
        electron_energy_of(mesh, Domain::electron_density(mesh, plasma, species, now, time_step),
                           plasma.others.electron_temperature));
  }
  return held;
}

/// Books the work of the external field and of the terms, at the end of each step.
template <class Mesh>
class Bookkeeper {
  using Real = typename Mesh::real_type;

 public:
  Bookkeeper(const Mesh& mesh, bool driven)
      : applied_(zero_profiles<Real>(driven ? Mesh::dimensions : 0, mesh.cells())) {}

  /// Before the first step of a call, with the readings of its state.
  void open(const Mesh& mesh, const Drive<Real>& drive, Readings<Real>& readings,
            const Real& time) {
    time_ = time;
    if (drive) power_ = power_of(mesh, drive, readings);
  }

  /// The external field's work since the last call, by the trapezoid rule.
  double drive_work(const Mesh& mesh, const Drive<Real>& drive, Readings<Real>& readings,
                    const Real& time) {
    const double last_power = power_;
    const double duration = estimate(Real(time - time_));
    open(mesh, drive, readings, time);
    return duration * (last_power + power_) / 2;
  }

  /// The work of the terms, whose `yield` it clears. `find(to)` sets the potential of a charge.
  double term_work(const Mesh& mesh, TermYield<Real>& yield,
                   FunctionRef<void(Profile<double>&)> find) {
    double work = std::exchange(yield.energy, 0);
    potential_.resize(yield.charge.size());
    if (!potential_.empty()) find(potential_);
    for (Index j = 0; j < count(potential_); ++j)
      work += potential_[j] * estimate(Real(mesh.width(j) * yield.charge[j]));
    yield.charge.clear();
    return ranks_of(mesh).total(work);
  }

 private:
  /// ∫ E_ext·J dx
  double power_of(const Mesh& mesh, const Drive<Real>& drive, Readings<Real>& readings) {
    drive(time_, std::span(applied_));
    Real sum(0);
    for (const Moments<Real>& one : readings.all_species()) {
      for (Index a = 0; a < Mesh::dimensions; ++a) {
        for (Index j = 0; j < mesh.cells(); ++j)
          sum += one.charge * mesh.width(j) * applied_[a][j] * one.flux(a, j);
      }
    }
    return ranks_of(mesh).total(estimate(sum));
  }

  Profiles<Real> applied_;
  Profile<double> potential_;
  Real time_ = Real(0);
  double power_ = 0;
};

}  // namespace debye::detail
