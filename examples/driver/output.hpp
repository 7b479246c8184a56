#pragma once

#include "simulation.hpp"

namespace driver {

/// phase_space_TIME.csv: x along the first line, and v down the first column.
void write_phase_space(const Settings& settings, double time, const PhaseSpace& table);

/// findings_WHEN.txt, which marks the pictures. Without findings there is no such file.
void write_findings(const Settings& settings, const std::string& when,
                    const std::vector<debye::Finding>& findings);

/// A run that has not settled is marked like any other that is wrong.
void add_unsettled(const debye::Settling& settling, std::vector<debye::Finding>& findings);

/// Removes what an earlier run left in the folder for each of its times.
void remove_old_results(const Settings& settings);

}  // namespace driver
