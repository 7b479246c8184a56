#!/usr/bin/env bash
# Every header compiles alone and included twice, and all of them twice in one program.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

read -ra hdf5 < <(pkg-config --cflags --libs hdf5 | sed 's/-I/-isystem /g')
while read -r header; do
  printf '#include <%s>\n' "$header" "$header" | tee -a all.hpp |
    "$CXX" "${strict[@]}" "${hdf5[@]}" -fsyntax-only -x c++ - || fail "$header"
done < <(cd "$root/include" && find debye -name '*.hpp')

echo '#include "all.hpp"' | tee first.cpp >second.cpp
echo 'int main() {}' >>second.cpp
"$CXX" "${strict[@]}" first.cpp second.cpp "${hdf5[@]}"
