#!/bin/bash

# Passes its input on to the log that is its output. A log of over 5 MB is moved to $1, in place of what was there.
# dd writes at once what it reads, and returns after 2 MB at most. Only this writes to the log, so no line is lost.
keep_log() {
  local report
  trap '' TERM INT HUP
  exec 3>&1 9>&-
  while report=$(LC_ALL=C dd bs=64k count=32 2>&1 >&3); [[ $report == *"records in"* && $report != "0+0 "* ]]; do
    [ "$(stat -Lc %s /dev/fd/3)" -gt 5000000 ] || continue
    cat /dev/fd/3 >"$1.new" && mv "$1.new" "$1"
    : >/dev/fd/3
  done
}
