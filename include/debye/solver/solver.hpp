#pragma once

#include <memory>

#include <algorithm>
#include <concepts>
#include <functional>
#include <type_traits>
#include <vector>

#include <debye/solver/host_arrays.hpp>
#include <debye/solver/projection.hpp>
#include <debye/solver/runner.hpp>
#include <debye/solver/state_view.hpp>
#include <debye/steps/schemes.hpp>
#include <debye/time/landing.hpp>
#include <debye/version.hpp>

namespace debye {

/// Solves the Vlasov–Poisson equations for one or several species. In a periodic box, they are
///
///     ∂_t f + v·∂_x f + (q/m)(E + E_ext + v × B)·∂_v f = collisions + terms,
///     λ² ∂_x·E = Σ q (∫ f dv − n) + any background and Boltzmann electrons.
///
///     debye::Solver solver(mesh, basis, {.debye_length = 1e-3, .time_step = 0.2});
///     auto state = solver.project([](double x, double v) { return ...; });
///     solver.advance(state, 100);
///
/// The splittings are those of Blaustein, Dimarco, Filbet and Vignal, arXiv:2504.04826.
///
/// A solver owns its work space, so it advances one state at a time. If a member throws, the state
/// that it was given is as it was. On a distributed mesh, all ranks make the same calls.
template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme = DefaultScheme<Basis, Mesh>,
          StoragePolicy<typename Mesh::real_type> Storage = std::vector<typename Mesh::real_type>>
class Solver {
  using Real = typename Mesh::real_type;
  using Position = typename Mesh::point_type;
  using Velocity = typename Basis::point_type;
  using Content = typename Basis::content_type;
  template <class AnyStorage>
  using StateIn = State<Real, AnyStorage, Content>;
  using Fit = detail::Fit<Mesh, Basis, Scheme>;

 public:
  using real_type = Real;      ///< The type of its real numbers.
  using mesh_type = Mesh;      ///< The type of its mesh.
  using basis_type = Basis;    ///< The type of each species' basis.
  using scheme_type = Scheme;  ///< The scheme that takes its steps.
  using parameters_type =
      SolverParameters<Real, Position>;  ///< The parameters that it is built with.
  using state_type = StateIn<Storage>;   ///< What `project` and `make_state` return.

  /// One species, with a charge, mass and density of 1.
  Solver(const Mesh& mesh, const Basis& basis,
         const std::type_identity_t<parameters_type>& parameters)
      : Solver(mesh, std::vector{Species<Real, Basis>{.basis = basis}}, parameters) {}

  /// Any species, each with a basis of its own. They are numbered from 0.
  Solver(const Mesh& mesh, const std::vector<Species<Real, Basis>>& species,
         const std::type_identity_t<parameters_type>& parameters);

  /// On a product, the parameters of a line do as well, if they have no external field.
  template <std::same_as<SolverParameters<Real>> Parameters>
    requires detail::Tensor<Mesh>
  Solver(const Mesh& mesh, const Basis& basis, const Parameters& parameters)
      : Solver(mesh, basis, detail::with_points<Position>(parameters)) {}

  /// Any species, each with a basis of its own. They are numbered from 0.
  template <std::same_as<SolverParameters<Real>> Parameters>
    requires detail::Tensor<Mesh>
  Solver(const Mesh& mesh, const std::vector<Species<Real, Basis>>& species,
         const Parameters& parameters)
      : Solver(mesh, species, detail::with_points<Position>(parameters)) {}

  /// A copy has the terms too, and a work space of its own.
  Solver(const Solver& other);
  /// A move takes the terms and the work space along.
  Solver(Solver&& other) noexcept;
  /// Becomes a copy of `other`, with its terms and a work space of its own.
  Solver& operator=(const Solver& other) {
    if (this != &other) *this = Solver(other);
    return *this;
  }
  /// Takes over the terms and the work space of `other`.
  Solver& operator=(Solver&& other) noexcept;
  ~Solver();

  /// The mesh that it was built with.
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  /// The parameters that it was built with, but for the present time step.
  [[nodiscard]] const parameters_type& parameters() const { return parameters_; }
  /// The number of species.
  [[nodiscard]] Index species_count() const { return detail::count(plasma_.species); }
  /// Species number `s`, counted from 0.
  [[nodiscard]] const Species<Real, Basis>& species(Index s = 0) const {
    detail::require_range("species", s, 0, species_count() - 1);
    return plasma_.species[s];
  }
  /// The velocity basis of species `s`.
  [[nodiscard]] const Basis& basis(Index s = 0) const { return species(s).basis; }

