#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include <debye/diagnostics/finding.hpp>

namespace test {

/// The message of the `Error` that `action` throws.
template <class Error = std::invalid_argument, class Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

inline void check_mentions(const std::string& message, const std::string& words) {
  CHECK_MESSAGE(message.find(words) != std::string::npos, message, " lacks ", words);
}

/// All that `diagnose` says.
template <class Solver, class State>
std::string findings(const Solver& solver, const State& state) {
  std::string all;
  for (const auto& finding : diagnose(solver, state)) all += finding.message + "\n";
  return all;
}

using Kind = debye::Finding::Kind;
using Kinds = std::vector<Kind>;

template <class Solver, class State>
Kinds kinds_found(const Solver& solver, const State& state) {
  Kinds kinds;
  for (const auto& finding : diagnose(solver, state)) kinds.push_back(finding.kind);
  return kinds;
}

inline double relative_error(double found, double expected) {
  return std::abs(found / expected - 1);
}

}  // namespace test

/// The statement must throw `std::invalid_argument` with these words in its message.
#define CHECK_REFUSED(words, ...) \
  test::check_mentions(test::message_of([&] { static_cast<void>(__VA_ARGS__); }), words)
