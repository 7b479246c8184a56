#!/usr/bin/env bash
# paper_runs.sh PROGRAMS FOLDER JOBS [--full]: the runs behind the paper's figures.
#
# A reference run is smaller than the paper's unless --full is given. Beside each goes a check with
# half its cells, and a lower degree if its own is reduced, to show how far it has converged.
set -euo pipefail

bin=$1 folder=$2 jobs=$3 full=${4:-}

# one NAME DRIVER λ CELLS DEGREE Δt FINAL_TIME [FLAGS...]
one() {
  echo "$1" "$2" --debye-length "$3" --cells "$4" --degree "$5" --time-step "$6" --final-time "$7" "${@:8}"
}

# reference NAME DRIVER λ "CELLS DEGREE Δt" "THE PAPER'S" FINAL_TIME [FLAGS...]
reference() {
  local cells degree step published
  read -r _ published _ <<<"$5"
  read -r cells degree step <<<"$([[ $full ]] && echo "$5" || echo "$4")"
  local every
  every=$(awk -v step="$step" -v lambda="$3" 'BEGIN {
    interval = lambda < 0.1 ? lambda / 5 : 0.02; print (interval < 2 * step ? 2 : int(interval / step + 0.5)) }')
  one "$1/reference" "$2" "$3" "$cells" "$degree" "$step" "${@:6}" --every "$every"
  one "$1/check" "$2" "$3" $((cells / 2)) $((degree < published ? degree * 3 / 4 : degree)) "$step" \
    "${@:6}" --every "$every"
}

runs() {
  local lambda alpha
  # These keep the driver's filter: at degree 2000 the top modes overwhelm f by t = 8 without it.
  reference two_stream/0.04 two_stream 0.04 "2000 400 0.001" "2000 2000 0.0001" 8 \
    --snapshots 0,6,6.5,7,7.5,8
  reference two_stream/0.06 two_stream 0.06 "1500 400 0.001" "2000 2000 0.0001" 8
  for lambda in 0.1 1; do
    reference two_stream/$lambda two_stream $lambda "500 400 0.001" "2000 2000 0.0001" 8
  done
  for lambda in 1 0.1 0.01 0.001; do
    reference oscillatory/$lambda oscillatory $lambda "256 1200 0.001" "500 1200 0.001" 50 \
      --snapshots "$([[ $lambda == 0.001 ]] && echo 10,20,25,30,40,)50"
    one oscillatory/$lambda/coarse oscillatory $lambda 100 1200 0.1 50
  done
  for lambda in 1 0.3 0.1 0.03 0.01 0.003; do
    reference smooth/$lambda smooth $lambda "256 400 0.001" "1000 2000 0.001" 20
    one smooth/$lambda/coarse smooth $lambda 100 400 0.2 20
  done
  for alpha in 0 0.5 1; do
    for lambda in 0.1 0.05 0.02 0.01; do
      reference near_equilibrium_$alpha/$lambda near_equilibrium $lambda "256 32 0.0001" \
        "2048 128 0.0001" 1 --alpha $alpha
    done
    for lambda in 1 0.1 0.01 0.001; do
      one near_equilibrium_$alpha/$lambda/coarse near_equilibrium $lambda 64 128 0.2 20 --alpha $alpha
    done
  done
}

# A blow-up (status 3) is one of the paper's results.
execute() {
  local status=0 output
  output=$("$bin/$2" "${@:3}" --output "$1" 2>&1) || status=$?
  echo "$1: $(head -n 1 <<<"${output#*: }" | cut -d';' -f1)"
  ((status == 0 || status == 3)) || return 255
}
export -f execute
export bin

mkdir -p "$folder"
cd "$folder"
runs | OMP_NUM_THREADS=1 xargs -P "$jobs" -L 1 bash -c 'execute "$@"' _
