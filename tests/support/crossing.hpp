#pragma once

// Exact solutions, drawn from a seed, in which the features of the library meet.

#include <random>
#include <sstream>

#include "checks.hpp"
#include "measures.hpp"
#include "product_cases.hpp"

namespace test {

/// One of two exact solutions, whose field is k·size·sin(k·x − drift·t):
///
/// - a *layer* of Boltzmann electrons over ions too heavy to move. It is steady in any B, and
///   without one it may move as a whole.
///   Its ions may be a background, half of its electrons Boltzmann ones, and the others may relax;
/// - a small *flow* across B, of one species or two: f = (1 − qφ/T + ε cos k·X) M, with X the
///   centre of gyration, and ε what Gauss's law asks for.
class Crossing {
 public:
  enum class Verdict { right, refused, reported, wrong };

  explicit Crossing(unsigned seed) : random_(seed), physics_(~seed) {
    story_ << "seed " << seed << ":";
  }

  int pick(int choices) { return static_cast<int>(random_() % static_cast<unsigned>(choices)); }

  [[nodiscard]] std::string story() const { return story_.str(); }

  /// `turns` says whether this kind of solver takes a B.
  template <class Solver>
  Verdict run(const char* name, bool turns) {
    story_ << ' ' << name;
    draw(turns, Solver::mesh_type::dimensions);
    try {
      Solver solver = make_solver<Solver>();
      if (rate_ > 0)
        solver.add(bath_ ? debye::Relaxation(0, rate_, 1.0) : debye::Relaxation(0, rate_));
      auto state = masses_.size() == 1 ? solver.project(start<Solver>(0))
                                       : solver.project(start<Solver>(0), start<Solver>(1));
      advance(solver, state);
      if (note("error", error_of(solver, state)) < tolerance) return Verdict::right;
      return findings(solver, state).empty() ? Verdict::wrong : Verdict::reported;
    } catch (const std::invalid_argument& error) {
      story_ << ' ' << error.what();
    } catch (const debye::NumericalBlowUp& error) {
      story_ << ' ' << error.what();
    }
    return Verdict::refused;
  }

 private:
  /// Of the field's size. `diagnose` lets a false growth of 0.1 pass, and measures it roughly.
  static constexpr double tolerance = 0.2;

  double between(double low, double high) {
    return low * std::pow(high / low, std::ldexp(static_cast<double>(random_()), -32));
  }

  double note(const char* name, double value) {
    story_ << ' ' << name << '=' << value;
    return value;
  }

  void draw(bool turns, Index axes) {
    step_ = note("step", between(0.02, 0.3));
    lambda_ = note("lambda", pick(4) == 0 ? 0 : step_ / between(0.2, pick(3) == 0 ? 1000 : 20));
    magnetic_ = note("B", turns && pick(3) > 0 ? between(1, std::max(1.0, 0.9 / step_)) : 0);
    layer_ = magnetic_ == 0 || pick(3) == 0;
    waves_ = {1, note("k_y", axes > 1 ? pick(2) : 0)};
    drift_ = note("drift", magnetic_ == 0 && pick(2) == 0 ? between(0.05, 1) : 0);
    masses_ = {1};
    if (layer_ || pick(2) == 0) masses_.push_back(note("mass", layer_ ? 1e8 : between(1, 4)));
    size_ = layer_ ? std::log(note("contrast", between(1.1, axes > 1 ? 30 : 300))) / 2 : 2e-3;
    // The ions must make up the layer's charge.
    if (layer_)
      lambda_ = std::min(lambda_, std::sqrt(0.5 * std::exp(-2 * size_) / size_ / square_wave()));
    if (layer_ && physics_() % 2 == 0) draw_physics();
  }

  void draw_physics() {
    const auto chance = [&](const char* name, bool possible) {
      return note(name, physics_() % 2 == 0 && possible ? 1 : 0) > 0;
    };
    if (chance("background", drift_ == 0)) masses_.pop_back();
    boltzmann_ = chance("Boltzmann", true);
    bath_ = chance("bath", drift_ == 0);
    rate_ = note("rate", chance("relaxation", true) ? std::pow(10, int(physics_() % 5) - 2) : 0);
  }

  /// Of the layer's kinetic electrons, and of its ions.
  [[nodiscard]] double electrons_at(double phase) const {
    return std::exp(size_ * std::cos(phase)) / std::cyl_bessel_i(0, size_);
  }
  [[nodiscard]] double ions_at(double phase) const {
    return (boltzmann_ ? 2 : 1) * electrons_at(phase) +
           lambda_ * lambda_ * square_wave() * size_ * std::cos(phase);
  }

  [[nodiscard]] double square_wave() const { return 1 + waves_[1] * waves_[1]; }

  template <class Axis>
  Axis make_axis(double mass, double drift) {
    using Real = typename Axis::real_type;
    const double speed = 1 / std::sqrt(mass);
    if constexpr (debye::detail::OnGrid<Axis>) {
      return Axis({Real(drift - 8 * speed), Real(drift + 8 * speed), 32});
    } else {
      return Axis({12, Real(1 / mass), Real(drift)});
    }
  }

