#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <type_traits>
#include <vector>

#include <debye/detail/exclusive.hpp>
#include <debye/detail/state_checks.hpp>
#include <debye/errors.hpp>
#include <debye/observation.hpp>
#include <debye/parameters.hpp>
#include <debye/space/mesh.hpp>
#include <debye/state.hpp>
#include <debye/steps/integrator.hpp>
#include <debye/steps/poisson.hpp>
#include <debye/steps/schemes.hpp>
#include <debye/time/landing.hpp>
#include <debye/velocity/projection.hpp>
#include <debye/velocity/species.hpp>

namespace debye {

/// Solves the Vlasov–Poisson equations for one or several species over a neutralising background:
///
///     ∂_t f + v ∂_x f + (q/m)(E + E_ext) ∂_v f = collisions,    λ² ∂_x E = Σ q (∫ f dv − n).
///
///     debye::Solver solver(mesh, basis, {.debye_length = 1e-3, .time_step = 0.2});
///     auto state = solver.project([](double x, double v) { return ...; });
///     solver.advance(state, 100);
///
/// A solver owns its work space, so it advances one state at a time. If a member throws, the state
/// that it was given is as it was.
template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme = SecondOrder,
          StoragePolicy<typename Mesh::real_type> Storage = std::vector<typename Mesh::real_type>>
class Solver {
  using Real = typename Mesh::real_type;
  static_assert(std::same_as<Real, typename Basis::real_type>,
                "the mesh and the basis of a Solver need the same scalar type");

 public:
  using real_type = Real;
  using mesh_type = Mesh;
  using state_type = State<Real, Storage>;

  /// One species, with a charge, mass and density of 1.
  Solver(const Mesh& mesh, const Basis& basis, const SolverParameters<Real>& parameters)
      : Solver(mesh, std::vector{Species<Real>{.basis = basis}}, parameters) {}

  Solver(const Mesh& mesh, const std::vector<Species<Real>>& species,
         const SolverParameters<Real>& parameters)
      : mesh_(mesh),
        parameters_(parameters),
        plasma_(checked(mesh, species, parameters)),
        integrator_(mesh_, plasma_, {mesh_, parameters_}) {
    integrator_.prepare(parameters_.time_step);
  }

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const SolverParameters<Real>& parameters() const { return parameters_; }
  [[nodiscard]] Index species_count() const { return detail::count(plasma_.species); }
  [[nodiscard]] const Species<Real>& species(Index s = 0) const {
    detail::require_range("species", s, 0, species_count() - 1);
    return plasma_.species[s];
  }
  [[nodiscard]] const Basis& basis(Index s = 0) const { return species(s).basis; }

  void set_time_step(const Real& time_step) {
    const detail::Exclusive::Use use(exclusive_);
    detail::require_positive("time_step", time_step);
    integrator_.prepare(time_step);
    parameters_.time_step = time_step;
  }

  /// The equilibrium at time 0, in `Storage(size, arguments...)`: an allocator, for instance.
  template <class... Arguments>
  [[nodiscard]] state_type make_state(Arguments&&... arguments) const {
    const Index cells = mesh_.cells();
    detail::Vector<detail::Placement<Real>> places;
    Index size = 0;
    for (const Species<Real>& one : plasma_.species) {
      places.push_back({nullptr, size, {cells, 1}, one.basis.degree()});
      size += (one.basis.degree() + 1) * cells;
    }
    Storage storage(static_cast<decltype(std::declval<const Storage&>().size())>(size),
                    std::forward<Arguments>(arguments)...);
    std::fill_n(storage.data(), size, Real(0));
    return detail::Access::make<state_type>(std::move(storage), std::move(places), cells);
  }

  /// A state at time 0 over the host's array, in which each species' rows follow the last one's.
  /// The array is not read yet: `field()` is 0 until `solve_field` or `advance`.
  [[nodiscard]] WrappedState<Real> wrap(Real* data, const Layout& layout) const {
    detail::validate(HostArray<Real>{data, layout}, plasma_.rows(), mesh_.cells());
    std::vector<HostArray<Real>> arrays;
    Index rows = 0;
    for (const Species<Real>& one : plasma_.species) {
      arrays.push_back({data + rows * layout.mode_stride, layout});
      rows += one.basis.degree() + 1;
    }
    return wrap(arrays);
  }

