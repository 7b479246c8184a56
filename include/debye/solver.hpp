#pragma once

// `Solver`, with all meshes, bases, schemes and terms.

#include <debye/core.hpp>
#include <debye/models/periodic_leapfrog.hpp>
#include <debye/models/walls.hpp>
#include <debye/projection/axial.hpp>
#include <debye/projection/product.hpp>
#include <debye/space/mesh.hpp>
#include <debye/space/tensor_mesh.hpp>
#include <debye/splitting/exponential/flow.hpp>
#include <debye/splitting/hermite/sparse_lu.hpp>
#include <debye/splitting/nodal/grid.hpp>
#include <debye/splitting/nodal/product.hpp>
#include <debye/terms/patch.hpp>
#include <debye/terms/relaxation.hpp>
#include <debye/terms/source.hpp>
#include <debye/terms/wall_terms.hpp>
#include <debye/velocity/simplex_basis.hpp>
