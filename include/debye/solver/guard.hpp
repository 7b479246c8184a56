#pragma once

// Telling impossible moments from sound ones, and saying what to do about them.

#include <array>
#include <string>

#include <debye/detail/ranks.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/errors.hpp>
#include <debye/models/choice.hpp>

namespace debye::detail {

/// The larger of the negative shares, Σ max(−u, 0)/Σ |u| over the cells, of a species' density and
/// of its kinetic energy density in the frame of its basis. It is exactly 0 in a sound run.
struct NegativeShare {
  /// Beyond this a run cannot recover. Less is the ringing of a series beside a vacuum.
  static constexpr double impossible = 0.1;
  /// The round-off that a start may have.
  static constexpr double of_a_start = 1e-6;

  double share;
  bool of_density;

  template <class Real>
  NegativeShare(const Moments<Real>& moments, const Ranks& ranks) {
    const Real mean = moments.rule.whole ? Real(0) : moments.mean_density;
    const auto density = [&]<class V>(Index j, const V& /*zero*/) {
      return V(load<V>(&moments.rows[0][j]) + splat<V>(mean));
    };
    const auto energy = [&]<class V>(Index j, V sum) {
      for (Index a = 0; a < moments.axes(); ++a) {
        const V row = load<V>(&moments.rows[moments.rule.second(a, a)][j]);
        sum = mul_add<V>(splat<V>(Real(moments.speed(a) * moments.speed(a))),
                         mul_add<V>(splat<V>(moments.root_two), row, density(j, sum)), sum);
      }
      return sum;
    };
    std::array<double, 4> sums{};
    add_signed_sums<Real>(moments.cells(), density, sums.data());
    add_signed_sums<Real>(moments.cells(), energy, sums.data() + 2);
    ranks.sum(std::span<double>(sums));
    const double first = sums[0] > 0 ? sums[0] / sums[1] : 0;
    const double second = sums[2] > 0 ? sums[2] / sums[3] : 0;
    of_density = first > second;
    share = of_density ? first : second;
  }

