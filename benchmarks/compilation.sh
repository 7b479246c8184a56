#!/usr/bin/env bash
# The time to compile the README's program, as it is and with its solver compiled apart.
# shellcheck source=../tests/support/script.sh
source "$(dirname "$0")/../tests/support/script.sh"

# The median of three, in seconds.
seconds() {
  local TIMEFORMAT=%1R
  for _ in 1 2 3; do
    { time "$CXX" "${strict[@]}" -O2 -march=native "$@" -o program.o 2>&3; } 3>&2 2>&1
  done | sort -n | sed -n 2p
}

readme_program >main.cpp
echo '#include <debye/core.hpp>' >headers.cpp
echo
echo "The README's program compiles in $(seconds -c main.cpp) s," \
  "of which $(seconds -c headers.cpp) s go into the headers."
echo "With its solver compiled apart, it takes $(seconds -c "$root/examples/host/compiled_once/main.cpp") s."