  /// The same over one array for each species. They must not overlap.
  [[nodiscard]] WrappedState<Real> wrap(const std::vector<HostArray<Real>>& arrays) const {
    require_one_per_species("the number of arrays", detail::count(arrays));
    detail::Vector<detail::Placement<Real>> places;
    for (const HostArray<Real>& array : arrays) {
      const Index degree = basis(detail::count(places)).degree();
      detail::validate(array, degree + 1, mesh_.cells());
      places.push_back({array.data, 0, array.layout, degree});
    }
    return detail::Access::make<WrappedState<Real>>(detail::HostMemory(), std::move(places),
                                                    mesh_.cells());
  }

  /// The state at time 0 of one function f(x, v) for each species.
  template <std::invocable<const Real&, const Real&>... Distributions>
  [[nodiscard]] state_type project(const ProjectionOptions& options,
                                   Distributions&&... distributions) const {
    require_one_per_species("the number of distributions", sizeof...(Distributions));
    state_type state = make_state();
    Index s = 0;
    const auto fill = [&](auto& distribution) {
      detail::project(mesh_, species(s), options, distribution,
                      detail::Strided<Real>{state.species(s).data(), mesh_.cells(), 1});
      ++s;
    };
    (fill(distributions), ...);
    solve_field(state);
    return state;
  }

  template <std::invocable<const Real&, const Real&>... Distributions>
  [[nodiscard]] state_type project(Distributions&&... distributions) const {
    return project(ProjectionOptions(), distributions...);
  }

  /// Copies the coefficients, field and time of a state into one with any other storage.
  template <class To, class From>
  void assign(State<Real, To>& to, const State<Real, From>& from) const {
    detail::require_shape(*this, to);
    detail::require_shape(*this, from);
    for (Index s = 0; s < species_count(); ++s) {
      const auto source = from.species(s);
      const auto target = to.species(s);
      for (Index k = 0; k <= source.degree(); ++k) {
        for (Index j = 0; j < source.cells(); ++j) {
          target.perturbation(k, j) = source.perturbation(k, j);
        }
      }
    }
    detail::Access::field(to) = from.field();
    detail::Access::clock(to) = detail::Access::clock(from);
  }

  /// Renews `state.field()` after the state was written to. At λ = 0 it is the limit's field.
  template <class AnyStorage>
  void solve_field(State<Real, AnyStorage>& state) const {
    require_usable(state);
    const Profile<Real> field = field_of(state, detail::Inertia::local);
    std::copy(field.begin(), field.end(), detail::Access::field(state).begin());
  }

  /// Takes `steps` steps, and calls `observer(now)` after each.
  template <class AnyStorage, std::invocable<const Observation<Real>&> Observer>
  void advance(State<Real, AnyStorage>& state, Index steps, Observer&& observer) {
    auto call = [&](const Observation<Real>& now) { observer(now); };
    run(state, whole_steps(steps), erased(call));
  }

  template <class AnyStorage>
  void advance(State<Real, AnyStorage>& state, Index steps) {
    run(state, whole_steps(steps), {});
  }

  /// Takes whole steps, then one or two shorter ones if needed to land exactly on `time`.
  template <class AnyStorage, std::invocable<const Observation<Real>&> Observer>
  void advance_to(State<Real, AnyStorage>& state, const Real& time, Observer&& observer) {
    auto call = [&](const Observation<Real>& now) { observer(now); };
    run(state, detail::plan_landing(state.time(), time, parameters_.time_step), erased(call));
  }

  template <class AnyStorage>
  void advance_to(State<Real, AnyStorage>& state, const Real& time) {
    run(state, detail::plan_landing(state.time(), time, parameters_.time_step), {});
  }

