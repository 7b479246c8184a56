#pragma once

// The drivers' solvers. Each is compiled once, in line_solvers.cpp or one of its like.

#include <debye/debye.hpp>

namespace driver::types {

using Centered = debye::Mesh<double>;
using Spectral = debye::Mesh<double, debye::Uniform, debye::Spectral>;
using Box = debye::TensorMesh<Spectral, Spectral>;
using Bounded = debye::BoundedMesh<double>;
using Hermite = debye::HermiteBasis<double>;
using Grid = debye::VelocityGrid<double>;
using Product = debye::TensorBasis<Hermite, Hermite>;
using Simplex = debye::SimplexBasis<Hermite, Hermite>;
using Axial = debye::AxialGrid<double>;
using Cube = debye::TensorBasis<Grid, Grid, Grid>;

}  // namespace driver::types

extern template class debye::Solver<driver::types::Centered, driver::types::Hermite>;
extern template class debye::Solver<driver::types::Spectral, driver::types::Hermite>;
extern template class debye::Solver<driver::types::Centered, driver::types::Hermite,
                                    debye::UniformlyAccurate>;
extern template class debye::Solver<driver::types::Spectral, driver::types::Hermite,
                                    debye::UniformlyAccurate>;
extern template class debye::Solver<driver::types::Centered, driver::types::Grid>;
extern template class debye::Solver<driver::types::Spectral, driver::types::Grid>;
extern template class debye::Solver<driver::types::Centered, driver::types::Grid, debye::DriftKick>;
extern template class debye::Solver<driver::types::Spectral, driver::types::Grid, debye::DriftKick>;
extern template class debye::Solver<driver::types::Box, driver::types::Product>;
extern template class debye::Solver<driver::types::Box, driver::types::Simplex>;
extern template class debye::Solver<driver::types::Bounded, driver::types::Grid>;
extern template class debye::Solver<driver::types::Bounded, driver::types::Cube>;
extern template class debye::Solver<driver::types::Centered, driver::types::Axial>;
extern template class debye::Solver<driver::types::Bounded, driver::types::Axial>;
