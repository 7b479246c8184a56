#pragma once

#include <string>
#include <vector>

#include <debye/diagnostics/finding.hpp>
#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/resolution.hpp>
#include <debye/diagnostics/run_checks.hpp>
#include <debye/diagnostics/wall_checks.hpp>
#include <debye/solver/guard.hpp>
#include <debye/transport/ends.hpp>
#include <debye/transport/lines.hpp>

namespace debye {

namespace detail {

/// The checks of `diagnose`. docs/trust.md lists their thresholds.
template <class Solver, class State>
class Diagnosis {
  using Real = typename Solver::real_type;
  using Mesh = typename Solver::mesh_type;
  using Basis = typename Solver::basis_type;
  using Kind = Finding::Kind;

 public:
  Diagnosis(const Solver& solver, const State& state)
      : solver_(solver),
        state_(state),
        ranks_(ranks_of(solver.mesh())),
        moments_(all_moments(solver, state)) {}

  std::vector<Finding> run() {
    const auto& plasma = plasma_of(solver_);
    const Real& time_step = solver_.parameters().time_step;
    if (const double phase = plasma.gyration_phase(time_step); phase > 1) {
      add(Kind::long_step, -1,
          "Ω·Δt is " + rounded_text(phase, 3) +
              ", and the scheme needs it below 1 to follow the gyration: use a smaller time_step");
    }
    if (!finite()) {
      add(Kind::impossible_moments, -1, "the state is not finite");
      return findings_;
    }
    if constexpr (Bounded<Mesh>) {
      for (Index s = 0; s < solver_.species_count(); ++s) {
        for (Index a = 0; a < Basis::dimensions; ++a) check_ends(s, a);
      }
      WallChecks(solver_, state_, moments_, findings_).run();
    } else {
      check_periodic();
    }
    return findings_;
  }

 private:
  const double round_off_ = 200 * estimate(epsilon<Real>());

  void check_periodic() {
    const auto& plasma = plasma_of(solver_);
    const Real& time_step = solver_.parameters().time_step;
    for (Index s = 0; s < solver_.species_count(); ++s) {
      if (const NegativeShare negative(moments_[s], ranks_); negative.share > 1e-3) {
        add(Kind::impossible_moments, s,
            "the moments are impossible, as " + negative.describe(s) + ": " +
                blow_up_advice(solver_.mesh(), plasma, time_step, Access::field(state_)));
      } else if (const double cold = negative_pressure(moments_[s]); cold > 1e-3) {
        add(Kind::impossible_moments, s,
            "the moments are impossible, as " + percent(cold) + " of the pressure of species " +
                text(s) + " is at a negative temperature: " +
                blow_up_advice(solver_.mesh(), plasma, time_step, Access::field(state_)));
      }
      for (Index a = 0; a < Basis::dimensions; ++a) check_velocity(s, a);
    }
    // The field's round-off is that of the charge, over λ² or over K Δt².
    double charge = 0;
    for (const auto& one : plasma.species)
      charge += std::abs(estimate(Real(one.charge * one.density)));
    const Real inertia = plasma.total_stiffness() * time_step * time_step;
    const Real permittivity = plasma.gauss_law().permittivity_of_mode(
        power(Real(Real(2) * pi<Real>() / length_along(solver_.mesh(), 0)), 2));
    const double response = estimate(
        state_.steps() > 0 || plasma.quasineutral() ? larger(permittivity, inertia) : permittivity);
    // A step finds the plasma's field as a difference from the external one.
    double external = 0;
    const auto drive =
        state_.steps() > 0 ? make_drive(solver_.mesh(), solver_.parameters()) : Drive<Real>();
    for (const Profile<Real>& part : drive_at(solver_.mesh(), drive, state_.time())) {
      for (const Real& value : part) external = larger(external, std::abs(estimate(value)));
    }
    external = ranks_.largest(external);
    Index axis = 0;
    for_each_axis(solver_.mesh(), [&](const auto& line) {
      check_space(line, axis++,
                  round_off_ * (external + charge * estimate(line.length()) / response));
    });
    RunChecks(solver_, state_, moments_, findings_).run();
  }

  void add(Kind kind, Index species, std::string message) {
    findings_.push_back({kind, species, std::move(message)});
  }

