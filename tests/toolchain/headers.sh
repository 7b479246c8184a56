#!/usr/bin/env bash
# Every header compiles alone and included twice, and all of them twice in one program.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

read -ra libraries < <(pkg-config --cflags --libs hdf5 ompi-c | sed 's/-I/-isystem /g')
libraries+=(-DOMPI_SKIP_MPICXX)
while read -r header; do
  printf '#include <%s>\n' "$header" "$header" | tee -a all.hpp |
    "$CXX" "${strict[@]}" "${libraries[@]}" -fsyntax-only -x c++ - || fail "$header"
done < <(cd "$root/include" && find debye -name '*.hpp')

echo '#include "all.hpp"' | tee first.cpp >second.cpp
echo 'int main() {}' >>second.cpp
"$CXX" "${strict[@]}" first.cpp second.cpp "${libraries[@]}"