  /// Sets the step of the next calls of `advance` and `advance_to`.
  void set_time_step(const Real& time_step);

  /// Adds a `Source`, a `Relaxation`, `GasCollisions`, a term at a wall such as an `Inflow`, or a
  /// term of one's own, which takes a `Patch`, to the equations.
  template <class Term>
  void add(Term term) {
    detail::require_open_scheme<Scheme>("terms");
    auto bound =
        collectively([&] { return detail::bind_any_term(mesh_, plasma_, std::move(term)); });
    collectively([&] { runner_->add_term(bound); });
    terms_.add(std::move(bound));
  }

  /// A state of zeros at time 0, in `Storage(size, arguments...)`: an allocator, for instance. On
  /// Hermite functions, that is the equilibrium.
  template <class... Arguments>
  [[nodiscard]] state_type make_state(Arguments&&... arguments) const {
    return collectively([&] {
      const Index size = plasma_.rows() * mesh_.cells();
      Storage storage(static_cast<decltype(std::declval<const Storage&>().size())>(size),
                      std::forward<Arguments>(arguments)...);
      std::fill_n(storage.data(), size, Real(0));
      return over(std::move(storage), detail::packed_places(plasma_, mesh_.cells()));
    });
  }

  /// A state at time 0 over the host's array, in which each species' rows follow the last one's.
  /// The array is not read yet: `field()` is 0 until `solve_field` or `advance`.
  [[nodiscard]] WrappedState<Real, Content> wrap(Real* data, const Layout& layout) const {
    return collectively([&] {
      return wrap(detail::split_array(plasma_, mesh_.cells(), HostArray<Real>{data, layout}));
    });
  }

  /// A state at time 0 over one array of the host's for each species. They must not overlap.
  [[nodiscard]] WrappedState<Real, Content> wrap(const std::vector<HostArray<Real>>& arrays) const {
    return collectively([&] {
      require_one_per_species("the number of arrays", detail::count(arrays));
      return over(detail::HostMemory(), detail::host_places(plasma_, mesh_.cells(), arrays));
    });
  }

  /// The state at time 0 of one function f(x, v), or one `LocalMaxwellian`, for each species.
  template <class... Distributions>
  [[nodiscard]] state_type project(const ProjectionOptions& options,
                                   Distributions&&... distributions) const {
    constexpr bool fit =
        (detail::Start<Distributions, Real, Position, Velocity, detail::Ringed<Basis>> && ...);
    static_assert(
        fit,
        "project takes, for each species, f(x, v) or LocalMaxwellian(n(x), u(x), T(x)); "
        "x, v and u are numbers on a line and std::arrays on a product, and the rest numbers");
    return collectively([&] {
      require_one_per_species("the number of distributions", sizeof...(Distributions));
      state_type state = make_state();
      if constexpr (fit) {
        Index s = 0;
        (project_species(View(state), s++, options, distributions), ...);
      }
      solve_field(state);
      return state;
    });
  }

  /// The state at time 0 of one distribution for each species, with the default options.
  template <class... Distributions>
    requires(!(std::same_as<std::remove_cvref_t<Distributions>, ProjectionOptions> || ...))
  [[nodiscard]] state_type project(Distributions&&... distributions) const {
    return project(ProjectionOptions(), distributions...);
  }

  /// Copies the rows, field and time of a state into one with any other storage.
  template <class To, class From>
  void assign(StateIn<To>& to, const StateIn<From>& from) const {
    detail::require_shape(*this, to);
    detail::require_shape(*this, from);
    detail::copy_state(to, from);
  }

  /// Renews `state.field()` after the state was written to. At λ = 0 it is the limit's field.
  template <class AnyStorage>
  void solve_field(StateIn<AnyStorage>& state) const {
    solve_field_of(View(state));
  }

  /// Takes `steps` steps, and calls `observer(now)` after each. It ends the run by returning
  /// `Next::stop`.
  template <class AnyStorage, class Observer>
  void advance(StateIn<AnyStorage>& state, Index steps, Observer&& observer) {
    run(View(state), {steps}, observer);
  }

  /// Takes `steps` steps, without an observer.
  template <class AnyStorage>
  void advance(StateIn<AnyStorage>& state, Index steps) {
    advance_view(View(state), {steps}, {});
  }

  /// A number of steps that is no integer is rounded towards 0.
  template <class AnyStorage, std::floating_point Time, class... Observer>
  [[deprecated("advance takes a number of steps: for a time, use advance_to")]] void advance(
      StateIn<AnyStorage>& state, Time steps, Observer&&... observer) {
    detail::require_finite("steps", steps);
    advance(state, static_cast<Index>(steps), observer...);
  }

