#pragma once

#include <functional>
#include <tuple>
#include <type_traits>

#include <debye/state.hpp>
#include <debye/steady/period.hpp>

namespace debye {

namespace detail {

/// Calls `use(a, b)` for each number of `a`, which may be one or any nest of ranges and tuples,
/// with the same number of `b`.
template <class Real, class Value, class Use>
void for_each_pair(Value& a, const Value& b, const Use& use) {
  if constexpr (std::same_as<Value, Real> || std::is_floating_point_v<Value>) {
    use(a, b);
  } else if constexpr (requires { a.size(); }) {
    if (a.size() != b.size()) refuse("the diagnostic changes its size within the period");
    for (Index i = 0; i < count(a); ++i) for_each_pair<Real>(nth(a, i), nth(b, i), use);
  } else {
    static_assert(
        requires { std::tuple_size<Value>::value; },
        "period_mean takes a diagnostic that returns real numbers, or profiles, arrays or tuples "
        "of them");
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      (for_each_pair<Real>(std::get<I>(a), std::get<I>(b), use), ...);
    }(std::make_index_sequence<std::tuple_size_v<Value>>());
  }
}

}  // namespace detail

/// Advances a state by one `period`, and returns the mean of `diagnostic(state)` after each of its
/// steps. That may return a number, or any nest of profiles, arrays and tuples.
///
///     const auto ions = [&](const auto& now) { return debye::density(solver, now, 1); };
///     const auto mean = debye::period_mean(solver, state, period, ions);
template <class Solver, class Real, class Storage, class Content, class Diagnostic>
auto period_mean(Solver& solver, State<Real, Storage, Content>& state,
                 const std::type_identity_t<Real>& period, Diagnostic&& diagnostic) {
  const Index steps = detail::steps_in(period, solver.parameters().time_step);
  const auto next = [&] {
    solver.advance(state, 1);
    return detail::ranks_of(solver.mesh()).collectively([&] {
      return std::invoke(diagnostic, std::as_const(state));
    });
  };
  auto mean = next();
  for (Index taken = 2; taken <= steps; ++taken) {
    detail::for_each_pair<Real>(mean, next(),
                                [&]<class Number>(Number& so_far, const Number& value) {
                                  so_far += (value - so_far) / detail::integer<Number>(taken);
                                });
  }
  return mean;
}

}  // namespace debye
