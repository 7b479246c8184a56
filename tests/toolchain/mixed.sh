#!/usr/bin/env bash
# Translation units with different -march share solvers, whichever the linker sees first.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

grep -qw avx2 /proc/cpuinfo || exit 77
"$CXX" "${strict[@]}" -O1 -march=x86-64 -c "$root/tests/toolchain/mixed.cpp" -o narrow.o
"$CXX" "${strict[@]}" -O1 -march=native -c "$root/tests/toolchain/mixed.cpp" -o wide.o
"$CXX" narrow.o wide.o -o narrow_first
"$CXX" wide.o narrow.o -o wide_first
./narrow_first
./wide_first