  /// Takes whole steps, then one or two shorter ones if needed to land exactly on `time`.
  template <class AnyStorage, class Observer>
  void advance_to(StateIn<AnyStorage>& state, const Real& time, Observer&& observer) {
    run(View(state), {0, &time}, observer);
  }

  /// Advances to exactly `time`, without an observer.
  template <class AnyStorage>
  void advance_to(StateIn<AnyStorage>& state, const Real& time) {
    advance_view(View(state), {0, &time}, {});
  }

 private:
  using Runner = std::conditional_t<Fit::value, detail::Runner<Mesh, Basis, Scheme>, Fit>;
  using Function = detail::FunctionRef<Real(const Position&, const Velocity&)>;
  using View = detail::StateView<Real, Content>;
  friend struct detail::Access;

  /// So many steps, or else a time.
  struct Goal {
    Index steps;
    const Real* time = nullptr;
  };

  // All the heavy work is behind these, the constructors, `set_time_step`, and the copies and
  // moves. They are not inline, so `extern template` keeps it out of a translation unit.
  void project_view(View state, Index s, const ProjectionOptions& options,
                    Function distribution) const;
  void solve_field_of(View state) const;
  void advance_view(View state, Goal goal, detail::Observer<Real> observer);
  void rehearse_view(View state, Goal goal, detail::Observer<Real> observer);
  /// Refuses a state that does not fit, and ranks that differ in its clock or in the goal. Then it
  /// gives the runner any new terms.
  [[nodiscard]] detail::Stretches<Real> plan(const View& state, Goal goal);

  /// On a product, a call through a pointer for each of its many samples would cost time.
  template <class Distribution>
  void project_species(View state, Index s, const ProjectionOptions& options,
                       Distribution& distribution) const {
    if constexpr (detail::ClosedForm<Distribution> || detail::Tensor<Basis>) {
      detail::project(mesh_, species(s), options, distribution, detail::strided(state.species(s)));
    } else {
      project_view(state, s, options, [&](const Position& x, const Velocity& v) {
        return static_cast<Real>(distribution(x, v));
      });
    }
  }

  template <class Observer>
  void run(View state, Goal goal, Observer& observer) {
    constexpr bool fits = std::invocable<Observer&, const Observation<Real>&>;
    static_assert(fits,
                  "an observer takes one argument, as in [&](const auto& now) { ... }; now is an "
                  "Observation, not a State");
    if constexpr (detail::EndsRuns<Observer, Real>) {
      bool stopped = false;
      const auto look = [&](const Observation<Real>& now) {
        stopped = std::invoke(observer, now) == Next::stop;
      };
      advance_view(state, goal, {look, &stopped});
    } else if constexpr (fits) {
      advance_view(state, goal, {observer});
    }
  }

  template <class Work>
  auto collectively(const Work& work) const {
    return detail::ranks_of(mesh_).collectively(work);
  }

  template <class AnyStorage>
  StateIn<AnyStorage> over(AnyStorage storage,
                           detail::Vector<detail::Placement<Real>> places) const {
    auto state = detail::Access::make<StateIn<AnyStorage>>(std::move(storage), std::move(places),
                                                           Mesh::dimensions, mesh_.cells());
    detail::Access::frame(state) = frame_;
    detail::Access::walls(state) = detail::DomainOf<Mesh>::blank_records(plasma_);
    return state;
  }

  void require_one_per_species(std::string_view name, Index found) const {
    if (found != species_count()) {
      detail::refuse(name, found, "the number of species, " + detail::text(species_count()));
    }
  }

  /// Shows the next steps to an observer, and leaves the state as it is.
  template <class AnyState>
  void rehearse(const AnyState& state, Index steps, detail::Observer<Real> observer) {
    // A rehearsal only reads.
    rehearse_view(View(const_cast<AnyState&>(state)), {steps}, observer);
  }

