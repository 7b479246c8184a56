#pragma once

#include <debye/detail/exclusive.hpp>
#include <debye/engine/integrator.hpp>
#include <debye/errors.hpp>
#include <debye/kernels/exponential/flow.hpp>
#include <debye/kernels/field/poisson.hpp>
#include <debye/kernels/kernels.hpp>
#include <debye/solver/drive.hpp>
#include <debye/solver/guard.hpp>
#include <debye/solver/moments.hpp>

namespace debye::detail {

/// Whether a mesh and a basis go together.
template <class Mesh, class Basis>
struct Fit {
  static constexpr bool one_scalar =
      std::same_as<typename Mesh::real_type, typename Basis::real_type>;
  static constexpr bool one_kind = Product<Mesh> == Product<Basis>;
  static constexpr bool enough_axes = Mesh::dimensions <= Basis::dimensions;
  static constexpr bool value = one_scalar && one_kind && enough_axes;
  static_assert(one_scalar, "the mesh and the basis of a Solver need the same scalar type");
  static_assert(one_kind,
                "a TensorBasis needs a TensorMesh, and the reverse: wrap the single axis in one");
  static_assert(enough_axes, "a basis needs at least as many axes as its mesh");
};

/// An observer of any type, or none.
template <class Real>
struct ObserverCall {
  void (*call)(const void* observer, const Observation<Real>& now) = nullptr;
  const void* observer = nullptr;

  template <class Observer>
  static ObserverCall of(Observer& target) {
    if constexpr (std::is_function_v<Observer>) {
      return {[](const void* self, const Observation<Real>& now) {
                reinterpret_cast<Observer*>(const_cast<void*>(self))(now);
              },
              reinterpret_cast<const void*>(&target)};
    } else {
      return {[](const void* self, const Observation<Real>& now) {
                (*static_cast<Observer*>(const_cast<void*>(self)))(now);
              },
              std::addressof(target)};
    }
  }
};

/// One call of `advance`: takes a state through the integrator, with the guard and the observer at
/// the end of each step. The state is only read until `finish`.
template <class Mesh, class Basis, class Scheme>
class Runner {
  using Real = typename Mesh::real_type;
  using Problem = Plasma<Real, Basis>;

 public:
  template <class Parameters>
  Runner(const Mesh& mesh, const Problem& plasma, const Parameters& parameters)
      : integrator_(Scheme::splitting_type::template substeps<Real>(), make_drive(mesh, parameters),
                    mesh, plasma),
        readings_(zero_profiles<Real>(Mesh::dimensions, mesh.cells()),
                  blank_moments(plasma, mesh.cells()), std::same_as<Basis, HermiteBasis<Real>>),
        ranks_(ranks_of(mesh)),
        guarded_(parameters.guard) {
    integrator_.prepare(parameters.time_step);
  }

  void prepare(const Real& time_step) {
    const Exclusive::Use use(exclusive_);
    integrator_.prepare(time_step);
  }

  template <class State>
  [[nodiscard]] Profiles<Real> field_of(const Mesh& mesh, const Problem& plasma, const State& state,
                                        Inertia inertia) const {
    Vector<Moments<Real>> species = blank_moments(plasma, mesh.cells());
    read(state, species);
    for (const Moments<Real>& one : species) {
      for (const Profile<Real>& row : one.rows) {
        if (!std::all_of(row.begin(), row.end(), is_finite<Real>)) require_finite_state(state);
      }
    }
    if (!plasma.quasineutral()) return poisson_field(mesh, species, plasma.permittivity());
    require_uniform_charge(species, ranks_);
    return quasineutral_field(mesh, plasma, std::move(species),
                              drive_at(mesh, integrator_.drive(), state.time()), inertia);
  }

