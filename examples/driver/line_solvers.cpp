#include "solvers.hpp"

template class debye::Solver<driver::types::Centered, driver::types::Hermite>;
template class debye::Solver<driver::types::Spectral, driver::types::Hermite>;
template class debye::Solver<driver::types::Centered, driver::types::Hermite,
                             debye::UniformlyAccurate>;
template class debye::Solver<driver::types::Spectral, driver::types::Hermite,
                             debye::UniformlyAccurate>;
template class debye::Solver<driver::types::Centered, driver::types::Grid>;
template class debye::Solver<driver::types::Spectral, driver::types::Grid>;
template class debye::Solver<driver::types::Centered, driver::types::Grid, debye::DriftKick>;
template class debye::Solver<driver::types::Spectral, driver::types::Grid, debye::DriftKick>;
