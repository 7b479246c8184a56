#!/usr/bin/env bash
# Builds and runs a program outside the checkout, in the way named by $1. Two ways take the README's.
# The others only have to find the headers, Eigen and xsimd, which a small one shows.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

if [[ $1 == bare || $1 == pkg-config ]]; then
  readme_program >main.cpp
  # It prints ‖E‖ after 20 steps of a case in the reference table.
  expected=$(awk -F, '/^smooth,uniform,2,0.001,100,400,1,0.2,20,/ { print $10 }' "$root/tests/data/scheme.csv")
else
  cat >main.cpp <<'END'
#include <cstdio>
#include <debye/debye.hpp>
int main() {
  const debye::Mesh<double> mesh({.left = 0, .right = 4, .cells = 4});
  const Eigen::Vector4d wave(1, 0, -1, 0);
  std::printf("%g\n", debye::l2_norm(mesh, mesh.derivative({wave.data(), 4})));
}
END
  expected=1.41421356
fi

# Installs with nothing but Eigen and xsimd in reach, then moves the result.
install_package() {
  quietly cmake -S "$root" -B package -G Ninja -DBUILD_TESTING=OFF -DDEBYE_BUILD_EXAMPLES=OFF \
    -DCMAKE_DISABLE_FIND_PACKAGE_{HDF5,doctest,CLI11,Boost,benchmark}=ON
  quietly cmake --install package --prefix "$PWD/staged"
  mv staged "$PWD/a prefix"
  if grep -rE "$root|/usr/|COMPILE_OPTIONS|COMPILE_DEFINITIONS" "a prefix/share/"{cmake,pkgconfig}; then
    fail "the package holds a path or a flag"
  fi
}

# cmake_host LINES [CMAKE_FLAGS...]
cmake_host() {
  cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(host CXX)
include(CTest)
$1
add_executable(main main.cpp)
target_link_libraries(main PRIVATE debye::debye)
END
  quietly cmake -S . -B host -G Ninja -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
  quietly cmake --build host
  cp host/main .
  if grep -E ' -(W|march|O[0-9]|fopenmp)' host/compile_commands.json; then fail "a flag leaked"; fi
  if grep -E '^DEBYE_[A-Z0-9_]*:BOOL=ON|^CMAKE_BUILD_TYPE:STRING=.' host/CMakeCache.txt; then
    fail "an option is on"
  fi
  [[ $(ctest --test-dir host -N) == *"Total Tests: 0"* ]] || fail "tests leaked"
}

case $1 in
  find_package)
    install_package
    cat >files.cpp <<'END'
#include <debye/io/hdf5_handle.hpp>
int main() { return H5open(); }
END
    cat >ranks.cpp <<'END'
#include <debye/mpi.hpp>
int main() {
  const debye::Mesh<double> line({0, 1, 4});
  MPI_Init(nullptr, nullptr);
  const auto cells = debye::distribute(debye::TensorMesh(line, line), MPI_COMM_WORLD).cells();
  return MPI_Finalize() != MPI_SUCCESS || cells != 8;
}
END
    cmake_host 'find_package(debye 99 QUIET)
      if(debye_FOUND)
        message(FATAL_ERROR "the version file accepts anything")
      endif()
      find_package(debye 0.1 REQUIRED)
      find_package(debye 1.1 REQUIRED)
      find_package(debye REQUIRED COMPONENTS hdf5 mpi)
      add_executable(ranks ranks.cpp)
      target_link_libraries(ranks PRIVATE debye::mpi)
      add_executable(files files.cpp)
      target_link_libraries(files PRIVATE debye::hdf5)' -DCMAKE_PREFIX_PATH="$PWD/a prefix"
    host/files
    on_ranks 2 host/ranks
    ;;
  add_subdirectory)
    # shellcheck disable=SC2016  # CMake expands it
    cmake_host 'add_subdirectory("${checkout}" debye)' -Dcheckout="$root"
    ;;
  FetchContent)
    mkdir remote
    cp -r "$root"/{CMakeLists.txt,cmake,include,LICENSE} remote
    git -C remote init -q -b main
    git -C remote add .
    git -C remote -c user.name=test -c user.email=test@example.invalid commit -qm test
    # shellcheck disable=SC2016  # CMake expands it
    cmake_host 'include(FetchContent)
      FetchContent_Declare(debye GIT_REPOSITORY "file://${CMAKE_SOURCE_DIR}/remote" GIT_TAG main)
      FetchContent_MakeAvailable(debye)'
    ;;
  pkg-config)
    install_package
    mv "a prefix" prefix
    read -ra flags < <(PKG_CONFIG_PATH=$PWD/prefix/share/pkgconfig pkg-config --cflags debye)
    # The same program, with its solver compiled apart.
    "$CXX" -std=c++20 "${flags[@]}" -c "$root"/examples/host/compiled_once/{main,solver}.cpp
    if nm -C --defined-only main.o | grep 'ModalFlow<.*>::solve'; then fail "main.o has the kernels"; fi
    "$CXX" main.o solver.o -o main
    ;;
  archive | debian)
    quietly cmake -S "$root" -B package -G Ninja -DBUILD_TESTING=OFF -DDEBYE_BUILD_EXAMPLES=OFF
    mkdir unpacked
    if [[ $1 == archive ]]; then
      quietly cpack --config package/CPackConfig.cmake -G TGZ -B made
      tar -xzf made/debye-1.*.tar.gz -C unpacked
    else
      command -v dpkg-deb >/dev/null || exit 77
      quietly cpack --config package/CPackConfig.cmake -G DEB -B made
      [[ $(dpkg-deb --field made/libdebye-dev_1.*_all.deb Depends) == *libeigen3-dev*libxsimd-dev* ]] ||
        fail "the package lacks its dependencies"
      dpkg-deb --extract made/*.deb unpacked
      cmp "$root/LICENSE" unpacked/usr/share/doc/libdebye-dev/copyright || fail "the package lacks its copyright"
    fi
    echo 'static_assert(DEBYE_VERSION_MAJOR > 1 || DEBYE_VERSION_MINOR >= 1);' >>main.cpp
    cmake_host 'find_package(debye 1.0 REQUIRED)' -DCMAKE_PREFIX_PATH="$(echo "$PWD"/unpacked/*)"
    grep -qF "$PWD/unpacked" host/compile_commands.json || fail "another debye was found"
    ;;
  bare)
    time "$CXX" "${strict[@]}" -O2 main.cpp -o main
    ;;
esac

./main | tail -n 1 | awk -v expected="$expected" '{ print; exit !(($NF / expected - 1) ^ 2 < 1e-10) }' ||
  fail "the program's last number is not $expected"
