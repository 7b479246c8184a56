#!/usr/bin/env bash
# Every header compiles alone and included twice, and all of them twice in one program.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

read -ra libraries < <(pkg-config --cflags --libs hdf5 ompi-c | sed 's/-I/-isystem /g')
libraries+=(-DOMPI_SKIP_MPICXX)
broken=()
# All headers of the upper layers read Eigen and xsimd anyway, so those are read once for them.
printf '#include <%s>\n' Eigen/Eigenvalues Eigen/SparseLU xsimd/xsimd.hpp >libraries.hpp
"$CXX" "${strict[@]}" "${libraries[@]}" -c -x c++-header libraries.hpp
while read -r header; do
  early=()
  if [[ $header =~ ^debye/(engine|kernels|terms|solver|diagnostics)/ ]]; then early=(-include libraries.hpp); fi
  printf '#include <%s>\n' "$header" "$header" | tee -a all.hpp |
    "$CXX" "${strict[@]}" "${libraries[@]}" "${early[@]}" -fsyntax-only -x c++ - || broken+=("$header")
done < <(cd "$root/include" && find debye -name '*.hpp')
((${#broken[@]} == 0)) || fail "${broken[*]}"

echo '#include "all.hpp"' | tee first.cpp >second.cpp
echo 'int main() {}' >>second.cpp
"$CXX" "${strict[@]}" first.cpp second.cpp "${libraries[@]}"
