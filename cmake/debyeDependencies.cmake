# Finds what debye stands on, for its own build and for the installed package. Each sets the
# variable named by `problem` to a message if something is missing.

function(debye_find_core_dependencies problem)
  set(${problem} "" PARENT_SCOPE)
  if(TARGET debye::dependencies)
    return()
  endif()

  if(NOT TARGET Eigen3::Eigen)
    find_package(Eigen3 QUIET NO_MODULE)
    if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
      set(${problem} "debye needs Eigen 3.4 or later (Debian: libeigen3-dev)." PARENT_SCOPE)
      return()
    endif()
  endif()

  # Only xsimd's headers are taken: Debian's target links an xtl that is not installed. No version
  # is asked for, because xsimd's version file refuses every other major version.
  if(NOT TARGET xsimd)
    find_package(xsimd QUIET NO_MODULE)
    if(NOT xsimd_FOUND OR xsimd_VERSION VERSION_LESS 8)
      set(${problem} "debye needs xsimd 8 or later (Debian: libxsimd-dev)." PARENT_SCOPE)
      return()
    endif()
  endif()
  get_target_property(xsimd_directories xsimd INTERFACE_INCLUDE_DIRECTORIES)

  add_library(debye::dependencies INTERFACE IMPORTED)
  target_include_directories(debye::dependencies INTERFACE ${xsimd_directories})
  target_link_libraries(debye::dependencies INTERFACE Eigen3::Eigen)
endfunction()

# A macro, because FindHDF5 needs the C language, which a function cannot enable.
macro(debye_add_hdf5_target problem)
  set(${problem} "")
  if(NOT TARGET debye::hdf5)
    if(NOT CMAKE_C_COMPILER_LOADED)
      enable_language(C)
    endif()
    find_package(HDF5 1.10 QUIET COMPONENTS C)
    if(HDF5_FOUND)
      add_library(debye::hdf5 INTERFACE IMPORTED GLOBAL)
      target_include_directories(debye::hdf5 INTERFACE ${HDF5_INCLUDE_DIRS})
      target_link_libraries(debye::hdf5 INTERFACE debye::debye ${HDF5_C_LIBRARIES})
    else()
      set(${problem} "debye's hdf5 component needs HDF5 1.10 or later (Debian: libhdf5-dev).")
    endif()
  endif()
endmacro()
