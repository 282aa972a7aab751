#!/bin/bash
# Runs shared-data.py, which is PROGRAM. Root opens the archives, and the program does the rest as the site's user.
# Inputs: PROGRAM SHARED PATHS
umask 077
set -o pipefail

# It lies beside the shared data, so that a file moves in by a rename, and no visitor can reach it.
scratch=
trap 'rm -rf "$scratch"' EXIT
new_scratch() {
  rm -rf "$scratch"
  find "${SHARED%/*}" -maxdepth 1 -name '.hostkit-scratch-*' -mtime +1 -exec rm -rf {} +
  scratch=$(mktemp -d "${SHARED%/*}/.hostkit-scratch-XXXXXXXX") && chown -h www: "$scratch"
}

shared_data() {
  local python
  for python in /www/server/panel/pyenv/bin/python python3; do
    if "$python" -c 'import sqlite3; sqlite3.Connection.backup' 2>/dev/null </dev/null; then
      "$python" -c "$PROGRAM" "$1" "$SHARED" "$scratch" "${PATHS[@]}"
      return
    fi
  done
  echo "The server has no Python 3.7 or later with sqlite3." >&2
  return 1
}

pack_to() {
  shared_data pack | gzip -1 >packed && mv packed "$1"
}
