#pragma once

// `Mesh`, with what a solver needs on a `Nonuniform` one.

#include <debye/detail/algebra/eigenmodes.hpp>
#include <debye/space/line.hpp>
