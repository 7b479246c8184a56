#pragma once

#include <memory>

#include <debye/detail/ranks.hpp>
#include <debye/diagnostics/finding.hpp>
#include <debye/observation.hpp>
#include <debye/steady/settling.hpp>

#include "driver.hpp"

namespace driver {

using Observation = debye::Observation<double>;
using Observer = std::function<void(const Observation&)>;

/// A line of series.csv.
struct Measures {
  Index step;
  std::vector<std::pair<std::string_view, double>> values;

  double operator[](std::string_view name) const {
    for (const auto& [key, value] : values) {
      if (key == name) return value;
    }
    return NAN;
  }
};

/// A table over x, for the file NAME_TIME.csv.
struct PhaseSpace {
  std::string name = "phase_space";
  std::string corner = "v\\x";
  std::vector<double> centers;
  std::vector<double> velocities;
  debye::Profile<debye::Profile<double>> values;
};

/// A solver of any type, with its state. Flags choose the type, and each is compiled once.
class Simulation {
 public:
  virtual ~Simulation() = default;

  [[nodiscard]] virtual debye::detail::Ranks ranks() const = 0;
  [[nodiscard]] virtual double time() const = 0;
  [[nodiscard]] virtual Index steps() const = 0;
  [[nodiscard]] virtual Index unknowns() const = 0;

  /// Makes the problem's initial state.
  virtual void start() = 0;
  virtual void advance(Index steps, const Observer& observer) = 0;
  virtual void advance_to(double time, const Observer& observer) = 0;
  /// Only the problems between walls offer it.
  virtual debye::Settling settle(double /*tolerance*/,
                                 const std::function<bool(const debye::Settling&)>& /*goes_on*/) {
    return {};
  }

  /// Of `now`, or of the state if that is null.
  [[nodiscard]] virtual Measures measure(const Observation* now = nullptr) const = 0;
  [[nodiscard]] virtual std::vector<debye::Finding> diagnose() const = 0;
  [[nodiscard]] virtual std::vector<PhaseSpace> phase_spaces() const { return {}; }

  virtual void save(const std::filesystem::path& path) const = 0;
  virtual void load(const std::filesystem::path& path) = 0;
  virtual void open_fields(const std::filesystem::path& path) = 0;
  /// Of `now`, or of the state if that is null.
  virtual void append_fields(const Observation* now) = 0;
};

/// This machine's memory.
double machine_bytes();

/// Refuses a run that this machine cannot hold, which the system would only kill, and late.
void require_memory(double unknowns);

/// Runs from the start, or from the checkpoint to resume, to the final time, and writes the output.
void simulate(const Settings& settings, Simulation& simulation);

/// Reads the flags, simulates, and returns the exit status. Of several ranks, only one `speaks`.
int run(int argc, char** argv, Settings& settings, bool speaks,
        const std::function<std::unique_ptr<Simulation>()>& make);

}  // namespace driver
