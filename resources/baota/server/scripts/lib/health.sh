#!/bin/bash
# Inputs: HEALTH_PATH HEALTH_STATUS HEALTH_TEXT

# Judges an HTTP status and the body in the file `page`. Without a HEALTH_STATUS, any answer is healthy.
is_healthy() {
  if [ -z "$HEALTH_STATUS" ]; then
    [ "$1" != 000 ]
  else
    # The dot keeps the line ends at the end of the page.
    [ "$1" = "$HEALTH_STATUS" ] && [[ $(tr -d '\0' <page; echo .) == *"$HEALTH_TEXT"*. ]]
  fi
}
