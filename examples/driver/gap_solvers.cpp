#include "solvers.hpp"

template class debye::Solver<driver::types::Bounded, driver::types::Grid>;
template class debye::Solver<driver::types::Bounded, driver::types::Cube>;
