#!/usr/bin/env bash
# Every header compiles alone and included twice, and all of them twice in one program.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

read -ra libraries < <(pkg-config --cflags --libs hdf5 ompi-c | sed 's/-I/-isystem /g')
libraries+=(-DOMPI_SKIP_MPICXX)
# Eigen and xsimd are read once, for all but the folders that talk to other libraries.
printf '#include <%s>\n' Eigen/Eigenvalues Eigen/SparseLU xsimd/xsimd.hpp >libraries.hpp
"$CXX" "${strict[@]}" "${libraries[@]}" -c -x c++-header libraries.hpp
(cd "$root/include" && find debye -name '*.hpp') >headers
while read -r header; do
  early=(-include libraries.hpp)
  if [[ $header =~ ^debye/(detail|time|io|mpi)/ ]]; then early=(); fi
  while (($(jobs -rp | wc -l) >= $(cores))); do wait -n; done
  {
    printf '#include <%s>\n' "$header" "$header" |
      "$CXX" "${strict[@]}" "${libraries[@]}" "${early[@]}" -fsyntax-only -x c++ - || echo "$header" >>broken
  } &
done <headers
wait
[[ ! -e broken ]] || fail "$(cat broken)"
sed 's/.*/#include <&>/' headers headers >all.hpp

# The light header must do without Eigen, and say what needs the whole one.
readme_program | "$CXX" -std=c++20 -I"$root/include" -fsyntax-only -x c++ -
if "$CXX" -std=c++20 -I"$root/include" -fsyntax-only -x c++ - 2>errors <<'END'; then fail "it compiles"; fi
#include <debye/core.hpp>
auto modes(const debye::Mesh<double, debye::Nonuniform>& mesh) { return mesh.modes(); }
END
grep -qF 'needs <debye/debye.hpp>' errors || fail "$(cat errors)"

echo '#include "all.hpp"' | tee first.cpp >second.cpp
echo 'int main() {}' >>second.cpp
"$CXX" "${strict[@]}" first.cpp second.cpp "${libraries[@]}"
