#!/bin/bash
# Removes the files of a folder whose names, up to the first dot, are not needed.
# Inputs: FOLDER NEEDED
spared=()
for name in "${NEEDED[@]}"; do spared+=(! -name "$name.*"); done
[ ! -d "$FOLDER" ] || find "$FOLDER" -maxdepth 1 -type f "${spared[@]}" -delete