  /// Σ max(−p, 0)/Σ |p|, for the pressure p along each axis.
  [[nodiscard]] double negative_pressure(const Moments<Real>& one) const {
    std::array<double, 2> sums{};
    for (Index a = 0; a < one.axes(); ++a) {
      for (Index j = 0; j < one.cells(); ++j) {
        // Beside a vacuum, the velocity is a quotient of two errors.
        if (one.density(j) < Real(one.mean_density / Real(1000))) continue;
        const double p = estimate(pressure_at(one, a, a, j));
        sums = {sums[0] + larger(-p, 0), sums[1] + std::abs(p)};
      }
    }
    ranks_.sum(std::span<double>(sums));
    return sums[0] > 0 ? sums[0] / sums[1] : 0;
  }

  static std::string along(Index axes, const char* kind, Index axis) {
    return axes > 1 ? std::string(" along ") + kind + "axis " + text(axis) : "";
  }

  [[nodiscard]] bool finite() const {
    bool all = true;
    for (Index s = 0; s < solver_.species_count(); ++s) {
      const auto rows = strided(state_.species(s));
      for (Index k = 0; k < solver_.basis(s).rows(); ++k) {
        double sum = 0;
        for (Index j = 0, cells = state_.cells(); j < cells; ++j)
          sum += std::pow(estimate(rows(k, j)), 2);
        all = all && is_finite(sum);
      }
    }
    return ranks_.largest(all ? 0 : 1) == 0;
  }

  void check_velocity(Index s, Index axis) {
    const std::string name = "species " + text(s) + along(Basis::dimensions, "velocity ", axis);
    const FineStructure size(solver_, state_, s, axis);
    const auto& basis = axis_of(solver_.basis(s), axis);
    const double scale = OnGrid<Basis> ? size.all : estimate(solver_.species(s).density);
    // The mean square less the squared mean has the root of round-off where f has a mean.
    const bool varies = size.all_varying > round_off_ * scale + 1e-6 * size.all;
    const double share = varies ? size.fine_varying / size.all_varying : 0;
    if constexpr (OnGrid<Basis>) {
      check_ends(s, axis);
      if (size.fine > 0.03 * scale || (share > 0.3 && basis.smoothing() == Real(0))) {
        add(Kind::too_few_rows, s,
            "f of " + name + " has structure at the grid's spacing (" +
                percent(std::max(size.fine / scale, basis.smoothing() == Real(0) ? share : 0)) +
                "): add points" + (basis.smoothing() == Real(0) ? ", or turn smoothing on" : ""));
      }
    } else {
      if (const double negative = negative_share_of_f(solver_, state_, s, axis); negative > 0.05) {
        add(Kind::meaningless_f, s,
            "f of " + name + " has lost its meaning, as " + percent(negative) +
                " of it is negative; its moments and the field may still be right. " +
                resolution_advice(solver_.mesh(), plasma_of(solver_),
                                  solver_.parameters().time_step));
      }
      if (size.fine > 0.03 * scale || share > 0.15) {
        add(Kind::too_few_rows, s,
            "the degree " + text(basis.degree()) + " of " + name +
                " is too low, as its last modes hold " +
                percent(std::max(size.fine / size.all, share)) + " of the perturbation: raise it" +
                (basis.filter().strength == Real(0) ? ", or turn its filter on" : "") +
                ". The series of an f with a jump converges slowly; a VelocityGrid suits that "
                "better");
      }
    }
  }

  void check_ends(Index s, Index axis) {
    const auto rows = strided(state_.species(s));
    const Lines lines(moments_[s].rule, axis);
    Profile<double> mean(lines.length, 0);
    lines.for_each([&](Index first) {
      for (Index k = 0; k < lines.length; ++k) {
        for (Index j = 0, cells = state_.cells(); j < cells; ++j)
          mean[k] += estimate(rows(first + k * lines.stride, j));
      }
    });
    ranks_.sum(std::span<double>(mean));
    EndWatch watch;
    watch.look(mean, {0, 0});
    if (watch.fits()) return;
    add(Kind::short_grid, s,
        "f of species " + text(s) + " is " + percent(watch.level()) +
            " of its peak at the grid's " + end_name(solver_.basis(s), axis, watch.right()) +
            (Bounded<Mesh> ? ", and piles up there" : ", and comes back at the other end") +
            ": move that end outwards");
  }