 private:
  using Stretches = std::array<detail::Stretch<Real>, 2>;

  static detail::Plasma<Real> checked(const Mesh& mesh, const std::vector<Species<Real>>& species,
                                      const SolverParameters<Real>& parameters) {
    detail::require_not_negative("debye_length", parameters.debye_length);
    if (!detail::is_finite(Real(parameters.debye_length * parameters.debye_length))) {
      detail::refuse("debye_length", parameters.debye_length, "small enough to be squared");
    }
    detail::require_positive("time_step", parameters.time_step);
    detail::require_range("the number of species", detail::count(species), 1, 1024);
    for (const Species<Real>& one : species) detail::validate(one);
    detail::Plasma<Real> plasma{{species.begin(), species.end()},
                                parameters.debye_length,
                                static_cast<bool>(parameters.external_field)};
    detail::require_range("cells × (degree + 1)", mesh.cells() * plasma.rows(), 9,
                          detail::max_unknowns);
    return plasma;
  }

  template <class Call>
  static detail::ObserverCall<Real> erased(Call& call) {
    return {[](void* self, const Observation<Real>& now) { (*static_cast<Call*>(self))(now); },
            &call};
  }

  [[nodiscard]] std::span<const Species<Real>> all_species() const { return plasma_.species; }

  void require_one_per_species(std::string_view name, Index found) const {
    if (found != species_count()) {
      detail::refuse(name, found, "the number of species, " + detail::text(species_count()));
    }
  }

  template <class AnyState>
  void require_usable(const AnyState& state) const {
    detail::require_shape(*this, state);
    if (detail::quasineutral(plasma_.debye_length)) {
      detail::require_uniform_charge(all_species(), state);
    }
  }

  [[nodiscard]] Stretches whole_steps(Index steps) const {
    if (steps < 0) detail::refuse("steps", steps, "at least 0");
    return {{{steps, parameters_.time_step}, {0, parameters_.time_step}}};
  }

  template <class AnyState>
  [[nodiscard]] Profile<Real> field_of(const AnyState& state, detail::Inertia inertia) const {
    detail::require_finite_rows(state, 3);
    if (!detail::quasineutral(plasma_.debye_length)) {
      return detail::poisson_field(mesh_, all_species(), state, plasma_.debye_length);
    }
    Profile<Real> external(mesh_.cells(), Real(0));
    integrator_.external().add_to(external, state.time());
    return detail::quasineutral_field(mesh_, all_species(), state, external, inertia);
  }

  template <class AnyState>
  void run(AnyState& state, const Stretches& stretches, detail::ObserverCall<Real> observer) {
    const detail::Exclusive::Use use(exclusive_);
    require_usable(state);
    const bool moves = stretches[0].steps + stretches[1].steps > 0;
    detail::Clock<Real> clock = detail::Access::clock(state);
    if (!moves) {
      if (stretches[0].end != nullptr) state.set_time(*stretches[0].end);
      return;
    }
    integrator_.load(state, integrator_.needs_field() ? field_of(state, detail::Inertia::mean)
                                                      : Profile<Real>());
    try {
      for (const detail::Stretch<Real>& stretch : stretches) {
        clock = integrator_.run(clock, stretch, observer);
      }
    } catch (const NumericalBlowUp&) {
      // Looking for the cause only now keeps a pass over the state out of every good call.
      detail::require_finite_rows(state, detail::max_degree + 1);
      throw;
    }
    integrator_.store(state);
    detail::Access::clock(state) = clock;
  }

  Mesh mesh_;
  SolverParameters<Real> parameters_;
  detail::Plasma<Real> plasma_;
  detail::Integrator<Mesh, Scheme> integrator_;
  detail::Exclusive exclusive_;
};

template <class Mesh>
Solver(const Mesh&, const std::vector<Species<typename Mesh::real_type>>&,
       const SolverParameters<typename Mesh::real_type>&)
    -> Solver<Mesh, HermiteBasis<typename Mesh::real_type>>;

}  // namespace debye
