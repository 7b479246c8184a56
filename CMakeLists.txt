cmake_minimum_required(VERSION 3.21)
project(debye VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Vlasov-Poisson solver for any Debye length, down to zero")

include(GNUInstallDirs)
include(cmake/debyeDependencies.cmake)

option(DEBYE_BUILD_EXAMPLES "Build the example drivers" ${PROJECT_IS_TOP_LEVEL})
option(DEBYE_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(DEBYE_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(DEBYE_HDF5 "In a subproject, define debye::hdf5" OFF)
option(DEBYE_MPI "Define debye::mpi, and build the drivers, tests and benchmarks with it" OFF)

add_library(debye INTERFACE)
add_library(debye::debye ALIAS debye)
target_compile_features(debye INTERFACE cxx_std_20)
target_include_directories(debye INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

debye_find_core_dependencies(missing)
if(missing)
  message(FATAL_ERROR "${missing}")
endif()
# The installed package looks for them again, on the machine where it is used.
target_link_libraries(debye INTERFACE $<BUILD_INTERFACE:debye::dependencies>)

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests" ON)
  if(BUILD_TESTING)
    set(debye_build_tests ON)
  endif()
endif()

if(DEBYE_HDF5 OR DEBYE_BUILD_EXAMPLES OR DEBYE_BUILD_BENCHMARKS OR debye_build_tests)
  debye_add_hdf5_target(missing)
  if(missing)
    message(FATAL_ERROR "${missing} The tests and the examples use it; "
                        "-DBUILD_TESTING=OFF -DDEBYE_BUILD_EXAMPLES=OFF leaves them out.")
  endif()
endif()

if(DEBYE_MPI)
  if(PROJECT_IS_TOP_LEVEL)
    set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out MPI's old C++ bindings")
  endif()
  debye_add_mpi_target(missing)
  if(missing)
    message(FATAL_ERROR "${missing}")
  endif()
endif()

if(DEBYE_INSTALL)
  include(cmake/install.cmake)
endif()

if(DEBYE_BUILD_EXAMPLES OR DEBYE_BUILD_BENCHMARKS OR debye_build_tests)
  include(cmake/development.cmake)
endif()
if(debye_build_tests)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DEBYE_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(DEBYE_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
