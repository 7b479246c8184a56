#pragma once

// The whole library, except gases (<debye/gas.hpp>), files (<debye/io/hdf5.hpp>,
// <debye/io/netcdf.hpp>) and <debye/mpi.hpp>.

// This comes first, so that the error for a wrong policy has a short chain of includes.
#include <debye/steps/schemes.hpp>

#include <debye/diagnostics/diagnose.hpp>
#include <debye/diagnostics/fields.hpp>
#include <debye/diagnostics/ledger.hpp>
#include <debye/diagnostics/moments.hpp>
#include <debye/diagnostics/norms.hpp>
#include <debye/diagnostics/oscillation.hpp>
#include <debye/diagnostics/phase_space.hpp>
#include <debye/diagnostics/spectrum.hpp>
#include <debye/diagnostics/totals.hpp>
#include <debye/diagnostics/walls.hpp>
#include <debye/eigen.hpp>
#include <debye/si.hpp>
#include <debye/solver.hpp>
#include <debye/solver/transfer.hpp>
#include <debye/steady/period_mean.hpp>
#include <debye/steady/settle.hpp>
