#pragma once

// Collisions with a gas, their diagnostics and the files of their cross sections, with all of
// <debye/debye.hpp>.

#include <debye/debye.hpp>
#include <debye/gas/collisions.hpp>
#include <debye/gas/diagnostics.hpp>
#include <debye/gas/lxcat.hpp>
