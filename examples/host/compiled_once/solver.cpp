#include "solver.hpp"

template class debye::Solver<Mesh, Basis>;
