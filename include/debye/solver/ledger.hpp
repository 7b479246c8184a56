#pragma once

// Keeping the accounts of a run's energy.

#include <functional>

#include <debye/engine/drive.hpp>
#include <debye/field/periodic/poisson.hpp>
#include <debye/solver/moments.hpp>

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
template <class Mesh, class Real, class Basis, class Now>
Holdings holdings_of(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                     const Vector<Moments<Real>>& species, const Profiles<Real>& field,
                     [[maybe_unused]] const WallRecords<Real>& walls,
                     [[maybe_unused]] const Now& now, [[maybe_unused]] const Real& time_step) {
  Holdings held{kinetic_energy_of(mesh, species)};
  for (const Profile<Real>& axis : field) {
    for (Index j = 0; j < mesh.cells(); ++j)
      held.field += estimate(Real(mesh.width(j) * power(Real(plasma.debye_length * axis[j]), 2)));
  }
  held.field = ranks_of(mesh).total(held.field) / 2;
  Profile<Real> electrons;
  if constexpr (Bounded<Mesh>) {
    // A jump lies across half of its cell.
    for (const Side side : sides) {
      held.field += estimate(Real(power(Real(plasma.debye_length * walls[Index(side)].jump), 2) /
                                  mesh.width(cell_from(mesh, side))));
    }
    if (plasma.others.boltzmann())
      electrons = electrons_between_walls(mesh, plasma, species, now, time_step);
  } else if (plasma.others.boltzmann()) {
    electrons = boltzmann_electrons(mesh, species, plasma.gauss_law()).density();
  }
  if (!electrons.empty())
    held.electrons =
        estimate(electron_energy_of(mesh, electrons, plasma.others.electron_temperature));
  return held;
}

/// The energy that a unit of charge brings if a term makes it in a cell of a periodic mesh: φ,
/// which with Boltzmann electrons is T ln(n_e/n̄_e).
template <class Mesh, class Real>
void find_potential(const Mesh& mesh, const Profiles<Real>& field, const Real& temperature,
                    Profile<double>& to) {
  const Profile<Real> potential = periodic_potential(mesh, field);
  double level = 0;
  if (const double scale = estimate(temperature); scale > 0) {
    for (Index j = 0; j < mesh.cells(); ++j)
      level += estimate(mesh.width(j)) * std::exp(estimate(potential[j]) / scale);
    level = scale * std::log(ranks_of(mesh).total(level) / estimate(mesh.length()));
  }
  for (Index j = 0; j < mesh.cells(); ++j) to[j] = estimate(potential[j]) - level;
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
