#include <csignal>
#include <cstdio>

#include <debye/io/hdf5.hpp>

#include "output.hpp"
#include "progress.hpp"

namespace driver {
namespace {

// `advance` rounds the state on entry and exit. Calls that always end on the same steps give an
// interrupted and resumed run the bits of an unbroken one.
constexpr Index steps_per_call = 100;
constexpr double seconds_per_checkpoint = 10;

volatile std::sig_atomic_t stop_requested = 0;

void stop_on_signals() {
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, [](int) { stop_requested = 1; });
  }
}

/// Advances to the end of the present call's steps, or to `target` if that comes first.
template <class Observer>
void advance_towards(Solver& solver, State& state, double target, const Observer& observer) {
  const Index steps = steps_per_call - state.steps() % steps_per_call;
  const double steps_left = (target - state.time()) / solver.parameters().time_step;
  if (steps_left > static_cast<double>(steps) + 0.5) {
    solver.advance(state, steps, observer);
  } else {
    solver.advance_to(state, target, observer);
  }
}

void report(const Settings& settings, const Solver& solver, const State& initial,
            const State& state, double seconds) {
  const double drift =
      debye::total_energy(solver, state) / debye::total_energy(solver, initial) - 1;
  double tail = 0;
  for (Index s = 0; s < solver.species_count(); ++s) {
    tail = std::max(tail, debye::spectral_tail(solver, state, s));
  }
  const char* const remark = settings.filter > 0 ? " (the filter is removing fine structure)"
                                                 : " (raise --degree, or use --filter 36)";
  std::printf("%s: t = %g after %td steps in %.3g s; energy error %.1e, spectral tail %.1e%s\n",
              settings.name.c_str(), state.time(), state.steps(), seconds, drift, tail,
              tail > 0.01 ? remark : "");
  std::printf("wrote %s\n", (settings.output / "series.csv").c_str());
}

}  // namespace

void adopt_resumed(Settings& settings) {
  const Solver saved = debye::restore<Solver>(settings.resume).solver;
  settings.debye_length = saved.parameters().debye_length;
  settings.time_step = saved.parameters().time_step;
  settings.cells = saved.mesh().cells();
  settings.degree = saved.basis().degree();
  settings.basis_temperature = saved.basis().temperature();
  settings.filter = saved.basis().filter().strength;
}

void simulate(const Settings& settings, Solver& solver, const State& initial, Window window) {
  State state = settings.resume.empty() ? initial : debye::load(settings.resume, solver);
  if (state.time() > settings.final_time) {
    throw Exit{bad_usage, "--final-time is before the checkpoint's time, " + digits(state.time())};
  }
  make_folder(settings.output);
  const bool saves = !settings.checkpoint.empty();
  // A checkpoint that cannot be written should stop the run now. An old one is kept for the moment.
  if (saves && !std::filesystem::is_regular_file(settings.checkpoint)) {
    debye::save(settings.checkpoint, solver, state);
  }
  Series series(settings, solver, initial, state);
  if (settings.resume.empty()) remove_old_phase_space(settings);
  stop_on_signals();

  const Stopwatch watch;
  {
    ProgressBar bar(state.time(), settings.final_time);
    const auto observe = [&](const debye::Observation<double>& now) {
      if (now.steps() % settings.every == 0 || now.time() == settings.final_time) series.write(now);
      bar.update(now.time());
    };
    Stopwatch unsaved;
    const auto run_to = [&](double target) {
      while (state.time() < target && stop_requested == 0) {
        advance_towards(solver, state, target, observe);
        if (saves && unsaved.seconds() > seconds_per_checkpoint) {
          debye::save(settings.checkpoint, solver, state);
          unsaved = {};
        }
      }
      return state.time() == target;
    };
    for (const double time : settings.snapshots) {
      if (run_to(time)) write_phase_space(settings, solver, state, window);
    }
    run_to(settings.final_time);
  }
  if (saves) debye::save(settings.checkpoint, solver, state);
  if (state.time() < settings.final_time) {
    throw Exit{interrupted, "stopped at t = " + digits(state.time()) +
                                (saves ? "; go on with --resume " + settings.checkpoint.string()
                                       : "; with --checkpoint, such a run can be resumed")};
  }
  report(settings, solver, initial, state, watch.seconds());
}

}  // namespace driver
