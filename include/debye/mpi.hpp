#pragma once

// Many processes. Link the CMake target debye::mpi.

#include <memory>
#include <type_traits>

#include <debye/models/fit.hpp>
#include <debye/mpi/link.hpp>
#include <debye/space/tensor_mesh.hpp>

namespace debye {

/// This rank's part of a mesh: a slab of whole planes along its last axis. All ranks of the
/// communicator call it, and then make the same calls of the solver and of the diagnostics.
///
///     debye::Solver solver(debye::distribute(box, MPI_COMM_WORLD), basis, {.time_step = 0.05});
///
/// It works on a copy of the communicator. Only the calling thread uses MPI, and threads that run
/// at once need a mesh each.
template <class Mesh>
[[nodiscard]] Mesh distribute(const Mesh& mesh, MPI_Comm communicator) {
  static_assert(detail::Distributable<Mesh>, "distribute needs a TensorMesh of two or three axes");
  static_assert(std::is_floating_point_v<typename Mesh::real_type>,
                "distribute needs a built-in scalar, whose bytes can be sent");
  int started = 0;
  int ended = 0;
  detail::check_mpi(MPI_Initialized(&started));
  detail::check_mpi(MPI_Finalized(&ended));
  if (started == 0 || ended != 0)
    detail::refuse("distribute must come between MPI_Init and MPI_Finalize");
  if (communicator == MPI_COMM_NULL) detail::refuse("the communicator is MPI_COMM_NULL");
  int between_groups = 0;
  detail::check_mpi(MPI_Comm_test_inter(communicator, &between_groups));
  if (between_groups != 0) detail::refuse("the communicator must not be an intercommunicator");

  const detail::Ranks ranks(std::make_shared<detail::MpiLink>(communicator));
  const Index planes = mesh.cells(Mesh::dimensions - 1);
  return ranks.collectively([&] {
    for (Index a = 0; a < Mesh::dimensions; ++a) {
      if (ranks.first(mesh.cells(a)) != mesh.cells(a) ||
          ranks.first(mesh.length(a)) != mesh.length(a)) {
        detail::refuse("the mesh differs from that of rank 0 along the axis " + detail::text(a));
      }
    }
    if (ranks.size() > planes) {
      detail::refuse("the number of ranks", ranks.size(),
                     "at most the " + detail::text(planes) + " cells of the mesh's last axis");
    }
    const Index first = detail::Share::start(planes, ranks.rank(), ranks.size());
    const Index end = detail::Share::start(planes, ranks.rank() + 1, ranks.size());
    return Mesh(mesh, {ranks.size() > 1 ? ranks : detail::Ranks(), first, end - first});
  });
}

}  // namespace debye
