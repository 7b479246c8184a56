#include "solvers.hpp"

template class debye::Solver<driver::types::Centered, driver::types::Axial>;
template class debye::Solver<driver::types::Bounded, driver::types::Axial>;
