#!/usr/bin/env bash
# run.sh PROGRAM: the tests of ranks_test.cpp on one to four ranks, in one folder.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

export OMP_NUM_THREADS=2
for ranks in 3 1 2 4; do
  on_ranks "$ranks" --timeout 600 "$1" || fail "on $ranks ranks"
done
