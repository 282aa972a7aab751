#!/bin/bash
# A line that is cut is left out, since half of a secret could not be masked.
print_end_of_log() {
  if [ "$(wc -c <"$1")" -gt 60000 ]; then tail -c 60000 "$1" | tail -n +2; else cat "$1"; fi
}