  template <class Solver>
  Solver make_solver() {
    using Real = typename Solver::real_type;
    using AnyBasis = typename Solver::basis_type;
    using Line = debye::Mesh<Real, debye::Uniform, debye::Spectral>;
    std::vector<debye::Species<Real, AnyBasis>> species;
    const double lag = note("lag", pick(2) * drift_ / 2);  // of the electrons' basis behind them
    const double collisions = note("nu", layer_ && pick(4) == 0 ? between(0.01, 100) : 0);
    for (const double mass : masses_) {
      const bool electrons = species.empty();
      const double drift = electrons ? drift_ - lag : drift_;
      const auto add = [&](const AnyBasis& basis) {
        species.push_back({basis, Real(electrons ? -1 : 1), Real(mass),
                           Real(boltzmann_ && !electrons ? 2 : 1),
                           Real(electrons ? collisions : 0)});
      };
      if constexpr (AnyBasis::dimensions == 1) {
        add(make_axis<AnyBasis>(mass, drift));
      } else {
        using Axis = typename AnyBasis::axis_type;
        add(AnyBasis(make_axis<Axis>(mass, drift), make_axis<Axis>(mass, 0)));
      }
    }
    const auto line = [&](Index cells) { return Line({0, Real(2 * pi), cells}); };
    const Index cells = layer_ ? 16 + 8 * Index(size_) : 6;
    typename Solver::parameters_type parameters{.debye_length = Real(lambda_),
                                                .time_step = Real(step_),
                                                .magnetic_field = {0, 0, Real(magnetic_)},
                                                .electrons = {Real(boltzmann_ ? 1 : 0)}};
    if (layer_ && masses_.size() == 1)
      parameters.background = [this](const auto& x) { return Real(ions_at(phase(x))); };
    if constexpr (Solver::mesh_type::dimensions == 2) {
      return {typename Solver::mesh_type(line(cells), line(waves_[1] > 0 ? cells : 3)), species,
              parameters};
    } else {
      return {typename Solver::mesh_type(line(cells)), species, parameters};
    }
  }

  template <class Point>
  static Pair as_pair(const Point& point) {
    if constexpr (std::is_arithmetic_v<Point>) {
      return {point, 0};
    } else {
      return {point.front(), point.size() > 1 ? point.back() : 0};
    }
  }

  template <class Point>
  [[nodiscard]] double phase(const Point& x) const {
    return as_pair(x)[0] + waves_[1] * as_pair(x)[1];
  }

  /// φ = size·cos k·x, and T = 1.
  template <class Solver>
  [[nodiscard]] auto start(std::size_t s) const {
    return [this, s](const typename Solver::mesh_type::point_type& x,
                     const typename Solver::basis_type::point_type& v) {
      const auto [along, across] = as_pair(v);
      const double mass = masses_[s];
      const double potential = size_ * std::cos(phase(x));
      double f = maxwellian(along - drift_, 1 / mass);
      if (Solver::basis_type::dimensions > 1) f *= maxwellian(across, 1 / mass);
      if (layer_) return f * (s == 0 ? electrons_at(phase(x)) : ions_at(phase(x)));
      if (s > 0) return f * (1 - potential);
      const double centres = -size_ * (lambda_ * lambda_ * square_wave() + double(masses_.size())) *
                             std::exp(square_wave() / (2 * magnetic_ * magnetic_));
      return f * (1 + potential +
                  centres * std::cos(phase(x) - (across - waves_[1] * along) / magnetic_));
    };
  }

  template <class Solver, class State>
  void advance(Solver& solver, State& state) {
    using Real = typename Solver::real_type;
    const Index steps =
        std::lround(note("steps", between(5, Solver::mesh_type::dimensions > 1 ? 100 : 400)));
    const int pattern = int(note("pattern", pick(4)));
    if (pattern == 0) return solver.advance(state, steps);
    if (pattern == 1) {
      for (Real time = 0; state.steps() < steps;) solver.advance_to(state, time += Real(step_));
      return solver.advance_to(state, state.time() + Real(step_ * between(1e-14, 1)));
    }
    while (state.steps() < steps) {
      if (pattern == 3) solver.set_time_step(Real(step_ * between(0.03, 1)));
      solver.advance_to(state,
                        state.time() + solver.parameters().time_step * Real(between(0.01, 30)));
    }
  }

  template <class Solver, class State>
  [[nodiscard]] double error_of(const Solver& solver, const State& state) const {
    double error = 0;
    for (Index j = 0; j < state.cells(); ++j) {
      const double exact = std::sin(phase(solver.mesh().center(j)) - drift_ * state.time());
      error += std::pow(state.field(0)[j] / size_ - exact, 2);
    }
    return std::sqrt(2 * error / double(state.cells()));
  }

  std::mt19937 random_;
  std::mt19937 physics_;
  std::ostringstream story_;
  double step_ = 0;
  double lambda_ = 0;
  double magnetic_ = 0;
  double drift_ = 0;
  double size_ = 0;
  double rate_ = 0;
  bool bath_ = false;
  bool boltzmann_ = false;
  bool layer_ = true;
  Pair waves_{};
  std::vector<double> masses_;
};

}  // namespace test
