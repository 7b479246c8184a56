# shellcheck shell=bash
# What the tests that are scripts share. They run in a scratch folder outside the checkout.
set -euo pipefail
# shellcheck source=../../cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/setup.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

CXX=${CXX:-g++}
eigen=$(pkg-config --cflags-only-I eigen3)
eigen=${eigen#-I}
# shellcheck disable=SC2034  # used by the scripts that source this one
strict=(-std=c++20 -I"$root/include" -isystem "${eigen% }"
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Prints the README's first C++ block.
readme_program() {
  awk '/^```cpp/ { inside = 1; next } inside && /^```/ { exit } inside' "$root/README.md"
}