  /// Returns the clock at the end.
  template <class State>
  Clock<Real> run(const Mesh& mesh, const Problem& plasma, const State& state,
                  const std::array<Stretch<Real>, 2>& stretches, ObserverCall<Real> observer) {
    const Exclusive::Use use(exclusive_);
    if (plasma.quasineutral()) {
      read(state, readings_.room());
      require_uniform_charge(readings_.room(), ranks_);
    }
    Clock<Real> clock = Access::clock(state);
    moved_ = stretches[0].steps + stretches[1].steps > 0;
    if (!moved_) {
      if (stretches[0].end != nullptr) clock.set(*stretches[0].end);
      return clock;
    }
    integrator_.load([&](Index s) { return strided(state.species(s)); },
                     integrator_.needs_field() ? field_of(mesh, plasma, state, Inertia::mean)
                                               : Profiles<Real>());
    bool armed = guarded_;
    const auto end_step = [&](const Clock<Real>& now, bool finite) {
      readings_.open(fetch, &integrator_);
      const auto fail = [&](const std::string& symptom) {
        // Looking for the cause only now keeps a pass over the state out of every good call.
        require_finite_state(state);
        throw NumericalBlowUp(
            now.steps, estimate(now.time()), symptom,
            blow_up_advice(plasma, stretches[0].time_step, Access::field(state), ranks_));
      };
      if (!finite) fail("the solution stopped being finite");
      if constexpr (OnGrid<Basis>) {
        if (armed) integrator_.kernels().require_room(plasma, now);
      }
      for (Index s = 0; armed && s < readings_.species_count(); ++s) {
        const NegativeShare negative(readings_.species(s), ranks_);
        if (negative.share <= NegativeShare::impossible) continue;
        armed = was_possible(plasma, state);
        if (armed) fail("the moments became impossible (" + negative.describe(s) + ")");
      }
      if (observer.call != nullptr) observe(observer, now);
    };
    const StepEnd<Real> end{[](const void* self, const Clock<Real>& now, bool finite) {
                              (*static_cast<decltype(end_step)*>(self))(now, finite);
                            },
                            &end_step};
    for (const Stretch<Real>& stretch : stretches) clock = integrator_.run(clock, stretch, end);
    // The user's external field may still throw here.
    static_cast<void>(readings_.field());
    return clock;
  }

  /// Hands the result of `run` to the state. Nothing in it can fail.
  template <class State>
  void finish(State& state, const Clock<Real>& clock) {
    if (moved_) {
      Access::field(state) = readings_.field();
      integrator_.store([&](Index s) { return strided(state.species(s)); });
    }
    Access::clock(state) = clock;
  }

 private:
  using Engine = Integrator<Kernels<Mesh, Basis, Scheme>>;

  static void fetch(void* source, Index species, Profiles<Real>& to) {
    Engine& engine = *static_cast<Engine*>(source);
    species < 0 ? engine.read_field(to) : engine.read_moments(species, to);
  }

  template <class State>
  static void read(const State& state, Vector<Moments<Real>>& species) {
    for (Index s = 0; s < count(species); ++s) {
      sum_moments<Real>(species[s], strided(state.species(s)));
    }
  }

  /// A state that the host has just written, such as a test vector, must be wholly possible. One
  /// that has been advanced need only have passed the guard.
  template <class State>
  [[nodiscard]] bool was_possible(const Problem& plasma, const State& state) const {
    Vector<Moments<Real>> species = blank_moments(plasma, state.cells());
    read(state, species);
    const double limit = state.steps() == 0 ? 1e-6 : NegativeShare::impossible;
    return std::all_of(species.begin(), species.end(), [&](const Moments<Real>& one) {
      return NegativeShare(one, ranks_).share <= limit;
    });
  }

  void observe(ObserverCall<Real> observer, const Clock<Real>& now) {
    // Each rank's observer may read other things, and a reading takes all ranks.
    if (!ranks_.alone()) {
      static_cast<void>(readings_.field());
      for (Index s = 0; s < readings_.species_count(); ++s) static_cast<void>(readings_.species(s));
    }
    observer.call(observer.observer, Observation<Real>(readings_, now.time(), now.steps));
  }

  Engine integrator_;
  Readings<Real> readings_;
  Ranks ranks_;
  bool guarded_;
  bool moved_ = false;
  Exclusive exclusive_;
};

}  // namespace debye::detail
