#!/usr/bin/env bash
# The manual builds without a warning, and has the public names but not the inner ones.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

"$root/docs/run" "a manual"
grep -q wall_potential "a manual/html/namespacedebye.html" || fail "a public function is missing"
if grep -q Leapfrog "a manual/html/annotated.html"; then fail "an inner class is listed"; fi
