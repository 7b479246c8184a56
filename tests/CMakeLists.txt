find_package(doctest REQUIRED)

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest debye_development)
target_compile_definitions(test_main PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS DEBYE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

# These are large, and g++ would spend up to a fifth of its time on collecting its own garbage.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>")

# These files use the same few solvers, which a unity build compiles once.
add_executable(unit_tests
  detail/fft_test.cpp
  diagnostics/diagnose_test.cpp
  diagnostics/diagnostics_test.cpp
  engine/threads_test.cpp
  splitting/exponential_test.cpp
  collisions/hermite_test.cpp
  splitting/inertia_test.cpp
  splitting/sparse_lu_test.cpp
  physics/convergence_test.cpp
  physics/dispersion_test.cpp
  physics/properties_test.cpp
  physics/propositions_test.cpp
  solver/guard_test.cpp
  solver/projection_test.cpp
  solver/solver_test.cpp
  space/filter_test.cpp
  space/mesh_test.cpp
  state_test.cpp
  steps/exact_shift_test.cpp
  steps/scheme_test.cpp
  time/clock_test.cpp
  time/order_test.cpp
  velocity/filter_test.cpp
  velocity/quadrature_test.cpp)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(unit_tests PRIVATE test_main)
add_test(NAME unit COMMAND unit_tests)
set_tests_properties(unit PROPERTIES LABELS unit)
foreach(setting OMP_PROC_BIND=true OMP_THREAD_LIMIT=1 OMP_MAX_ACTIVE_LEVELS=0)
  add_test(NAME threads.${setting} COMMAND unit_tests "--test-case=OpenMP's settings*")
  set_tests_properties(threads.${setting} PROPERTIES ENVIRONMENT ${setting} TIMEOUT 60)
endforeach()
add_test(NAME threads.teams COMMAND unit_tests "--test-case=a thread is bound anew*")
set_tests_properties(threads.teams PROPERTIES TIMEOUT 60
  ENVIRONMENT "OMP_PROC_BIND=spread;OMP_PLACES={0},{0},{1},{1}")

add_executable(basis_tests
  collisions/operator_test.cpp
  diagnostics/ledger_test.cpp
  diagnostics/run_checks_test.cpp
  engine/basis_threads_test.cpp
  models/kicks_test.cpp
  models/steady_test.cpp
  field/correction_test.cpp
  transport/grid_accuracy_test.cpp
  transport/ends_test.cpp
  transport/product_flows_test.cpp
  projection/product_test.cpp
  transport/product_waves_test.cpp
  package/combinations_test.cpp
  physics/crossing_test.cpp
  physics/other_charges_test.cpp
  solver/step_change_test.cpp
  solver/transfer_test.cpp
  terms/terms_test.cpp
  velocity/simplex_test.cpp)
set_target_properties(basis_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(basis_tests PRIVATE test_main)
add_test(NAME bases COMMAND basis_tests)

add_executable(wall_tests
  steady/settle_test.cpp walls/circuit_test.cpp walls/materials_test.cpp
  walls/crossing_test.cpp walls/emitters_test.cpp walls/fed_crossing_test.cpp
  walls/findings_test.cpp walls/hosting_test.cpp
  walls/ions_test.cpp walls/magnetised_test.cpp walls/reference_test.cpp walls/remap_test.cpp
  walls/steps_test.cpp)
set_target_properties(wall_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(wall_tests PRIVATE test_main debye::hdf5)
add_test(NAME walls COMMAND wall_tests)

add_executable(gas_tests gas/axial_test.cpp gas/crossing_test.cpp gas/discharge_test.cpp
  gas/lxcat_test.cpp gas/scalars_test.cpp gas/swarm_test.cpp)
set_target_properties(gas_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(gas_tests PRIVATE test_main debye::hdf5)
add_test(NAME gases COMMAND gas_tests)

# The sanitizers' build runs this beside the unit tests. Others have it as a test of the toolchain.
add_executable(family_tests EXCLUDE_FROM_ALL toolchain/families_test.cpp)
target_link_libraries(family_tests PRIVATE test_main)
if(CMAKE_CXX_FLAGS MATCHES -fsanitize)
  add_test(NAME families COMMAND family_tests)
  set_tests_properties(families PROPERTIES LABELS unit)
endif()

add_executable(allocation_tests host/allocation_test.cpp)
target_link_libraries(allocation_tests PRIVATE test_main)
add_test(NAME allocation COMMAND allocation_tests)

find_package(Boost 1.74 REQUIRED CONFIG)

add_executable(scalar_tests
  host/builtin_scalars_test.cpp host/dual_numbers_test.cpp host/multiprecision_test.cpp)
target_link_libraries(scalar_tests PRIVATE test_main Boost::headers)
add_test(NAME scalars COMMAND scalar_tests)

add_executable(io_tests io/atomic_file_test.cpp io/edited_test.cpp io/file_system_test.cpp
  io/hdf5_test.cpp io/netcdf_test.cpp)
set_target_properties(io_tests PROPERTIES UNITY_BUILD ON)
target_link_libraries(io_tests PRIVATE test_main debye::hdf5 Boost::headers)
add_test(NAME io COMMAND io_tests)

# Optimising these fully costs more time than it saves. The drivers' tests run the same kernels at -O2.
foreach(target basis_tests gas_tests unit_tests wall_tests)
  target_compile_options(${target} PRIVATE -O1)
endforeach()
foreach(target allocation_tests io_tests scalar_tests)
  target_compile_options(${target} PRIVATE -Og)
endforeach()

set_source_files_properties(host/builtin_scalars_test.cpp host/dual_numbers_test.cpp
  PROPERTIES COMPILE_OPTIONS -O0)

function(add_script_test name script)
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT CXX=${CMAKE_CXX_COMPILER} SKIP_RETURN_CODE 77)
  if(script MATCHES ^toolchain/)
    set_tests_properties(${name} PROPERTIES LABELS toolchain)
  endif()
endfunction()

if(DEBYE_MPI)
  add_executable(mpi_tests mpi/ranks_test.cpp)
  target_link_libraries(mpi_tests PRIVATE doctest::doctest debye_development debye::hdf5 debye::mpi)
  target_compile_definitions(mpi_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS DEBYE_TEST_DATA="")
  target_compile_options(mpi_tests PRIVATE -O1)
  add_script_test(mpi mpi/run.sh $<TARGET_FILE:mpi_tests>)
  # Ranks that wait for each other lose a time slice to any other program, at each message.
  set_tests_properties(mpi PROPERTIES RUN_SERIAL ON)
endif()

if(DEBYE_BUILD_EXAMPLES)
  foreach(target allocation_tests basis_tests gas_tests io_tests mpi_tests unit_tests wall_tests)
    if(TARGET ${target})
      target_link_libraries(${target} PRIVATE debye_solvers)
    endif()
  endforeach()
endif()

foreach(way find_package add_subdirectory FetchContent pkg-config bare archive debian)
  add_script_test(package.${way} package/consume.sh ${way})
endforeach()
add_script_test(package.misfits package/misfits.sh)
add_script_test(released released/run.sh)
add_script_test(package.documents support/python.sh ${CMAKE_CURRENT_SOURCE_DIR}/package/documents.py)
add_script_test(package.manual package/manual.sh)
add_script_test(package.layers support/python.sh ${CMAKE_CURRENT_SOURCE_DIR}/package/layers.py)

if(DEBYE_BUILD_EXAMPLES)
  foreach(name drivers restarts tutorial viewers)
    add_script_test(examples.${name} support/python.sh
      ${CMAKE_CURRENT_SOURCE_DIR}/examples/${name}_test.py ${PROJECT_BINARY_DIR}/bin)
  endforeach()
  if(DEBYE_MPI)
    add_script_test(examples.ranks support/python.sh
      ${CMAKE_CURRENT_SOURCE_DIR}/examples/ranks_test.py ${PROJECT_BINARY_DIR}/bin)
  endif()
  foreach(name custom_policies host_loop magnetised own_terms rf_sheath sensitivity source_plane)
    add_test(NAME examples.${name} COMMAND ${name})
  endforeach()
endif()

add_script_test(toolchain.headers toolchain/headers.sh)
add_script_test(toolchain.threads toolchain/portable.sh any clang++ -O1 -fopenmp -fsanitize=thread)
add_script_test(toolchain.fast_math toolchain/portable.sh any g++ -O2 -march=native -ffast-math)
add_script_test(toolchain.clang_fast_math toolchain/portable.sh any clang++ -O2 -march=native -ffast-math)
# -O1 runs the same kernels, and compiles much sooner.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_script_test(toolchain.sse2 toolchain/portable.sh sse2 g++ -O1 -march=x86-64)
  add_script_test(toolchain.avx2 toolchain/portable.sh avx2 g++ -O1 -march=x86-64-v3)
  add_script_test(toolchain.avx512 toolchain/portable.sh avx512vl g++ -O1 -march=x86-64-v4)
  add_script_test(toolchain.aarch64 toolchain/portable.sh any aarch64-linux-gnu-g++ -O1 -Wno-psabi)
  add_script_test(toolchain.mixed toolchain/mixed.sh)
endif()
