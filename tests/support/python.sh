#!/usr/bin/env bash
# Runs a test with a Python that has the system's packages.
# shellcheck source=script.sh
source "$(dirname "$0")/script.sh"
"$(python_with 'h5py, matplotlib')" -B "$@"
