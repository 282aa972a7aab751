#!/bin/bash
# The course of every restore. A script defines check, save, apply and put_back, and then calls restore.
# Inputs: SAVED_FILE SAVES_FIRST
UNCHANGED=10 PUT_BACK=11 NOT_SAVED=12 COPIES_KEPT=3

restore() {
  local folder=${SAVED_FILE%/*}
  exec 8>"$folder/../lock"
  if ! flock -n 8 || [ -e "$SAVED_FILE" ]; then
    echo "Another restore is at work. Run this one when that has ended."
    exit "$UNCHANGED"
  fi
  check || exit "$UNCHANGED"
  [ "$SAVES_FIRST" = false ] || save || exit "$NOT_SAVED"
  if ! apply; then
    [ "$SAVES_FIRST" = true ] && put_back || exit 1
    rm -f "$SAVED_FILE"
    exit "$PUT_BACK"
  fi
  printf '%s\0' "$folder"/restore-*.gz | head -z -n "-$COPIES_KEPT" | xargs -0 -r rm -f --
}
