#include <iostream>

#include <debye/errors.hpp>
#include <debye/io/atomic_file.hpp>

#include "output.hpp"
#include "progress.hpp"
#include "series.hpp"

namespace driver {
namespace {

using debye::detail::rounded_text;

constexpr double seconds_per_checkpoint = 10;
constexpr double seconds_of_grace = 0.5;

/// Calls end on lines of the table, where they can.
Index steps_per_call(Index unknowns, Index every) {
  const Index most = std::clamp<Index>(500'000'000 / unknowns, 10, 100);
  return every <= most ? most - most % every : most;
}

class Run {
 public:
  Run(const Settings& settings, Simulation& simulation)
      : settings_(settings),
        simulation_(simulation),
        ranks_(simulation.ranks()),
        steps_per_call_(steps_per_call(simulation.unknowns(), settings.every)),
        fields_every_(
            settings.fields_every > 0
                ? settings.fields_every
                : Index(std::clamp(settings.final_time / settings.time_step / 100, 1.0, 1e15))) {}

  void go() {
    on_first([&] { check_folders(); });
    simulation_.start();
    Measures start = simulation_.measure();
    const double energy = start["total_energy"];
    if (!settings_.resume.empty()) {
      simulation_.load(settings_.resume);
      start = simulation_.measure();
    }
    require(settles() || simulation_.time() <= settings_.final_time,
            "--final-time is before the checkpoint's time, " + digits(simulation_.time()));
    open_output(start);
    stop_on_signals();

    const Stopwatch watch;
    try {
      settles() ? run_to_steady_state() : run_to_end();
    } catch (const debye::NumericalBlowUp& error) {
      on_first([&] {
        write_findings(settings_, "end",
                       {{debye::Finding::Kind::impossible_moments, -1, error.what()}});
      });
      throw;
    }
    const double seconds = watch.seconds();
    save();
    on_first([&] { series_->close(); });
    if (settles() ? stop_requested() : simulation_.time() < settings_.final_time) {
      throw Exit{interrupted,
                 "stopped at t = " + digits(simulation_.time()) +
                     (saves() ? "; go on with --resume " + settings_.checkpoint.string() +
                                    (settles() ? " --tolerance " + digits(settings_.tolerance) : "")
                              : "; with --checkpoint, such a run can be resumed")};
    }
    note_findings("end");
    report(simulation_.measure(), energy, seconds);
  }

 private:
  struct Abandon {};

  [[nodiscard]] bool settles() const { return settings_.tolerance > 0; }
  [[nodiscard]] bool saves() const { return !settings_.checkpoint.empty(); }
  [[nodiscard]] bool on_any_rank(bool holds) const { return ranks_.largest(holds ? 1 : 0) != 0; }

  void on_first(const std::function<void()>& work) const {
    ranks_.collectively([&] {
      if (ranks_.rank() == 0) work();
    });
  }

  void check_folders() const {
    make_folder(settings_.output);
    if (saves()) static_cast<void>(debye::detail::Replacement(settings_.checkpoint));
  }

  void open_output(const Measures& start) {
    on_first([&] {
      series_.emplace(settings_, start);
      if (settings_.resume.empty()) remove_old_results(settings_);
    });
    try {
      simulation_.open_fields(fields_);
    } catch (const debye::FileError&) {
      // A resumed run may have other parameters than those that the file names.
      if (settings_.resume.empty()) throw;
      fields_ = settings_.output / ("fields_from_" + digits(simulation_.time()) + ".nc");
      simulation_.open_fields(fields_);
    }
    on_first([&] {
      series_->open();
      write_findings(settings_, "end", {});
    });
  }

  void run_to_end() {
    ProgressBar bar(simulation_.time(), settings_.final_time, ranks_.rank());
    const Observer observer = [&](const Observation& now) {
      observe(now);
      bar.update(now.time());
    };
    for (const double time : settings_.snapshots) {
      if (run_to(time, observer)) write_snapshot();
    }
    run_to(settings_.final_time, observer);
  }

