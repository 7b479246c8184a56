#pragma once

#include <debye/core.hpp>

using Mesh = debye::Mesh<double>;
using Basis = debye::HermiteBasis<double>;
extern template class debye::Solver<Mesh, Basis>;