  Mesh mesh_;
  parameters_type parameters_;
  detail::Plasma<Real, Basis> plasma_;
  std::shared_ptr<const detail::Frame> frame_;
  std::unique_ptr<Runner> runner_;
  detail::TermList<Real> terms_;
};

/// \cond
template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
Solver<Mesh, Basis, Scheme, Storage>::Solver(
    const Mesh& mesh, const std::vector<Species<Real, Basis>>& species,
    const std::type_identity_t<parameters_type>& parameters)
    : mesh_(mesh), parameters_(parameters), plasma_(collectively([&] {
        return detail::checked_plasma<Scheme>(mesh, species, parameters);
      })) {
  collectively([&] {
    frame_ = detail::frame_of(mesh, plasma_);
    runner_ = std::make_unique<Runner>(mesh_, plasma_, parameters_);
  });
}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
Solver<Mesh, Basis, Scheme, Storage>::Solver(const Solver& other)
    : mesh_(other.mesh_),
      parameters_(other.parameters_),
      plasma_(other.plasma_),
      frame_(other.frame_),
      runner_(other.runner_ ? std::make_unique<Runner>(*other.runner_) : nullptr),
      terms_(other.terms_) {}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
Solver<Mesh, Basis, Scheme, Storage>::Solver(Solver&& other) noexcept = default;

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
Solver<Mesh, Basis, Scheme, Storage>& Solver<Mesh, Basis, Scheme, Storage>::operator=(
    Solver&& other) noexcept = default;

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
Solver<Mesh, Basis, Scheme, Storage>::~Solver() = default;

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
void Solver<Mesh, Basis, Scheme, Storage>::set_time_step(const Real& time_step) {
  collectively([&] {
    detail::require_positive("time_step", time_step);
    detail::ranks_of(mesh_).require_same({{"time_step", detail::estimate(time_step)}});
    runner_->prepare(time_step);
  });
  parameters_.time_step = time_step;
}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
void Solver<Mesh, Basis, Scheme, Storage>::project_view(View state, Index s,
                                                        const ProjectionOptions& options,
                                                        Function distribution) const {
  if constexpr (!detail::Tensor<Basis>)
    detail::project(mesh_, species(s), options, distribution, detail::strided(state.species(s)));
}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
auto Solver<Mesh, Basis, Scheme, Storage>::plan(const View& state, Goal goal)
    -> detail::Stretches<Real> {
  return collectively([&] {
    const Real& step = parameters_.time_step;
    const detail::Ranks ranks = detail::ranks_of(mesh_);
    detail::require_shape(*this, state);
    terms_.require_complete();
    detail::require_same_clock(ranks, state);
    ranks.require_same({{goal.time ? "the time to advance to" : "steps",
                         goal.time ? detail::estimate(*goal.time) : double(goal.steps)},
                        {"the number of terms", double(terms_.added.size())}});
    runner_->hand_over(terms_.added);
    if (goal.time) return detail::plan_landing(state.time(), *goal.time, step);
    if (goal.steps < 0) detail::refuse("steps", goal.steps, "at least 0");
    return detail::Stretches<Real>{{{goal.steps, step}, {0, step}}};
  });
}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
void Solver<Mesh, Basis, Scheme, Storage>::solve_field_of(View state) const {
  collectively([&] { detail::require_shape(*this, state); });
  runner_->solve_field(state);
}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
void Solver<Mesh, Basis, Scheme, Storage>::advance_view(View state, Goal goal,
                                                        detail::Observer<Real> observer) {
  runner_->advance(state, plan(state, goal), observer);
}

template <MeshPolicy Mesh, BasisPolicy Basis, SchemePolicy Scheme,
          StoragePolicy<typename Mesh::real_type> Storage>
void Solver<Mesh, Basis, Scheme, Storage>::rehearse_view(View state, Goal goal,
                                                         detail::Observer<Real> observer) {
  runner_->rehearse(state, plan(state, goal), observer);
}

template <class Mesh, class Basis>
Solver(const Mesh&, const std::vector<Species<typename Mesh::real_type, Basis>>&,
       const SolverParameters<typename Mesh::real_type, typename Mesh::point_type>&)
    -> Solver<Mesh, Basis>;

template <class Mesh, class Basis>
  requires(!std::same_as<Basis, HermiteBasis<typename Mesh::real_type>>)
Solver(const Mesh&, std::initializer_list<Species<typename Mesh::real_type, Basis>>,
       const SolverParameters<typename Mesh::real_type, typename Mesh::point_type>&)
    -> Solver<Mesh, Basis>;

// clang 14 does not derive these two from the constructors.
template <detail::Tensor Mesh, BasisPolicy Basis, class Real>
Solver(const Mesh&, const Basis&, const SolverParameters<Real>&) -> Solver<Mesh, Basis>;

template <detail::Tensor Mesh, class Real, class Basis>
Solver(const Mesh&, const std::vector<Species<Real, Basis>>&, const SolverParameters<Real>&)
    -> Solver<Mesh, Basis>;

/// A braced list of species that does not name its basis is on Hermite functions.
template <class Mesh>
Solver(const Mesh&, std::initializer_list<Species<typename Mesh::real_type>>,
       const SolverParameters<typename Mesh::real_type>&)
    -> Solver<Mesh, HermiteBasis<typename Mesh::real_type>>;
/// \endcond

}  // namespace debye
