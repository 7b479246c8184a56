// UniformlyAccurate, judged by the whole field at t = 1, 2, …, 5.
//   whole_field sweep    its error and SecondOrder's at every λ, as CSV
//   whole_field smooth   the time to a fixed error against the grid solver, as CSV
//   whole_field spot     the same for a narrow hot spot
//   whole_field          the cost of a step

#include "grid_solver.hpp"
#include "race.hpp"
#include "timed.hpp"

namespace {

using namespace bench;
using Temperature = double (*)(double);
using Waves = std::vector<std::complex<double>>;
using History = std::vector<Waves>;

double spot_temperature(double x) { return 1 + 0.1 * std::exp(100 * (std::cos(pi * x / 10) - 1)); }

Waves waves_of(const debye::Profile<double>& field) {
  Waves waves(64);
  const auto cells = static_cast<double>(field.size());
  for (std::size_t m = 1; m < waves.size() && 2 * m < field.size(); ++m) {
    const auto turn = std::polar(1.0, -2 * pi * double(m) / cells);
    std::complex<double> phase = std::sqrt(turn) * 2.0 / cells;
    for (const double value : field) waves[m] += value * std::exchange(phase, phase * turn);
  }
  return waves;
}

/// The largest l² distance, over the field's amplitude. By default that is the largest found.
double error_of(const History& found, const History& exact, double amplitude = 0) {
  double error = found.size() == exact.size() ? 0 : HUGE_VAL;
  double size = 0;
  for (std::size_t n = 0; n < found.size(); ++n) {
    std::array<double, 2> sums{};
    for (std::size_t m = 0; m < exact[n].size(); ++m)
      sums = {sums[0] + std::norm(found[n][m] - exact[n][m]), sums[1] + std::norm(exact[n][m])};
    error = sums[0] <= error ? error : std::isfinite(sums[0]) ? sums[0] : HUGE_VAL;
    size = std::max(size, sums[1]);
  }
  return std::sqrt(error) / (amplitude > 0 ? amplitude : std::sqrt(size));
}

/// Returns the times, without an error.
template <class Scheme>
Outcome run_hermite(Temperature temperature, Index cells, Index degree, double lambda, Index rate,
                    History& history, double filter = 0) {
  const Stopwatch watch;
  debye::Solver<MeshWith<debye::Spectral>, Basis, Scheme> solver(
      MeshWith<debye::Spectral>({-10, 10, cells}), Basis({degree, 1, 0, {filter}}),
      {lambda, 1 / double(rate)});
  auto state = solver.project(
      debye::LocalMaxwellian([](double) { return 1.0; }, [](double) { return 0.0; }, temperature));
  const double set_up = watch.seconds();
  debye::detail::Profiles<double> fields = debye::detail::zero_profiles<double>(5, cells);
  const double seconds = seconds_of([&] {
    solver.advance(state, 5 * rate, [&](const auto& now) {
      if (now.steps() % rate == 0) fields[now.steps() / rate - 1] = now.field();
    });
  });
  for (const auto& field : fields) history.push_back(waves_of(field));
  return {seconds, 0, set_up};
}

/// With the oscillation resolved, and by another scheme than those that are judged.
History exact_history(Temperature temperature, Index cells, Index degree, double lambda) {
  History history;
  run_hermite<debye::FourthOrder>(temperature, cells, degree, lambda,
                                  Index(std::max(100.0, 8 * std::pow(lambda, -1.25))), history, 36);
  return history;
}

void sweep() {
  std::vector<double> lambdas;
  for (int i = 0; i <= 400; ++i) lambdas.push_back(std::pow(10, -i / 100.0));
  for (int halves = 1; 0.2 / (pi * halves) >= 1e-4; ++halves)
    lambdas.push_back(0.2 / (pi * halves));
  std::sort(lambdas.begin(), lambdas.end());
  std::puts("debye_length,method,time_step,error");
  for (const double lambda : lambdas) {
    // With ω_p·Δt = 1, the exact flow needs no averaging, and is good to 1e-6.
    History exact;
    run_hermite<debye::UniformlyAccurate>(smooth_temperature, 16, 32, lambda,
                                          Index(std::max(200.0, 1 / lambda)), exact);
    const auto print = [&]<class Scheme>(Scheme /*scheme*/, const char* name, Index rate) {
      History found;
      run_hermite<Scheme>(smooth_temperature, 16, 32, lambda, rate, found);
      std::printf("%g,%s,%g,%g\n", lambda, name, 1 / double(rate),
                  error_of(found, exact, pi / 100));
    };
    print(debye::SecondOrder(), "SecondOrder", 5);
    for (const Index rate : {5, 10, 40})
      print(debye::UniformlyAccurate(), "UniformlyAccurate", rate);
  }
}

void compare(Temperature temperature, const std::vector<int>& cell_counts,
             const std::vector<int>& row_counts, const std::vector<double>& lambdas) {
  std::puts(race_columns);
  for (const double lambda : lambdas) {
    const History exact =
        exact_history(temperature, cell_counts[0] * 5 / 4, Index{4} * row_counts[0], lambda);
    std::vector<Resolution> ours;
    std::vector<Resolution> theirs;
    for (const int cells : cell_counts) {
      for (const int rows : row_counts) {
        const std::string name = std::to_string(cells) + " × " + std::to_string(rows);
        ours.push_back({name, [=, &exact](Index rate) {
                          History found;
                          const Outcome times = run_hermite<debye::UniformlyAccurate>(
                              temperature, cells, rows, lambda, rate, found, 36);
                          return Outcome{times.seconds, error_of(found, exact), times.set_up};
                        }});
        for (const double speed : {6.0, 5.0}) {
          theirs.push_back(
              {name, [=, &exact, solver = std::make_shared<GridSolver>(cells, rows, speed, lambda)](
                         Index rate) {
                 const double set_up =
                     seconds_of([&] { solver->start(1 / double(rate), temperature); });
                 History found;
                 double seconds = 0;
                 while (found.size() < exact.size()) {
                   seconds += seconds_of([&] { solver->advance(rate); });
                   found.push_back(waves_of(solver->field()));
                 }
                 return Outcome{seconds, error_of(found, exact), set_up};
               }});
        }
      }
    }
    race("UniformlyAccurate", ours, lambda, 1e-3, 0.05);
    race("Fourier grid", theirs, lambda, 1e-3, 0.5);
  }
}

template <class Derivative>
void add_costs(const std::string& name) {
  const auto make = []<class Scheme>(Scheme /*scheme*/) {
    return debye::Solver<MeshWith<Derivative>, Basis, Scheme>(MeshWith<Derivative>({-10, 10, 100}),
                                                              Basis({400}), {1e-3, 0.2});
  };
  Timings::add("exact " + name, 15,
               [=] { return step(make(debye::UniformlyAccurate()), {.steps = 100}); });
  Timings::add("second " + name, 15,
               [=] { return step(make(debye::SecondOrder()), {.steps = 100}); });
  Timings::add("set-up " + name, 3, [=]() -> Timed {
    return [=] { return seconds_of([&] { make(debye::UniformlyAccurate()); }); };
  });
  Timings::add("memory " + name, 1, [=]() -> Timed {
    return
        [=] { return memory_over_state([&] { return make(debye::UniformlyAccurate()); }, smooth); };
  });
}

}  // namespace

int main(int argc, char** argv) {
  const std::string task = argc > 1 ? argv[1] : "";
  if (task == "sweep") {
    sweep();
  } else if (task == "smooth") {
    compare(smooth_temperature, {12, 10, 8, 6}, {32, 28, 24, 20, 16, 14, 12}, {1, 0.1, 0.01});
  } else if (task == "spot") {
    compare(spot_temperature, {96, 80, 64, 48}, {192, 128, 96, 64, 48}, {1, 0.1});
  } else {
    add_costs<debye::Centered<2>>("Centered<2>");
    add_costs<debye::Spectral>("Spectral");
    Timings t;
    if (!t.run(argc, argv)) return 2;
    std::puts(
        "\n| At 100 × 400 | Step / that of `SecondOrder` | Set-up, in s | Memory / state "
        "|\n|---|---|---|---|");
    for (const std::string name : {"Centered<2>", "Spectral"}) {
      std::printf("| `%s` | %.2f | %.2f | %.1f |\n", name.c_str(),
                  t["exact " + name] / t["second " + name], t["set-up " + name],
                  t["memory " + name]);
    }
  }
  return 0;
}
