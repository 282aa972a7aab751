#!/bin/bash
# Runs as the site's user. Prints a line for each worker and schedule: its name, and what is wrong with it.
# Inputs: FOLDER NAMES FINGERPRINTS
. background/problem.sh

cd "$FOLDER" 2>/dev/null || cd /
for at in "${!NAMES[@]}"; do echo "${NAMES[at]} $(problem_of "${NAMES[at]}" "${FINGERPRINTS[at]}")"; done
for name in worker-*; do [[ ! -d $name || " ${NAMES[*]} " == *" $name "* ]] || echo "$name unwanted"; done
