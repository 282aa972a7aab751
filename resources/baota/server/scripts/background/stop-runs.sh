#!/bin/bash
# Runs as the site's user. Ends every session that still holds the lock of one of the site's releases.
# Inputs: RELEASES GRACE_SECONDS
. lib/terminate.sh

resolved=$(readlink -f "$RELEASES")
for held in /proc/[0-9]*/fd/7; do
  [[ $(readlink "$held") != "$resolved"/* ]] || sed -E 's/.*\) . [0-9]+ [0-9]+ ([0-9]+) .*/\1/' "${held%fd/7}stat"
done 2>/dev/null | sort -u | {
  while read -r session; do terminate "$session" "$GRACE_SECONDS" & done
  wait
}
