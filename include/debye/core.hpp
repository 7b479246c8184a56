#pragma once

// The paper's scheme on a uniform `Mesh` and a `HermiteBasis`, with the moments and the norms. It
// compiles sooner than <debye/debye.hpp>, which has all the rest, since it needs no Eigen.

#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/norms.hpp>
#include <debye/solver/solver.hpp>
