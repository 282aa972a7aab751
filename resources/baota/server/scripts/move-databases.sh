#!/bin/bash
# Runs move-databases.py, which is PROGRAM. Only Python can take SQLite's locks, and the panel itself runs on it.
# Inputs: PROGRAM MOVES
for python in /www/server/panel/pyenv/bin/python python3 python; do
  if "$python" -c 'import sqlite3' 2>/dev/null; then exec "$python" -c "$PROGRAM" "${MOVES[@]}"; fi
done
echo "the server has no Python with sqlite3"
