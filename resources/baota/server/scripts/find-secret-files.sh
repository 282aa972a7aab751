#!/bin/bash
# Prints the generated files, and then those that look secret, the shallowest first.
# The first of them are left in the file `suspects`, for try-candidate.sh.
# Inputs: SERVED_FOLDER GENERATED SECRET_NAMES HARMLESS_NAMES MOST_SUSPECTS
export LC_ALL=C
(
  cd "$SERVED_FOLDER" || exit 0
  for path in "${GENERATED[@]}"; do [ ! -s "$path" ] || printf '%s\0' "$path"; done
  timeout 10 find -L . -name node_modules -prune -o -type f ! -empty -printf '%d /%P\0' |
    grep -zaiE "$SECRET_NAMES" | grep -zaviE "$HARMLESS_NAMES" | sort -zn | cut -zd / -f 2-
) >found 2>/dev/null || :
head -zn "$MOST_SUSPECTS" found >suspects
cat found
