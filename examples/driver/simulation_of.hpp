#pragma once

#include <optional>

#include <debye/debye.hpp>
#include <debye/io/hdf5.hpp>
#include <debye/io/netcdf.hpp>

#include "simulation.hpp"
#include "solvers.hpp"

namespace driver {

/// What all geometries share. `Self` has `measures_of(now)`, for a state and for an observation.
template <class Solver, class Self>
class SimulationOf : public Simulation {
 public:
  explicit SimulationOf(Solver made) : solver(std::move(made)) {}

  [[nodiscard]] debye::detail::Ranks ranks() const override {
    return debye::detail::ranks_of(solver.mesh());
  }
  [[nodiscard]] double time() const override { return state->time(); }
  [[nodiscard]] Index steps() const override { return state->steps(); }
  [[nodiscard]] Index unknowns() const override {
    return ranks().total(solver.mesh().cells()) * solver.basis().rows() * solver.species_count();
  }

  void advance(Index count, const Observer& observer) override {
    solver.advance(*state, count, observer);
  }
  void advance_to(double end, const Observer& observer) override {
    solver.advance_to(*state, end, observer);
  }

  [[nodiscard]] Measures measure(const Observation* now) const override {
    const auto& self = static_cast<const Self&>(*this);
    return now != nullptr ? self.measures_of(*now) : self.measures_of(*state);
  }

  [[nodiscard]] std::vector<debye::Finding> diagnose() const override {
    return debye::diagnose(solver, *state);
  }

  void save(const std::filesystem::path& path) const override { debye::save(path, solver, *state); }
  void load(const std::filesystem::path& path) override {
    state.reset();
    state = debye::load(path, solver);
  }
  void open_fields(const std::filesystem::path& path) override {
    fields_.emplace(path, solver, *state);
  }
  void append_fields(const Observation* now) override {
    now != nullptr ? fields_->append(solver, *now) : fields_->append(solver, *state);
  }

 protected:
  /// `old` has the resolution of the file.
  template <class Old>
  void load_through(const Old& old, const std::filesystem::path& path) {
    state.reset();
    state = debye::transfer(old, debye::load(path, old), solver);
  }

  template <class Now>
  void add_totals(Measures& line, const Now& now) const {
    const double field = debye::field_energy(solver, now);
    const double kinetic = debye::kinetic_energy(solver, now);
    line.values.insert(line.values.end(),
                       {{"field_energy", field},
                        {"kinetic_energy", kinetic},
                        {"total_energy", field + kinetic + debye::electron_energy(solver, now)},
                        {"mass", debye::total_mass(solver, now)}});
  }

  Solver solver;
  std::optional<typename Solver::state_type> state;

 private:
  std::optional<debye::NetcdfSeries> fields_;
};

}  // namespace driver