  template <class Line>
  void check_space(const Line& line, Index axis, double field_noise) {
    const auto estimates = [&](const auto& value) {
      return at_cells<double>(state_.cells(), [&](Index j) { return estimate(value(j)); });
    };
    Profiles<double> field;
    for (Index a = 0; a < Mesh::dimensions; ++a)
      field.push_back(estimates([&](Index j) { return state_.field(a)[j]; }));
    const SpaceSpectrum<Mesh> waves(solver_.mesh(), axis, field);
    // A field that varies along another axis has some of its own error along this one.
    if (check_waves(line, axis, waves, field_noise + 1e-3 * waves.band(-1, 0), "the field", 0.05))
      return;
    // A plasma can have structure without a field.
    Profiles<double> energies;
    for (const Moments<Real>& one : moments_) {
      const Real unit = one.mean_density * one.speed(axis) * one.speed(axis);
      energies.push_back(estimates(
          [&](Index j) { return Real(one.second(axis, axis, j, one.excess(j)) / unit); }));
    }
    check_waves(line, axis, {solver_.mesh(), axis, energies}, 50 * round_off_, "the pressure",
                0.15);
  }

  /// `angle` is the root mean square of the angle between two cells, over the waves in `name`.
  template <class Line>
  void check_crossing(const Line& line, Index axis, double angle, const std::string& name) {
    const auto is_long = [](const Finding& one) { return one.kind == Kind::long_step; };
    for (Index s = 0;
         s < count(moments_) && std::none_of(findings_.begin(), findings_.end(), is_long); ++s) {
      const Moments<Real>& one = moments_[s];
      std::array<double, 2> sums{};
      for (Index j = 0; j < one.cells(); ++j) {
        sums = {sums[0] + estimate(one.density(j)),
                sums[1] + estimate(one.stress(axis, axis, j, one.density(j)))};
      }
      ranks_.sum(std::span<double>(sums));
      const double crossed = angle * double(line.cells()) / estimate(line.length()) *
                             std::sqrt(sums[1] / sums[0]) *
                             estimate(solver_.parameters().time_step);
      if (one.charge == Real(0) || !(crossed > 0.5)) continue;
      add(Kind::long_step, s,
          "species " + text(s) + " crosses " + rounded_text(crossed, 2) +
              " radians of the waves in " + name +
              " in one step, and DriftKick needs less than 0.5: use a smaller time_step, or the "
              "default scheme, which can step over fast electrons");
    }
  }

  /// Tells whether it found anything.
  template <class Line>
  bool check_waves(const Line& line, Index axis, const SpaceSpectrum<Mesh>& spectrum, double noise,
                   const std::string& name, double limit) {
    const double all = spectrum.band(0, 1);
    if (all <= noise) return false;
    if constexpr (is_drift_kick<typename Solver::scheme_type>) {
      check_crossing(line, axis, spectrum.size([](double x) { return pi<double>() * x; }) / all,
                     name);
    }
    const double top = spectrum.band(0.75, 1) / all;
    const double upper = spectrum.band(0.5, 0.75) / all;
    const double error = spectrum.size([](double x) {
      const double angle = pi<double>() * x;
      return x > 0 && x < 1 ? 1 - Line::derivative_type::symbol(angle) / angle : 0;
    }) / all;
    const std::string cells =
        "the " + text(line.cells()) + " cells" + along(Mesh::dimensions, "", axis) + " are too few";
    if (top > limit / 2 && top > 2 * upper && line.cells() >= 8) {
      add(Kind::grid_noise, -1,
          name + " has noise at the grid's scale" + along(Mesh::dimensions, "", axis) + ", " +
              percent(top) + " of it: " +
              (line.filter().strength > Real(0)
                   ? "lower the order of the mesh's filter"
                   : "use the filter in space, {.filter = {.strength = 36}} on a uniform mesh"));
    } else if (const double fine = spectrum.band(2.0 / 3, 1) / all; fine > limit) {
      add(Kind::too_few_cells, -1,
          cells + ", as " + percent(fine) + " of " + name +
              " is in waves of under three cells: add cells");
    } else if (error > limit) {
      add(Kind::too_few_cells, -1,
          cells + " for this derivative, which is " + percent(error) + " off for the waves in " +
              name + ": add cells, or use Spectral");
    } else {
      return false;
    }
    return true;
  }

  const Solver& solver_;
  const State& state_;
  Ranks ranks_;
  Vector<Moments<Real>> moments_;
  std::vector<Finding> findings_;
};

}  // namespace detail

/// What is wrong with a state, and what to change; nothing for a sound one. To judge the step, it
/// takes 48 to 72 more with a copy of the solver, and further ones if that raises a doubt.
template <class Solver, class Real, class Storage, class Content>
std::vector<Finding> diagnose(const Solver& solver, const State<Real, Storage, Content>& state) {
  return detail::ranks_of(solver.mesh()).collectively([&] {
    return detail::Diagnosis(solver, state).run();
  });
}

}  // namespace debye