  /// Each round has a line and a record.
  void run_to_steady_state() {
    SettlingBar bar(settings_.tolerance);
    settling_ = simulation_.settle(settings_.tolerance, [&](const debye::Settling& progress) {
      series_->write(simulation_.measure());
      simulation_.append_fields(nullptr);
      bar.update(progress.error);
      if (unsaved_.seconds() > seconds_per_checkpoint) save();
      return !stop_requested();
    });
    write_snapshot();
  }

  void write_snapshot() {
    for (const PhaseSpace& table : simulation_.phase_spaces())
      write_phase_space(settings_, simulation_.time(), table);
    note_findings(digits(simulation_.time()));
  }

  /// `advance` rounds the state on entry and exit. Calls that always end on the same steps give an
  /// interrupted and resumed run the bits of an unbroken one.
  bool run_to(double target, const Observer& observer) try {
    while (simulation_.time() < target && !on_any_rank(stop_requested())) {
      const Index steps = steps_per_call_ - simulation_.steps() % steps_per_call_;
      const double left = (target - simulation_.time()) / settings_.time_step;
      if (left > static_cast<double>(steps) + 0.5) {
        simulation_.advance(steps, observer);
      } else {
        simulation_.advance_to(target, observer);
      }
      if (on_any_rank(unsaved_.seconds() > seconds_per_checkpoint)) save();
    }
    return simulation_.time() == target;
  } catch (const Abandon&) {
    return false;
  }

  void observe(const Observation& now) {
    const bool last = now.time() == settings_.final_time;
    if (now.steps() % settings_.every == 0 || last) {
      const Measures line = simulation_.measure(&now);
      on_first([&] { series_->write(line); });
    }
    if (now.steps() % fields_every_ == 0 || last) simulation_.append_fields(&now);
    // A call that would keep the user waiting is given up, which leaves the state of its start.
    if (!stop_requested()) since_stop_ = {};
    if (on_any_rank(since_stop_.seconds() > seconds_of_grace)) throw Abandon();
  }

  void save() {
    unsaved_ = {};
    if (!saves()) return;
    if (simulation_.steps() % settings_.every != 0) {
      const Measures line = simulation_.measure();
      on_first([&] { series_->write_checkpoint(line); });
    }
    simulation_.save(settings_.checkpoint);
  }

  void note_findings(const std::string& when) {
    const bool fresh = std::exchange(diagnosed_at_, simulation_.steps()) != simulation_.steps();
    if (fresh) findings_ = simulation_.diagnose();
    if (fresh && settles()) add_unsettled(settling_, findings_);
    on_first([&] { write_findings(settings_, when, findings_); });
    if (!fresh) return;
    for (const debye::Finding& one : findings_) {
      warnings_ += "warning: at t = " + digits(simulation_.time()) + ", " + one.message + '\n';
    }
  }

  void report(const Measures& end, double first_energy, double seconds) const {
    if (ranks_.rank() != 0) return;
    std::cout << settings_.name << (settling_.settled ? ": steady at t = " : ": t = ")
              << rounded_text(simulation_.time()) << " after " << simulation_.steps()
              << " steps in " << rounded_text(seconds, 3) << " s; "
              << (settings_.geometry == Geometry::gap
                      ? "the potential drops by " + rounded_text(end["drop"], 4)
                      : "energy error " + rounded_text(end["total_energy"] / first_energy - 1, 2))
              << '\n'
              << warnings_ << "wrote " << series_->path().string() << '\n'
              << "wrote " << fields_.string() << '\n';
  }

  const Settings& settings_;
  Simulation& simulation_;
  debye::detail::Ranks ranks_;
  Index steps_per_call_;
  Index fields_every_;
  std::filesystem::path fields_ = settings_.output / "fields.nc";
  std::optional<Series> series_;  // on the first rank
  Stopwatch unsaved_;
  Stopwatch since_stop_;
  Index diagnosed_at_ = -1;
  std::vector<debye::Finding> findings_;
  debye::Settling settling_;
  std::string warnings_;
};

}  // namespace

void simulate(const Settings& settings, Simulation& simulation) {
  simulation.ranks().collectively([&] { Run(settings, simulation).go(); });
}

}  // namespace driver
