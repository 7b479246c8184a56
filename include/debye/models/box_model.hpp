#pragma once

#include <debye/engine/protocols.hpp>
#include <debye/models/box.hpp>
#include <debye/models/model.hpp>
#include <debye/models/short_steps.hpp>
#include <debye/transport/fine_content.hpp>

namespace debye::detail {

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

/// What the splittings and the leapfrog share on a periodic mesh: the field of a state, steps that
/// are too short to be taken whole, and the watch for echoes.
template <class Mesh, class Basis, class AnyIntegrator, Family Own>
class BoxModel : public ModelBase<Mesh, Basis, AnyIntegrator> {
  using Real = typename Mesh::real_type;
  using Base = ModelBase<Mesh, Basis, AnyIntegrator>;

 public:
  static constexpr Family family = Own;

  [[nodiscard]] const WallRecords<Real>& walls() const { return no_walls_; }

  void prepare(const Real& time_step) {
    Base::prepare(time_step);
    shortest_ = Own.exact_flow ? Real(0) : shortest_step(mesh_, plasma_, time_step);
  }

  void require_neutral(const Vector<Moments<Real>>& species) const {
    require_uniform_charge(plasma_.gauss_law(), species, ranks_of(mesh_));
  }

  /// The field of a state with these moments.
  template <class State>
  [[nodiscard]] Profiles<Real> field_of(const Vector<Moments<Real>>& species, const State& state,
                                        WallRecords<Real>& /*walls*/) const {
    return field_at(species, state.time(), Inertia::local);
  }

  /// Returns the clock at the end of the stretch.
  Clock<Real> step(const Clock<Real>& clock, const Stretch<Real>& stretch, Readings<Real>& readings,
                   History& history, StepHooks<Real> hooks) {
    const bool too_short = stretch.time_step < shortest_;
    share_of_step_ = too_short ? estimate(Real(stretch.time_step / shortest_)) : 1;
    if (too_short) return take_short_steps(clock, stretch, readings.field(), hooks);
    const auto at_modes = [&](Index number) {
      if (number % FineContent<Real>::interval == 0) note_fine_content(history);
    };
    hooks.at_modes = at_modes;
    return integrator_.run(clock, stretch, hooks);
  }

  /// At the end of each step.
  void book(Readings<Real>& readings, const Real& time, Accounts& accounts) {
    this->book_drive(readings, time, accounts);
    if (book_terms_ != nullptr) book_terms_(*this, readings, accounts);
  }

 protected:
  using Base::integrator_, Base::mesh_, Base::plasma_;

  template <class... Arguments>
  DEBYE_SET_UP BoxModel(const Mesh& mesh, const Plasma<Real, Basis>& plasma,
                        Arguments&&... of_integrator)
      : Base(mesh, plasma, std::forward<Arguments>(of_integrator)...),
        squares_(integrator_.work().tiles(), {}) {
    // The remap on rings damps what would come back as an echo.
    for (Index s = 0; !Ringed<Basis> && s < count(plasma.species); ++s)
      fine_.emplace_back(plasma.species[s].basis);
  }

  /// The step that is taken for one of this length.
  [[nodiscard]] Real taken_for(const Real& time_step) const { return larger(time_step, shortest_); }
  /// And that which brought a clock to its time, or 0.
  [[nodiscard]] Real last_taken(const Clock<Real>& clock) const {
    return clock.steps > 0 ? taken_for(clock.tick) : Real(0);
  }

  [[nodiscard]] Profiles<Real> field_at(const Vector<Moments<Real>>& species, const Real& time,
                                        Inertia inertia) const {
    if (plasma_.others.boltzmann())
      return boltzmann_field(mesh_, species, plasma_.gauss_law(), inertia);
    if (!plasma_.quasineutral()) return poisson_field(mesh_, species, plasma_.gauss_law());
    return quasineutral_field(mesh_, plasma_, species, drive_at(mesh_, integrator_.drive(), time),
                              inertia);
  }

