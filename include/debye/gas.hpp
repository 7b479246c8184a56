#pragma once

// Collisions with a gas, recombination, their diagnostics and the files of cross sections, with all
// of <debye/debye.hpp>.

#include <debye/debye.hpp>
#include <debye/gas/collisions.hpp>
#include <debye/gas/diagnostics.hpp>
#include <debye/gas/lxcat.hpp>
#include <debye/gas/recombination.hpp>