  [[nodiscard]] DEBYE_COLD std::string describe(Index species) const {
    return percent(share) + " of the " + (of_density ? "density" : "kinetic energy density") +
           " of species " + text(species) + " is negative";
  }
};

/// What helps a run whose step makes it grow or decay.
template <class Real, class Basis>
DEBYE_COLD std::string step_advice(const Family& family, const Plasma<Real, Basis>& plasma,
                                   const Real& time_step) {
  double collisions = 0;
  for (const auto& one : plasma.species)
    collisions = larger(collisions, estimate(Real(one.collision_frequency * time_step)));
  std::string advice = "use a smaller time_step";
  if (collisions > 1) {
    advice += ". ν·Δt is " + rounded_text(collisions, 4) +
              ", and above 1 the step sets the viscosity in place of ν";
  }
  const double phase = plasma.plasma_phase(time_step);
  if (family.kicks || phase <= PlasmaPhase::followed) return advice;
  if (phase < PlasmaPhase::limit)
    advice += ". ω_p·Δt is " + rounded_text(phase, 3) +
              ", which neither follows the plasma oscillation nor steps far over it";
  if (plasma.mixed() || plasma.gyration_phase(time_step) > 0) {
    advice +=
        ". The scheme DriftKick keeps steep densities and flows across B at such a step, if "
        "particles cross less than half a radian of a wave in it";
  }
  return advice;
}

/// What to change in a run that broke after a state with this field.
template <class Mesh, class Real, class Basis>
DEBYE_COLD std::string blow_up_advice(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                                      const Real& time_step, const Profiles<Real>& field) {
  if (const double phase = plasma.gyration_phase(time_step); phase > 1) {
    return "use a smaller time_step: Ω·Δt is " + rounded_text(phase, 3) + ", and must be below 1";
  }
  double strongest = 0;
  for (const Profile<Real>& axis : field) {
    for (const Real& value : axis) strongest = larger(strongest, magnitude(estimate(value)));
  }
  strongest = ranks_of(mesh).largest(strongest);
  double pressure = 0;
  double kick = 0;  // of one step, against the finest structure that the basis holds
  for (const auto& one : plasma.species) {
    const AxisRule<Real> axis = one.basis.moment_rule().axes[0];
    pressure += estimate(Real(one.mass * one.density * axis.speed * axis.speed));
    const double speed = strongest * estimate(Real(time_step * one.charge / one.mass / axis.speed));
    kick = larger(kick, magnitude(speed) * std::sqrt(OnGrid<Basis> ? 1 : double(axis.extent)));
  }
  const bool stepped_over = plasma.plasma_phase(time_step) > PlasmaPhase::damped;
  const double energy = estimate(plasma.permittivity()) * strongest * strongest;
  std::string other = DomainOf<Mesh>::resolution_advice(mesh, plasma, time_step);
  if (kick > 1 || (stepped_over && energy > 1e-5 * pressure)) {
    return "the field is too strong for a step this long: use a smaller time_step. If that does "
           "not help, " +
           other;
  }
  if (stepped_over)
    other += ". If the plasma is unstable at its own frequency, use a smaller time_step";
  return other;
}

/// The first sheaths of a discharge throw a few particles far beyond the speeds of its periodic
/// state. They pile up at the end, and the gas soon brings them back. `diagnose` keeps the usual
/// limit.
inline constexpr double tolerated_on_rings = 0.05;

/// Stops a run in which species `s` reaches an end of its grid.
template <class Real, class Basis>
void require_within_grid(std::span<const EndWatch> watches, const Plasma<Real, Basis>& plasma,
                         Index s, const Clock<Real>& now) {
  for (Index axis = 0; axis < count(watches); ++axis) {
    const EndWatch& watch = nth(watches, axis);
    if (watch.fits() || (Ringed<Basis> && watch.level() <= tolerated_on_rings)) continue;
    std::string advice = "move that end outwards, and add points to keep the spacing";
    if (plasma.plasma_phase(now.tick) > PlasmaPhase::damped) {
      advice +=
          ". If no particle should be that fast, the step is too long for the field: use a "
          "smaller time_step";
    }
    throw NumericalBlowUp(now.steps, estimate(now.time()),
                          "species " + text(s) + " outgrew its grid at " +
                              end_name(plasma.species[s].basis, axis, watch.right()) + " (f is " +
                              rounded_text(watch.level(), 2) + " of its peak there)",
                          advice);
  }
}

/// Stops a call whose state breaks. One that is not `armed` stops only for what is not finite.
template <class Model, class State, class Real>
class Guard {
 public:
  /// `state` is that from which the call began.
  Guard(const Model& model, const State& state, const Real& time_step, bool armed)
      : model_(model), state_(state), time_step_(time_step), armed_(armed) {}

  void check(const Clock<Real>& now, bool finite, Readings<Real>& readings) {
    if (!finite) fail(now, "the solution stopped being finite");
    if constexpr (std::same_as<typename State::content_type, PointValues>) {
      for (Index s = 0; armed_ && s < readings.species_count(); ++s)
        require_within_grid(model_.watches(s), model_.plasma(), s, now);
    }
    for (Index s = 0; armed_ && s < readings.species_count(); ++s) {
      const NegativeShare negative(readings.species(s), ranks_of(model_.mesh()));
      if (negative.share <= NegativeShare::impossible) continue;
      armed_ = was_possible();
      if (armed_) fail(now, "the moments became impossible (" + negative.describe(s) + ")");
    }
  }

  [[noreturn]] DEBYE_COLD void fail(const Clock<Real>& now, const std::string& symptom) const {
    // Looking for the cause only now keeps a pass over the state out of every good call.
    require_finite_state(state_);
    throw NumericalBlowUp(
        now.steps, estimate(now.time()), symptom,
        blow_up_advice(model_.mesh(), model_.plasma(), time_step_, Access::field(state_)));
  }

 private:
  /// A state that the host has just written, such as a test vector, must be wholly possible. One
  /// that has been advanced need only have passed the guard.
  [[nodiscard]] DEBYE_COLD bool was_possible() const {
    const double limit =
        state_.steps() == 0 ? NegativeShare::of_a_start : NegativeShare::impossible;
    bool possible = true;
    for (const Moments<Real>& one : moments_of_state(model_.plasma(), state_))
      possible = possible && NegativeShare(one, ranks_of(model_.mesh())).share <= limit;
    return possible;
  }

  const Model& model_;
  const State& state_;
  const Real& time_step_;
  bool armed_;
};

}  // namespace debye::detail
