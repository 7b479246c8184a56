# shellcheck shell=bash
# What the `run` scripts share: installing packages, and building with a preset.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
core_packages=(g++ cmake ninja-build libeigen3-dev libxsimd-dev)
# shellcheck disable=SC2034  # used by the scripts that source this one
driver_packages=("${core_packages[@]}" libhdf5-dev libcli11-dev python3-matplotlib)
# shellcheck disable=SC2034
mpi_packages=(libopenmpi-dev openmpi-bin)
# shellcheck disable=SC2034
test_packages=("${driver_packages[@]}" "${mpi_packages[@]}" doctest-dev doxygen libboost-dev git pkgconf
  python3-{h5py,netcdf4,scipy,vtk9,xarray})

# Installs those of the Debian packages that are missing. Elsewhere, it only names them.
need_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This needs your system's versions of these Debian packages: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Please run this as root first: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing with apt-get: ${missing[*]}" >&2
  quietly "${as_root[@]}" apt-get update
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    printf '%s\n' "$output" >&2
    return 1
  }
}

cores() { getconf _NPROCESSORS_ONLN; }

# build PRESET [TARGET...]. With CI=true, warnings are errors.
build() {
  local preset=$1 strict=OFF
  shift
  [[ ${CI:-} == true ]] && strict=ON
  quietly cmake -S "$root" --preset "$preset" --no-warn-unused-cli \
    -DCMAKE_COMPILE_WARNING_AS_ERROR="$strict"
  if [[ $(cmake --build "$root/build/$preset" --target "${@:-all}" -- -n) != *"no work to do"* ]]; then
    echo "Building ${*:-everything} in build/$preset" >&2
    quietly cmake --build "$root/build/$preset" --parallel "$(cores)" --target "${@:-all}"
  fi
}

# on_ranks N COMMAND...: runs it under Open MPI on this machine alone, over shared memory.
on_ranks() {
  mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader \
    --mca orte_execute_quiet 1 -n "$@"
}

# Prints a Python that has the module. The first on the PATH may not see the system's packages.
python_with() {
  local python
  for python in python3 /usr/bin/python3; do
    if "$python" -c "import $1" 2>/dev/null; then
      command -v "$python"
      return
    fi
  done
  echo "No python3 with $1 was found." >&2
  return 1
}
