#!/usr/bin/env bash
# Every header compiles alone and included twice, and all of them twice in one program.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

read -ra libraries < <(pkg-config --cflags --libs hdf5 ompi-c | sed 's/-I/-isystem /g')
libraries+=(-DOMPI_SKIP_MPICXX)
broken=()
while read -r header; do
  printf '#include <%s>\n' "$header" "$header" | tee -a all.hpp |
    "$CXX" "${strict[@]}" "${libraries[@]}" -fsyntax-only -x c++ - || broken+=("$header")
done < <(cd "$root/include" && find debye -name '*.hpp')
((${#broken[@]} == 0)) || fail "${broken[*]}"

echo '#include "all.hpp"' | tee first.cpp >second.cpp
echo 'int main() {}' >>second.cpp
"$CXX" "${strict[@]}" first.cpp second.cpp "${libraries[@]}"
