#pragma once

#include <stdexcept>
#include <string>

#include <debye/detail/checks.hpp>
#include <debye/types.hpp>

namespace debye {

/// Thrown when a run stops being finite, or the guard stops it. The state passed to `advance` is
/// left as it was.
class NumericalBlowUp : public std::runtime_error {
 public:
  /// Makes the message from the step, the time, the symptom and the advice.
  DEBYE_COLD NumericalBlowUp(Index step, double time,
                             const std::string& symptom = "the solution stopped being finite",
                             const std::string& advice = "")
      : std::runtime_error(symptom + " at step " + std::to_string(step) + ", time " +
                           detail::rounded_text(time) + (advice.empty() ? "" : "; ") + advice),
        step_(step),
        time_(time) {}

  /// The step that failed, counted as `State::steps` counts.
  [[nodiscard]] Index step() const noexcept { return step_; }
  /// The time at the end of that step.
  [[nodiscard]] double time() const noexcept { return time_; }

 private:
  Index step_;
  double time_;
};

namespace detail {

/// An iteration that did not reach its tolerance. In a step, it becomes a `NumericalBlowUp`.
struct Unconverged : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

}  // namespace detail
}  // namespace debye