  /// `known` says whether the state's field is that of its rows.
  template <class State>
  void open_books(const State& state, bool known, Readings<Real>& readings) {
    Base::open_books(readings, state.time());
    last_field_.clear();
    if (book_terms_ != nullptr && known) last_field_ = Access::field(state);
  }

  /// Only this names the booking of terms, so a program without any does not compile it.
  void expect_terms() {
    book_terms_ = [](BoxModel& model, Readings<Real>& readings, Accounts& accounts) {
      Profiles<Real> before = std::exchange(model.last_field_, {});
      model.book_terms(
          model.share_of_step_,
          [&](Profile<double>& to) { model.find_middle_potential(before, readings.field(), to); },
          accounts);
    };
  }

 private:
  /// A charge is made in the potential of the step's middle.
  void find_middle_potential(Profiles<Real>& before, const Profiles<Real>& after,
                             Profile<double>& to) {
    last_field_ = after;
    if (before.empty()) before = after;
    for (Index a = 0; a < count(before); ++a) {
      for (Index j = 0; j < mesh_.cells(); ++j)
        before[a][j] = (before[a][j] + after[a][j]) / integer<Real>(2);
    }
    find_potential(mesh_, before, plasma_.others.electron_temperature, to);
  }

  /// Each is a fraction of the shortest step, in the rows and in the field. Round-off then enters
  /// as in that step.
  Clock<Real> take_short_steps(const Clock<Real>& start, const Stretch<Real>& stretch,
                               Profiles<Real> held, const StepHooks<Real>& hooks) {
    const Real fraction = stretch.time_step / shortest_;
    Profiles<Real> ahead = held;
    const auto field = [&](Profiles<Real>& to) { to = held; };
    const auto blend = [&](const Clock<Real>& now, bool finite, const StepReader<Real>& reader) {
      reader.field(ahead);
      // Before any step, the field of Gauss's law may be round-off over λ².
      const Real weight = now.steps == 1 && !plasma_.quasineutral() ? Real(1) : fraction;
      for (Index a = 0; a < count(held); ++a) {
        for (Index j = 0; j < count(held[a]); ++j)
          held[a][j] += weight * (ahead[a][j] - held[a][j]);
      }
      hooks.end(now, finite, {field, reader.moments});
    };
    for (Index step = 0; step < stretch.steps; ++step) {
      integrator_.run_fraction(stretch.clock_after(start, step), shortest_, fraction,
                               stretch.clock_after(start, step + 1), {blend});
    }
    return stretch.clock_after(start, stretch.steps);
  }

  void note_fine_content(History& history) {
    const bool has_mean = integrator_.holds_mean();
    for (Index s = 0; s < count(fine_); ++s) {
      for_each_item<Real>(
          count(squares_), integrator_.threads(), [&](Index tile, Index /*thread*/) {
            squares_[tile] =
                fine_[s].of_tile(integrator_.work().rows(s, tile), tile == 0 && has_mean);
          });
      std::array<double, 2> sums{};
      for (const auto& [fine, all] : squares_) sums = {sums[0] + fine, sums[1] + all};
      ranks_of(mesh_).sum(std::span<double>(sums));
      History::Peaks& peaks = history.peaks[s];
      if (!is_finite(sums[1])) continue;
      peaks = {larger(peaks.fine, std::sqrt(sums[0])), larger(peaks.all, std::sqrt(sums[1]))};
    }
  }

  Real shortest_ = Real(0);   // of `shortest_step`
  double share_of_step_ = 1;  // that is kept of each one taken
  void (*book_terms_)(BoxModel&, Readings<Real>&, Accounts&) = nullptr;
  Profiles<Real> last_field_;  // before the present step, while terms make a charge
  Vector<FineContent<Real>> fine_;
  Vector<typename FineContent<Real>::Squares> squares_;  // of each tile
  WallRecords<Real> no_walls_;
};

}  // namespace debye::detail
