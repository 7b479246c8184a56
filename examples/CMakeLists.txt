find_package(CLI11 2 REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_library(debye_driver STATIC driver/driver.cpp driver/output.cpp driver/resume.cpp
  driver/series.cpp driver/settings.cpp driver/simulate.cpp)
target_link_libraries(debye_driver PUBLIC debye_development debye::hdf5 PRIVATE CLI11::CLI11)

# Whatever links this finds the drivers' solvers ready compiled.
add_library(debye_solvers INTERFACE)
target_compile_options(debye_solvers INTERFACE
  "SHELL:-include \"${CMAKE_CURRENT_SOURCE_DIR}/driver/solvers.hpp\"")

# The drivers of one kind share its solvers.
function(add_drivers kind)
  add_library(debye_${kind}_solvers STATIC driver/${kind}_solvers.cpp)
  target_link_libraries(debye_${kind}_solvers PUBLIC debye_development)
  target_link_libraries(debye_solvers INTERFACE debye_${kind}_solvers)
  add_library(debye_${kind} STATIC driver/${kind}.cpp)
  target_link_libraries(debye_${kind} PUBLIC debye_driver debye_${kind}_solvers)
  if(debye_build_tests)
    target_compile_options(debye_${kind} PRIVATE -O1)
  endif()
  foreach(name ${ARGN})
    add_executable(${name} ${name}.cpp)
    target_link_libraries(${name} PRIVATE debye_${kind})
  endforeach()
endfunction()

add_drivers(line bump_on_tail buneman cold_beams ion_sound ion_trapping landau near_equilibrium
  oscillatory smooth strong_landau two_stream)
add_drivers(gap diode expansion magnetised_sheath resolved_sheath sheath)
add_drivers(lab discharge swarm)
target_sources(debye_lab PRIVATE driver/chamber.cpp)
target_link_libraries(debye_lab PUBLIC CLI11::CLI11)
add_drivers(plane bernstein kelvin_helmholtz oblique_landau)
if(DEBYE_MPI)
  target_link_libraries(debye_plane PRIVATE debye::mpi)
  target_compile_definitions(debye_plane PRIVATE DEBYE_DRIVER_MPI)
  add_executable(many_ranks host/many_ranks.cpp)
  target_link_libraries(many_ranks PRIVATE debye_development debye::mpi)
endif()

foreach(source quasineutral_limit tutorial host/custom_policies host/host_loop host/magnetised
               host/own_terms host/rf_sheath host/sensitivity host/source_plane)
  cmake_path(GET source FILENAME name)
  add_executable(${name} ${source}.cpp)
  target_link_libraries(${name} PRIVATE debye_development)
  # Alone, an example is built sooner by itself.
  if(debye_build_tests)
    target_link_libraries(${name} PRIVATE debye_solvers)
    target_compile_options(${name} PRIVATE -O1)
  endif()
endforeach()
target_link_libraries(host_loop PRIVATE debye::hdf5)

add_executable(compiled_once EXCLUDE_FROM_ALL host/compiled_once/main.cpp host/compiled_once/solver.cpp)
target_link_libraries(compiled_once PRIVATE debye_development)
