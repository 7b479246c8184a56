#pragma once

#include <vector>

#include <debye/diagnostics/checks/balances.hpp>
#include <debye/diagnostics/checks/gas.hpp>
#include <debye/diagnostics/checks/rates.hpp>
#include <debye/diagnostics/checks/rehearsals.hpp>
#include <debye/diagnostics/checks/space.hpp>
#include <debye/diagnostics/checks/velocity.hpp>

namespace debye {

namespace detail {

/// All checks, in the order of their findings. Each runs for the families and bases that its
/// constraints admit. docs/trust.md lists them.
template <class E>
void run_checks(E& exam) {
  const auto run = [&](const auto& check) {
    if constexpr (requires { check(exam); }) check(exam);
  };
  run(check_gyration);
  if (!is_all_finite(exam))
    return exam.add(Finding::Kind::impossible_moments, -1, "the state is not finite");
  run(check_moments);
  run(check_ends);
  run(check_impacts);
  run(check_grid_spacing);
  run(check_series);
  run(check_sign);
  run(check_cold);
  run(check_gas);
  run(check_waves);
  run(check_bends);
  run(check_wall_cells);
  run(check_sheath_step);
  run(check_voltage);
  run(check_emission);
  run(check_spikes);
  run(check_trapped);
  run(check_relaxation);
  run(check_round_off);
  run(check_energy);
  run(check_echo);
  run(check_doppler_shift);
  run(check_growth);
  run(check_half_step);
  run(check_ringing);
}

}  // namespace detail

/// What is wrong with a state, and what to change; nothing for a sound one. To judge the step, it
/// takes 48 to 72 more with a copy of the solver, and further ones if that raises a doubt.
template <class Solver, class Real, class Storage, class Content>
std::vector<Finding> diagnose(const Solver& solver, const State<Real, Storage, Content>& state) {
  return detail::ranks_of(solver.mesh()).collectively([&] {
    detail::Exam exam(solver, state);
    detail::run_checks(exam);
    return exam.findings;
  });
}

}  // namespace debye
