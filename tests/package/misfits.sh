#!/usr/bin/env bash
# A policy that does not fit must fail in a few lines that name what is missing.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

source=$root/tests/package/misfits.cpp
# The library is read once.
echo '#include <debye/debye.hpp>' >library.hpp
"$CXX" "${strict[@]}" -x c++-header library.hpp
strict+=(-include library.hpp)
"$CXX" "${strict[@]}" -fsyntax-only -DCASE=0 "$source"
while read -r number words; do
  if "$CXX" "${strict[@]}" -fsyntax-only -fno-diagnostics-show-caret -DCASE="$number" "$source" 2>errors; then
    fail "case $number compiles"
  fi
  lines=$(wc -l <errors)
  echo "case $number: $lines lines"
  grep -qF "$words" errors || fail "case $number does not say '$words': $(cat errors)"
  ((lines <= 20)) || fail "case $number takes $lines lines: $(cat errors)"
done < <(sed -n 's|.*CASE == \([0-9]*\) *// expect |\1 |p' "$source")
