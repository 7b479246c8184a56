#include "solvers.hpp"

template class debye::Solver<driver::types::Box, driver::types::Product>;
template class debye::Solver<driver::types::Box, driver::types::Simplex>;
