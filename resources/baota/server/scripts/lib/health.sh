#!/bin/bash
# Inputs: HEALTH_PATH HEALTH_STATUS HEALTH_TEXT ORIGINS

# Calls `ask` with a path, which asks $origin and sets `status` and `next`. As in the check after the switch, a
# redirect is only followed to the same page at another of the site's origins.
# shellcheck disable=SC2034,SC2154 # `ask` shares these variables.
fetch() {
  local other reached
  origin=${ORIGINS[0]}
  for _ in 1 2 3 4; do
    ask "$1"
    reached=$?
    for other in "${ORIGINS[@]}"; do
      if [ "${next%%\?*}" = "$other${1%%\?*}" ]; then origin=$other; continue 2; fi
    done
    break
  done
  return "$reached"
}

# Judges an HTTP status and the body in the file `page`. Without a HEALTH_STATUS, any answer is healthy.
is_healthy() {
  if [ -z "$HEALTH_STATUS" ]; then
    [ "$1" != 000 ]
  else
    # The dot keeps the line ends at the end of the page.
    [ "$1" = "$HEALTH_STATUS" ] && [[ $(tr -d '\0' <page; echo .) == *"$HEALTH_TEXT"*. ]]
  fi
}
